"""Products of cyclotomic polynomials in q^2, which is what q-integers and their quotients are.

A `Cyclotomics` is one integer: the sum of the exponent of the d-th polynomial times 2^(32 d), where exponents may be
negative. So products multiply by adding, and 0 is the empty one.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import isqrt
from operator import mul
from struct import pack, unpack
from typing import Any

from flint import fmpz, fmpz_poly

from ..pairwise import fold
from .univariate import ONE, ZERO, Encoded, Univariate

Cyclotomics = int
Powers = Mapping[int, int]  # a product spelt out, as d: the exponent of the d-th polynomial

_BITS = 32
_SHORT = 300  # the degree below which a polynomial's value there is a small integer
_POINT = 16  # where a factor divides a polynomial, its value here divides the polynomial's


@lru_cache(4096)
def cyclotomic(d: int) -> fmpz_poly:
    return fmpz_poly.cyclotomic(d)


@lru_cache(8192)
def _proper_divisors(k: int) -> frozenset[int]:
    return frozenset(d for small in range(1, isqrt(k) + 1) if k % small == 0 for d in (small, k // small) if d < k)


@lru_cache(256)
def q_factorial(k: int) -> Cyclotomics:
    """Return [1] [2] ... [k] as a product of cyclotomic polynomials."""
    return int.from_bytes(pack(f"<{max(k, 1) + 1}I", 0, 0, *(k // d for d in range(2, k + 1))), "little")


@lru_cache(64)
def _signs(fields: int) -> int:
    """Return the mask of the top bit of each 32-bit field.

    Adding it to a product leaves no field negative, and sets that bit where the exponent was not negative.
    """
    return int.from_bytes(b"\0\0\0\x80" * fields, "little")


def powers_of(product: Cyclotomics) -> dict[int, int]:
    """Unpack a product into the nonzero exponents of its cyclotomic polynomials."""
    fields = product.bit_length() // _BITS + 1
    signs = _signs(fields)
    exponents = unpack(f"<{fields}i", (product + signs ^ signs).to_bytes(4 * fields, "little"))
    return {d: exponent for d, exponent in enumerate(exponents) if exponent}


def product_of(powers: Powers) -> Cyclotomics:
    """Pack the exponents of cyclotomic polynomials into one integer."""
    return sum(exponent << _BITS * d for d, exponent in powers.items())


def numerator(product: Cyclotomics) -> Cyclotomics:
    """Return the product of the factors whose exponents are positive."""
    signs = _signs(product.bit_length() // _BITS + 1)
    raised = product + signs
    kept = raised & signs
    return raised & kept - (kept >> _BITS - 1)


def expand(product: Cyclotomics) -> fmpz_poly:
    """Multiply out a product that has no negative exponents."""
    return fold(mul, [cyclotomic(d) ** exponent for d, exponent in powers_of(product).items()], ONE)


@lru_cache(8192)
def _at_point(d: int) -> fmpz:
    value = fmpz(_POINT) ** d - 1
    for divisor in _proper_divisors(d):
        value //= _at_point(divisor)
    return value


@lru_cache(1024)
def _short_points(candidates: tuple[int, ...], degree: int) -> list[tuple[int, int]]:
    """Return each candidate d whose polynomial has at most this degree, with its value at `_POINT`."""
    return [(d, int(_at_point(d))) for d in candidates if d < 7 * degree and fmpz(d).euler_phi() <= degree]


def strip(poly: fmpz_poly, candidates: Iterable[int]) -> tuple[fmpz_poly, Cyclotomics]:
    """Divide out the cyclotomic factors with these indices. Return the quotient and the product of the factors."""
    found, degree = 0, poly.degree()
    if degree < 1:
        return poly, found
    value = poly(_POINT)
    # The d-th polynomial has a degree above d/7, for every d below 10^12.
    if degree < _SHORT:  # Python's own integers are then quicker
        short = int(value)
        dividing = [d for d, point in _short_points(tuple(candidates), degree) if not short % point]
    else:
        dividing = [d for d in candidates if d < 7 * degree and not value % _at_point(d)]
    for d in dividing:
        while not value % _at_point(d):
            quotient, remainder = divmod(poly, cyclotomic(d))
            if remainder:
                break
            poly, value = quotient, value // _at_point(d)
            found += 1 << _BITS * d
    return poly, found


@lru_cache(8192)
def count_terms(d: int) -> int:
    """Return the number of terms of the d-th cyclotomic polynomial."""
    return sum(map(bool, cyclotomic(d).coeffs()))


def as_binomials(powers: Powers) -> dict[int, int]:
    """Rewrite a product of cyclotomic polynomials as exponents of the binomials x^k - 1, by k."""
    rest = dict(powers)
    binomials = {}
    while rest:
        k = max(rest)
        if exponent := rest.pop(k):
            binomials[k] = exponent
            for d in _proper_divisors(k):
                rest[d] = rest.get(d, 0) - exponent
    return binomials


class CyclotomicMultiple(Encoded):
    """A rational function stored as q^low, times a polynomial `rest` in q^2, times a cyclotomic product.

    It is in lowest terms: `rest` has a constant term or is 0, and shares no factor with the denominator.
    """

    __slots__ = ("low", "rest", "product")

    def __init__(self, low: int, rest: fmpz_poly, product: Cyclotomics) -> None:
        self.low = low
        self.rest = rest
        self.product = product

    @staticmethod
    def cancelled(low: int, rest: fmpz_poly, product: Cyclotomics) -> CyclotomicMultiple:
        """Build the value from three parts that need not be in lowest terms."""
        bare = Univariate.laurent(0, rest)
        rest, found = strip(bare.num, powers_of(numerator(-product)))
        return CyclotomicMultiple(low + 2 * bare.shift, rest, product + found)

    def __bool__(self) -> bool:
        return not self.rest.is_zero()

    def decode(self) -> Univariate:
        if not self:
            return ZERO
        above = numerator(self.product)
        below = ONE if above == self.product else expand(above - self.product).inflate(2)
        return Univariate(self.low, (self.rest * expand(above)).inflate(2), below)


def times_product(value: Any, product: Cyclotomics) -> Univariate:
    """Multiply a rational function of q by a cyclotomic product. A Laurent polynomial in q^2 needs no gcd."""
    if value and value.den is ONE and not any(value.num.coeffs()[1::2]):
        return CyclotomicMultiple.cancelled(value.shift, fmpz_poly(value.num.coeffs()[::2]), product)
    return value * CyclotomicMultiple(0, ONE, product)
