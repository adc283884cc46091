"""Rational functions of one parameter on their way into and out of the kernel."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, cast

from flint import fmpz_poly

from ...fields.field import Coefficient
from ...fields.univariate import ONE, Encoded, Univariate
from ...free.word import Key
from ...kernel import _pbw
from ...kernel.errors import Unable
from .packing import Demand, Packing, Row

_LONGEST_POLE = 200  # every coefficient with a denominator is padded to it


def is_divisor(integers: Sequence[int]) -> bool:
    """Return whether the kernel can divide by the polynomial with these coefficients."""
    return len(integers) <= _LONGEST_POLE and 0 < integers[-1] < 1 << 31 and sum(map(abs, integers)) < 1 << 34


class Packed(Encoded):
    """A Laurent polynomial in the kernel's digits, whose columns are powers of q^2."""

    stride = 2
    __slots__ = ("low", "width", "digits")

    def __init__(self, low: int, width: int, digits: bytes) -> None:
        self.low = low
        self.width = width
        self.digits = digits

    def __bool__(self) -> bool:
        return True

    @property
    def pieces(self) -> list[tuple[tuple[int, ...], int, int, int, bytes]]:
        """Its digits, as the kernel spells them."""
        return [((self.low * self.stride // 2,), 0, self.stride, self.width, self.digits)]

    def decode(self) -> Univariate:
        *lower, top = _pbw.layers(self.width, self.digits, False)
        poly = fmpz_poly(top)
        for layer in reversed(lower):
            poly = poly * (1 << 56) + fmpz_poly(layer)
        return Univariate(self.low, poly.inflate(2)) if self.stride == 2 else Univariate(self.low // 2, poly)


class PackedInRoot(Packed):
    """A packed polynomial for rules that mix even and odd powers: the kernel's q is the square root of ours."""

    stride = 1
    __slots__ = ()


class BothParities(Encoded):
    """The sum of a packed polynomial with even powers and one with odd powers."""

    __slots__ = ("halves",)

    def __init__(self, *halves: Packed) -> None:
        self.halves = halves

    def __bool__(self) -> bool:
        return True

    @property
    def pieces(self) -> list[tuple[tuple[int, ...], int, int, int, bytes]]:
        return [piece for half in self.halves for piece in half.pieces]

    def decode(self) -> Univariate:
        return self.halves[0] + self.halves[1]


def packed_sum(first: Any, second: Any) -> Any:
    """Add two values, and leave them packed if they are the two halves of a polynomial."""
    are_halves = type(first) is type(second) is Packed and (first.low - second.low) % 2
    return BothParities(first, second) if are_halves else first + second


class Uncancelled(Encoded):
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
        if not isinstance(value, Packed | BothParities) and value.den is not ONE:
            common *= value.den // value.den.gcd(common)
    return common


def _is_even(poly: fmpz_poly) -> bool:
    return poly.degree() < 1 or poly.deflation()[1] % 2 == 0


class PolynomialPacking(Packing[Univariate]):
    """Packs rational functions of one parameter.

    A row is (monomial, poles, low, integers), or (monomial, poles, low, width, digits) as the kernel returns it.
    """

    def __init__(self, demand: Demand) -> None:
        if not isinstance(demand.field.one, Univariate):
            raise Unable
        values = cast(Sequence[Univariate], demand.values)
        self._one = demand.field.one
        self._pole = _denominator(values)
        self._kind = Packed if _is_even(self._pole) and all(_is_even(value.num) for value in values) else PackedInRoot
        cancelled = [*map(int, self._pole.coeffs()[:: self._kind.stride])] if demand.cancels and self._pole != 1 else []
        if cancelled and not is_divisor(cancelled):
            raise Unable
        self.ring = "polynomials", 0, [62], 0, [], [], cancelled

    def unit(self, value: Univariate) -> tuple[int, int] | None:
        is_unit = value.den is ONE and (value.num == 1 or value.num == -1) and abs(value.shift) < 1024
        return (value.shift * 2 // self._kind.stride, int(value.num[0])) if is_unit else None

    def _rows(self, terms: Mapping[Key, Univariate], common: fmpz_poly, *, as_poles: bool) -> list[Row]:
        """Return the rows for the terms times a common denominator.

        With `as_poles`, only the terms that have a denominator are multiplied, and each of them counts one pole.
        """
        rows: list[Row] = []
        whole, stride = common.is_one(), self._kind.stride
        for monomial, value in terms.items():
            halves = value.halves if type(value) is BothParities else (value,)
            if whole and type(halves[0]) is self._kind:
                rows += [(monomial, 0, half.low, half.width, half.digits) for half in halves]  # type: ignore[attr-defined]
                continue
            if whole and value is self._one:
                rows.append((monomial, 0, 0, (1,)))
                continue
            num, poles = value.num, 0
            if not (whole or as_poles and value.den.is_one()):
                num, poles = num * (common // value.den), int(as_poles)
            integers = list(map(int, num.coeffs()))
            for parity in range(min(stride, len(integers))):
                half = integers[parity::stride]
                if used := [i for i, integer in enumerate(half) if integer]:
                    low = (value.shift + parity) * 2 // stride + 2 * used[0]
                    if abs(low) >> 58:
                        raise Unable
                    rows.append((monomial, poles, low, half[used[0] : used[-1] + 1]))
        return rows

    def rule(self, terms: Mapping[Key, Univariate]) -> list[Row]:
        return self._rows(terms, self._pole, as_poles=True)

    def pack(self, terms: Mapping[Key, Univariate]) -> tuple[list[Row], fmpz_poly]:
        common = _denominator(terms.values())
        return self._rows(terms, common, as_poles=False), common

    def unpack(self, rows: Sequence[Row], common: fmpz_poly | int) -> dict[Any, Coefficient]:
        terms: dict[Hashable, Coefficient] = {}
        whole, kind = common == 1, self._kind
        below: dict[int, fmpz_poly] = {}
        for monomial, poles, low, width, digits in rows:
            value: Univariate = kind(low, width, digits)
            if poles or not whole:
                if poles not in below:
                    below[poles] = common * self._pole**poles
                value = Uncancelled(value, below[poles])
            if monomial not in terms or (value := packed_sum(terms.pop(monomial), value)):
                terms[monomial] = value
        return terms
