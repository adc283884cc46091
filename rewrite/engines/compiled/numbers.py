"""Rational numbers on their way into and out of the kernel.

The kernel holds one as an integer times powers of three bases: a and b, where the factors by which letters
skew-commute are powers of a/b, and the pole, which is what else the rules divide by.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from math import log
from typing import Any, cast

from flint import fmpq, fmpz

from ...fields.field import Coefficient
from ...free.word import Key
from ...kernel.errors import Unable
from ..memory import require_room
from .packing import Demand, Packing, Row

Scale = tuple[int, int, int, int]  # sign, low, span and poles, for sign (a/b)^low / (b^span pole^poles)

_FEW = 1000  # terms, up to which it pays to look for powers of the bases in each
_SHORT = 4096  # the bits of a scale whose value is kept, and how many are
_PADDING = 1 << 32  # the bits that a common denominator may add to an element; FLINT is better at longer ones


def common_root(values: Iterable[fmpq]) -> fmpq:
    """Return a number in (0, 1] of which the values are powers up to sign. If there is none, early values win."""
    root = fmpq(1)
    for value in values:
        pair = [root, min(abs(value), 1 / abs(value))]
        while 1 not in pair:  # Euclid's algorithm on the exponents
            small, large = sorted(pair, key=lambda number: number.q)
            if large.p % small.p or large.q % small.q or large > small:
                break
            pair = [small, large / small]
        else:
            root = min(pair)
    return root


def absorb(number: fmpz, base: fmpz) -> tuple[int, fmpz]:
    """Split off the largest factor of the number that is coprime to the base.

    Return the least k such that the rest divides base^k, and that factor.
    """
    k, step = 0, 1
    while number.gcd(base) != 1:
        rest = number // number.gcd(base**step)
        if step == 1 or rest.gcd(base) != 1:
            number, k, step = rest, k + step, 2 * step
        else:
            step //= 2
    return k, number


def _denominator(values: Iterable[fmpq]) -> fmpz:
    common = fmpz(1)
    for value in values:
        if common % value.q:
            common = common.lcm(value.q)
    return common


def _bytes(number: int) -> bytes:
    return abs(number).to_bytes((number.bit_length() + 7) // 8, "little")


class NumberPacking(Packing[fmpq]):
    """Packs rational numbers.

    A row is (monomial, scale, the bytes of a natural number). The kernel may also return (monomial, None, integer).
    """

    def __init__(self, demand: Demand) -> None:
        if not isinstance(demand.field.one, fmpq):
            raise Unable
        self._limits = demand.limits
        skews = () if demand.cancels else cast(Sequence[fmpq], demand.skews)  # only the pole is ever cancelled
        skew = Counter((value.p, value.q) for value in skews)
        self._root = common_root(fmpq(*pair) for pair, _ in skew.most_common())
        self._a, self._b = self._root.p, self._root.q
        self._pole = absorb(_denominator(cast(Sequence[fmpq], demand.values)), self._a * self._b)[1]
        if demand.cancels and self._pole > sys.maxsize:
            raise Unable
        self._short: dict[Scale, fmpq] = {}
        self._known: dict[tuple[fmpz, fmpz], tuple[Scale, bytes]] = {}
        self.ring = "numbers", *(_bytes(int(base)) for base in (self._a, self._b, self._pole)), demand.cancels

    def unit(self, value: fmpq) -> tuple[int, int] | None:
        """Return (k, sign) if the value is sign (a/b)^k, and otherwise None."""
        above, below = abs(value.p), value.q
        sign = 1 if above == value.p else -1
        if above == below:
            return 0, sign
        if self._b == 1:
            return None
        k = round(log(int(max(above, below))) / log(int(self._b))) * (1 if below > above else -1)
        return (k, sign) if abs(k) < 1024 and self._root**k == abs(value) else None

    def _row(self, monomial: Hashable, value: fmpq) -> Row:
        """Return the row for a value whose denominator divides a product of powers of the bases."""
        if (found := self._known.get(key := (value.p, value.q))) is None:
            found = self._split(value)
            if len(self._known) < _SHORT and value.height_bits() < _SHORT:
                self._known[key] = found
        return monomial, *found

    def _split(self, value: fmpq) -> tuple[Scale, bytes]:
        if found := self.unit(value):
            return (found[1], found[0], 0, 0), b"\1"
        i = j = poles = 0
        if value.q != 1:
            i, rest = absorb(value.q, self._a)
            j, rest = absorb(rest, self._b)
            poles, _ = absorb(rest, self._pole)
            value *= self._a**i * self._b**j * self._pole**poles
        return (1 if value.p > 0 else -1, -i, i + j, poles), _bytes(int(value.p))

    def rule(self, terms: Mapping[Key, fmpq]) -> list[Row]:
        return [self._row(monomial, value) for monomial, value in terms.items()]

    def pack(self, terms: Mapping[Key, fmpq]) -> tuple[list[Row], fmpz]:
        common = _denominator(terms.values())
        if common.bit_length() * max(len(terms), _FEW) > _PADDING:
            raise Unable
        if len(terms) <= _FEW:
            common = absorb(common, self._a * self._b * self._pole)[1]
            return [self._row(m, value if common == 1 else value * common) for m, value in terms.items()], common
        integers = (int(value.p * (common // value.q)) for value in terms.values())
        return [(m, (1, 0, 0, 0) if k > 0 else (-1, 0, 0, 0), _bytes(k)) for m, k in zip(terms, integers)], common

    def unpack(self, rows: Sequence[Row], common: fmpz | int) -> dict[Any, Coefficient]:
        values = self._scales([scale for _, scale, _ in rows if scale])
        if common != 1:
            values = {scale: value / common for scale, value in values.items()}
        short = {integer: fmpq(integer, common) for integer in {data for _, scale, data in rows if not scale}}
        return {
            monomial: values[scale] * int.from_bytes(data, "little") if scale else short[data]
            for monomial, scale, data in rows
        }

    def _scales(self, scales: list[Scale]) -> dict[Scale, fmpq]:
        """Return the value of each scale. The limits are checked here, since a power costs the kernel nothing."""
        a, b, pole = ((base - 1).bit_length() for base in (self._a, self._b, self._pole))
        values, total = {}, 0
        for scale, count in Counter(scales).items():
            if (value := self._short.get(scale)) is None:
                sign, low, span, poles = scale
                if (bits := abs(low) * a + abs(low + span) * b + poles * pole) > _SHORT:
                    total += count * bits
                    self._limits.require("scalar", bits, "the size of a coefficient in bits")
                    require_room(self._limits, total)
                value = self._root**low * fmpq(self._b) ** -span / (sign * self._pole**poles)
                if bits <= _SHORT and len(self._short) < _SHORT:
                    self._short[scale] = value
            values[scale] = value
        return values
