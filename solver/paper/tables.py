"""The values of the standard monomials, from those of the ordered ones.

A standard monomial is a head in aek, afh and bdk, times a tail in bfg, cdh and ceg. A tail has few terms x^M, and a
head very many. So no head is multiplied out: h(head x^M) follows from the same for a head with one segment fewer.

Transposing fixes every head and swaps bfg with cdh. The half-turn fixes aek and reverses products, which h does not see
on doubly stochastic factors.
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
from ..ladder.matrices import Matrix, counting_matrix, least_image, ordered_monomial
from .standard import Standard, StandardBasis, spelling, standard_of

_transposed = itemgetter(0, 3, 6, 1, 4, 7, 2, 5, 8)


def require_standard(group: LinearGroup) -> None:
    if group.n != 3:
        raise QhaarError("the standard monomials belong to n = 3", fix="use --basis ordered")


def standard_table(group: LinearGroup, order: int, ordered: dict[Matrix, Coefficient]) -> dict[Matrix, Coefficient]:
    system, one, half_turned = group.system, group.field.one, least_image(3)
    segments, deformation = StandardBasis(system).segments, Deformation(group.field, group.q)
    # [m+1]! [m+2]! is a common denominator, by the single sum. Without it, every addition would need a gcd.
    common = q_factorial(order + 1) + q_factorial(order + 2)
    denominator = deformation.times(one, common)

    def product(*factors: Terms) -> list[tuple[Matrix, Coefficient]]:
        return [(counting_matrix(m, 3), value) for m, value in system.product(factors, reduce=False).items()]

    @cache
    def step(segment: int, matrix: Matrix) -> list[tuple[Matrix, Coefficient]]:
        return product(segments[segment], {ordered_monomial(matrix): one})

    @cache
    def expansion(tail: Standard) -> list[tuple[Matrix, Coefficient]]:
        return product(*(segments[segment] for segment in spelling((0, 0, 0, *tail))))

    def after(head: Standard, terms: list[tuple[Matrix, Coefficient]]) -> Coefficient:
        """h(head terms), times the denominator."""
        least = half_turned if not head[1] and not head[2] else lambda matrix: min(matrix, _transposed(matrix))
        first, *others = [scale * after_one(head, least(matrix)) for matrix, scale in terms]
        return sum(others, first)

    @cache
    def after_one(head: Standard, matrix: Matrix) -> Coefficient:
        if not any(head):
            return ordered[matrix] * denominator
        last = 2 if head[2] else 1 if head[1] else 0
        return after((*head[:last], head[last] - 1, *head[last + 1 :]), step(last, matrix))

    @cache
    def integral(head: Standard, tail: Standard) -> Coefficient:
        return deformation.times(after(head, expansion(tail)), -common)

    table = {}
    for matrix in watched("changing the basis", ordered):
        *head, bfg, cdh, ceg = standard_of(matrix)
        table[matrix] = integral(tuple(head), (min(bfg, cdh), max(bfg, cdh), ceg))
    return table
