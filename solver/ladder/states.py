"""The ladder as a method for the Haar state, by plain recursion."""

from __future__ import annotations

from dataclasses import replace
from math import inf

from ...grammar.errors import LimitError
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Expansion, Formal, Letter, expand
from ...rewrite.free.word import add_term
from ...rewrite.progress import watched
from ..hopf.structure import Structure
from ..methods import Integral
from .degree import invariant_part
from .direct import DirectLadder
from .matrices import Matrix, count_doubly_stochastic, counting_matrix, margins
from .orders import by_matrix, whole_order
from .single_sum import decompositions, summands

_FEW_LETTERS = 300_000  # up to which an element is multiplied out, to see if its words are sorted already
_MANY_STEPS = 10**6


class ByMatrices:
    """The base of the methods that need only the counting matrices of an element's ordered monomials."""

    def __init__(self, structure: Structure) -> None:
        self.group, self._length = structure.linear, structure.length
        self.field, self.limits, self.n = structure.field, structure.limits, self.group.n

    def cost(self, element: Formal) -> float:
        """Count a step for each matrix of the order, which is half the length if stars balance plain letters."""
        if self.group.presentation.symbolic:
            return inf
        steps = count_doubly_stochastic(self.n, int(self._length(element)) // 2, _MANY_STEPS)
        return inf if self.n > 6 and steps > _MANY_STEPS and self._sorted(element) is None else steps

    def value(self, element: Formal) -> Integral:
        if self.n <= 3 or (matrices := self._sorted(element)) is None:
            terms = invariant_part(self.group, element)
            matrices = None if terms is None else by_matrix(self.group, terms)
        return Integral(self.field, self.of_matrices(matrices or {}), by_degree=matrices is None)

    def _sorted(self, element: Formal) -> dict[Matrix, Coefficient] | None:
        """Return the doubly stochastic words by their matrices, if there are some and all are sorted, or else None.

        Such words need no rules, whose number grows with n.
        """
        group, n, one = self.group, self.n, self.field.one

        def leaf(node: Formal) -> Expansion:
            if not isinstance(node, Letter):
                raise LookupError
            return {(node.generator[1],): one}

        if group.presentation.symbolic or not group.special or n * n > self.limits.rules:
            return None
        try:
            words = expand(element, one, leaf, replace(self.limits, terms=_FEW_LETTERS))
        except (LookupError, LimitError):
            return None
        matrices = {}
        for word, value in words.items():
            if not len(word) % n:
                matrix = counting_matrix(tuple((i * n + j - n - 1, 1) for i, j in word), n)
                if len({*margins(matrix, n)}) == 1:
                    if word != tuple(sorted(word)):
                        return None
                    matrices[matrix] = value
        return matrices or None

    def of_matrices(self, matrices: dict[Matrix, Coefficient]) -> Coefficient:
        raise NotImplementedError


class DirectState(ByMatrices):
    _direct: DirectLadder | None = None

    def _ladder(self) -> DirectLadder:
        if self._direct is None or self._direct.bytes > self.limits.memo << 20:
            self._direct = DirectLadder(self.group)
        return self._direct

    def of_matrices(self, matrices: dict[Matrix, Coefficient]) -> Coefficient:
        ladder = self._ladder()
        classes: dict[Matrix, Coefficient] = {}
        for matrix, value in matrices.items():
            add_term(classes, ladder.least(matrix), value)
        if self.n in (2, 3) and classes:
            order = max(map(sum, classes)) // self.n
            self.limits.require("scalar", order * order * self.n, "the size of this value in bits")
            ways = sum(len(list(decompositions(matrix))) for matrix in classes if matrix not in ladder.known)
            if self.n == 2 or order > 6 and 100 * ways < count_doubly_stochastic(3, order, 0):
                terms = ((value, parts) for m, value in classes.items() for parts in summands(m, self.n))
                return ladder.deformation.total(terms)
        if ladder.deformation.number is None:
            terms = ((value, ladder.climb(m)) for m, value in watched("integrating", classes.items()))
            return ladder.deformation.total(terms)
        return sum((value * ladder.value(matrix) for matrix, value in classes.items()), self.field.zero)

    def table(self, order: int) -> dict[Matrix, Coefficient]:
        matrices = whole_order(self.group, order, lambda order: self._ladder().typical_bytes(order))
        ladder = self._ladder()
        table: dict[Matrix, Coefficient] = {}
        for matrix in watched("filling the table", matrices):
            least = ladder.least(matrix)
            table[matrix] = ladder.value(matrix) if least == matrix else table[least]
        return table
