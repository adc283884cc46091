"""The ladder as a method for the Haar state, through the scheduler."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from ...rewrite.fields.field import Coefficient, q_integer
from ...rewrite.free.formal import Formal
from ..derivation import Derivation
from ..group import LinearGroup
from ..hopf.structure import Structure
from ..schedule import LinearRelation, Schedule, Solutions
from .deformation import Deformation
from .degree import invariant_part
from .matrices import Matrix, ordered_monomial
from .orders import by_matrix, whole_order
from .relations import FACTORS_KEPT, places_above, rung, weight
from .states import ByMatrices


class Ladder:
    """The ladder as a method for the scheduler. With `polynomial`, its unknowns are the c(M), which is much faster."""

    def __init__(self, group: LinearGroup, *, polynomial: bool = False) -> None:
        self.group, self.limits = group, group.limits
        self._polynomial = polynomial
        self._above = places_above(group.n)
        self._deformation = Deformation(group.field, group.q)
        self._scale = lru_cache(FACTORS_KEPT)(lambda exponent, k: group.q**exponent * q_integer(k, group.q))

    def order(self, unknown: Matrix) -> int:
        return sum(unknown) // self.group.n

    def relation(self, unknown: Matrix) -> LinearRelation:
        n, field = self.group.n, self.group.field
        terms = {
            other: self._scale(t - left, left + 1) if self._polynomial else self._scale(t + left - 2 * right + 2, right)
            for other, t, left, right in rung(unknown, n, self._above)
        }
        if terms:
            row, column = divmod(next(place for place in self._above if unknown[place]), n)
            step = f"ladder step in row {row + 1}, columns {column + 1} and {column + 2}"
            return LinearRelation(terms, field.zero, {"step": step})
        constant = (-self.group.q) ** (self.order(unknown) * n * (n - 1) // 2)
        constant = constant if self._polynomial else self.haar(unknown, constant)
        return LinearRelation({unknown: field.one}, constant, {"step": "closed form on the antidiagonal"})

    def haar(self, matrix: Matrix, coefficient: Coefficient) -> Coefficient:
        """Convert the coefficient c(M) to the Haar value h(x^M)."""
        shift, product = weight(matrix, self.group.n)
        return self._deformation.times(coefficient * self.group.q**shift, product)


class LadderState(ByMatrices):
    def __init__(self, structure: Structure) -> None:
        super().__init__(structure)
        self._solutions = Solutions(self.field, self.limits)

    def _solve(self, targets: Iterable[Matrix]) -> dict[Matrix, Coefficient]:
        ladder = Ladder(self.group, polynomial=True)
        return {matrix: ladder.haar(matrix, value) for matrix, value in self._solutions.of(ladder, targets).items()}

    def of_matrices(self, matrices: dict[Matrix, Coefficient]) -> Coefficient:
        return sum((matrices[matrix] * value for matrix, value in self._solve(matrices).items()), self.field.zero)

    def table(self, order: int) -> dict[Matrix, Coefficient]:
        return self._solve(whole_order(self.group, order))

    def derivation(self, element: Formal | None, order: int | None) -> Derivation:
        part = {} if element is None else invariant_part(self.group, element)
        terms, ladder = by_matrix(self.group, part or {}), Ladder(self.group)
        schedule = Schedule(ladder, terms if order is None else whole_order(self.group, order), {})
        heading = "The doubly stochastic part, in ordered monomials"
        return Derivation(
            self.group.presentation,
            "ladder",
            schedule,
            terms,
            heading,
            ordered_monomial,
            ladder.order,
            order,
            part is None,
        )
