"""The rational numbers."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

from ..field import Coefficient, Factored, Polynomial
from .common import Common


class Rationals(Common):
    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return value if isinstance(value, fmpq) else fmpq(value.numerator, value.denominator)

    def parts(self, value: Any) -> tuple[Polynomial, Polynomial]:
        return {(): value.p} if value else {}, {(): value.q}

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        return fmpq(num.get((), 0), den[()])

    def rational(self, value: Any) -> fmpq | None:
        return value

    def bits(self, value: Any, exponent: int = 1) -> int:
        return exponent * (max(abs(value.p) - 1, 0).bit_length() + (value.q - 1).bit_length())

    def factor(self, value: Any) -> Factored:
        return Factored(value, (), [])

    def polynomial_at(self, polynomial: fmpz_poly, value: Any) -> Coefficient:
        return fmpq(polynomial(value))
