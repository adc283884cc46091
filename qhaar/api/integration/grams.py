"""Gram matrices, as the library hands them out."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from ...grammar.errors import QhaarError
from ...output.gram import gram as spelt_gram
from ...output.notations import NOTATIONS
from ...output.style import Style
from ...solver.gram import gram as orthogonal
from ..values.elements import Element
from ..values.exports import Exportable
from ..values.presented import Presented
from ..values.scalars import Scalar
from ..values.written import as_written


@dataclass(frozen=True)
class Gram(Exportable):
    """The inner products of some elements, and an orthogonal basis of their span.

    Row i of `combinations` makes, from `elements`, element i minus its projection on the earlier ones. Its squared
    norm is `norms[i]`. Where that is 0, the row is a linear relation, and i is in `dependent`.
    """

    elements: tuple[Element, ...]
    matrix: tuple[tuple[Scalar, ...], ...]
    combinations: tuple[tuple[Scalar, ...], ...]
    norms: tuple[Scalar, ...]
    star_first: bool = field(default=True, repr=False)

    @property
    def min_n(self) -> int | None:
        """With a symbolic n, the least n from which the formulas hold."""
        return self.norms[0].min_n if self.norms else None

    @property
    def dependent(self) -> tuple[int, ...]:
        """The places, from 0, of the elements that are combinations of earlier ones."""
        return tuple(i for i, norm in enumerate(self.norms) if not norm)

    @property
    def basis(self) -> tuple[Element, ...]:
        """The orthogonal elements that are not 0."""
        rows = [row for row, norm in zip(self.combinations, self.norms) if norm]
        return tuple(sum((x * c for c, x in zip(row, self.elements) if c), self.elements[0] * 0) for row in rows)

    def _pieces(self, style: Style) -> Iterable[str]:
        if not self.norms:
            raise QhaarError("this Gram matrix is empty", fix="give at least one element")
        tables = [[[entry._value for entry in row] for row in rows] for rows in (self.matrix, self.combinations)]
        norms, own = [norm._value for norm in self.norms], self.norms[0]._field
        style = style._replace(symmetric=self.norms[0]._symmetric)
        inputs = (as_written(x._algebra, x._written, NOTATIONS["latex"]) for x in self.elements)
        return spelt_gram(
            style, own, tables[0], tables[1], norms, star_first=self.star_first, min_n=self.min_n, inputs=inputs
        )

    def to_sympy(self) -> Any:
        """The matrix."""
        import sympy

        return sympy.Matrix([[entry.to_sympy() for entry in row] for row in self.matrix])

    def _repr_latex_(self) -> str:
        rows = r" \\ ".join(" & ".join(entry.to_latex() for entry in row) for row in self.matrix)
        return rf"$\begin{{pmatrix}} {rows} \end{{pmatrix}}$"


def gram(algebra: Presented, elements: list[Element], star_first: bool, method: str) -> Gram:
    found = orthogonal(algebra._haar, [element._element for element in elements], star_first=star_first, method=method)
    least = algebra._least_n(found.min_n, *(element._min_n for element in elements))
    matrix, combinations, (norms,) = (
        tuple(tuple(algebra._scalar(value, least) for value in row) for row in rows)
        for rows in (found.matrix, found.combinations, [found.norms])
    )
    return Gram(tuple(elements), matrix, combinations, norms, star_first)
