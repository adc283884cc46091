"""Integrates a word one column at a time, which suits high powers of the entries of a few columns.

Given the columns before it, a column v is uniform on the unit sphere of their orthogonal complement, of dimension m.
The mean of a polynomial of degree 2d in v is L^d / d! of it, where L is the Laplacian of that complement, over m (m +
1) ... (m + d - 1) if v is complex, and over 2^d m (m + 2) ... (m + 2d - 2) if it is real. The idea is from Gorin and
Lopez, "Monomial integrals on the classical groups".
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import mul

from flint import fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from ..budget import StepLimit
from ..ratios import Ratio, ratio

Letter = tuple[int, int, bool]

_LETTERS_A_STEP = 400  # FLINT does the work on a term, which grows with the length of the word


def by_columns(family: str, word: Sequence[Letter], n: int | None, budget: StepLimit) -> Ratio:
    """Integrate a word over the family U, O or Sp.

    For Sp, the rows i and -i are mirror images. The columns lie in the first half, and each brings its image.
    """
    real, rows = family == "O", sorted({row for row, _, _ in word})
    if family == "Sp":
        rows = sorted({*rows, *(-row for row in rows)})
    columns = [column for column, _ in Counter(column for _, column, _ in word).most_common()]
    copies = 1 if real else 2
    ring = fmpz_mpoly_ctx.get(("x", 1 + copies * len(rows) * len(columns)), "lex")
    variables = ring.gens()
    size = variables[0] if n is None else ring.constant(n)

    def vector(column: int, *, starred: bool) -> range:
        first = 1 + (copies * column + (starred and not real)) * len(rows)
        return range(first, first + len(rows))

    def along(direction: list[fmpz_mpoly], gradient: list[fmpz_mpoly]) -> fmpz_mpoly:
        return sum(map(mul, direction, gradient), ring.constant(0))

    def known(column: int) -> Iterator[list[list[fmpz_mpoly]]]:
        """Yield the unit vectors that a column gives, each with its conjugate."""
        pair = [[variables[i] for i in vector(column, starred=starred)] for starred in (False, True)]
        yield pair
        if family == "Sp":
            yield [[x if row > 0 else -x for row, x in zip(rows, part[::-1])] for part in pair[::-1]]

    num = den = ring.constant(1)
    weight = 50 + len(word)
    for (row, column, starred), times in Counter(word).items():
        num *= variables[vector(columns.index(column), starred=starred)[rows.index(row)]] ** times
    for column in reversed(range(len(columns))):
        plain, conjugate = vector(column, starred=False), vector(column, starred=True)
        origin = dict.fromkeys([*plain, *conjugate], 0)
        before = [pair for other in range(column) for pair in known(other)]
        m = size - len(before)
        power, num, d = num, num.subs(origin), 0
        while True:
            budget.spend((len(power) * len(rows) + len(den)) * weight // _LETTERS_A_STEP + 1)
            gradient = [power.derivative(i) for i in plain]
            power = sum((part.derivative(i) for i, part in zip(conjugate, gradient)), ring.constant(0))
            for direction, its_conjugate in before:
                slope = along(direction, gradient)
                budget.spend((len(slope) * len(rows) + len(power)) * weight // _LETTERS_A_STEP)
                power -= along(its_conjugate, [slope.derivative(i) for i in conjugate])
            if power.is_zero():
                break
            factor = (d + 1) * (2 * (m + 2 * d) if real else m + d)
            num, den, d = num * factor + power.subs(origin), den * factor, d + 1
    return ratio(_in_n(num), _in_n(den))


def _in_n(polynomial: fmpz_mpoly) -> fmpz_poly:
    coefficients = {exponents[0]: value for exponents, value in polynomial.terms()}
    return fmpz_poly([coefficients.get(power, 0) for power in range(max(coefficients, default=0) + 1)])
