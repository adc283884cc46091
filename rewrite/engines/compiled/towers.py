"""Coefficients in several parameters or with algebraic generators on their way into and out of the kernel.

The kernel is dense in one variable, its q. The exponents of the others are fields of the integer `low`, as
kernel/rings/exponents.hpp lays them out. A generator whose relation is not monic stays a free variable there, and the
field reduces the result.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import accumulate, islice, repeat
from typing import Any

from flint import fmpq

from ...fields.field import Coefficient, Polynomial
from ...fields.univariate import Univariate
from ...free.word import Key
from ...kernel.errors import Unable
from .assembly import Exponents, Piece, assembled
from .packing import Demand, Packing, Row
from .polynomials import is_divisor
from .residues import LARGEST_PRIME

_BITS = 62
_FEW_USES = 8
_SPARE = 3  # bits of each field
_HIGHEST = 1 << 14  # power of q in an element; beyond it, a sparse polynomial is likely the better form


class TowerPacking(Packing[Coefficient]):
    """Packs values with several parameters or algebraic generators, in the rows of `PolynomialPacking`."""

    def __init__(self, demand: Demand) -> None:
        field = self._field = demand.field
        if not field.width or isinstance(field.one, fmpq | Univariate):
            raise Unable
        self._none = (0,) * field.width
        self._whole = {self._none: 1}  # the denominator of a value that has none
        self._pole = self._denominator(demand.values)
        pole = field.parts(self._pole)[0]
        monic = {v: found for v in range(len(field.parameters), field.width) if (found := self._monic(v))}
        values = [field.parts(value) for value in {*demand.values[:2000]}]
        self._q = self._choose_q(monic, [field.parts(value)[0] for value in demand.skews], pole)
        modulus = monic.pop(self._q, None)
        if not field.variable(self._q):  # a relation has made it 0, which has no negative powers
            raise Unable
        dense = [*(num for num, _ in values), pole] if modulus is None else [modulus]
        self._stride = 1 if any(len({e[self._q] % 2 for e in part}) > 1 for part in dense) else 2
        degrees = {v: max(e[v] for e in relation) for v, relation in monic.items()}
        self._lay_out(degrees, {v for value in demand.skews for v in field.used(value)})
        self._powers, period = self._powers_of_q(max(e[self._q] for e in modulus)) if modulus else ({}, 0)
        units = [self._exponents(unit[0]) for value in demand.skews if (unit := self.unit(value))]
        self._steepest = [max(abs(e[v]) for e in [self._none, *units]) for v in range(field.width)]
        folds = [
            (self._order.index(v), d, [*self._rows(None, {e: -c for e, c in monic[v].items() if e[v] < d}, 0)])
            for v, d in degrees.items()
        ]
        cancelled: list[int] | None = []
        characteristic = field.characteristic if field.characteristic < LARGEST_PRIME else 0
        if demand.cancels:
            if characteristic != field.characteristic or len(monic) + bool(modulus) < len(field.algebraics):
                raise Unable
            if self._pole != 1 and ((cancelled := self._in_q(pole)) is None or characteristic and cancelled[-1] != 1):
                raise Unable
        turn = (period if period % 2 else -period // 2) * 2 // self._stride  # half of an even period changes the sign
        columns = self._in_q(modulus) if modulus else []
        self.ring = "polynomials", characteristic, self._bits, turn, columns, folds, cancelled

    def _monic(self, variable: int) -> Polynomial | None:
        """Return a generator's relation, scaled by a unit to be monic over the integers, or None if it cannot be."""
        prime = self._field.characteristic
        relation = self._field.minimal(variable - len(self._field.parameters))
        degree = max(e[variable] for e in relation)
        (top, lead), *others = ((e, int(c)) for e, c in relation.items() if e[variable] == degree)
        if others or not prime and abs(lead) != 1:
            return None
        scale, shift = pow(lead, -1, prime) if prime else lead, (*top[:variable], 0, *top[variable + 1 :])
        return {tuple(a - b for a, b in zip(e, shift)): self._least(int(c) * scale) for e, c in relation.items()}

    def _least(self, integer: int) -> int:
        """Return the residue nearest to 0, or in characteristic 0 the integer itself."""
        prime = self._field.characteristic
        return (integer + (prime - 1) // 2) % prime - (prime - 1) // 2 if prime else integer

    def _choose_q(self, monic: dict[int, Polynomial], skews: list[Polynomial], pole: Polynomial) -> int:
        """Return the variable that the rules use most. The first generator qualifies if its relation holds no other."""
        first = len(self._field.parameters)
        relation = monic.get(first, {})
        is_alone = all(sum(map(abs, e)) == e[first] for e in relation) and is_divisor([*relation.values(), 1])
        if not first and not is_alone:
            del monic[first]
        candidates = [*range(first), *[first] * (not first or bool(relation) and is_alone)]
        return max(candidates, key=lambda v: sum(any(e[v] for e in part) for part in [*skews, pole]))

    def _lay_out(self, degrees: dict[int, int], steep: set[int]) -> None:
        """Share the bits of `low` among the variables.

        A generator that the kernel reduces needs few, and a variable by which letters skew-commute needs many.
        """
        self._order = [self._q, *(v for v in range(self._field.width) if v != self._q)]
        self._folded = set(degrees)
        fixed = {v: (3 * degree).bit_length() + _SPARE for v, degree in degrees.items()}
        shares = {v: 2 if v in steep or v == self._q else 1 for v in self._order if v not in fixed}
        free = _BITS - sum(fixed.values()) - _SPARE * len(shares)
        if free < 2 * sum(shares.values()):
            raise Unable
        self._bits = [fixed.get(v) or _SPARE + free * shares[v] // sum(shares.values()) for v in self._order]
        self._fields = [*zip(self._order, self._bits, accumulate(self._bits, initial=0))]

    def _powers_of_q(self, degree: int) -> tuple[dict[Coefficient, tuple[int, int]], int]:
        """Return (k, sign) for values sign q^k, and the order of q if it is a root of unity, or else 0."""
        q, one = self._field.variable(self._q), self._field.one
        powers = [*islice(accumulate(repeat(q), lambda a, b: a * b, initial=one), 6 * min(degree, 200) + 1)]
        period = next((k for k, power in enumerate(powers) if k and power == one), 0)
        exponents = range(period) if period else range(-4, 5)
        signed = [(k - period * (2 * k > period > 0), powers[k] if k >= 0 else 1 / powers[-k]) for k in exponents]
        signed.sort(key=lambda pair: -abs(pair[0]))
        return {power * sign: (k * 2 // self._stride, sign) for k, power in signed for sign in (-1, 1)}, period

    def _low(self, exponents: Exponents) -> int:
        """Pack the exponents of a monomial into one integer."""
        low = 0
        for v, bits, offset in self._fields:
            exponent = exponents[v] * 2 // self._stride if v == self._q else exponents[v]
            if abs(exponent) >= 1 << bits - _SPARE:
                raise Unable
            low += exponent << offset
        return low

    def _exponents(self, low: int) -> Exponents:
        """Unpack the result of `_low`."""
        exponents = [*self._none]
        for v, bits, _ in self._fields:
            half = 1 << bits - 1
            exponent = (low + half) % (2 * half) - half
            exponents[v], low = exponent * self._stride // 2 if v == self._q else exponent, low - exponent >> bits
        return tuple(exponents)

    def _rows(self, key: Hashable, polynomial: Polynomial, poles: int) -> Iterator[Row]:
        q, stride = self._q, self._stride
        pieces: dict[Exponents, dict[int, int]] = {}
        for e, c in polynomial.items():
            pieces.setdefault((*e[:q], e[q] % stride, *e[q + 1 :]), {})[e[q]] = self._least(int(c))
        for e, piece in pieces.items():
            least, most = min(piece), max(piece)
            if max(most, -least) >= min(_HIGHEST, 1 << self._bits[0] - _SPARE - 1):
                raise Unable
            integers = [piece.get(k, 0) for k in range(least, most + 1, stride)]
            yield key, poles, self._low((*e[:q], least, *e[q + 1 :])), integers

    def _in_q(self, polynomial: Polynomial) -> list[int] | None:
        """Return the coefficients of a polynomial in q alone, or None if the kernel cannot divide by it."""
        (_, _, low, integers), *others = self._rows(None, polynomial, 0)
        return integers if not low and not others and is_divisor(integers) else None

    def _denominator(self, values: Iterable[Coefficient]) -> Coefficient:
        field, whole = self._field, self._whole
        common = field.one
        for value in values:
            if (den := field.parts(value if common is field.one else value * common)[1]) != whole:
                common *= field.build(den, whole)
        return common

    def unit(self, value: Coefficient) -> tuple[int, int] | None:
        if value in self._powers:
            return self._powers[value]
        num, den = self._field.parts(value)
        if len(num) != 1 or den != self._whole:
            return None
        ((e, c),) = num.items()
        sign = self._least(int(c))
        return (self._low(e), sign) if abs(sign) == 1 and not any(e[v] for v in self._folded) else None

    def rule(self, terms: Mapping[Key, Coefficient]) -> list[Row]:
        rows: list[Row] = []
        for key, value in terms.items():
            if unit := self.unit(value):
                rows.append((key, 0, unit[0], [unit[1]]))
            elif (parts := self._field.parts(value))[1] == self._whole:
                rows += self._rows(key, parts[0], 0)
            else:
                rows += self._rows(key, self._numerator(value * self._pole), 1)
        return rows

    def _numerator(self, value: Coefficient) -> Polynomial:
        num, den = self._field.parts(value)
        if den != self._whole:
            raise Unable
        return num

    def pack(self, terms: Mapping[Key, Coefficient]) -> tuple[list[Row], Coefficient]:
        parts = [*map(self._field.parts, terms.values())]
        common = self._denominator(value for value, (_, den) in zip(terms.values(), parts) if den != self._whole)
        numerators = (num for num, _ in parts) if common == 1 else (self._numerator(v * common) for v in terms.values())
        return [row for key, num in zip(terms, numerators) for row in self._rows(key, num, 0)], common

    def unpack(self, rows: Sequence[Row], common: Coefficient) -> dict[Any, Coefficient]:
        lows = {low: self._exponents(low) for low in {row[2] for row in rows}}
        pieces = [Piece(key, poles, lows[low], width, digits) for key, poles, low, width, digits in rows]
        below = {poles: self._pole**poles * common for poles in {piece.poles for piece in pieces}}
        return assembled(pieces, below, self._field, self._q, self._stride)

    def suits(self, factors: Sequence[Mapping[Key, Coefficient]], degrees: Sequence[int]) -> bool:
        """Return whether no exponent can overflow its bits, and the coefficients are used enough to repay packing."""
        if any(sum(degrees) ** 2 * self._steepest[v] > 1 << bits - _SPARE for v, bits, _ in self._fields):
            return False
        letters = [len(factor) * degree for factor, degree in zip(factors, degrees)]
        uses = sum(letters) - max(letters) if len(factors) > 1 else letters[0]
        if uses < _FEW_USES:
            return False
        longest = max(map(self._field.bits, islice(factors[letters.index(max(letters))].values(), 4))) // 64
        return longest < 8 or uses * (100 + longest) > 70 * longest
