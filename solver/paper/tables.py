"""The values of the standard monomials, from those of the ordered ones.

A standard monomial is a head in aek, afh and bdk, times a tail in bfg, cdh and ceg. A tail has few terms x^M, and a
head very many. So no head is multiplied out: h(head x^M) follows from the same for a head with one segment fewer.

Transposing fixes every head and swaps bfg with cdh. The half-turn fixes aek and reverses products, which h does not see
on doubly stochastic factors.
"""

from __future__ import annotations

from functools import cache
from operator import add, itemgetter
from typing import Any

from flint import fmpz_poly

from ...grammar.errors import QhaarError
from ...rewrite.fields.cyclotomic import CyclotomicMultiple, q_factorial
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.word import Terms
from ...rewrite.progress import watched
from ..group import LinearGroup
from ..ladder.matrices import Matrix, counting_matrix, least_image, ordered_monomial
from .standard import Standard, StandardBasis, spelling, standard_of

Even = tuple[int, fmpz_poly]  # a power of q, times a polynomial in q^2
Expansion = list[tuple[Matrix, Matrix, Even]]  # each M up to transposition, M up to the half-turn too, its coefficient

_transposed = itemgetter(0, 3, 6, 1, 4, 7, 2, 5, 8)


def require_standard(group: LinearGroup) -> None:
    if group.n != 3:
        raise QhaarError("the standard monomials belong to n = 3", fix="use --basis ordered")


def _even(value: Any) -> Even:
    return value.shift, value.num.deflate(2)


def standard_table(group: LinearGroup, order: int, ordered: dict[Matrix, Coefficient]) -> dict[Matrix, Coefficient]:
    """Convert the values of an order's ordered monomials to those of its standard ones, for a symbolic q."""
    system, one, segments = group.system, group.field.one, StandardBasis(group.system).segments
    # [m+1]! [m+2]! is a common denominator, by the single sum. Without it, every addition would need a gcd.
    common = q_factorial(order + 1) + q_factorial(order + 2)
    denominator, least = CyclotomicMultiple(0, fmpz_poly([1]), common), least_image(3)

    @cache
    def classes(matrix: Matrix) -> tuple[Matrix, Matrix]:
        return min(matrix, _transposed(matrix)), least(matrix)

    def product(*factors: Terms) -> list[tuple[Matrix, Even]]:
        return [(counting_matrix(m, 3), _even(value)) for m, value in system.product(factors, reduce=False).items()]

    @cache
    def on_corner(segment: int, a: int, b: int, d: int, e: int) -> list[tuple[Matrix, Even]]:
        return product(segments[segment], {ordered_monomial((a, b, 0, d, e)): one})

    @cache
    def step(segment: int, matrix: Matrix) -> Expansion:
        """Expand a segment times x^M. The last row and column of x^M go to the end, which costs only powers of q."""
        a, b, c, d, e, f, g, h, k = matrix
        border, terms = (0, 0, c, 0, 0, f, g, h, k), []
        for other, (shift, scale) in on_corner(segment, a, b, d, e):
            swaps = c * other[5] + g * other[7] + (c + f + g + h) * other[8]
            terms.append((*classes(tuple(map(add, other, border))), (shift - swaps, scale)))
        return terms

    @cache
    def expansion(tail: Standard) -> Expansion:
        terms = product(*(segments[segment] for segment in spelling((0, 0, 0, *tail))))
        return [(*classes(matrix), scale) for matrix, scale in terms]

    def after(head: Standard, terms: Expansion) -> Even:
        """Return h(head terms), times the common denominator."""
        turns = not head[1] and not head[2]
        parts = []
        for matrix, turned, (shift, scale) in terms:
            low, value = after_one(head, turned if turns else matrix)
            parts.append((low + shift, scale * value))
        lowest, total = min(low for low, _ in parts), fmpz_poly()
        for low, value in parts:
            total += value.left_shift((low - lowest) // 2) if low > lowest else value
        return lowest, total

    @cache
    def after_one(head: Standard, matrix: Matrix) -> Even:
        if not any(head):
            return _even(ordered[matrix] * denominator)
        last = 2 if head[2] else 1 if head[1] else 0
        return after((*head[:last], head[last] - 1, *head[last + 1 :]), step(last, matrix))

    @cache
    def integral(head: Standard, tail: Standard) -> Coefficient:
        return CyclotomicMultiple.cancelled(*after(head, expansion(tail)), -common)

    table = {}
    for matrix in watched("changing the basis", ordered):
        *head, bfg, cdh, ceg = standard_of(matrix)
        table[matrix] = integral(tuple(head), (min(bfg, cdh), max(bfg, cdh), ceg))
    return table
