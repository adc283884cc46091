"""The integers modulo a prime."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz, fmpz_poly, nmod, nmod_poly

from ..field import Coefficient, Factored, Polynomial
from .common import Common


class PrimeField(Common):
    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return nmod(value.numerator, self.characteristic) / value.denominator

    def parts(self, value: Any) -> tuple[Polynomial, Polynomial]:
        return {(): int(value)} if value else {}, {(): 1}

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        return nmod(num.get((), 0), self.characteristic) / den[()]

    def bits(self, value: Coefficient, exponent: int = 1) -> int:
        return self.characteristic.bit_length()

    def factor(self, value: Any) -> Factored:
        return Factored(fmpq(int(value)), (), [])

    def polynomial_at(self, polynomial: fmpz_poly, value: Any) -> Coefficient:
        return nmod_poly(polynomial, self.characteristic)(value)
