"""Tables of Haar values, and Gram matrices."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from operator import getitem, itemgetter
from typing import TypeVar

from ...rewrite.fields.field import Coefficient
from ...rewrite.free.word import Runs
from ...rewrite.progress import watched
from ...solver.paper.standard import label, letters, spelling, standard_of
from ..document import Block, Cells, Context, Document, Lines, one_by_one
from ..notations.latex import Latex
from ..notations.text import Program, Text
from ..printer import Printer, Record, Row

Matrix = tuple[int, ...]  # a counting matrix, row by row
Rows = Sequence[Sequence[Coefficient]]
Spelt = TypeVar("Spelt")


def standard_row(counts: tuple[int, ...], value: Coefficient) -> Row:
    """Return the row of the standard monomial that has so many of each segment."""
    return Row((letters(spelling(counts)),), value, label(counts))


class TableDocument(Document):
    """The Haar values of all monomials of one order."""

    lines_at_once = 64

    def __init__(self, context: Context, n: int, order: int, basis: str, values: Mapping[Matrix, Coefficient]) -> None:
        self.context, self.n, self.order, self.basis, self._values = context, n, order, basis, values
        # In U_q(n), a monomial has degree 0 only with a power of the last generator, the inverse of Dq.
        self._inverse: Runs = ((n * n, order),) if order and len(context.alphabet or ()) > n * n else ()

    def _rows(self, printer: Printer[Text]) -> Iterator[Row]:
        values, inverse = self._values, self._inverse
        if self.basis != "standard":
            for matrix in watched("writing", sorted(values, reverse=True)):
                yield Row((tuple([run for run in enumerate(matrix) if run[1]]) + inverse,), values[matrix])
            return
        last = " " + printer.names.monomial(inverse) if inverse else ""
        for counts, matrix in watched("writing", sorted(((standard_of(m), m) for m in values), reverse=True)):
            (runs,), value, name = standard_row(counts, values[matrix])
            yield Row((runs + inverse,), value, f"{name}{last}")

    def _shared(self, spell: Callable[[Coefficient], Spelt]) -> Callable[[Coefficient], Spelt]:
        """Wrap `spell` so that it spells each value once, and forgets it after its last use.

        Up to four monomials share one value.
        """
        uses, spelt = Counter(map(id, self._values.values())), dict[int, Spelt]()

        def once(value: Coefficient) -> Spelt:
            if (key := id(value)) not in spelt:
                spelt[key] = spell(value)
            uses[key] -= 1
            return spelt[key] if uses[key] else spelt.pop(key)

        return once

    def _pairs(self, printer: Printer[Text]) -> Iterable[tuple[str, str]]:
        """Return each monomial and its value as text. Each power of a generator is spelt only once."""
        spell, names = self._shared(printer.scalar), printer.names
        if self.basis == "standard":
            return ((printer.label(row), spell(row.value)) for row in self._rows(printer))
        matrices, values = zip(*sorted(self._values.items(), key=itemgetter(0), reverse=True))
        powers = [["", *(names.monomial(((g, k + 1),)) for k in range(self.order))] for g in range(self.n**2)]
        join = names.noncommuting.join
        last = names.noncommuting + names.monomial(self._inverse) if self._inverse else ""
        labels = ((join(filter(None, map(getitem, powers, m))) or "1") + last for m in watched("writing", matrices))
        return zip(labels, map(spell, values))

    def lines(self, printer: Printer[Text]) -> Lines:
        return (Block("display", f"h({name}) = {value}") for name, value in self._pairs(printer))

    def record(self, printer: Printer[Text]) -> Record:
        spell = self._shared(lambda value: printer.record("value", value))
        entries = (printer.keys(row) | spell(row.value) for row in self._rows(printer))
        return {"n": self.n, "order": self.order, "basis": self.basis} | printer.legend() | {"entries": entries}

    def cells(self, printer: Printer[Text]) -> Cells:
        return ["monomial", "value"], self._pairs(printer)

    def code(self, printer: Printer[Program]) -> Iterable[str]:
        entry, key = printer.notation.entry.format, printer.notation.haar_key.format
        return one_by_one("{", (entry(key(name), value) for name, value in self._pairs(printer)), "}")


@dataclass
class GramDocument(Document):
    """A Gram matrix and an orthogonal basis.

    Row i of `combinations` makes the i-th orthogonal element from the inputs, and norms[i] is its squared norm. LaTeX
    also names the `inputs`, so that it can be read alone.
    """

    context: Context = field()
    matrix: Rows
    combinations: Rows
    norms: Sequence[Coefficient]
    star_first: bool
    inputs: Iterable[str]

    def _spelt(self, printer: Printer[Text], rows: Rows) -> list[list[str]]:
        return [[*map(printer.scalar, row)] for row in rows]

    def lines(self, printer: Printer[Text]) -> Lines:
        def name(letter: str, index: int) -> str:
            return printer.notation.name(f"{letter}{index + 1}")

        def inner(letter: str, i: int, j: int, value: Coefficient) -> Block:
            product = f"{name(letter, i)}{'^*' * self.star_first} {name(letter, j)}{'^*' * (not self.star_first)}"
            return Block("display", f"h({product}) = {printer.scalar(value)}", 2)

        def combination(i: int) -> str:
            return printer.combination([(name("x", j), c) for j, c in enumerate(self.combinations[i]) if c][::-1])

        matrix, size, dependent = self.matrix, len(self.matrix), [i for i, norm in enumerate(self.norms) if not norm]
        pairs = [(i, j) for i in range(size) for j in range(i, size)]
        if isinstance(printer.notation, Latex):
            yield from (Block("display", f"{name('x', i)} = {text}") for i, text in enumerate(self.inputs))
        kind = "symmetric" if all(matrix[i][j] == matrix[j][i] for i, j in pairs) else "Hermitian"
        yield Block("prose", f"Gram matrix, which is {kind}:")
        yield from (inner("x", i, j, matrix[i][j]) for i, j in pairs)
        yield Block("prose", "Orthogonal basis, with its squared norms:")
        for i, norm in enumerate(self.norms):
            if norm:
                yield Block("display", f"{name('p', i)} = {combination(i)}", 2)
                yield inner("p", i, i, norm)
        if dependent:
            yield Block("prose", f"The input is linearly dependent, of rank {size - len(dependent)}:")
            yield from (Block("display", f"{combination(i)} = 0", 2) for i in dependent)

    def record(self, printer: Printer[Text]) -> Record:
        record: Record = {key: self._spelt(printer, getattr(self, key)) for key in ("matrix", "combinations")}
        record["norms"] = [*map(printer.scalar, self.norms)]
        record["dependent"] = [i for i, norm in enumerate(self.norms) if not norm]
        return record | ({"min_n": self.conditions.min_n} if self.conditions.min_n else {}) | printer.legend()

    def cells(self, printer: Printer[Text]) -> Cells:
        header = [f"{letter}{j + 1}" for letter in "xc" for j in range(len(self.matrix))]
        rows = [[*a, *b, norm] for a, b, norm in zip(self.matrix, self.combinations, self.norms)]
        return [*header, "norm"], self._spelt(printer, rows)

    def _as_matrix(self, printer: Printer[Program], rows: Rows) -> str:
        notation = printer.notation
        return notation.matrix_of_rows.format(notation.listed(map(notation.listed, self._spelt(printer, rows)), ",\n "))

    def definitions(self, printer: Printer[Program]) -> Iterable[str]:
        yield printer.notation.assignment.format("combinations", self._as_matrix(printer, self.combinations))
        yield printer.notation.assignment.format("norms", printer.notation.listed(map(printer.scalar, self.norms)))

    def code(self, printer: Printer[Program]) -> Iterable[str]:
        return [self._as_matrix(printer, self.matrix)]
