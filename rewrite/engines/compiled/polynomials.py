"""Rational functions of one parameter on their way into and out of the compiled kernel."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from flint import fmpz_poly

from ...fields.univariate import ONE, Encoded, Univariate
from ...free.word import Terms, add_term
from ...kernel import _pbw
from ..pair_rules import PairRules

Row = tuple[Any, ...]


class Packed(Encoded):
    """A Laurent polynomial in the kernel's digits."""

    __slots__ = ("low", "width", "digits")

    def __init__(self, low: int, width: int, digits: bytes) -> None:
        self.low = low
        self.width = width
        self.digits = digits

    def __bool__(self) -> bool:
        return True

    def decode(self) -> Univariate:
        *lower, top = _pbw.layers(self.width, self.digits)
        poly = fmpz_poly(top)
        for layer in reversed(lower):
            poly = poly * (1 << 56) + fmpz_poly(layer)
        return Univariate(self.low, poly.inflate(2))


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


def _denominator(values: Iterable[Univariate]) -> fmpz_poly:
    common = ONE
    for value in values:
        if not isinstance(value, Packed) and not value.den.is_one():
            common *= value.den // value.den.gcd(common)
    return common


def _rows(terms: Terms, common: fmpz_poly, *, as_poles: bool) -> list[Row]:
    """The terms times a common denominator. With `as_poles`, only those that need it, and they count it as a pole."""
    rows: list[Row] = []
    whole = common.is_one()
    for monomial, value in terms.items():
        if whole and isinstance(value, Packed):
            rows.append((monomial, 0, value.low, value.width, value.digits))
            continue
        num, poles = value.num, 0
        if not (whole or as_poles and value.den.is_one()):
            num, poles = num * (common // value.den), int(as_poles)
        integers = list(map(int, num.coeffs()))
        for parity in range(min(2, len(integers))):
            half = integers[parity::2]
            if used := [i for i, integer in enumerate(half) if integer]:
                rows.append((monomial, poles, value.shift + parity + 2 * used[0], half[used[0] : used[-1] + 1]))
    return rows


class PolynomialPacking:
    bases: Sequence[bytes] = ()

    def __init__(self, pair_rules: PairRules) -> None:
        self._pole = _denominator(value for terms in pair_rules.pairs.values() for value in terms.values())

    def unit(self, value: Univariate) -> tuple[int, int] | None:
        """(k, sign) if the value is sign q^k."""
        is_unit = value.den is ONE and (value.num == 1 or value.num == -1) and abs(value.shift) < 1024
        return (value.shift, int(value.num[0])) if is_unit else None

    def rule(self, terms: Terms) -> list[Row]:
        return _rows(terms, self._pole, as_poles=True)

    def pack(self, terms: Terms) -> tuple[list[Row], fmpz_poly]:
        """The terms times a common denominator, and that denominator."""
        common = _denominator(terms.values())
        return _rows(terms, common, as_poles=False), common

    def unpack(self, rows: Sequence[Row], common: Any) -> Terms:
        """The kernel's terms, each divided by `common` and by its poles."""
        terms: Terms = {}
        whole = common == 1
        below: dict[int, fmpz_poly] = {}
        for monomial, poles, low, width, digits in rows:
            value: Univariate = Packed(low, width, digits)
            if poles or not whole:
                if poles not in below:
                    below[poles] = common * self._pole**poles
                value = _Fraction(value, below[poles])
            add_term(terms, monomial, value)
        return terms
