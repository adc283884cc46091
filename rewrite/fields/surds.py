"""Multiples of a square root, which can be printed without the field that holds the root.

That field has the degree 2^k for k radicands, and the roots of q-factorials have many.
"""

from __future__ import annotations

from functools import cached_property, lru_cache
from math import prod

from .choice import FORMAL, with_root
from .cyclotomic import cyclotomic
from .field import Coefficient, Field

_with_root = lru_cache(512)(with_root)


class Surd:
    """The product of `times` and the positive square root of `square`, which both lie in the field `base`."""

    def __init__(self, base: Field, times: Coefficient, square: Coefficient) -> None:
        self.base, self._times, self._square = base, times, square

    @property
    def field(self) -> Field:
        """A field that has the root."""
        return _with_root(self.base, self._square, 2)[0]

    @cached_property
    def value(self) -> Coefficient:
        field, root = _with_root(self.base, self._square, 2)
        return root * field.convert(self._times, self.base)

    def split(self) -> tuple[Coefficient, list[Coefficient]] | None:
        """Return a factor, and the radicands whose roots it multiplies, if the square is a quotient of q-integers."""
        if self.base != FORMAL or not self._square:
            return None
        number, (shift,), others, powers, step = FORMAL.factor(self._square)
        if number != 1 or shift % 2 or others or 1 in powers:  # the first cyclotomic polynomial changes its sign
            return None
        factors = [(_cyclotomic(d, step), exponent) for d, exponent in powers.items()]
        outside = prod((factor ** (exponent // 2) for factor, exponent in factors), start=FORMAL.one)
        times = self._times * outside * FORMAL.variable(0) ** (shift // 2)
        return times, [factor for factor, exponent in factors if exponent % 2]


@lru_cache(512)
def _cyclotomic(d: int, step: int) -> Coefficient:
    return FORMAL.polynomial_at(cyclotomic(d), FORMAL.variable(0) ** step)
