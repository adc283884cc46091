"""q-integers, and the factorials and binomials built on them."""

from __future__ import annotations

from ...grammar.errors import QhaarError
from ..affine import Affine, needs_n
from ..fields.field import Coefficient
from .integers import Whole
from .scalars import Arithmetic


class QNumbers:
    """The q-integers of a base b: [k] = 1 + b + ... + b^(k-1), or the symmetric (b^k - b^-k)/(b - 1/b)."""

    def __init__(self, scalars: Arithmetic, base: Coefficient, *, symmetric: bool) -> None:
        self.scalars = scalars
        self.base = base
        self.symmetric = symmetric
        self.ratio = base * base if symmetric else base

    def _centred(self, value: Coefficient, shift: Whole) -> Coefficient:
        return value * self.scalars.power(self.base, -shift) if self.symmetric else value

    def _integer(self, k: Whole) -> Coefficient:
        if self.ratio == 1:
            return self.scalars.number(k)
        if not isinstance(k, Affine):
            self.scalars.limits.require("exponent", abs(k.numerator), "this q-integer")
        return (self.scalars.power(self.ratio, k) - 1) / (self.ratio - 1)

    def integer(self, k: int | Affine) -> Coefficient:
        return self._centred(self._integer(k), k - 1)

    def _falling(self, top: int | Affine, count: int) -> Coefficient:
        """Return the product [top] [top - 1] ... of `count` q-integers in their unsymmetric form."""
        self.scalars.require(count**2 * (count if isinstance(top, Affine) else top) * count.bit_length())
        return self.scalars.product([self._integer(top - i) for i in range(count)])

    def factorial(self, k: int) -> Coefficient:
        _require_natural(k)
        return self._centred(self._falling(k, k), k * (k - 1) // 2)

    def binomial(self, top: int | Affine, k: int) -> Coefficient:
        _require_natural(top)
        if k < 0 or top < k:
            return self.scalars.field.zero
        count = k if isinstance(top, Affine) else min(k, top - k)
        above, below = self._falling(top, count), self._falling(count, count)
        value = above / below if below else self._by_pascal(top, count)
        return self._centred(value, k * (top - k))

    def _by_pascal(self, top: int | Affine, k: int) -> Coefficient:
        """Return a q-binomial by Pascal's rule, which works also where the factorials vanish.

        That happens at a root of unity and modulo p.
        """
        if isinstance(top, Affine):
            raise needs_n()
        self.scalars.limits.require("loop", top * k, "the number of steps for this binomial")
        row = [self.scalars.field.one] + [self.scalars.field.zero] * k
        powers = [self.ratio**j for j in range(k + 1)]
        for _ in range(top):
            row[1:] = [before + power * own for before, power, own in zip(row, powers[1:], row[1:])]
        return row[k]


def _require_natural(k: int | Affine) -> None:
    if k < 0:
        raise QhaarError("this needs a whole number of at least 0", fix="keep such terms out with 'if'")
