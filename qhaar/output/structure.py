"""The text of a check of rules, and of the matrices of the generators."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from ..grammar.errors import QhaarError
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.groebner.confluence import Verdict
from . import latex
from .reports import counted
from .results import FORMAT, csv_lines
from .style import Printer, Style

_OF_RULES = {"termination", "confluence", "centrality"}


def verdict(
    found: Verdict, name: str, engine: str | None, proved: Sequence[str], notes: Sequence[str], *, as_json: bool
) -> Iterator[str]:
    kinds = dict.fromkeys(failure.kind for failure in found.failures)
    confluent = None if found.ambiguities is None else _OF_RULES.isdisjoint(kinds)
    if as_json:
        failures = [
            {"kind": kind, "message": message, "file": span and span.source.name, "line": span and span.line}
            for kind, message, span, _ in found.failures
        ]
        record = {"format": FORMAT, "algebra": name, "terminates": "termination" not in kinds, "confluent": confluent}
        record |= {"rules": found.rules, "ambiguities": found.ambiguities, "truncated": found.truncated}
        yield json.dumps(record | {"engine": engine, "failures": failures, "proved": proved, "notes": notes}) + "\n"
        return
    yield f"{name}: {counted(found.rules, 'rule')}" + (f", for the {engine} engine" if engine else "") + "\n"
    decreasing = f"ok, every rule decreases the {found.order} order"
    yield f"termination: {'FAILED' if 'termination' in kinds else decreasing}\n"
    if confluent:
        bound = "" if found.truncated is None else f" up to degree {found.truncated} (truncated)"
        central = f", {counted(found.central, 'central relation')}" if found.central else ""
        yield f"confluence: ok{bound}, {counted(found.ambiguities or 0, 'ambiguity')} joined{central}\n"
    else:
        yield f"confluence: {'not checked' if confluent is None else 'FAILED'}\n"
    if proved:
        yield f"structure: ok for {', '.join(proved)}\n"
    if broken := [kind for kind in kinds if kind not in _OF_RULES]:
        yield f"structure: FAILED for {', '.join(broken)}\n"
    yield from (f"\n{QhaarError(*failure[1:])}\n" for failure in found.failures)


def matrices(
    style: Style, field: Field, labels: Sequence[str], monomials: Any, found: Mapping[str, list[list[Coefficient]]]
) -> Iterator[str]:
    """`labels` and `monomials` are the basis, as text and as JSON has it."""
    printer = Printer(style, field)
    spelt = {name: [[printer.scalar(c, factor=False) for c in row] for row in rows] for name, rows in found.items()}
    if style.format == "json":
        yield json.dumps({"format": FORMAT, "basis": monomials, "matrices": spelt} | printer.legend()) + "\n"
    elif style.format == "csv":
        cells = ([name, label, *row] for name, rows in spelt.items() for label, row in zip(labels, rows))
        yield from csv_lines(["generator", "row", *(f"column{j + 1}" for j in range(len(labels)))], cells)
    elif style.format == "latex":
        body = [latex.display("\\text{basis: }" + ",\\ ".join(labels))]
        for name, rows in spelt.items():
            entries = " \\\\\n".join(map(" & ".join, rows))
            array = f"\\begin{{array}}{{{'c' * len(labels)}}}\n{entries}\n\\end{{array}}"
            body.append(f"\\[\n{printer.notation.name(name)} = \\left({array}\\right)\n\\]\n")
        yield from latex.document(body) if style.standalone else body
    elif style.format == "text":
        yield f"basis: {', '.join(labels)}\n"
        for name, rows in spelt.items():
            widths = [max(map(len, column)) for column in zip(*rows)]
            yield from [f"{name} =\n", *(f"  [{', '.join(map(str.rjust, row, widths))}]\n" for row in rows)]
    else:
        item, row_form = ("{} -> {{{}}}", "{{{}}}") if style.format == "mathematica" else ("{}: matrix([{}])", "[{}]")
        items = (
            item.format(json.dumps(name), ", ".join(row_form.format(", ".join(row)) for row in rows))
            for name, rows in spelt.items()
        )
        pieces = ["{\n  " + ",\n  ".join(items) + "\n}\n"]
        yield from printer.script(pieces) if style.standalone else pieces
