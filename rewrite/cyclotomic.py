"""Products of cyclotomic polynomials in q^2, which is what q-integers and their quotients are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import isqrt
from operator import mul

from flint import fmpz, fmpz_poly

from .pairwise import fold
from .univariate import ONE, ZERO, Encoded, Univariate

Powers = Mapping[int, int]  # d: the exponent of the d-th cyclotomic polynomial


@lru_cache(4096)
def cyclotomic(d: int) -> fmpz_poly:
    return fmpz_poly.cyclotomic(d)


def divisors(k: int) -> set[int]:
    return {d for small in range(1, isqrt(k) + 1) if k % small == 0 for d in (small, k // small)}


@lru_cache(8192)
def _at_four(d: int) -> fmpz:
    value = fmpz(4) ** d - 1
    for divisor in divisors(d) - {d}:
        value //= _at_four(divisor)
    return value


def factorial_powers(above: Iterable[int], below: Iterable[int] = ()) -> dict[int, int]:
    """The product of the q-factorials [k]! for k in `above`, over those in `below`."""
    counts = Counter(above)
    counts.subtract(below)
    powers: Counter[int] = Counter()
    for k, times in counts.items():
        for d in range(2, k + 1 if times else 0):
            powers[d] += times * (k // d)
    return {d: exponent for d, exponent in powers.items() if exponent}


def expand(powers: Powers) -> fmpz_poly:
    """The product of the factors whose exponents are positive."""
    return fold(mul, [cyclotomic(d) ** exponent for d, exponent in powers.items() if exponent > 0], ONE)


def strip(poly: fmpz_poly, candidates: Iterable[int]) -> tuple[fmpz_poly, Counter[int]]:
    """Divide out the cyclotomic factors with these indices."""
    found: Counter[int] = Counter()
    value = poly(4)  # a factor's value divides it, which rules out most candidates at once
    for d in candidates:
        if poly.degree() < 1:
            break
        while value % _at_four(d) == 0:
            quotient, remainder = divmod(poly, cyclotomic(d))
            if not remainder.is_zero():
                break
            poly, value = quotient, value // _at_four(d)
            found[d] += 1
    return poly, found


def as_binomials(powers: Powers) -> dict[int, int]:
    """The same product, as exponents of the binomials x^k - 1."""
    rest = Counter(powers)
    binomials = {}
    while rest:
        k = max(rest)
        if exponent := rest.pop(k):
            binomials[k] = exponent
            rest.subtract(dict.fromkeys(divisors(k) - {k}, exponent))
    return binomials


class CyclotomicMultiple(Encoded):
    """q^low times a polynomial `rest` in q^2 times a product of cyclotomic polynomials in q^2."""

    __slots__ = ("low", "rest", "powers")

    def __init__(self, low: int, rest: fmpz_poly, powers: Powers) -> None:
        self.low = low
        self.rest = rest
        self.powers = powers

    def __bool__(self) -> bool:
        return not self.rest.is_zero()

    def cancelled(self) -> tuple[int, fmpz_poly, Powers]:
        """The same three parts in lowest terms."""
        bare = Univariate.laurent(0, self.rest)
        rest, found = strip(bare.num, [d for d, exponent in self.powers.items() if exponent < 0])
        found.update(self.powers)
        return self.low + 2 * bare.shift, rest, found

    def decode(self) -> Univariate:
        if not self:
            return ZERO
        low, rest, powers = self.cancelled()
        den = expand({d: -exponent for d, exponent in powers.items()})
        return Univariate(low, (rest * expand(powers)).inflate(2), ONE if den.is_one() else den.inflate(2))
