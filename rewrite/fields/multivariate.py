"""Rational functions of several parameters."""

from __future__ import annotations

from itertools import compress
from math import gcd, prod
from operator import sub
from typing import Any

from flint import fmpq

from .univariate import MAX_WIDTH, too_wide

_SPARSE = 1000  # a degree above which FLINT's dense methods may need far more room than the terms do


def width(*polynomials: Any) -> int:
    """Return the product of the high degrees of some polynomials, once common monomials and periods are taken out."""
    if all(p.total_degree() <= _SPARSE for p in polynomials):
        return 1
    periods, lowest = zip(*(p.deflation_index() for p in polynomials))
    spans = zip(*(map(sub, p.degrees(), low) for p, low in zip(polynomials, lowest)))
    degrees = (max(span) // (gcd(*map(int, compress(steps, span))) or 1) for span, steps in zip(spans, zip(*periods)))
    return prod(int(degree) for degree in degrees if degree > _SPARSE)


def common_factor(first: Any, second: Any) -> Any:
    """Return the greatest common divisor. Refuse where FLINT would abort the process for lack of memory."""
    if len(first) > 1 and len(second) > 1 and width(first, second) > MAX_WIDTH and first != second:
        raise too_wide()
    return first.gcd(second)


class Multivariate:
    """A quotient num / den of FLINT's polynomials in lowest terms, where den has a positive leading coefficient."""

    __slots__ = ("num", "den")

    def __init__(self, num: Any, den: Any) -> None:
        self.num = num
        self.den = den

    @classmethod
    def quotient(cls, num: Any, den: Any) -> Multivariate:
        if den.is_one():
            return cls(num, den)
        if den.is_zero():
            raise ZeroDivisionError
        common = common_factor(num, den)
        if den.leading_coefficient() < 0:
            common = -common
        return cls(num, den) if common.is_one() else cls(num / common, den / common)

    def _like(self, other: Multivariate | fmpq | int) -> Multivariate:
        if isinstance(other, Multivariate):
            return other
        context = self.num.context()
        return Multivariate(context.constant(other.numerator), context.constant(other.denominator))

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Multivariate | fmpq | int):
            return NotImplemented
        other = self._like(other)
        return self.num == other.num and self.den == other.den

    def __hash__(self) -> int:
        return hash((len(self.num), len(self.den), self.num.degrees(), self.num.leading_coefficient()))

    def __neg__(self) -> Multivariate:
        return type(self)(-self.num, self.den)

    def __add__(self, other: Multivariate | fmpq | int) -> Multivariate:
        other = self._like(other)
        if self.den == other.den:
            return self.quotient(self.num + other.num, self.den)
        common = common_factor(self.den, other.den)
        left, right = other.den / common, self.den / common
        return self.quotient(self.num * left + other.num * right, self.den * left)

    __radd__ = __add__

    def __sub__(self, other: Multivariate | fmpq | int) -> Multivariate:
        return self + -other

    def __rsub__(self, other: fmpq | int) -> Multivariate:
        return -self + other

    def __mul__(self, other: Multivariate | fmpq | int) -> Multivariate:
        other = self._like(other)
        return self.quotient(self.num * other.num, self.den * other.den)

    __rmul__ = __mul__

    def __truediv__(self, other: Multivariate | fmpq | int) -> Multivariate:
        other = self._like(other)
        return self.quotient(self.num * other.den, self.den * other.num)

    def __rtruediv__(self, other: fmpq | int) -> Multivariate:
        return self._like(other) / self

    def __pow__(self, exponent: int) -> Multivariate:
        base = self if exponent >= 0 else 1 / self
        return type(self)(base.num ** abs(exponent), base.den ** abs(exponent))

    def __repr__(self) -> str:
        return f"({self.num}) / ({self.den})"
