"""The standard monomials (aek)^i (afh)^j (bdk)^k (bfg)^l (cdh)^r (ceg)^s with j k s = 0 (Lu, section 3).

There is one for each doubly stochastic 3 x 3 matrix. Its normal form is the ordered monomial of that matrix plus
smaller ones, so that the change of basis is triangular.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from heapq import heappop, heappush

from ...grammar.errors import QhaarError, shorten
from ...rewrite.algebra.system import System
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.spelling import Notation
from ...rewrite.free.word import Runs, Terms, add_term, combine, to_monomial, to_word
from ..group import matrix_rules
from ..ladder.matrices import Matrix, counting_matrix, margins
from ..ladder.single_sum import decompositions

SEGMENTS = ("aek", "afh", "bdk", "bfg", "cdh", "ceg")
COLUMNS = ((0, 1, 2), (0, 2, 1), (1, 0, 2), (1, 2, 0), (2, 0, 1), (2, 1, 0))  # of each segment, row by row

Standard = tuple[int, ...]  # how often each segment occurs
Spelling = tuple[int, ...]  # segments in the order of multiplication


def standard_of(matrix: Matrix) -> Standard:
    return next(decompositions(matrix))


def matrix_of(counts: Standard) -> Matrix:
    return tuple(sum(k for k, columns in zip(counts, COLUMNS) if columns[i] == j) for i in range(3) for j in range(3))


def spelling(counts: Standard) -> Spelling:
    return to_word(tuple(enumerate(counts)))


def letters(segments: Spelling) -> Runs:
    """Return a product of segments as a word, letter by letter and not reordered."""
    return tuple((3 * i + j, 1) for segment in segments for i, j in enumerate(COLUMNS[segment]))


def spelled_label(segments: Spelling) -> str:
    """Write a product of segments as text, such as (aek)^2 (bfg)(ceg)."""
    runs = [(SEGMENTS[segment], count) for segment, count in to_monomial(segments)]
    return "".join(f"({name})" if count == 1 else f"({name})^{count} " for name, count in runs).strip() or "1"


def label(counts: Standard) -> str:
    return spelled_label(spelling(counts))


class StandardBasis:
    """Converts between the standard and the ordered monomials of the quantum 3 x 3 matrices."""

    def __init__(self, system: System) -> None:
        pairs = system.pair_rules.pairs if system.pair_rules else {}
        q = 1 / (pairs.get((1, 0), {}).get(((0, 1), (1, 1))) or system.field.one)
        if {pair: terms for pair, terms in pairs.items() if pair[0] != 9} != matrix_rules(3, q):
            raise QhaarError(
                "the standard monomials belong to the quantum 3 x 3 matrices", fix="use mq or slq with n = 3"
            )
        self.system = system
        one = system.field.one
        self.segments = [{letters((segment,)): one} for segment in range(len(SEGMENTS))]
        self.determinant = combine(zip([(-q) ** k for k in (0, 1, 1, 2, 2, 3)], self.segments))
        self._expansions: dict[Standard, Terms] = {}
        self._size = 0

    def product(self, segments: Iterable[int]) -> Terms:
        return self.system.product([self.segments[segment] for segment in segments], reduce=False)

    def expansion(self, counts: Standard) -> Terms:
        """Expand a standard monomial in ordered monomials, without reducing by Dq."""
        if counts not in self._expansions:
            if self._size * 500 > self.system.limits.memo << 20:
                self._expansions.clear()
                self._size = 0
            self._expansions[counts] = self.product(spelling(counts))
            self._size += len(self._expansions[counts])
        return self._expansions[counts]

    def coordinates(self, terms: Terms, keep: Callable[[Runs], bool] | None = None) -> dict[Standard, Coefficient]:
        """Express a sum of doubly stochastic ordered monomials in the standard ones.

        Monomials that `keep` rejects are dropped. It must then reject all smaller ones that they lead to.
        """
        rest = {monomial: value for monomial, value in terms.items() if keep is None or keep(monomial)}
        heap = sorted(map(_largest_first, rest))
        coordinates = {}
        while heap:
            monomial = heappop(heap)[1]
            if monomial not in rest:
                continue
            counts = standard_of(counting_matrix(monomial, 3))
            expansion = self.expansion(counts)
            coordinates[counts] = rest[monomial] / expansion[monomial]
            scale = -coordinates[counts]
            for other, value in expansion.items():
                if keep is None or keep(other):
                    if other not in rest:
                        heappush(heap, _largest_first(other))
                    add_term(rest, other, scale * value)
        return coordinates

    def express(self, terms: Terms, *, lift: bool, order: int = 0) -> dict[Standard, Coefficient]:
        """Express an element in standard monomials, or raise a QhaarError if a term is not doubly stochastic.

        With `lift`, Dq = 1 first brings all terms to one order, which is at least `order`.
        """
        for monomial in terms:
            if len(set(margins(counting_matrix(monomial, 3), 3))) > 1 or monomial and monomial[-1][0] > 8:
                name = shorten(Notation(self.system.field, self.system.alphabet.short).monomial(monomial))
                raise QhaarError(
                    f"this element is no combination of standard monomials: its term {name} is not doubly stochastic",
                    fix="use --basis ordered",
                )
        return self.coordinates(lifted(self.system, self.determinant, terms, 3, order) if lift else terms)


def lifted(system: System, determinant: Terms, terms: Terms, n: int, order: int) -> Terms:
    """Multiply doubly stochastic terms by Dq until all have the highest order among them, or `order` if higher."""
    one = system.field.one
    layers: dict[int, Terms] = {}
    for monomial, value in terms.items():
        layers.setdefault(sum(power for _, power in monomial) // n, {})[monomial] = value
    total: Terms = {}
    for m in range(min(layers, default=0), max([order, *layers]) + 1):
        total = combine([(one, system.product([total, determinant], reduce=False)), (one, layers.get(m, {}))])
    return total


def _largest_first(monomial: Runs) -> tuple[list[int], Runs]:
    return [-count for count in counting_matrix(monomial, 3)], monomial
