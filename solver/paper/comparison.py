"""Linear relations from the comultiplication (Lu, sections 2.3 and 2.5).

Invariance says (id (x) h) Delta(s) = h(s) Dq^m. Comparing the coefficients of one standard monomial, the comparing
basis, gives the relation of the equation basis s.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import product

from ...rewrite.fields.field import Coefficient
from ...rewrite.free.word import Runs, Terms, combine
from ..ladder.matrices import counting_matrix, margins
from .standard import COLUMNS, Spelling, Standard, StandardBasis, matrix_of

Slack = tuple[int, int]  # how far the numbers of a and of k in the comparing basis fall short of the order
Coproduct = dict[Runs, Terms]  # the right factor of each ordered left factor


def _within(slack: Slack) -> Callable[[Runs], bool]:
    """Return a test of whether a left factor can still reach the comparing basis.

    By Theorem 1e, reordering never makes an a or a k. So whatever else stands in the row or column of one is there for
    good, and there must not be too much of it. The number of left factors that pass does not grow with the order.
    """

    def keep(monomial: Runs) -> bool:
        _, b, c, d, _, f, g, h, _ = counting_matrix(monomial, 3)
        return max(b + c, d + g) <= slack[0] and max(c + f, g + h) <= slack[1]

    return keep


class CoefficientComparison:
    def __init__(self, basis: StandardBasis) -> None:
        self.basis = basis
        self.system = basis.system
        self._one = basis.system.field.one
        self._move, self._unity = cache(self._make_move), cache(self._make_unity)
        self._prefixes: dict[tuple[Slack, Spelling], Coproduct] = {}
        self._size = 0

    def _times(self, *factors: Terms) -> Terms:
        return self.system.product(factors, reduce=False)

    def _make_move(self, slack: Slack, left: Runs, segment: int) -> Coproduct:
        """Return (left (x) 1) Delta(segment), without the left factors that cannot reach the comparing basis."""
        keep, one = _within(slack), self._one
        parts: dict[Runs, list[tuple[Coefficient, Terms]]] = {}
        for middle in product(range(3), repeat=3):
            first = {tuple((3 * i + k, 1) for i, k in enumerate(middle)): one}
            second: list[Terms] = [{((3 * k + j, 1),): one} for k, j in zip(middle, COLUMNS[segment])]
            for monomial, value in self._times({left: one}, first).items():
                if keep(monomial):
                    parts.setdefault(monomial, []).append((value, self._times(*second)))
        return {monomial: combine(terms) for monomial, terms in parts.items()}

    def _extended(self, slack: Slack, state: Coproduct, segment: int, order: int | None = None) -> Coproduct:
        """Multiply by the coproduct of a segment. With an `order`, keep only the doubly stochastic left factors."""
        parts: dict[Runs, list[tuple[Coefficient, Terms]]] = {}
        for left, right in state.items():
            for monomial, factor in self._move(slack, left, segment).items():
                if order is None or set(margins(counting_matrix(monomial, 3), 3)) == {order}:
                    parts.setdefault(monomial, []).append((self._one, self._times(right, factor)))
        return {monomial: combine(terms) for monomial, terms in parts.items()}

    def _make_unity(self, slack: Slack, m: int) -> dict[Standard, Coefficient]:
        """Return Dq^m in the standard monomials that can reach the comparing basis."""
        keep = _within(slack)
        power: Terms = {(): self._one}
        for _ in range(m):
            power = {left: value for left, value in self._times(power, self.basis.determinant).items() if keep(left)}
        return self.basis.coordinates(power, keep)

    def _coproduct(self, slack: Slack, segments: Spelling) -> Coproduct:
        """Return the coproduct of a product of segments, pruned as in `_move`. Common prefixes are computed once."""
        done = next((size for size in range(len(segments), 0, -1) if (slack, segments[:size]) in self._prefixes), 0)
        state: Coproduct = self._prefixes[slack, segments[:done]] if done else {(): {(): self._one}}
        for size in range(done, len(segments)):
            state = self._extended(slack, state, segments[size])
            if self._size * 500 > self.system.limits.memo << 20:
                self._prefixes.clear()
                self._size = 0
            self._prefixes[slack, segments[: size + 1]] = state
            self._size += sum(map(len, state.values()))
        return state

    def relation(self, equation: Spelling, comparing: Standard) -> dict[Standard, Coefficient]:
        """Return the combination of standard monomials on which h vanishes, by comparing one coefficient."""
        basis, m, one = self.basis, len(equation), self._one
        corners = matrix_of(comparing)
        slack = m - corners[0], m - corners[8]
        keep, zero = _within(slack), self.system.field.zero
        # Unless the left factor is doubly stochastic, h vanishes on the right one.
        image = self._extended(slack, self._coproduct(slack, equation[:-1]), equation[-1], m)
        sides = [(basis.coordinates({left: one}, keep).get(comparing, zero), right) for left, right in image.items()]
        sides.append((-self._unity(slack, m).get(comparing, zero), basis.product(equation)))
        return basis.coordinates(combine(sides))

    def determinant_relation(self, segments: Spelling) -> dict[Standard, Coefficient]:
        """Return Dq s - s, on which h vanishes. It ties an order to the one below."""
        basis = self.basis
        lower = basis.product(segments)
        return basis.coordinates(combine([(self._one, self._times(basis.determinant, lower)), (-self._one, lower)]))
