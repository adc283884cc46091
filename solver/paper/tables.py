"""The values of the standard monomials, from those of the ordered ones.

A standard monomial is a head in aek, afh and bdk, times a tail in bfg, cdh and ceg. Heads are few, and are multiplied
out. The segments of a tail make at most three terms of an ordered monomial, so that h(x^M tail) follows for all M from
the same for a shorter tail. Transposing fixes every head and swaps bfg with cdh, which halves the work twice.
"""

from __future__ import annotations

from functools import cache
from operator import itemgetter

from ...grammar.errors import QhaarError
from ...rewrite.fields.cyclotomic import q_factorial
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.word import Terms
from ...rewrite.progress import watched
from ..group import LinearGroup
from ..ladder.deformation import Deformation
from ..ladder.matrices import Matrix, counting_matrix, ordered_monomial
from .standard import Standard, StandardBasis, standard_of

_transposed = itemgetter(0, 3, 6, 1, 4, 7, 2, 5, 8)


def require_standard(group: LinearGroup) -> None:
    if group.n != 3:
        raise QhaarError("the standard monomials belong to n = 3", fix="use --basis ordered")


def standard_table(group: LinearGroup, order: int, ordered: dict[Matrix, Coefficient]) -> dict[Matrix, Coefficient]:
    system, one, zero = group.system, group.field.one, group.field.zero
    segments, deformation = StandardBasis(system).segments, Deformation(group.field, group.q)
    # [m+1]! [m+2]! is a common denominator, by the single sum. Without it, every addition would need a gcd.
    common = q_factorial(order + 1) + q_factorial(order + 2)
    denominator = deformation.times(one, common)

    @cache
    def expansion(head: Standard) -> Terms:
        last = max((segment for segment, count in enumerate(head) if count), default=None)
        if last is None:
            return {(): one}
        return system.product([expansion(_without(head, last)), segments[last]], reduce=False)

    @cache
    def half(head: Standard) -> list[tuple[Matrix, Coefficient]]:
        terms = ((counting_matrix(monomial, 3), value) for monomial, value in expansion(head).items())
        return [(matrix, value) for matrix, value in terms if matrix <= _transposed(matrix)]

    @cache
    def step(matrix: Matrix, segment: int) -> list[tuple[Matrix, Coefficient]]:
        terms = system.product([{ordered_monomial(matrix): one}, segments[3 + segment]], reduce=False)
        return [(counting_matrix(monomial, 3), value) for monomial, value in terms.items()]

    @cache
    def before(tail: Standard, matrix: Matrix) -> Coefficient:
        """h(x^M tail), times the denominator."""
        if (tail[0], matrix) > (tail[1], _transposed(matrix)):
            return before((tail[1], tail[0], tail[2]), _transposed(matrix))
        if not any(tail):
            return ordered[matrix] * denominator
        first = next(segment for segment, count in enumerate(tail) if count)
        shorter = _without(tail, first)
        value, *others = [scale * before(shorter, other) for other, scale in step(matrix, first)]
        return sum(others, value)

    @cache
    def both(tail: Standard, matrix: Matrix) -> Coefficient:
        mirror = _transposed(matrix)
        return before(tail, matrix) if mirror == matrix else before(tail, matrix) + before(tail, mirror)

    @cache
    def integral(head: Standard, tail: Standard) -> Coefficient:
        return deformation.times(sum((scale * both(tail, matrix) for matrix, scale in half(head)), zero), -common)

    table = {}
    for matrix in watched("changing the basis", ordered):
        *head, bfg, cdh, ceg = standard_of(matrix)
        table[matrix] = integral(tuple(head), (min(bfg, cdh), max(bfg, cdh), ceg))
    return table


def _without(counts: Standard, segment: int) -> Standard:
    return tuple(count - (place == segment) for place, count in enumerate(counts))
