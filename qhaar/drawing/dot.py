"""The dependency graph in Graphviz's language: monomial by monomial, or folded by stage."""

from __future__ import annotations

import html
import re
from collections import Counter
from collections.abc import Iterator
from math import ceil, sqrt
from typing import TYPE_CHECKING, Any

from ..grammar.errors import shorten

if TYPE_CHECKING:
    import networkx

FOLD_ABOVE = 150  # nodes
_COLOURS = {"afh": "#dbeafe", "bdk": "#dcfce7", "determinant": "#fef3c7", "source": "#fce7f3", "other": "#f1f5f9"}
_MEANINGS = {
    "source": "The Source Matrix, or a value that needs no other",
    "afh": "Comparing basis (aek)^(m-1) afh",
    "bdk": "Comparing basis (aek)^(m-1) bdk",
    "determinant": "By the determinant",
    "other": "By the coproduct",
}
_RECURSIONS = ("4.2", "4.3", "5.1", "5.3.1", "5.3.1, added")  # the sections whose steps the paper's zigzag figure shows
_HEADER = """digraph schedule {
  graph [fontname="DejaVu Sans", nodesep=0.18, ranksep=0.32, pad=0.2, labelloc=t, compound=true, newrank=true];
  node [fontname="DejaVu Sans", fontsize=12, shape=box, style="rounded,filled", color="#64748b", margin="0.08,0.04"];
  edge [color="#64748b", arrowsize=0.7];
"""


def grouped(graph: networkx.DiGraph[str], key: str) -> dict[int, list[str]]:
    """Group the names of the nodes by an attribute, such as "block" or "stage"."""
    groups: dict[int, list[str]] = {}
    for name, data in graph.nodes(data=True):
        groups.setdefault(data[key], []).append(name)
    return groups


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _markup(text: str) -> str:
    # Graphviz would put names for \N and \G, and fails on control characters.
    text = "".join(c if c.isprintable() else " " for c in text).replace("\\", "\\\u200b")
    raised = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
    return re.sub(r"\^(\d+)(?: (?=\())?", lambda match: match[1].translate(raised), html.escape(text))


def _label(title: str, notes: list[str]) -> str:
    small = "".join(f'<br/><font point-size="9" color="#334155">{_markup(note)}</font>' for note in notes)
    return f"<<b>{_markup(title)}</b>{small}>"


def _notes(data: dict[str, Any]) -> list[str]:
    if "step" in data:
        return [data["step"].replace("ladder step in ", "").replace(" and ", ", ")]
    section = [f"section {data['section']}"] if "section" in data else []
    if "determinant" in data:
        return [f"Dq {data['determinant']}", *section]
    return [f"equation {data['equation']}", f"comparing {data['comparing']}", *section]


def _colour(data: dict[str, Any]) -> str:
    if data.get("section") == "4.1" or not data.get("step", "ladder").startswith("ladder"):
        return _COLOURS["source"]
    comparing = data.get("comparing", "") if "section" in data else ""
    return _COLOURS.get("determinant" if "determinant" in data else comparing[-4:-1], _COLOURS["other"])


def key(graph: networkx.DiGraph[str]) -> list[tuple[str, str]]:
    """Return the colours that occur in the graph, each with its meaning."""
    used = {_colour(data) for _, data in graph.nodes(data=True)}
    meanings = _MEANINGS | ({"other": "A ladder step"} if graph.graph["method"] == "ladder" else {})
    return [(_COLOURS[kind], meaning) for kind, meaning in meanings.items() if _COLOURS[kind] in used]


def subject(graph: networkx.DiGraph[str]) -> str:
    """Return the title of the graph, which names its algebra, order and method."""
    facts = graph.graph
    settings = [facts["algebra"], *([f"n = {facts['n']}"] if "n" in facts else []), facts.get("parameters")]
    order = f", order {facts['order']}" if "order" in facts else ""
    method = {"paper": "the paper's method"}.get(facts["method"], f"the {facts['method']}")
    return f"The Haar state of {', '.join(filter(None, settings))}{order}, by {method}"


def _title(graph: networkx.DiGraph[str], remark: str) -> str:
    facts = graph.graph
    asked = [f"h({shorten(facts['expression'], 60)}) = {shorten(facts['value'], 90)}"] if "value" in facts else []
    count = [f"{len(graph)} monomial{'s' * (len(graph) > 1)}. {remark}"] if graph else []
    return f"  label={_label(subject(graph), asked + count)};\n"


def unfolded(graph: networkx.DiGraph[str]) -> Iterator[str]:
    """Yield the DOT text of the graph with one node for each monomial."""
    blocks = grouped(graph, "block")
    place = {name: index for index, name in enumerate(graph)}
    remark = "An arrow runs from a value to one that needs it."
    if graph.graph["method"] == "paper":
        remark += " A box is solved together. A heavy arrow starts at the equation basis of a recursion."
    elif max(map(len, grouped(graph, "stage").values()), default=0) > 8:
        remark += " Read from the left."
    yield _HEADER + _title(graph, remark) + "  rankdir=LR;\n" * remark.endswith("left.")
    for number, names in blocks.items():
        if len(names) > 1:
            yield f'  subgraph cluster_{number} {{ label=""; style="rounded"; color="#0f172a"; margin=6;\n'
        for name in names:
            data = graph.nodes[name]
            label = _label(name, _notes(data))
            yield f'  {_quoted(name)} [id="m{place[name]}", label={label}, fillcolor="{_colour(data)}"];\n'
        if len(names) > 1:
            rows = _rows(names)
            yield from (f"  {{ rank=same; {' '.join(map(_quoted, row))} }}\n" for row in rows)
            yield from (f"  {_quoted(a)} -> {_quoted(b)} [style=invis];\n" for a, b in zip(rows[0], rows[-1]) if a != b)
            yield "  }\n"
    for (first, second), heavy in sorted(_arrows(graph).items()):
        tails, heads = _rows(blocks[first])[-1], _rows(blocks[second])[0]
        tail, head = tails[len(tails) // 2], heads[len(heads) // 2]
        style = [f"{end}=cluster_{n}" for end, n in (("ltail", first), ("lhead", second)) if len(blocks[n]) > 1]
        style += [f'id="e{place[tail]}_{place[head]}"', *(['color="#0f172a", penwidth=2.5, weight=8'] if heavy else [])]
        yield f"  {_quoted(tail)} -> {_quoted(head)} [{', '.join(style)}];\n"
    yield "}\n"


def _rows(block: list[str]) -> list[list[str]]:
    middle = ceil(len(block) / 2)
    return [block[:middle], block[middle:]] if len(block) > 4 else [block]


def _arrows(graph: networkx.DiGraph[str]) -> dict[tuple[int, int], bool]:
    """Return the arrows between blocks, and whether each is heavy. A light one that a path implies is left out."""
    import networkx

    block = {name: data["block"] for name, data in graph.nodes(data=True)}
    needs: networkx.DiGraph[int] = networkx.DiGraph()
    needs.add_edges_from((block[a], block[b]) for a, b in graph.edges)
    arrows: dict[tuple[int, int], bool] = dict.fromkeys(networkx.transitive_reduction(needs).edges, False)
    for name, data in graph.nodes(data=True):
        if data.get("section") in _RECURSIONS and graph.has_edge(data["equation"], name):
            arrows[block[data["equation"]], block[name]] = True
    return arrows


def folded(graph: networkx.DiGraph[str]) -> Iterator[str]:
    """Yield the DOT text of the graph with one node for each stage, in rows that run right and left in turn."""
    stages = grouped(graph, "stage")
    per_row = max(1, round(sqrt(len(stages) * 0.6)))
    yield _HEADER + _title(graph, f"Folded into {len(stages)} stages. A stage needs only earlier ones.")
    for number, names in stages.items():
        sizes = Counter(graph.nodes[name]["block"] for name in names)
        sections = sorted({graph.nodes[name].get("section", "").split(",")[0] for name in names} - {""})
        notes = [*names[:2], *([f"and {len(names) - 2} more"] if len(names) > 2 else [])]
        notes += [f"blocks of up to {max(sizes.values())}"] if len(sizes) < len(names) else []
        notes += [("sections " if not i else "") + ", ".join(sections[i : i + 4]) for i in range(0, len(sections), 4)]
        label = _label(f"stage {number}", notes)
        yield f'  s{number} [id="s{number}", label={label}, fillcolor="{_COLOURS["other"]}", width=2.4, height=1.2];\n'
    for row, start in enumerate(range(1, len(stages) + 1, per_row)):
        members = list(range(start, min(start + per_row, len(stages) + 1)))
        yield f"  {{ rank=same; {' '.join(f's{number};' for number in members)} }}\n"
        for number in members[1:]:
            yield f"  s{number} -> s{number - 1} [dir=back];\n" if row % 2 else f"  s{number - 1} -> s{number};\n"
        if row:
            yield f"  s{start - 1} -> s{start} [weight=100];\n"
    yield "}\n"
