import json
import os
import re
import shutil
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
    for graph in (from_json, networkx.read_graphml("graph.graphml")):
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


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("needs chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_context(offline=True, viewport={"width": 1400, "height": 900}).new_page()
        trouble = []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))
        yield page
        browser.close()
    assert not trouble


def test_the_page_works_offline_in_a_browser(cli, page):
    cli("graph", "--order", 2, "--method", "paper", "-o", "graph.html")
    page.goto(Path("graph.html").resolve().as_uri())
    graph = algebra().graph(order=2, method="paper")
    name = "(bdk)^2"
    node = page.locator(f"#m{list(graph).index(name)}")

    node.click()
    details = page.inner_text("#details")
    assert graph.nodes[name]["value"] in details and graph.nodes[name]["relation"] in details
    blocks = {graph.nodes[other]["block"] for other in networkx.ancestors(graph, name) | {name}}
    lit = {other for other, data in graph.nodes(data=True) if data["block"] in blocks}
    assert set(page.locator(".node.needed title").all_text_contents()) == lit and len(lit) == 10

    before = node.bounding_box()
    page.mouse.move(20, 20)
    page.mouse.down()
    page.mouse.move(120, 70, steps=3)
    page.mouse.up()
    assert (node.bounding_box()["x"], node.bounding_box()["y"]) == pytest.approx(
        (before["x"] + 100, before["y"] + 50), abs=1
    )
    page.mouse.wheel(0, -200)
    page.wait_for_function("view[2] < whole[2]")
    assert node.bounding_box()["width"] > 1.3 * before["width"]

    page.fill("#search", "aekaek")
    assert page.locator(".node.found title").all_text_contents() == ["(aek)^2"]
    page.press("#search", "Enter")
    assert page.inner_text("#details h2") == "(aek)^2"


def test_a_folded_page_still_reaches_every_monomial(cli, page):
    cli("graph", "--order", 5, "-o", "graph.html")
    page.goto(Path("graph.html").resolve().as_uri())
    page.click("#s2")
    page.click("#details button")
    assert "Stage 2" in page.inner_text("#details")
    page.fill("#search", "a^5 e^5 k^5")
    page.press("#search", "Enter")
    assert str(algebra().haar("a^5 e^5 k^5")) in page.inner_text("#details")
