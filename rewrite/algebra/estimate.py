"""Refuses at once a product that would only reach a limit after hours.

Each estimate does the same job with small exponents, and carries the last rate of growth on to the true ones.
Polynomial growth steepens towards its degree, so that this errs on the low side.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import log2

from ...grammar.limits import Limits
from ..engines.central import Multiply
from ..engines.memory import require_room
from ..fields.field import Field
from ..free.word import Terms

Size = tuple[int, int]  # terms and bits


def refuse_huge_power(base: Terms, exponent: int, multiply: Multiply, field: Field, limits: Limits) -> None:
    """Raise LimitError if the growth of small powers of the base shows that this power would pass a limit."""
    power, terms, sizes = 1, base, [_size(base, field)]
    while 4 * power <= exponent and power < 1024 and (power == 1 or _is_small(sizes[-1])):
        if len(terms) > 1000:
            return
        power, terms = 2 * power, multiply([terms, terms])
        sizes.append(_size(terms, field))
    _extrapolate(sizes, exponent / power, "power", limits)


def refuse_huge_product(
    factors: Sequence[Terms], high: set[int], multiply: Multiply, field: Field, limits: Limits
) -> None:
    """Raise LimitError if a product of a few short factors, such as k^1000000 a^1000000, would pass a limit.

    `high` holds the high exponents of letters in the factors.
    """
    for least in sorted(high)[-3:]:
        cut, sizes = 1, list[Size]()
        while 4 * cut <= least and cut < 32 and (len(sizes) < 2 or 1 < sizes[-1][0] and _is_small(sizes[-1])):
            cut *= 2
            shrunk = [
                {tuple((g, cut if p >= least else 1) for g, p in monomial): field.one for monomial in factor}
                for factor in factors
            ]
            sizes.append(_size(multiply(shrunk), field, 8))
        if sizes[-1][0] > 1:  # the coefficient of a single term is a mere power, whose size is known
            _extrapolate(sizes, least / cut, "product", limits)


def _size(terms: Terms, field: Field, overhead: int = 64) -> Size:
    """Return the number of terms and their bits. An overhead per term hides the growth of short coefficients.

    That keeps the estimate low.
    """
    return max(len(terms), 1), sum(map(field.bits, terms.values())) + overhead * len(terms) + 1


def _is_small(size: Size) -> bool:
    return size[0] <= 100 and size[1] <= 100_000


def _extrapolate(sizes: list[Size], ratio: float, what: str, limits: Limits) -> None:
    """Check the limits for exponents `ratio` times the last ones. From one size to the next, they doubled."""
    if len(sizes) < 2:
        return
    logarithms = (log2(new) + log2(new / old) * log2(ratio) for old, new in zip(*sizes[-2:]))
    count, bits = (1 << int(min(max(logarithm, 0), 200)) for logarithm in logarithms)
    limits.require("terms", count, f"the estimated number of terms of this {what}")
    require_room(limits, bits, f"the estimated size of this {what}")
