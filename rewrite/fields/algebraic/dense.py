"""Polynomials in one unknown over any field, as lists from the constant term up."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest

from ..field import Coefficient, Dense


def trimmed(coefficients: Sequence[Coefficient]) -> Dense:
    """Return the coefficients without leading zeros."""
    end = len(coefficients)
    while end and not coefficients[end - 1]:
        end -= 1
    return list(coefficients[:end])


def added(a: Dense, b: Dense) -> Dense:
    return trimmed([x + y if x and y else x or y for x, y in zip(a, b)] + a[len(b) :] + b[len(a) :])


def multiplied(a: Dense, b: Dense, zero: Coefficient) -> Dense:
    total = [zero] * (len(a) + len(b) - 1) if a and b else []
    terms = [(j, y) for j, y in enumerate(b) if y]
    for i, x in enumerate(a):
        if x:
            for j, y in terms:
                total[i + j] = total[i + j] + x * y if total[i + j] else x * y
    return total


def divided(a: Dense, monic: Dense) -> tuple[Dense, Dense]:
    """Divide by a monic polynomial, and return the quotient and the remainder."""
    rest, degree = list(a), len(monic) - 1
    terms = [(j, y) for j, y in enumerate(monic[:-1]) if y]
    for i in range(len(rest) - degree - 1, -1, -1):
        if x := rest[i + degree]:
            for j, y in terms:
                rest[i + j] -= x * y
    return rest[degree:], trimmed(rest[:degree])


def monic(a: Dense) -> Dense:
    scale = 1 / a[-1]
    return [x * scale for x in a]


def common_divisor(a: Dense, b: Dense) -> Dense:
    """Return the monic greatest common divisor."""
    while b:
        b = monic(b)
        a, b = b, divided(a, b)[1]
    return monic(a)


def inverse(a: Dense, modulus: Dense, zero: Coefficient) -> Dense:
    """Invert a polynomial modulo an irreducible one, by Euclid's algorithm."""
    before, now = (modulus, list[Coefficient]()), (a, [zero + 1])
    while True:
        scale = 1 / now[0][-1]
        rest, cofactor = ([x * scale for x in part] for part in now)
        if len(rest) == 1:
            return cofactor
        quotient, remainder = divided(before[0], rest)
        lower = zip_longest(before[1], multiplied(quotient, cofactor, zero), fillvalue=zero)
        before, now = (rest, cofactor), (remainder, trimmed([x - y for x, y in lower]))


def shifted(a: Dense, shift: Coefficient, zero: Coefficient) -> Dense:
    """Return a(x + shift)."""
    total: Dense = []
    for x in reversed(a):
        total = added(multiplied(total, [shift, zero + 1], zero), [x])
    return total


def value_at(a: Sequence[Coefficient], point: Coefficient) -> Coefficient:
    total = point * 0
    for x in reversed(a):
        total = total * point + x
    return total
