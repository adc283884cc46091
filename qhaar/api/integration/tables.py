"""Tables of Haar values."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import isqrt
from typing import Any

from ...grammar.errors import QhaarError
from ...output.documents.haar import TableDocument
from ...rewrite.algebra.system import free_words
from ...rewrite.fields.field import Coefficient, Plain
from ...rewrite.free.formal import Letter, Power, Product
from ...rewrite.free.spelling import Notation
from ...rewrite.free.word import to_monomial, to_word
from ...solver.ladder.matrices import Matrix, counting_matrix, margins, ordered_monomial
from ...solver.ladder.orders import without_inverse
from ...solver.paper.standard import label, letters, lifted, matrix_of, spelling, standard_of
from ..values.elements import Element
from ..values.exports import Exportable, Reduced
from ..values.presented import AlgebraBase
from ..values.scalars import Scalar


@dataclass(frozen=True, slots=True, repr=False)
class Monomial:
    """A key of a `HaarTable`: an ordered or a standard monomial. It prints as text that the algebra reads."""

    _algebra: AlgebraBase = field(compare=False)
    _counts: Matrix
    _standard: bool

    @property
    def matrix(self) -> tuple[tuple[int, ...], ...]:
        """The counting matrix, row by row."""
        n = isqrt(len(self._counts))
        return tuple(self._counts[i : i + n] for i in range(0, n * n, n))

    def _runs(self) -> tuple[tuple[int, int], ...]:
        """Return the word of this monomial, as generators with their powers.

        In U_q(n), a monomial of order m has degree 0 only with the m-th power of the inverse of Dq, so that is added.
        """
        n, counts = isqrt(len(self._counts)), self._counts
        runs = letters(spelling(standard_of(counts))) if self._standard else ordered_monomial(counts)
        return runs if self._algebra._is_special or not runs else (*runs, (n * n, sum(counts) // n))

    def element(self) -> Element:
        """Return this monomial as an element of its algebra."""
        group = self._algebra._group
        letters = [group.x(i + 1, j + 1) for i in range(group.n) for j in range(group.n)]
        letters.append(Letter((group.inverse, ())))
        return Element(self._algebra, Product([Power(letters[g], power) for g, power in self._runs()]))

    def __repr__(self) -> str:
        notation, runs = Notation(self._algebra._field, self._algebra._presentation.alphabet.short), self._runs()
        if not self._standard:
            return notation.monomial(runs)
        inverse = runs[-1:] if runs and runs[-1][0] == len(self._counts) else ()
        return label(standard_of(self._counts)) + (f" {notation.monomial(inverse)}" if inverse else "")


class HaarTable(Mapping[Monomial, Scalar], Exportable):
    """The Haar value of every doubly stochastic monomial of one order, by descending counting matrix.

    Look one up by its key, its text, its counting matrix, or the element that it is.
    """

    def __init__(self, algebra: AlgebraBase, order: int, basis: str, values: dict[Matrix, Coefficient]) -> None:
        self.algebra: Any = algebra
        self.order = order
        self.basis = basis
        self._values, self._given = values, algebra._presentation.conditions

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Monomial]:
        standard = self.basis == "standard"
        return (Monomial(self.algebra, matrix, standard) for matrix in sorted(self._values, reverse=True))

    def __getitem__(self, key: object) -> Scalar:
        matrix = self._matrix(key)
        if matrix is None or matrix not in self._values:
            fix = "use haar() for any element"
            raise _NotInTable(f"{key} is no {self.basis} monomial of order {self.order}", fix=fix)
        return self.algebra._scalar(self._values[matrix])

    def _matrix(self, key: object) -> Matrix | None:
        """Return the counting matrix that a key stands for, or None if the key is no monomial of this basis."""
        algebra, n = self.algebra, self.algebra._group.n
        if isinstance(key, Monomial):
            return key._counts if key._standard == (self.basis == "standard") else None
        if isinstance(key, tuple | list) and all(isinstance(row, tuple | list) for row in key):
            return tuple(entry for row in key for entry in row)
        if isinstance(key, str):
            element = algebra._read(key).element
            words = free_words(element, algebra._presentation.alphabet, algebra._field.one, algebra.limits)
            if [*words.values()] != [1]:
                return None
            (word,) = words
            matrix = counting_matrix(to_monomial(word), n)
            if matrix not in self._values:
                return None
            # The inverse of Dq may be left out.
            spelt = to_word(Monomial(algebra, matrix, self.basis == "standard")._runs())
            return matrix if word in (spelt, spelt[: sum(matrix)]) else None
        if not isinstance(key, Element) or key.algebra != algebra:
            return None
        terms, group = key._terms, algebra._group
        if not terms or any(len({*margins(counting_matrix(monomial, n), n)}) > 1 for monomial in terms):
            return None
        if not group.special and {dict(monomial).get(n * n, 0) for monomial in terms} - {0}:
            if any(sum(counting_matrix(m, n)) != n * dict(m).get(n * n, 0) for m in terms):
                return None
            terms = without_inverse(group, terms)
        if group.special or terms is not key._terms:
            terms = lifted(group.system, group.determinant, terms, n, self.order)
        if self.basis == "standard":
            coordinates = algebra._standard.coordinates(terms)
            return matrix_of(*coordinates) if [*coordinates.values()] == [1] else None
        return counting_matrix(next(iter(terms)), n) if [*terms.values()] == [1] else None

    def _document(self) -> TableDocument:
        return TableDocument(self.algebra._context, self.algebra._group.n, self.order, self.basis, self._values)

    def __reduce__(self) -> Reduced:
        plain = {id(value): self.algebra._field.plain(value) for value in self._values.values()}
        return _restore, (self.algebra, self.order, self.basis, {m: plain[id(v)] for m, v in self._values.items()})

    def __repr__(self) -> str:
        return f"<Haar values of the {len(self)} {self.basis} monomials of order {self.order} in {self.algebra.name}>"


class _NotInTable(QhaarError, KeyError):
    pass


def _restore(algebra: AlgebraBase, order: int, basis: str, values: dict[Matrix, Plain]) -> HaarTable:
    return HaarTable(algebra, order, basis, {m: algebra._field.build(*plain) for m, plain in values.items()})
