"""Elements, values and tables in each format. Every function gives its text piece by piece, so that it can stream."""

from __future__ import annotations

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..rewrite.algebra.tensor import TensorSum
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.free.word import Runs, Terms
from ..rewrite.language.presentation import Presentation
from ..rewrite.progress import watched
from ..solver.ladder.matrices import Matrix, ordered_monomial
from ..solver.paper.standard import Standard, label, letters, spelling, standard_of
from . import latex
from .notations import Text
from .style import Printer, Style

FORMAT = 1  # of JSON and JSON lines; docs/formats.md describes it


class Row(NamedTuple):
    """A monomial, or a tensor of them, with its scalar. `name` is the label of a standard monomial."""

    legs: tuple[Runs, ...]
    value: Coefficient
    name: str | None = None


def element_rows(presentation: Presentation, value: Terms | TensorSum) -> list[Row]:
    key = presentation.order.descending_runs
    if isinstance(value, TensorSum):
        return [Row(legs, value.terms[legs]) for legs in sorted(value.terms, key=lambda legs: [*map(key, legs)])]
    return [Row((monomial,), value[monomial]) for monomial in sorted(value, key=key)]


def standard_row(counts: Standard, value: Coefficient) -> Row:
    return Row((letters(spelling(counts)),), value, label(counts))


class Writer:
    def __init__(self, style: Style, presentation: Presentation) -> None:
        self.style = style
        self._declared = presentation.alphabet.declared
        short = style.format in ("text", "latex", "csv")
        names = presentation.alphabet.short if short else self._declared
        self.printer = Printer(style, presentation.field, names)
        self._names = Text(presentation.field, names) if style.format == "csv" else self.printer.notation

    def label(self, row: Row) -> str:
        if row.name is None or self.style.format in ("mathematica", "sage"):
            return self._names.tensor_sign.join(map(self._names.monomial, row.legs))
        return re.sub(r"\^(\d+)", r"^{\1}", row.name) if self.style.format == "latex" else row.name

    def _keys(self, row: Row) -> dict[str, Any]:
        legs = [[[self._declared[generator], power] for generator, power in monomial] for monomial in row.legs]
        return ({"monomial": legs[0]} if len(legs) == 1 else {"legs": legs}) | ({"label": row.name} if row.name else {})

    def records(self, rows: Iterable[Row]) -> Iterator[dict[str, Any]]:
        return (self._keys(row) | self.printer.record("coefficient", row.value, factor=False) for row in rows)

    def formula(self, rows: Sequence[Row]) -> str:
        terms = [(self.label(row), row.value) for row in rows]
        if self.style.format == "mathematica" and rows and len(rows[0].legs) > 1:
            terms = [(f"({name})", value) for name, value in terms]
        return self.printer.combination(terms)

    def element(self, rows: Sequence[Row]) -> Iterator[str]:
        if self.style.format == "json":
            yield from _json({}, "terms", self.records(rows))
        elif self.style.format == "csv":
            cells = ((self.label(row), self.printer.scalar(row.value, factor=False)) for row in rows)
            yield from csv_lines(("monomial", "coefficient"), cells)
        else:
            yield from _formula(self.style, self.formula(rows))

    def table(self, n: int, order: int, basis: str, values: Mapping[Matrix, Coefficient]) -> Iterator[str]:
        style, printer = self.style, self.printer
        if basis == "standard":
            matrices = sorted(values, key=standard_of, reverse=True)
        else:
            matrices = sorted(values, reverse=True)
        rows = (
            standard_row(standard_of(m), values[m]) if basis == "standard" else Row((ordered_monomial(m),), values[m])
            for m in watched("writing", matrices)
        )
        # Up to four monomials share one value, which is then spelt once.
        uses = Counter(map(id, values.values()))
        spelt: dict[int, Any] = {}

        def spell(value: Coefficient) -> Any:
            if (key := id(value)) not in spelt:
                spelt[key] = printer.record("value", value) if style.format == "json" else printer.scalar(value)
            uses[key] -= 1
            return spelt[key] if uses[key] else spelt.pop(key)

        if style.format == "json":
            head = {"n": n, "order": order, "basis": basis}
            yield from _json(head, "entries", (self._keys(row) | spell(row.value) for row in rows))
            return
        pairs = ((self.label(row), spell(row.value)) for row in rows)
        if style.format == "csv":
            yield from csv_lines(("monomial", "value"), pairs)
        elif style.format == "latex":
            body = (latex.display(f"h({name}) = {value}") for name, value in pairs)
            yield from latex.document(body) if style.standalone else body
        elif style.format == "text":
            yield from (f"h({name}) = {value}\n" for name, value in pairs)
        elif style.format == "mathematica":
            yield from _listed("{", (f"haar[{name}] -> {value}" for name, value in pairs), "}")
        else:
            yield from _listed("{", (f"'{name}': {value}" for name, value in pairs), "}")


def scalar(style: Style, field: Field, value: Coefficient, min_n: int | None) -> Iterator[str]:
    printer = Printer(style, field)
    if style.format == "json":
        yield (
            json.dumps({"format": FORMAT} | printer.record("value", value) | ({"min_n": min_n} if min_n else {})) + "\n"
        )
    elif style.format == "csv":
        yield from csv_lines(("value",), [(printer.scalar(value),)])
    else:
        yield from _formula(style, printer.scalar(value))


def _formula(style: Style, text: str) -> Iterator[str]:
    if style.format != "latex":
        yield text + "\n"
    else:
        yield from latex.document([latex.display(text)]) if style.standalone else [latex.inline(text) + "\n"]


def _listed(opening: str, items: Iterable[str], closing: str) -> Iterator[str]:
    yield opening
    for place, item in enumerate(items):
        yield ("," if place else "") + "\n  " + item
    yield f"\n{closing}\n"


def _json(head: dict[str, Any], key: str, records: Iterable[dict[str, Any]]) -> Iterator[str]:
    opening = json.dumps({"format": FORMAT, **head, key: []}).removesuffix("]}")
    return _listed(opening, map(json.dumps, records), "]}")


def csv_lines(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """A spreadsheet would run a cell that starts with a sign, so it goes in brackets unless it is a number."""
    yield ",".join(header) + "\n"
    for row in rows:
        line = io.StringIO()
        cells = [f"({c})" if c[:1] in "+-=@" and not re.fullmatch(r"-[\d.]+(e-?\d+)?", c) else c for c in row]
        csv.writer(line, lineterminator="\n").writerow(cells)
        yield line.getvalue()
