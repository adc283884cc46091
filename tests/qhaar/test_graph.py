import json
import re
import sys
from pathlib import Path
from xml.etree import ElementTree

import networkx
import pytest
from support import algebra


@pytest.mark.parametrize("method", ["ladder", "paper"])
def test_a_graph_is_acyclic_and_its_relations_and_values_are_true(method):
    A = algebra()
    graph = A.graph(order=2, method=method)
    assert isinstance(graph, networkx.DiGraph) and networkx.is_directed_acyclic_graph(graph) and len(graph) == 21
    for name, data in graph.nodes(data=True):
        left, right = data["relation"].replace("h(", "haar(").split(" = ")
        assert A(left) == A(right)
        assert A(data["value"]) == A.haar(name)
        assert all(graph.nodes[other]["stage"] < data["stage"] for other in graph.predecessors(name))


def test_the_graph_of_a_value_holds_only_what_it_needs():
    A = algebra()
    assert set(A.graph("bfg")) == {"b f g", "c e g"}
    assert len(A.graph("(cdh)^2", method="paper")) == 1 + 6 + 7 + 1
    assert len(A.graph("a b")) == 0


def test_data_formats_need_no_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    for suffix in ("json", "graphml", "dot"):
        assert cli("graph", "--order", 2, "--method", "paper", "-o", f"graph.{suffix}").status == 0
    expected = algebra().graph(order=2, method="paper")
    from_json = networkx.node_link_graph(json.loads(Path("graph.json").read_text()), edges="edges")
    tokens = networkx.read_graphml("graph.graphml")
    assert all(re.fullmatch(r"m\d+", token) for token in tokens)
    from_graphml = networkx.relabel_nodes(tokens, {token: data.pop("label") for token, data in tokens.nodes(data=True)})
    for graph in (from_json, from_graphml):
        assert (dict(graph.nodes), set(graph.edges)) == (dict(expected.nodes), set(expected.edges))
    assert Path("graph.dot").read_text(encoding="utf-8").count("subgraph cluster") == 1
    refused = cli("graph", "--order", 1, "-o", "graph.svg")
    assert refused.status == 2 and 'pip install ".[viz]"' in refused.err


def test_pictures(cli):
    for suffix, opening in (("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")):
        assert cli("graph", "x11 x22 x33 x44", "-n", 4, "-o", f"graph.{suffix}").status == 0
        assert Path(f"graph.{suffix}").read_bytes().startswith(opening)
        assert cli("plot", "$a a^*$", r"\frac{aek}{q - 1}", "-o", f"plot.{suffix}").status == 0
        assert Path(f"plot.{suffix}").read_bytes().startswith(opening)
    assert "x[1,1] x[2,2] x[3,3] x[4,4]" in ElementTree.parse("graph.svg").getroot().itertext()
    assert "h($a a^*$) = 1/3 at q = 1" in Path("plot.svg").read_text()


def test_a_large_picture_is_folded_by_stage(cli):
    stages = len(re.findall("^stage", cli("graph", "--order", 5).out, re.MULTILINE))
    assert cli("graph", "--order", 5, "--format", "dot").out.count("<b>stage") == stages
    assert cli("graph", "--order", 5, "--format", "dot", "--fold", 231).out.count("<b>stage") == 0


@pytest.mark.parametrize("method", ["ladder", "paper"])
def test_an_explanation_ends_in_the_value(cli, method):
    lines = cli("haar", "a e a^* e^*", "--explain", "--method", method).out.splitlines()
    assert lines[-1].strip() == "q^2/((q^2 + 1)^2 (q^4 + 1))"
    assert sum(line.startswith("  By ") for line in lines) == len(algebra().graph("a e a^* e^*", method=method))
