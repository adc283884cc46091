"""From residues back to numbers and rational functions: Chinese remainders, and Euclid's algorithm stopped halfway."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import gcd, prod
from operator import mul
from random import Random

from flint import fmpq, fmpz, nmod_poly


def random_primes(random: Random, bits: int = 31, step: int = 2) -> Iterator[int]:
    """Yield distinct random primes of this many bits, each 1 modulo `step`."""
    seen = set()
    while True:
        candidate = random.randrange((1 << bits - 1) // step + 1, (1 << bits) // step) * step + 1
        if candidate not in seen and fmpz(candidate).is_prime():
            seen.add(candidate)
            yield candidate


class Remainders:
    """The Chinese remainder theorem for one list of distinct primes."""

    def __init__(self, primes: Sequence[int]) -> None:
        self.modulus = modulus = prod(primes)
        self._units = [modulus // p * pow(modulus // p, -1, p) for p in primes]

    def __call__(self, residues: Sequence[int]) -> int:
        total: int = sum(map(mul, residues, self._units))
        return total % self.modulus


def rational(residue: int, modulus: int, margin: int = 20) -> fmpq | None:
    """Return the smallest fraction with this residue, or None unless it leaves `margin` bits of the modulus free.

    The size of a fraction is its numerator times its denominator. A random residue passes with a chance of about
    2^-margin times the bits of the modulus. The method is Monagan's, in "Maximal quotient rational reconstruction".
    """
    r0, r1, t0, t1 = modulus, residue % modulus, 0, 1
    if not r1:
        return fmpq(0) if modulus >> margin else None
    best, found = 1 << margin, None
    while r1 and r0 > best and not (found and best >> 64):  # so large a quotient is no accident
        quotient, rest = divmod(r0, r1)
        if quotient > best:
            best, found = quotient, (r1, t1)
        r0, r1, t0, t1 = r1, rest, t1, t0 - quotient * t1
    return fmpq(*found) if found and gcd(*found) == 1 else None


class Interpolation:
    """Polynomials and rational functions modulo a prime, from their values at one list of distinct points."""

    def __init__(self, points: Sequence[int], prime: int) -> None:
        self._zero = nmod_poly([], prime)
        factors = [nmod_poly([-point % prime, 1], prime) for point in points]
        self._vanishing = prod(factors, start=self._zero + 1)
        others = (self._vanishing // factor for factor in factors)
        self._units = [other * other(point) ** -1 for other, point in zip(others, points)]

    def polynomial(self, values: Sequence[int]) -> nmod_poly:
        return sum(map(mul, self._units, values), self._zero)

    def function(self, values: Sequence[int], spare: int = 1) -> tuple[nmod_poly, nmod_poly] | None:
        """Return the numerator and monic denominator of least total degree that take these values.

        Return None unless `spare` points are left over to confirm them.
        """
        r0, r1, t0, t1 = self._vanishing, self.polynomial(values), self._zero, self._zero + 1
        if r1.is_zero():
            return (r1, t1) if len(values) >= spare else None
        best, found = spare, None
        while not r1.is_zero() and r0.degree() > best:
            quotient, rest = divmod(r0, r1)
            if quotient.degree() > best:
                best, found = quotient.degree(), (r1, t1)
            r0, r1, t0, t1 = r1, rest, t1, t0 - quotient * t1
        if found is None or found[0].gcd(found[1]).degree() > 0:
            return None
        scale = found[1].leading_coefficient() ** -1
        return found[0] * scale, found[1] * scale
