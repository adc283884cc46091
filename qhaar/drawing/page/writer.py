"""Gathers what the page shows, and puts it in one file with the picture, the style and the scripts."""

from __future__ import annotations

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ...output.notations.text import Text
from ...rewrite.progress import watched
from .. import dot
from ..narration import Narration, Unknown

if TYPE_CHECKING:
    import networkx

_SCRIPTS = ("formulas.js", "search.js", "view.js", "panel.js")


def page(narration: Narration, graph: networkx.DiGraph[str], svg: str, *, is_folded: bool) -> str:
    """Return the HTML page of a graph, with its picture, data, style and scripts inside."""

    def read(name: str) -> str:
        return (Path(__file__).parent / name).read_text(encoding="utf-8")

    # With < escaped, no name can end the script element that holds the data.
    data = json.dumps(_data(narration, graph) | {"folded": is_folded}).replace("<", "\\u003c")
    fillings = [read("page.css"), svg[svg.index("<svg") :], data, "\n".join(map(read, _SCRIPTS)), ""]
    return "".join(frame + filling for frame, filling in zip(read("page.html").split("@@"), fillings))


def _data(narration: Narration, graph: networkx.DiGraph[str]) -> dict[str, object]:
    def formula(spell: Callable[[Text], str]) -> list[str]:
        return [spell(narration.text), spell(narration.latex)]

    def equation(unknown: Unknown) -> list[str]:
        return formula(lambda notation: narration.equation(unknown, notation))

    def node(unknown: Unknown) -> dict[str, object]:
        name, others = narration.name(unknown, narration.text), narration.schedule.relations[unknown].terms
        return {
            "name": name,
            **{key: graph.nodes[name][key] for key in ("stage", "block", "solved_by")},
            "value": equation(unknown),
            "relation": formula(lambda notation: narration.relation(unknown, notation)),
            "needs": sorted(place[other] for other in others if other in place and other != unknown),
            "lower": [lower.setdefault(other, len(lower)) for other in others if other not in place],
        }

    unknowns = [unknown for blocks in narration.stages for block in blocks for unknown in block]
    place = {unknown: index for index, unknown in enumerate(unknowns)}
    lower: dict[Unknown, int] = {}
    alphabet = narration.presentation.alphabet
    return {
        "nodes": [node(unknown) for unknown in watched("writing the page", unknowns)],
        "lower": [equation(unknown) for unknown in lower],
        "title": dot.subject(graph),
        "method": graph.graph["method"],
        "caveat": narration.derivation.caveat,
        "asked": graph.graph.get("expression"),
        "answer": None if narration.order is not None else formula(lambda notation: notation.scalar(narration.value)),
        "key": dot.key(graph),
        "letters": dict(zip([*alphabet.declared, *alphabet.short], alphabet.short * 2)),
    }
