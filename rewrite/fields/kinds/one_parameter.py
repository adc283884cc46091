"""Rational functions of one parameter, over the rationals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from math import gcd
from typing import Any

from flint import fmpq, fmpz, fmpz_poly, nmod_poly

from ..cyclotomic import CyclotomicMultiple, powers_of, strip
from ..field import Coefficient, Factored, Field, Polynomial, bounded_power
from ..univariate import MAX_WIDTH, ONE, Univariate, constant, too_wide
from .common import Common, factoring_step

_FACTOR_UP_TO = 64  # the degree beyond which a factor that is not cyclotomic stays whole
_REMEMBERED = 20_000
_VARIABLE = Univariate(1, ONE)


class UnivariateField(Common):
    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return constant(value)

    def parts(self, value: Any) -> tuple[Polynomial, Polynomial]:
        return _sparse(value.num, 1, value.shift), _sparse(value.den, 1, 0)

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        (up, top), (down, bottom) = _dense(num), _dense(den)
        return Univariate.quotient(up - down, top, bottom)

    def rational(self, value: Any) -> fmpq | None:
        is_constant = not value.shift and value.num.degree() < 1 and value.den.degree() < 1
        return fmpq(value.num[0], value.den[0]) if is_constant else None

    def bits(self, value: Any, exponent: int = 1) -> int:
        total = 0
        for poly in (value.num, value.den):
            height = poly.height_bits() + (poly.degree() > 0) * poly.length().bit_length() // 2 - 1
            total += (exponent * poly.degree() + 1) * (exponent * height + 64 * (poly.degree() > 0))
        return max(total, 0)

    def factor(self, value: Any) -> Factored:
        step, most = 2, 4000
        if isinstance(value, CyclotomicMultiple):
            shift, num, den, product, most = value.low, value.rest, ONE, value.product, 100
        else:
            shift, num, den, product = value.shift, value.num, value.den, 0
            period = gcd(*(poly.deflation()[1] for poly in (num, den) if poly.degree() > 0))
            step = factoring_step(period, self.ramification[0])
            num, den = (fmpz_poly(poly.coeffs()[::step]) for poly in (num, den))
        number, others, powers = fmpq(1), [], Counter[int]()
        for poly, sign in ((num, 1), (den, -1)):
            if poly.is_one():
                continue
            poly, found = strip(poly, range(1, min(poly.degree(), most) + 32))
            product += sign * found
            if poly.degree() <= _FACTOR_UP_TO:
                content, factors = self._factors(poly)
            else:
                content = poly.content() * (1 if poly.leading_coefficient() > 0 else -1)
                factors = [(poly // content, 1)]
            number *= fmpq(content) ** sign
            for factor, times in factors:
                if d := factor.degree() <= _FACTOR_UP_TO and factor.is_cyclotomic():
                    powers[d] += sign * times
                else:
                    others.append((_sparse(factor, step, 0), sign * times))
        powers.update(powers_of(product))
        return Factored(number, (shift,), others, {d: powers[d] for d in sorted(powers) if powers[d]}, step)

    @cached_property
    def _irreducible(self) -> set[tuple[int, ...]]:
        return set()

    def _factors(self, poly: fmpz_poly) -> tuple[fmpz, list[tuple[fmpz_poly, int]]]:
        """Factor a polynomial, and remember the mirror image of an irreducible one as irreducible too.

        That pays because values come in pairs under q -> 1/q.
        """
        coefficients = tuple(map(int, poly.coeffs()))
        sign = 1 if coefficients[-1] > 0 else -1
        if tuple(sign * c for c in coefficients) in self._irreducible:
            return fmpz(sign), [(sign * poly, 1)]
        content, factors = poly.factor()
        if len(self._irreducible) < _REMEMBERED and abs(content) == 1 and [times for _, times in factors] == [1]:
            self._irreducible.add(tuple(c if coefficients[0] > 0 else -c for c in reversed(coefficients)))
        return content, factors

    def is_constant(self, value: Coefficient) -> bool:
        return self.rational(value) is not None

    def is_formal(self, value: Coefficient) -> bool:
        return value == _VARIABLE

    def polynomial_at(self, polynomial: fmpz_poly, value: Any) -> Coefficient:
        if value.shift > 0 and value.den is ONE and value.num.is_one() and value.shift * len(polynomial) < MAX_WIDTH:
            return Univariate.laurent(0, polynomial.inflate(value.shift))
        return super().polynomial_at(polynomial, value)

    def substitute(self, value: Any, images: Sequence[Coefficient], target: Field) -> Coefficient:
        if self.ramification != (1,):
            return super().substitute(value, images, target)
        (image,) = images
        if isinstance(image, fmpq):
            return bounded_power(target, image, value.shift) * value.num(image) / value.den(image)
        num, den = target.parts(image)
        step = next(iter(num), ())
        if [*num.values(), *den.values()] == [1, 1] and any(step[: len(target.parameters)]):
            # The image is a monomial, so that only the exponents change.
            parts = ({tuple(e * k for e in step): c for (k,), c in part.items()} for part in self.parts(value))
            return target.build(*parts)
        top, bottom = _lowest_modulo(p, value) if (p := target.characteristic) else (value.num, value.den)
        power = bounded_power(target, image, value.shift)
        return power * target.polynomial_at(top, image) / target.polynomial_at(bottom, image)


def _lowest_modulo(p: int, value: Univariate) -> tuple[fmpz_poly, fmpz_poly]:
    """Return the numerator and denominator in lowest terms modulo p, where a new common factor is no pole."""
    num, den = nmod_poly(value.num, p), nmod_poly(value.den, p)
    if not den:
        raise ZeroDivisionError
    common = num.gcd(den)
    top, bottom = (fmpz_poly([*map(int, (part // common).coeffs())]) for part in (num, den))
    return top, bottom


def _sparse(poly: fmpz_poly, step: int, shift: int) -> Polynomial:
    coefficients = poly.coeffs()
    return {(shift + step * k,): coefficients[k] for k in range(len(coefficients) - 1, -1, -1) if coefficients[k]}


def _dense(polynomial: Polynomial) -> tuple[int, fmpz_poly]:
    (low,), (high,) = min(polynomial, default=(0,)), max(polynomial, default=(0,))
    if high - low > MAX_WIDTH:
        raise too_wide()
    coefficients = [0] * (high - low + 1)
    for (k,), coefficient in polynomial.items():
        coefficients[k - low] = coefficient
    return low, fmpz_poly(coefficients)
