"""Coefficients on their way into and out of the compiled kernel."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from flint import fmpq, fmpz_poly

from . import _kernel
from .univariate import ONE, Encoded, Univariate
from .word import Monomial, Terms, add_term

Element = list[tuple[Any, ...]]


class Packed(Encoded):
    """A Laurent polynomial in the kernel's digits."""

    __slots__ = ("low", "width", "digits")

    def __init__(self, low: int, width: int, digits: bytes) -> None:
        self.low = low
        self.width = width
        self.digits = digits

    def __bool__(self) -> bool:
        return True

    def in_squares(self) -> fmpz_poly:
        *lower, top = _kernel.layers(self.width, self.digits)
        poly = fmpz_poly(top)
        for layer in reversed(lower):
            poly = poly * (1 << 56) + fmpz_poly(layer)
        return poly

    def decode(self) -> Univariate:
        return Univariate(self.low, self.in_squares().inflate(2))


def denominator(values: Iterable[Any]) -> fmpz_poly:
    """The least common denominator of rationals or of rational functions."""
    common = ONE
    for value in values:
        den = ONE if isinstance(value, Packed) else value.den if isinstance(value, Univariate) else fmpz_poly([value.q])
        if not den.is_one():
            common *= den // den.gcd(common)
    return common


def pack(terms: Terms, common: fmpz_poly, *, as_poles: bool = False) -> Element:
    """The terms times a common denominator. With `as_poles`, only those that need it, and they count it as a pole."""
    element: Element = []
    whole = common.is_one()
    for monomial, value in terms.items():
        if whole and isinstance(value, Packed):
            element.append((monomial, 0, value.low, value.width, value.digits))
            continue
        if isinstance(value, fmpq):
            value = Univariate(0, fmpz_poly([value.p]), fmpz_poly([value.q]))
        num, poles = value.num, 0
        if not (whole or as_poles and value.den.is_one()):
            num, poles = num * (common // value.den), int(as_poles)
        integers = list(map(int, num.coeffs()))
        for parity in range(min(2, len(integers))):
            half = integers[parity::2]
            if used := [i for i, integer in enumerate(half) if integer]:
                element.append((monomial, poles, value.shift + parity + 2 * used[0], half[used[0] : used[-1] + 1]))
    return element


def unpack(rows: Iterable[tuple[Monomial, int, int, int, bytes]], pole: fmpz_poly, common: fmpz_poly) -> Terms:
    """Rational functions from the kernel's terms, each divided by `common` and by its poles."""
    terms: Terms = {}
    whole = common.is_one()
    below: dict[int, fmpz_poly] = {}
    for monomial, poles, low, width, digits in rows:
        value: Univariate = Packed(low, width, digits)
        if poles or not whole:
            if poles not in below:
                below[poles] = common * pole**poles
            value = _Fraction(value, below[poles])
        add_term(terms, monomial, value)
    return terms


class _Fraction(Encoded):
    """A quotient that is not cancelled yet."""

    __slots__ = ("above", "below")

    def __init__(self, above: Univariate, below: fmpz_poly) -> None:
        self.above = above
        self.below = below

    def __bool__(self) -> bool:
        return True

    def decode(self) -> Univariate:
        return Univariate.quotient(self.above.shift, self.above.num, self.below)


def unpack_at(rows: Iterable[tuple[Monomial, int, int, int, bytes]], pole: fmpq, common: fmpq, q: fmpq) -> Terms:
    """The same at a number q."""
    terms: Terms = {}
    square, whole = q * q, common == 1
    for monomial, poles, low, width, digits in rows:
        if width == 1:
            value = fmpq(_kernel.layers(1, digits)[0][0])
        else:
            value = Packed(low, width, digits).in_squares()(square)
        if low:
            value *= q**low
        if poles or not whole:
            value /= common * pole**poles
        if value:
            add_term(terms, monomial, value)
    return terms
