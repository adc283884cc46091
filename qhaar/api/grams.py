"""Gram matrices, as the library hands them out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .elements import Element
from .scalars import Scalar


@dataclass(frozen=True)
class Gram:
    """The inner products of some elements, and an orthogonal basis of their span.

    Row i of `combinations` makes, from `elements`, element i minus its projection on the earlier ones. Its squared
    norm is `norms[i]`. Where that is 0, the row is a linear relation, and i is in `dependent`.
    """

    elements: tuple[Element, ...]
    matrix: tuple[tuple[Scalar, ...], ...]
    combinations: tuple[tuple[Scalar, ...], ...]
    norms: tuple[Scalar, ...]

    @property
    def dependent(self) -> tuple[int, ...]:
        """The places, from 0, of the elements that are combinations of earlier ones."""
        return tuple(i for i, norm in enumerate(self.norms) if not norm)

    @property
    def basis(self) -> tuple[Element, ...]:
        """The orthogonal elements that are not 0."""
        rows = [row for row, norm in zip(self.combinations, self.norms) if norm]
        return tuple(sum((x * c for c, x in zip(row, self.elements) if c), self.elements[0] * 0) for row in rows)

    def to_sympy(self) -> Any:
        """The matrix."""
        import sympy

        return sympy.Matrix([[entry.to_sympy() for entry in row] for row in self.matrix])

    def _repr_latex_(self) -> str:
        rows = r" \\ ".join(" & ".join(entry.to_latex() for entry in row) for row in self.matrix)
        return rf"$\begin{{pmatrix}} {rows} \end{{pmatrix}}$"
