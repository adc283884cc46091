"""Results that are one formula, and the steps that lead to one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ...rewrite.algebra.system import Step
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.order import Order
from ...rewrite.sites.packed import PackedTerms
from ..document import Block, Cells, Context, Document, Lines
from ..notations.text import Program, Text
from ..printer import Printer, Record, Row, Style, rows_of

_AT_ONCE = 64  # terms


class FormulaDocument(Document):
    """A result that is one formula."""

    def formula(self, printer: Printer[Text]) -> str:
        raise NotImplementedError

    def lines(self, printer: Printer[Text]) -> Lines:
        return [Block("formula", self.formula(printer))]

    def code(self, printer: Printer[Program]) -> Iterable[str]:
        return [self.formula(printer)]


class ScalarDocument(FormulaDocument):
    def __init__(self, context: Context, value: Coefficient) -> None:
        self.context, self.value = context, value

    def formula(self, printer: Printer[Text]) -> str:
        return printer.scalar(self.value)

    def record(self, printer: Printer[Text]) -> Record:
        least = {"min_n": self.conditions.min_n} if self.conditions.min_n else {}
        return printer.record("value", self.value) | least | printer.legend()

    def cells(self, printer: Printer[Text]) -> Cells:
        return ["value"], [[self.formula(printer)]]


class SumDocument(FormulaDocument):
    """An element or a tensor."""

    def __init__(self, context: Context, rows: Iterable[Row]) -> None:
        self.context, self.rows = context, rows

    def formula(self, printer: Printer[Text]) -> str:
        return printer.formula(self.rows)

    def plain_text(self, printer: Printer[Text]) -> Iterable[str] | None:
        return chain(self._pieces(printer), "\n") if printer.style == Style(symmetric=printer.style.symmetric) else None

    def _pieces(self, printer: Printer[Text]) -> Iterator[str]:
        """Yield the text a few terms at a time, so that a long one is never copied as a whole."""
        rows = [*self.rows]
        starts = range(0, max(len(rows) - 1, 1), _AT_ONCE)  # a last term on its own would lose its brackets
        for start, end in zip(starts, [*starts[1:], None]):
            text = printer.formula(rows[start:end])
            yield text if not start else f" - {text[1:]}" if text[0] == "-" else f" + {text}"

    def record(self, printer: Printer[Text]) -> Record:
        return printer.legend() | {"terms": printer.terms(self.rows)}

    def cells(self, printer: Printer[Text]) -> Cells:
        rows = ((printer.label(row), printer.scalar(row.value, factor=False)) for row in printer.present(self.rows))
        return ["monomial", "coefficient"], rows


class PackedSumDocument(SumDocument):
    """An element that stays in the kernel while it is written."""

    def __init__(self, context: Context, terms: PackedTerms) -> None:
        self.context, self._terms = context, terms

    @property
    def rows(self) -> Iterable[Row]:  # type: ignore[override]
        return (Row((monomial,), value) for monomial, value in self._terms.descending())

    def _pieces(self, printer: Printer[Text]) -> Iterator[str]:
        return self._terms.text(printer.notation)


class TraceDocument(Document):
    """The steps to a normal form, of which the first only multiplies out. Places count letters from 1."""

    title = "--trace"

    def __init__(self, context: Context, order: Order, steps: Callable[[], Iterable[Step]]) -> None:
        self.context, self._order, self._steps = context, order, steps

    def lines(self, printer: Printer[Text]) -> Lines:
        notation = printer.notation
        for number, (rule, word, place, result) in enumerate(self._steps()):
            if number:
                where = "on" if place is None else f"at letter {place + 1} of"
                action = f"{notation.words(rule)} {where} {notation.in_prose(notation.monomial(word))}"
                yield Block("prose", notation.step.format(number, action))
            yield Block("display", "= " * bool(number) + printer.formula(rows_of(result, self._order)), 3)

    def record(self, printer: Printer[Text]) -> Record:
        steps = [
            {"rule": rule, "word": printer.monomial(word), "place": None if place is None else place + 1}
            | {"terms": [*printer.terms(rows_of(result, self._order))]}
            for rule, word, place, result in self._steps()
        ]
        return printer.legend() | {"terms": steps[-1]["terms"], "steps": steps[1:]}
