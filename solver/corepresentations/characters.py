"""Characters, as polynomials in the sums e_r of the principal minors of size r, which commute."""

from __future__ import annotations

from functools import cache
from itertools import combinations
from math import comb, factorial

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from ...grammar.limits import Limits
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Formal, Letter, Power, Product, Sum
from ..group import LinearGroup
from .patterns import Weight, shifted


def schur(highest: Weight, limits: Limits) -> dict[tuple[int, ...], int]:
    """Return the Schur polynomial of a weight without negative entries in e_1, e_2, ..., by Jacobi and Trudi."""
    shape = [entry for entry in highest if entry]
    hook = shape[0] + len(shape) - 1 if shape else 1
    limits.require("loop", max(hook**2, factorial(min(len(shape), 100))), "the work for this character")
    ring = fmpz_mpoly_ctx.get(("e", min(hook, len(highest))), "lex")
    zero, complete = ring.constant(0), [ring.constant(1)]
    for _ in range(hook):
        pairs = enumerate(zip(ring.gens(), reversed(complete)))
        complete.append(sum(((-1) ** r * e * earlier for r, (e, earlier) in pairs), zero))
        limits.require("loop", len(complete[-1]) * hook, "the work for this character")

    @cache
    def minor(columns: tuple[int, ...]) -> fmpz_mpoly:
        """Return the minor of the first rows and these columns, expanded along its last row."""
        i, total = len(columns) - 1, zero
        for place, j in enumerate(columns):
            if (degree := shape[i] - i + j) >= 0:
                total += (-1) ** (i - place) * complete[degree] * minor(columns[:place] + columns[place + 1 :])
        return total if columns else complete[0]

    return {tuple(map(int, exponents)): int(c) for exponents, c in minor(tuple(range(len(shape)))).terms()}


def _principal_minors(group: LinearGroup, size: int) -> Formal:
    if size == group.n and group.special:
        return Product([])
    group.limits.require("loop", comb(group.n, size) * factorial(size), "the number of terms of the principal minors")
    return Sum([(group.field.one, group.minor(rows, rows)) for rows in combinations(range(1, group.n + 1), size)])


def determinant_power(group: LinearGroup, exponent: int) -> list[Formal]:
    """Return a power of Dq as a list of factors, which is empty if the power is 1."""
    if group.special or not exponent:
        return []
    return [Power(_principal_minors(group, group.n) if exponent > 0 else Letter((group.inverse, ())), abs(exponent))]


def character(group: LinearGroup, highest: Weight) -> Formal:
    """Return the character of a highest weight. It is not expanded, so that the Haar state can skip terms."""
    polynomial = schur(shifted(highest, -highest[-1]), group.limits)
    sizes = {r for exponents in polynomial for r, power in enumerate(exponents, 1) if power}
    sums = {r: _principal_minors(group, r) for r in sorted(sizes, reverse=True)}
    parts: list[tuple[Coefficient, Formal]] = [
        (group.field.number(c), Product([Power(sums[r], power) for r, power in enumerate(exponents, 1) if power]))
        for exponents, c in polynomial.items()
    ]
    return Product([Sum(parts), *determinant_power(group, highest[-1])])
