"""Fields of coefficients: the rationals, and rational functions of one or several parameters.

Coefficients are plain values with + - * / ** and ==, which mix with `int` and `fmpq`.
A `Field` holds everything else about them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import comb, prod
from typing import Any, NamedTuple

from flint import fmpq, fmpz, fmpz_mpoly_ctx, fmpz_poly

from .cyclotomic import CyclotomicMultiple, Powers, powers_of, strip
from .multivariate import Multivariate
from .univariate import MAX_WIDTH, ONE, Univariate, constant, too_wide

Coefficient = Any
Polynomial = dict[tuple[int, ...], Any]  # exponents: integer, in descending order; the exponents may be negative

_FACTOR_UP_TO = 64  # the degree beyond which a factor that is not cyclotomic stays whole


class Factored(NamedTuple):
    """number * parameters^exponents * cyclotomic polynomials in the parameter^step * other polynomials."""

    number: fmpq
    exponents: tuple[int, ...]
    others: list[tuple[Polynomial, int]]
    cyclotomic: Powers = {}
    step: int = 2


class Field:
    """The rationals. Its subclasses add parameters."""

    def __init__(self, parameters: tuple[str, ...] = ()) -> None:
        self.parameters = parameters
        self.zero = self.number(0)
        self.one = self.number(1)

    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return value if isinstance(value, fmpq) else fmpq(value.numerator, value.denominator)

    def parameter(self, name: str) -> Coefficient:
        none = (0,) * len(self.parameters)
        return self.build({tuple(int(name == other) for other in self.parameters): 1}, {none: 1})

    def parts(self, value: Coefficient) -> tuple[Polynomial, Polynomial]:
        """A numerator and a denominator in lowest terms. No parameter divides the denominator."""
        return {(): value.p} if value else {}, {(): value.q}

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        return fmpq(num.get((), 0), den[()])

    def rational(self, value: Coefficient) -> fmpq | None:
        """The value as a number, unless it depends on a parameter."""
        return value

    def bits(self, value: Coefficient, exponent: int = 1) -> int:
        """About how large a power of the value is."""
        return exponent * (max(abs(value.p) - 1, 0).bit_length() + (value.q - 1).bit_length())

    def factor(self, value: Coefficient) -> Factored:
        return Factored(value, (), [])

    def substitute(self, value: Coefficient, images: Sequence[Coefficient], target: Field) -> Coefficient:
        """The value with its parameters replaced. Raises ZeroDivisionError at a pole."""
        num, den = (
            sum((prod(map(pow, images, e), start=target.number(c)) for e, c in part.items()), target.zero)
            for part in self.parts(value)
        )
        return num / den


class UnivariateField(Field):
    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return constant(value)

    def parts(self, value: Coefficient) -> tuple[Polynomial, Polynomial]:
        return _sparse(value.num, 1, value.shift), _sparse(value.den, 1, 0)

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        (up, top), (down, bottom) = _dense(num), _dense(den)
        return Univariate.quotient(up - down, top, bottom)

    def rational(self, value: Coefficient) -> fmpq | None:
        is_constant = not value.shift and value.num.degree() < 1 and value.den.degree() < 1
        return fmpq(value.num[0], value.den[0]) if is_constant else None

    def bits(self, value: Coefficient, exponent: int = 1) -> int:
        total = 0
        for poly in (value.num, value.den):
            height = poly.height_bits() + (poly.degree() > 0) * poly.length().bit_length() // 2 - 1
            total += (exponent * poly.degree() + 1) * (exponent * height + 64 * (poly.degree() > 0))
        return max(total, 0)

    def factor(self, value: Coefficient) -> Factored:
        step, most = 2, 4000
        if isinstance(value, CyclotomicMultiple):
            shift, num, den, product, most = value.low, value.rest, ONE, value.product, 100
        else:
            shift, num, den, product = value.shift, value.num, value.den, 0
            if all(poly.degree() < 1 or poly.deflation()[1] % 2 == 0 for poly in (num, den)):
                num, den = (fmpz_poly(poly.coeffs()[::2]) for poly in (num, den))
            else:
                step = 1
        number, others, powers = fmpq(1), [], Counter[int]()
        for poly, sign in ((num, 1), (den, -1)):
            poly, found = strip(poly, range(1, min(poly.degree(), most) + 32))
            product += sign * found
            if poly.degree() <= _FACTOR_UP_TO:
                content, factors = poly.factor()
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

    def substitute(self, value: Coefficient, images: Sequence[Coefficient], target: Field) -> Coefficient:
        (image,) = images
        if isinstance(image, fmpq):
            return image**value.shift * value.num(image) / value.den(image)
        num, den = target.parts(image)
        if len(num) != 1 or len(den) != 1 or {*num.values(), *den.values()} != {1} or not any(*num):
            return super().substitute(value, images, target)
        (step,) = num  # the image is a monomial, so that only the exponents change
        parts = ({tuple(e * k for e in step): c for (k,), c in part.items()} for part in self.parts(value))
        return target.build(*parts)


class MultivariateField(Field):
    def __init__(self, parameters: tuple[str, ...]) -> None:
        self._ring = fmpz_mpoly_ctx.get(("p", len(parameters)), "lex")
        super().__init__(parameters)

    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return Multivariate(self._ring.constant(value.numerator), self._ring.constant(value.denominator))

    def parts(self, value: Coefficient) -> tuple[Polynomial, Polynomial]:
        low = value.den.term_content().degrees()
        num, den = (
            {tuple(int(a - b) for a, b in zip(e, low)): c for e, c in p.terms()} for p in (value.num, value.den)
        )
        return num, den

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        low = [min(column) for column in zip(*num, *den)]
        top, bottom = ({tuple(a - b for a, b in zip(e, low)): c for e, c in p.items()} for p in (num, den))
        return Multivariate.quotient(self._ring.from_dict(top), self._ring.from_dict(bottom))

    def rational(self, value: Coefficient) -> fmpq | None:
        if not (value.num.is_constant() and value.den.is_constant()):
            return None
        return fmpq(value.num.leading_coefficient(), value.den.leading_coefficient())

    def bits(self, value: Coefficient, exponent: int = 1) -> int:
        total = 0
        for poly in (value.num, value.den):
            terms = prod(exponent * int(degree) + 1 for degree in poly.degrees())
            if len(poly) < 20:
                terms = min(terms, comb(exponent + len(poly) - 1, len(poly) - 1)) if poly else 0
            height = max(sum(map(abs, poly.coeffs()), fmpz(-1)), fmpz(0)).bit_length()
            total += (len(poly) if exponent == 1 else terms) * (exponent * height + 64)
        return total

    def factor(self, value: Coefficient) -> Factored:
        number, exponents, others = fmpq(1), [0] * len(self.parameters), []
        sized = [i for i, name in enumerate(self.parameters) if name.endswith("^n")]
        for poly, sign in ((value.num, 1), (value.den, -1)):
            monomial = poly.term_content()
            exponents = [e + sign * int(d) for e, d in zip(exponents, monomial.degrees())]
            poly /= monomial
            # Factoring in the squares keeps q^2 - 1 whole.
            steps = [2 if all(e[i] % 2 == 0 for e in poly.monoms()) else 1 for i in range(len(exponents))]
            content, factors = poly.deflate(steps).factor()
            number *= fmpq(content * monomial.leading_coefficient()) ** sign
            for factor, times in sorted(factors, key=lambda f: (f[0].degrees()[::-1], f[0].monoms())):
                # With a symbolic n, the highest power of q^n comes first.
                terms = sorted(factor.inflate(steps).terms(), key=lambda term: [-term[0][i] for i in sized])
                flip = 1 if terms[0][1] > 0 else -1
                number *= flip**times
                others.append(({tuple(map(int, e)): flip * c for e, c in terms}, sign * int(times)))
        return Factored(number, tuple(exponents), others)


def field_of(parameters: Sequence[str]) -> Field:
    kind = (Field, UnivariateField, MultivariateField)[min(len(parameters), 2)]
    return kind(tuple(parameters))


def q_integer(k: int, q: Coefficient) -> Coefficient:
    """[k] = 1 + q^2 + ... + q^(2k-2)."""
    return q**0 * k if q * q == 1 else (q ** (2 * k) - 1) / (q * q - 1)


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
