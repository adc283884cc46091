"""Rational functions of several parameters, over the rationals."""

from __future__ import annotations

from fractions import Fraction
from math import comb, prod
from typing import Any

from flint import fmpq, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, fmpz_poly

from ..algebraic.flat import factors_in_ring, ring_of
from ..field import Coefficient, Descriptor, Factored, Polynomial
from ..multivariate import Multivariate
from .common import Common, factoring_step

_SHORT = 200  # terms, up to which FLINT factors at once
_HIGHEST = 20_000  # the degree above which a polynomial stays whole, since FLINT factors with dense ones
_FACTOR_UP_TO = 1000  # terms; a longer part stays whole


def _factors(poly: Any) -> tuple[Any, list[tuple[Any, int]]]:
    if poly.total_degree() > _HIGHEST:
        return 1, [(poly if isinstance(poly, fmpz_mpoly) else poly / poly.leading_coefficient(), 1)]
    if len(poly) <= _SHORT:
        return factors_in_ring(poly) or (1, [(poly / poly.leading_coefficient(), 1)])
    (content, parts), factors = poly.factor_squarefree(), []
    for part, times in parts:
        binomials, rest = _binomials(part)
        found = factors_in_ring(rest) if len(rest) <= _FACTOR_UP_TO else None
        factors += [(factor, times) for factor in binomials + ([f for f, _ in found[1]] if found else [rest])]
    return content, factors


def _binomials(poly: Any) -> tuple[list[Any], Any]:
    """Return the factors x^k y - 1 of a polynomial in the first two variables, and their cofactor.

    A symbolic n brings them by the dozen, as q^(2n + 2k) - 1, and FLINT is slow to separate so many.
    """
    ring, degrees, found = poly.context(), [*map(int, poly.degrees())], list[Any]()
    if not isinstance(ring, fmpz_mpoly_ctx) or not degrees[0] or not degrees[1] or any(degrees[2:]):
        return found, poly
    x, y = ring.gens()[:2]
    terms = {int(e[1]): c for e, c in poly.subs({0: 2}).terms()}
    at_two = fmpz_poly([terms.get(k, 0) for k in range(degrees[1] + 1)])
    for k in range(-min(degrees[0], 4 * degrees[1]), min(degrees[0], 4 * degrees[1]) + 1):
        if not at_two(fmpq(2) ** -k):
            quotient, remainder = divmod(poly, binomial := x**k * y - 1 if k >= 0 else x**-k - y)
            if not remainder:
                found.append(binomial)
                poly = quotient
    return found, poly


class MultivariateField(Common):
    def __init__(self, descriptor: Descriptor) -> None:
        self._ring = ring_of(descriptor.characteristic, len(descriptor.parameters))
        super().__init__(descriptor)

    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return Multivariate(self._ring.constant(value.numerator), self._ring.constant(value.denominator))

    def parts(self, value: Any) -> tuple[Polynomial, Polynomial]:
        low = value.den.term_content().degrees()
        terms = value.num.terms(), value.den.terms()
        num, den = ({tuple(int(a - b) for a, b in zip(e, low)): c for e, c in part} for part in terms)
        return num, den

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        low = [min(column) for column in zip(*num, *den)]
        if not any(low):
            return self._quotient(num, den)
        top, bottom = ({tuple(a - b for a, b in zip(e, low)): c for e, c in p.items()} for p in (num, den))
        return self._quotient(top, bottom)

    def _quotient(self, num: Polynomial, den: Polynomial) -> Coefficient:
        return Multivariate.quotient(self._ring.from_dict(num), self._ring.from_dict(den))

    def is_constant(self, value: Any) -> bool:
        return value.num.is_constant() and value.den.is_constant()

    def rational(self, value: Any) -> fmpq | None:
        if not self.is_constant(value):
            return None
        return fmpq(value.num.leading_coefficient(), value.den.leading_coefficient())

    @staticmethod
    def _terms(poly: Any, exponent: int) -> int:
        """Return an upper bound on the number of terms of a power of the polynomial."""
        if exponent == 1 or not poly:
            return len(poly)
        terms = prod(exponent * int(degree) + 1 for degree in poly.degrees())
        return min(terms, comb(exponent + len(poly) - 1, len(poly) - 1)) if len(poly) < 20 else terms

    def bits(self, value: Any, exponent: int = 1) -> int:
        total = 0
        for poly in (value.num, value.den):
            height = max(sum(map(abs, poly.coeffs()), fmpz(-1)), fmpz(0)).bit_length()
            total += self._terms(poly, exponent) * (exponent * height + 64)
        return total

    def factor(self, value: Any) -> Factored:
        number, exponents, others = fmpq(1), [0] * len(self.parameters), []
        sized = [i for i, name in enumerate(self.parameters) if name in self.powers]
        for poly, sign in ((value.num, 1), (value.den, -1)):
            monomial = poly.term_content()
            exponents = [e + sign * int(d) for e, d in zip(exponents, monomial.degrees())]
            poly /= monomial
            steps = [factoring_step(int(period), d) for period, d in zip(poly.deflation_index()[0], self.ramification)]
            poly = poly.deflate(steps)
            content, factors = _factors(poly)
            number *= fmpq(int(content) * int(monomial.leading_coefficient())) ** sign
            for factor, times in sorted(factors, key=lambda f: (f[0].degrees()[::-1], f[0].monoms())):
                # With a symbolic n, the highest power of q^n comes first.
                terms = sorted(factor.inflate(steps).terms(), key=lambda term: [-term[0][i] for i in sized])
                flip = 1 if terms[0][1] > 0 else -1
                number *= flip**times
                others.append(({tuple(map(int, e)): flip * c for e, c in terms}, sign * int(times)))
        return Factored(number, tuple(exponents), others)
