"""Factors polynomials over a simple extension, by factoring over its base.

Trager's method of norms always applies. But norms grow with each floor of a tower, so that the cases which towers of
radicals ask for are settled without them.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd
from typing import Protocol

from flint import fmpz

from ....grammar.errors import LimitError, QhaarError
from ..field import Coefficient, Dense, Field
from . import dense
from .flat import flattened, from_ring, gathered, ring_of, to_ring

Factors = list[tuple[Dense, int]]

_MAX_NORM = (512, 96)  # its degree, over a prime field and over any other base
_SHIFTS = 40  # how many to try; only an inseparable or a very small field can fail them all


class Simple(Field, Protocol):
    """A field that extends `base` by one generator, whose minimal polynomial is `modulus`."""

    base: Field
    modulus: Dense
    generator: Coefficient

    def from_base(self, coefficients: Dense) -> Coefficient: ...
    def over_base(self, value: Coefficient) -> Dense: ...
    def lowered(self, value: Coefficient) -> Coefficient | None: ...


def relative_norm(field: Simple, polynomial: Dense) -> Dense:
    """Return the product of a polynomial's conjugates over the base, made monic."""
    ring = ring_of(field.characteristic, field.width + 1)
    relation = to_ring(ring, {(*e, 0): c for e, c in field.minimal(len(field.algebraics) - 1).items()})
    resultant = to_ring(ring, flattened(field, polynomial)).resultant(relation, field.width - 1)
    return dense.monic(gathered(field.base, from_ring(resultant)))


def factors(field: Simple, polynomial: Dense) -> Factors:
    """Return the irreducible factors of a monic polynomial, with their multiplicities."""
    lower = [c for c in map(field.lowered, polynomial) if c is not None]
    if len(lower) < len(polynomial):
        return _factors(field, polynomial)
    found = []
    for factor, times in field.base.factor_polynomial(lower):
        lifted = [field.from_base([c]) for c in factor]
        coprime = gcd(len(factor) - 1, len(field.modulus) - 1) == 1
        split = [(lifted, 1)] if coprime else _of_binomial(field, factor) or _factors(field, lifted)
        found += [(part, times * more) for part, more in split]
    return found


def _root(field: Field, value: Coefficient, k: int) -> Coefficient | None:
    """Return any k-th root of the value in the field, or None if there is none."""
    binomial = [-value, *[field.zero] * (k - 1), field.one]
    return next((-factor[0] for factor, _ in field.factor_polynomial(binomial) if len(factor) == 2), None)


def _of_binomial(field: Simple, binomial: Dense) -> Factors | None:
    """Factor x^p - v, irreducible over the base, if p is prime and the generator w is a p-th root too.

    By Kummer theory, a root is a power of w times a value of the base. Return None in all other cases.
    """
    p, modulus = len(binomial) - 1, field.modulus
    if field.characteristic or len(modulus) != p + 1 or any(binomial[1:-1] + modulus[1:-1]) or not fmpz(p).is_prime():
        return None
    for j in range(1, p):
        if (scale := _root(field.base, -binomial[0] / (-modulus[0]) ** j, p)) is not None:
            root = field.from_base([scale]) * field.generator**j
            unity = field.factor_polynomial([field.one] * p)
            scaled = [[c * root**k for k, c in enumerate(reversed(factor))][::-1] for factor, _ in unity]
            return [([-root, field.one], 1), *((factor, 1) for factor in scaled)]
    return [([field.from_base([c]) for c in binomial], 1)]


def _factors(field: Simple, polynomial: Dense) -> Factors:
    if len(polynomial) == len(field.modulus) == 3 and field.characteristic != 2:
        half = polynomial[1] / 2
        if (root := _square_root(field, half * half - polynomial[0])) is None:
            return [(polynomial, 1)]
        return [([half + root, field.one], 1), ([half - root, field.one], 1)] if root else [([half, field.one], 2)]
    if _is_pure(field, polynomial):
        return [(polynomial, 1)]
    if (len(polynomial) - 1) * field.degree > _MAX_NORM[bool(field.base.width)]:
        raise LimitError("this field is too large to factor a polynomial over it", fix="use fewer or simpler roots")
    found = []
    for factor in _by_norms(field, polynomial, 0):
        times = 0
        while not (division := dense.divided(polynomial, factor))[1]:
            polynomial, times = division[0], times + 1
        found.append((factor, times))
    return found


def _is_pure(field: Simple, polynomial: Dense) -> bool:
    """Return whether the polynomial is x^k - v with k composite, and irreducible by Capelli's theorem.

    That test needs only roots of prime order.
    """
    k, value = len(polynomial) - 1, -polynomial[0]
    if field.characteristic or any(polynomial[1:-1]) or k < 4 or fmpz(k).is_prime():
        return False
    if any(_root(field, value, int(p)) is not None for p, _ in fmpz(k).factor()):
        return False
    if k % 4 or (square := _root(field, -value / 4, 2)) is None:
        return True
    return _root(field, square, 2) is None and _root(field, -square, 2) is None


def _square_root(field: Simple, value: Coefficient) -> Coefficient | None:
    """Return a square root in a quadratic extension, or None. The value is written a + b u, where u^2 = d."""
    base, half = field.base, field.modulus[1] / 2
    d, u = half * half - field.modulus[0], field.from_base([half, base.one])
    a, b = (*field.over_base(value), base.zero, base.zero)[:2]
    a -= b * half
    if not b:
        if (x := _root(base, a, 2)) is not None:
            return field.from_base([x])
        return None if (y := _root(base, a / d, 2)) is None else u * field.from_base([y])
    if (size := _root(base, a * a - d * b * b, 2)) is not None:
        for square in (a + size, a - size):
            if x := _root(base, square / 2, 2):
                return field.from_base([x]) + u * field.from_base([b / (2 * x)])
    return None


def _by_norms(field: Simple, polynomial: Dense, attempt: int) -> Iterator[Dense]:
    """Yield the distinct irreducible factors. After almost any shift, their norms are irreducible and differ."""
    if len(polynomial) == 2:
        yield polynomial
        return
    if attempt > _SHIFTS:
        raise QhaarError("cannot factor a polynomial over this field", fix="define the field by fewer relations")
    w = field.generator
    scale = field.variable(0) ** (attempt // 2) + attempt % 2 * w**attempt if field.characteristic else attempt + 1
    shift = w * scale
    moved = dense.shifted(polynomial, shift, field.zero)
    norms = field.base.factor_polynomial(relative_norm(field, moved))
    if [times for _, times in norms] == [1]:
        yield polynomial
        return
    for norm, _ in norms:
        common = dense.common_divisor([field.from_base([c]) for c in norm], moved)
        factor = dense.shifted(common, -shift, field.zero)
        if (len(factor) - 1) * (len(field.modulus) - 1) == len(norm) - 1:
            yield factor
        else:
            yield from _by_norms(field, factor, attempt + 1)
