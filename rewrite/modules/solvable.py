"""Left modules over an algebra of solvable type, by a left Gröbner basis under divisibility."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..algebra.system import System
from ..conditions import Conditions
from ..engines.central import quotient
from ..free.order import Order
from ..free.word import Runs, Terms, Words, join
from ..groebner.completion import complete
from ..groebner.solvable import LeftBasis
from .left import LeftModule


class SolvableModule(LeftModule):
    def __init__(self, algebra: System, order: Order, relations: Sequence[Words], given: Conditions) -> None:
        field, limits = algebra.field, algebra.limits
        self._basis = LeftBasis(algebra, order)
        found = complete(relations, order, field, limits.degree, limits, into=self._basis).unless_cut_short()
        rules = [*algebra.rules, *found.rules]
        super().__init__(algebra, System(algebra.alphabet, order, field, rules, limits, None, given & found.conditions))

    def vector(self, place: int) -> Terms:
        return self._basis.reduce({((place, 1),): self.algebra.field.one})

    def act(self, element: Terms, vector: Terms) -> Terms:
        return self._basis.reduce(self._basis.times([element], vector))

    def is_finite(self) -> bool:
        """Return whether the dimension is finite: on each vector, some power of each generator is not normal."""
        for vector in self.vectors:
            stops = [*self._basis.vanishing, *(m[:-1] for m in self._basis.monic if m[-1][0] == vector)]
            if () not in stops and len({stop[0][0] for stop in stops if len(stop) == 1}) < len(self.algebra.alphabet):
                return False
        return True

    def _above(self, monomial: Runs) -> Iterator[Runs]:
        for letter in range(min(monomial[0][0] + 1, len(self.algebra.alphabet))):
            longer = join(((letter, 1),), monomial)
            if all(quotient(longer, stop) is None for stop in (*self._basis.vanishing, *self._basis.monic)):
                yield longer
