"""Elements, values and tables in each format. Every function gives its text piece by piece, so that it can stream."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from io import StringIO
from itertools import islice
from operator import getitem, itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from ..grammar.errors import QhaarError, shorten
from ..rewrite.algebra.tensor import TensorSum
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.free.word import Runs, Terms
from ..rewrite.progress import watched
from .notations.text import Text
from .style import Printer, Style, notation_of

if TYPE_CHECKING:
    from ..rewrite.language.presentation import Presentation

Matrix = tuple[int, ...]  # a counting matrix, row by row

FORMAT = 1  # of JSON and JSON lines; docs/formats.md describes it
_QUANTUM_MATRICES = ("mq", "slq", "glq")  # the shipped algebras whose generators Sage knows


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


def standard_row(counts: tuple[int, ...], value: Coefficient) -> Row:
    from ..solver.paper.standard import label, letters, spelling

    return Row((letters(spelling(counts)),), value, label(counts))


class Writer:
    def __init__(self, style: Style, presentation: Presentation) -> None:
        self.style = style = style._replace(symmetric=presentation.names.is_symmetric(presentation.root))
        self._presentation = presentation
        field, alphabet = presentation.field, presentation.alphabet
        self._declared = alphabet.declared
        names = self._declared if style.format in ("mathematica", "sage") else alphabet.short
        is_data = style.format in ("json", "csv")
        self.printer = Printer(style, field, () if is_data else names)
        self._names = notation_of("text", field, tuple(names)) if is_data else self.printer.notation
        if style.point is not None and not presentation.root.shipped:
            self._require_assumptions()

    def _require_assumptions(self) -> None:
        assert self.style.point is not None
        for value in filter(self.printer.is_zero, self._presentation.assumptions):
            assumed, point = Text(self.printer.field).scalar(value, factor=False), self.style.point.text
            raise QhaarError(
                f"this result assumes that {shorten(assumed)} is not 0, and at q = {shorten(point)} it is 0",
                fix="give that q to the algebra itself",
            )

    def label(self, row: Row) -> str:
        if row.name is None or self.style.format in ("mathematica", "sage"):
            return self._names.legs(row.legs)
        return re.sub(r"\^(\d+)", r"^{\1}", row.name) if self.style.format == "latex" else row.name

    def _keys(self, row: Row) -> dict[str, Any]:
        legs = [[[self._declared[generator], power] for generator, power in monomial] for monomial in row.legs]
        return ({"monomial": legs[0]} if len(legs) == 1 else {"legs": legs}) | ({"label": row.name} if row.name else {})

    def _present(self, rows: Iterable[Row]) -> Iterable[Row]:
        return rows if self.style.point is None else (row for row in rows if not self.printer.is_zero(row.value))

    def records(self, rows: Iterable[Row]) -> Iterator[dict[str, Any]]:
        record = self.printer.record
        return (self._keys(row) | record("coefficient", row.value, factor=False) for row in self._present(rows))

    def formula(self, rows: Sequence[Row]) -> str:
        return self.printer.combination([(self.label(row), row.value) for row in rows])

    def script(self, result: Iterable[str]) -> Iterator[str]:
        """The result, within a whole script for Sage if the style asks for one."""
        presentation = self._presentation
        is_matrix = presentation.root.shipped and presentation.name in _QUANTUM_MATRICES
        return self.printer.script(result, q=presentation.parameters["q"] if is_matrix else None)

    def element(self, rows: Sequence[Row]) -> Iterator[str]:
        if self.style.format == "json":
            yield from _json(self.printer.legend(), "terms", self.records(rows))
        elif self.style.format == "csv":
            cells = ((self.label(row), self.printer.scalar(row.value, factor=False)) for row in self._present(rows))
            yield from csv_lines(("monomial", "coefficient"), cells)
        else:
            yield from self.script(_formula(self.style, self.formula(rows)))

    def _entries(self, basis: str, values: Mapping[Matrix, Coefficient], inverse: Runs) -> Iterator[Row]:
        if basis != "standard":
            for matrix in watched("writing", sorted(values, reverse=True)):
                yield Row((tuple([run for run in enumerate(matrix) if run[1]]) + inverse,), values[matrix])
            return
        from ..solver.paper.standard import standard_of

        spelt = " " + self._names.monomial(inverse) if inverse else ""
        for counts, matrix in watched("writing", sorted(((standard_of(m), m) for m in values), reverse=True)):
            (runs,), value, name = standard_row(counts, values[matrix])
            yield Row((runs + inverse,), value, f"{name}{spelt}")

    def _ordered(self, n: int, order: int, matrices: Iterable[Matrix], inverse: Runs) -> Iterator[str]:
        """The labels that `label` gives to ordered monomials, each power of a generator being spelt once."""
        names = self._names
        powers = [["", *(names.monomial(((g, k + 1),)) for k in range(order))] for g in range(n * n)]
        join, last = names.noncommuting.join, names.noncommuting + names.monomial(inverse) if inverse else ""
        return ((join(filter(None, map(getitem, powers, matrix))) or "1") + last for matrix in matrices)

    def table(self, n: int, order: int, basis: str, values: Mapping[Matrix, Coefficient]) -> Iterator[str]:
        # In U_q(n), a monomial has degree 0 only with a power of the last generator, the inverse of Dq.
        inverse: Runs = ((n * n, order),) if order and len(self._declared) > n * n else ()
        style, printer, rows = self.style, self.printer, self._entries(basis, values, inverse)
        # Up to four monomials share one value, which is then spelt once.
        uses = Counter(map(id, values.values()))
        spelt: dict[int, Any] = {}

        def spell(value: Coefficient) -> Any:
            if (key := id(value)) not in spelt:
                spelt[key] = printer.record("value", value) if style.format == "json" else printer.scalar(value)
            uses[key] -= 1
            return spelt[key] if uses[key] else spelt.pop(key)

        if style.format == "json":
            head = {"n": n, "order": order, "basis": basis} | printer.legend()
            yield from _json(head, "entries", (self._keys(row) | spell(row.value) for row in rows))
            return
        pairs: Iterable[tuple[str, str]] = ((self.label(row), spell(row.value)) for row in rows)
        if basis != "standard":
            matrices, ordered = zip(*sorted(values.items(), key=itemgetter(0), reverse=True))
            pairs = zip(self._ordered(n, order, watched("writing", matrices), inverse), map(spell, ordered))
        if style.format == "csv":
            yield from csv_lines(("monomial", "value"), pairs)
        elif style.format == "latex":
            from . import latex

            body = (latex.display(f"h({name}) = {value}") for name, value in pairs)
            yield from latex.document(body) if style.standalone else body
        elif style.format == "text":
            yield from _joined(f"h({name}) = {value}\n" for name, value in pairs)
        elif style.format == "mathematica":
            yield from self.script(_listed("{", (f"haar[{name}] -> {value}" for name, value in pairs), "}"))
        else:
            yield from self.script(_listed("{", (f"'{name}': {value}" for name, value in pairs), "}"))


def scalar(style: Style, field: Field, value: Coefficient, min_n: int | None) -> Iterator[str]:
    printer = Printer(style, field)
    if style.format == "json":
        import json

        record = printer.record("value", value) | ({"min_n": min_n} if min_n else {})
        yield json.dumps({"format": FORMAT} | record | printer.legend()) + "\n"
    elif style.format == "csv":
        yield from csv_lines(("value",), [(printer.scalar(value),)])
    else:
        yield from printer.script(_formula(style, printer.scalar(value)))


def _formula(style: Style, text: str) -> Iterator[str]:
    if style.format != "latex":
        yield text + "\n"
    else:
        from . import latex

        yield from latex.document([latex.display(text)]) if style.standalone else [latex.inline(text) + "\n"]


def _joined(lines: Iterator[str]) -> Iterator[str]:
    """Many to a piece, since each piece costs a write."""
    while piece := "".join(islice(lines, 64)):
        yield piece


def _listed(opening: str, items: Iterable[str], closing: str) -> Iterator[str]:
    yield opening
    for place, item in enumerate(items):
        yield ("," if place else "") + "\n  " + item
    yield f"\n{closing}\n"


def _json(head: dict[str, Any], key: str, records: Iterable[dict[str, Any]]) -> Iterator[str]:
    import json

    opening = json.dumps({"format": FORMAT, **head, key: []}).removesuffix("]}")
    return _listed(opening, map(json.dumps, records), "]}")


def csv_lines(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    """A spreadsheet would run a cell that starts with a sign, so it goes in brackets unless it is a number."""
    import csv

    yield ",".join(header) + "\n"
    for row in rows:
        line = StringIO()
        cells = [f"({c})" if c[:1] in (*"+-=@",) and not re.fullmatch(r"-[\d.]+(e-?\d+)?", c) else c for c in row]
        csv.writer(line, lineterminator="\n").writerow(cells)
        yield line.getvalue()
