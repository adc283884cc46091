"""The paper's relations as a method for the Haar state."""

from __future__ import annotations

from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Formal
from ...rewrite.progress import watched
from ..derivation import Derivation
from ..hopf.structure import Structure
from ..ladder.degree import invariant_part
from ..ladder.matrices import Matrix, counting_matrix
from ..ladder.orders import whole_order, without_inverse
from ..methods import Integral
from ..schedule import Schedule, Solutions
from .method import PaperMethod
from .standard import Standard, label, matrix_of, standard_of


class PaperState:
    def __init__(self, structure: Structure) -> None:
        self.group, self.field = structure.linear, structure.field
        self.relations = PaperMethod(self.group)
        self._solutions = Solutions(self.field, structure.limits)

    def cost(self, element: Formal) -> float:
        return float("inf")

    def _coordinates(self, element: Formal) -> dict[Standard, Coefficient] | None:
        terms = invariant_part(self.group, element)
        return None if terms is None else self.relations.basis.coordinates(without_inverse(self.group, terms))

    def value(self, element: Formal) -> Integral:
        coordinates = self._coordinates(element)
        values = self._solutions.of(self.relations, coordinates or ())
        total = sum((scale * values[counts] for counts, scale in (coordinates or {}).items()), self.field.zero)
        return Integral(self.field, total, by_degree=coordinates is None)

    def standard_table(self, order: int) -> dict[Matrix, Coefficient]:
        values = self._solutions.of(self.relations, map(standard_of, whole_order(self.group, order)))
        return {matrix_of(counts): value for counts, value in values.items()}

    def table(self, order: int) -> dict[Matrix, Coefficient]:
        """Return the values of the ordered monomials of an order, from those of the standard ones.

        A standard monomial is its ordered one plus smaller ones, whose values come first.
        """
        table: dict[Matrix, Coefficient] = {}
        for matrix, standard in watched("changing the basis", self.standard_table(order).items()):
            expansion = self.relations.basis.expansion(standard_of(matrix))
            terms = {counting_matrix(monomial, 3): value for monomial, value in expansion.items()}
            top = terms.pop(matrix)
            table[matrix] = sum((-value * table[other] for other, value in terms.items()), standard) / top
        return table

    def derivation(self, element: Formal | None, order: int | None) -> Derivation:
        part = {} if element is None else self._coordinates(element)
        targets = (part or ()) if order is None else map(standard_of, whole_order(self.group, order))
        presentation, schedule = self.group.presentation, Schedule(self.relations, targets, {})
        heading = "The doubly stochastic part, in standard monomials"
        return Derivation(presentation, "paper", schedule, part or {}, heading, label, sum, order, part is None)
