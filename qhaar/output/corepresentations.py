"""Lists of weights, patterns, scalars and elements, in each format."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

from ..grammar.errors import QhaarError
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.free.word import Terms
from ..rewrite.language.presentation import Presentation
from . import latex
from .results import FORMAT, Writer, csv_lines, element_rows
from .style import Printer, Style

Weight = tuple[int, ...]


class Value(NamedTuple):
    """A scalar. Each may have a field of its own, for the sake of its root."""

    field: Field
    value: Coefficient


Cell = int | Value | tuple[Any, ...] | Terms  # a tuple is a weight or a pattern
Components = Sequence[tuple[Weight, Terms, Mapping[tuple[int, int], Coefficient]]]

_BRACKETS = {"latex": ("(", ")"), "mathematica": ("{", "}")}


class Lister:
    def __init__(self, style: Style, presentation: Presentation) -> None:
        self.style, self._presentation = style, presentation
        self._writer = Writer(style, presentation)

    def _text(self, cell: Cell) -> str:
        if isinstance(cell, Value):
            return Printer(self.style, cell.field).scalar(cell.value)
        if isinstance(cell, tuple):
            opening, closing = _BRACKETS.get(self.style.format, ("[", "]"))
            return opening + ",".join(map(self._text, cell)) + closing
        return str(cell) if isinstance(cell, int) else self._writer.formula(element_rows(self._presentation, cell))

    def _record(self, cells: Iterable[tuple[str, Cell]]) -> dict[str, Any]:
        record: dict[str, Any] = {}
        for name, cell in cells:
            key = name.replace(" ", "_")
            if isinstance(cell, Value):
                exact, *others = Printer(self.style, cell.field).record(key, cell.value).items()
                record |= dict([exact, *((f"{key}_{other}", value) for other, value in others)])
            elif isinstance(cell, dict):
                record["terms"] = list(self._writer.records(element_rows(self._presentation, cell)))
            else:
                record[key] = cell
        return record

    def _json(self, record: dict[str, Any]) -> str:
        return json.dumps({"format": FORMAT, **self._writer.printer.legend(), **record}) + "\n"

    def _latex(self, lines: Iterable[str]) -> Iterable[str]:
        body = map(latex.display, lines)
        return latex.document(body) if self.style.standalone else body

    def table(
        self, heading: Mapping[str, Cell], key: str, columns: Sequence[str], rows: Sequence[Sequence[Cell]]
    ) -> Iterator[str]:
        """CSV and the lists for other programs hold the rows alone. `key` names these in JSON."""
        format = self.style.format
        if format == "json":
            records = [self._record(zip(columns, row)) for row in rows]
            yield self._json({**self._record(heading.items()), key: records})
            return
        texts = [[self._text(cell) for cell in row] for row in rows]
        if format == "csv":
            yield from csv_lines([name.replace(" ", "_") for name in columns], texts)
        elif format in ("mathematica", "sage"):
            opening, closing = _BRACKETS.get(format, ("[", "]"))
            items = (row[0] if len(row) == 1 else opening + ", ".join(row) + closing for row in texts)
            fields = {cell.field for row in rows for cell in row if isinstance(cell, Value)}
            if self.style.standalone and fields - {self._presentation.field}:
                raise QhaarError("a script has one field, and these roots need many", fix="leave out --standalone")
            yield from self._writer.script([opening + ",\n ".join(items) + closing + "\n"])
        elif format == "latex":
            lines = chain(
                ([(name, self._text(cell))] for name, cell in heading.items()), (zip(columns, r) for r in texts)
            )
            yield from self._latex(
                r",\quad ".join(rf"\text{{{name}}} = {text}" for name, text in line) for line in lines
            )
        else:
            yield from (f"{name}: {self._text(cell)}\n" for name, cell in heading.items())
            texts = [list(columns), *texts] if len(columns) > 1 else texts  # so that one column can be piped
            widths = [min(max(map(len, column)), 40) for column in zip(*texts)]
            yield from ("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in texts)

    def decomposition(self, components: Components) -> Iterator[str]:
        format, field = self.style.format, self._presentation.field
        columns = ("row", "column", "coefficient")
        entries = [[(i, j, Value(field, c)) for (i, j), c in fourier.items()] for _, _, fourier in components]
        if format == "json":
            records = [
                self._record([("weight", weight), ("terms", terms)])
                | {"coefficients": [self._record(zip(columns, entry)) for entry in own]}
                for (weight, terms, _), own in zip(components, entries)
            ]
            yield self._json({"components": records})
        elif format in ("text", "latex"):
            lines = [line for component in components for line in self._component(*component)] or ["0"]
            yield from self._latex(lines) if format == "latex" else (line + "\n" for line in lines)
        else:
            rows = [(weight, *entry) for (weight, _, _), own in zip(components, entries) for entry in own]
            yield from self.table({}, "", ("weight", *columns), rows)

    def _component(self, weight: Weight, terms: Terms, fourier: Mapping[tuple[int, int], Coefficient]) -> list[str]:
        name = "t^{{{}}}_{{{},{}}}" if self.style.format == "latex" else "corep({}, {}, {})"
        labelled = [(name.format(self._text(weight), i, j), value) for (i, j), value in fourier.items()]
        return [f"{self._text(weight)}: {self._text(terms)}", f"  = {self._writer.printer.combination(labelled)}"]
