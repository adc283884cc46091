"""Rational functions of parameters, modulo a prime."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import fmpq, fmpz

from ..field import Coefficient, Factored, Polynomial
from ..multivariate import Multivariate, common_factor
from .several_parameters import MultivariateField


class Modular(Multivariate):
    """A rational function modulo a prime, in lowest terms and with a monic denominator."""

    __slots__ = ()

    @classmethod
    def quotient(cls, num: Any, den: Any) -> Multivariate:
        if den.is_one():
            return cls(num, den)
        if den.is_zero():
            raise ZeroDivisionError
        common = common_factor(num, den) * den.leading_coefficient()
        return cls(num / common, den / common)

    def _like(self, other: Multivariate | fmpq | int) -> Multivariate:
        return other if isinstance(other, Multivariate) else _constant(self.num.context(), other)


def _constant(ring: Any, value: int | Fraction | fmpq | fmpz) -> Multivariate:
    num, den = (ring.constant(int(part) % ring.modulus()) for part in (value.numerator, value.denominator))
    return Modular.quotient(num, den)


class ModularField(MultivariateField):
    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return _constant(self._ring, value)

    def _quotient(self, num: Polynomial, den: Polynomial) -> Coefficient:
        p = self.characteristic  # FLINT would keep a term whose coefficient is a multiple of p
        top, bottom = ({e: c % p for e, c in part.items() if c % p} for part in (num, den))
        return Modular.quotient(self._ring.from_dict(top), self._ring.from_dict(bottom))

    def rational(self, value: Coefficient) -> fmpq | None:
        return None

    def bits(self, value: Any, exponent: int = 1) -> int:
        return 64 * sum(self._terms(poly, exponent) for poly in (value.num, value.den))

    def factor(self, value: Any) -> Factored:
        # Denominators and factors are monic, so that the number is a residue.
        return super().factor(value)._replace(number=fmpq(int(value.num.leading_coefficient())))
