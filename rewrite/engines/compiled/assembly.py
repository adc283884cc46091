"""Puts the kernel's pieces of coefficients together, for fields with several variables or with generators."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache, partial, reduce
from itertools import compress, count, repeat
from math import prod
from operator import add, sub
from typing import Any, NamedTuple

from flint import fmpz_poly

from ...fields.algebraic.residues import FlintResidue
from ...fields.field import Coefficient, Field, Polynomial
from ...fields.univariate import Univariate
from ...free.word import add_term
from ...kernel import _pbw
from .polynomials import Packed, PackedInRoot, Uncancelled, packed_sum
from .residues import LARGEST_PRIME

Exponents = tuple[int, ...]
Digits = tuple[Exponents, int, int, int, bytes]  # a piece as the kernel spells it


class Piece(NamedTuple):
    """A monomial in the variables, times a polynomial in the kernel's digits. Its columns are powers of q^stride."""

    key: Hashable
    poles: int
    exponents: Exponents
    width: int
    digits: bytes

    def integers(self) -> list[int]:
        return _pbw.layers(self.width, self.digits, True)[0]


def assembled(
    pieces: Sequence[Piece], below: Mapping[int, Coefficient], field: Field, q: int, stride: int
) -> dict[Any, Coefficient]:
    """Add up the pieces to one coefficient for each key.

    Each piece is divided by `below[piece.poles]`. `q` is the index of the variable in which the kernel is dense.
    """
    free = len(field.parameters)
    terms: dict[Hashable, Coefficient] = {}

    @cache
    def monomial(exponents: Exponents, start: int) -> Coefficient:
        return prod((field.variable(v) ** k for v, k in enumerate(exponents, start) if k), start=field.one)

    if q >= free:
        scale, generator = cache(lambda e, poles: monomial(e, 0) / below[poles]), field.variable(q)

        def total(alike: list[Piece]) -> Coefficient:
            values = []
            for piece in alike:
                integers = piece.integers()
                value = (
                    field.polynomial_at(fmpz_poly(integers).inflate(stride), generator) if integers[1:] else integers[0]
                )
                values.append(scale(piece.exponents, piece.poles) * value)
            return reduce(add, values)

        by_key: dict[Hashable, list[Piece]] = {}
        for piece in pieces:
            by_key.setdefault(piece.key, []).append(piece)
        is_whole = field.width == 1 and not field.characteristic and [*below.values()] == [1]
        for key, alike in by_key.items():
            if is_whole and _are_in_basis(alike, stride, field.degree):
                terms[key] = _encoded(FlintResidue)(partial(total, alike), _digits(alike, q, stride, 1))
            elif value := total(alike):
                terms[key] = value
        return terms
    groups: dict[tuple[Hashable, int], dict[Exponents, list[Piece]]] = {}
    for piece in pieces:
        groups.setdefault(piece[:2], {}).setdefault(piece.exponents[free:], []).append(piece)
    places = cache(lambda exponents: _place(field, monomial(exponents, free)))
    bottom = {poles: _Bottom(field.bottom, field.coordinates(value)[0], q, stride) for poles, value in below.items()}
    for (key, poles), group in groups.items():
        coordinates, others = [field.bottom.zero] * field.degree, []
        for exponents, alike in group.items():
            if (place := places(exponents)) is None or coordinates[place]:
                others.append(field.combine([bottom[poles].value(alike)]) * monomial(exponents, free))
            else:
                coordinates[place] = bottom[poles].value(alike)
        if value := reduce(add, others, field.combine(coordinates)):
            add_term(terms, key, value)
    return terms


def _are_in_basis(pieces: list[Piece], stride: int, degree: int) -> bool:
    """Return whether pieces hold distinct powers of a generator, all below its degree, so that their sum is not 0."""
    lows = {low % stride for _, _, (low,), width, _ in pieces if 0 <= low < degree - stride * (width - 1)}
    return len(lows) == len(pieces)


def _digits(pieces: list[Piece], q: int, stride: int, variables: int) -> list[Digits]:
    return sorted([(p.exponents[:variables], q, stride, p.width, p.digits) for p in pieces], reverse=True)


def _place(field: Field, monomial: Coefficient) -> int | None:
    """Return the index of a monomial in the basis over the bottom field, or None if it is not in that basis."""
    used = [(place, c) for place, c in enumerate(field.coordinates(monomial)) if c]
    return used[0][0] if len(used) == 1 and used[0][1] == 1 else None


class _Bottom:
    """Builds rational functions of the parameters over one denominator. They are decoded when first read."""

    def __init__(self, field: Field, below: Coefficient, q: int, stride: int) -> None:
        self._field, self._below, self._q, self._stride = field, below, q, stride
        self._denominator = field.parts(below)[0]

    def value(self, pieces: list[Piece]) -> Coefficient:
        if isinstance(self._below, Univariate):
            packed = Packed if self._stride == 2 else PackedInRoot
            above = reduce(packed_sum, (packed(p.exponents[0] * 2 // self._stride, p.width, p.digits) for p in pieces))
            return above if self._below == 1 else Uncancelled(above, self._below.num)
        if self._field.characteristic >= LARGEST_PRIME:  # the kernel has not reduced it, and so it may be 0
            return self._decode(pieces)
        is_whole = not self._field.characteristic and self._below == 1
        digits = _digits(pieces, self._q, self._stride, self._field.width) if is_whole else None
        return _encoded(type(self._below))(partial(self._decode, pieces), digits)

    def _decode(self, pieces: list[Piece]) -> Coefficient:
        # With the least exponents made 0 here, piece by piece, the field need not do that term by term.
        starts = [piece.exponents[: self._field.width] for piece in pieces]
        least = [*map(min, zip(*starts, *self._denominator))]
        above: Polynomial = {}
        for start, piece in zip(starts, pieces):
            columns: list[Iterator[int]] = [*map(repeat, map(sub, start, least))]
            columns[self._q] = count(start[self._q] - least[self._q], self._stride)
            integers = piece.integers()
            above.update(compress(zip(zip(*columns), integers), integers))
        return self._field.build(above, {tuple(map(sub, e, least)): c for e, c in self._denominator.items()})


@cache
def _encoded(kind: Any) -> Callable[[Callable[[], Coefficient], list[Digits] | None], Coefficient]:
    """Return a constructor of values of a class that are not 0 and are decoded when first read, like `Encoded`."""

    slots = ("poly", "modulus") if kind is FlintResidue else ("num", "den")

    class Lazy(kind):
        __slots__ = ("decode", "pieces")

        def __bool__(self) -> bool:
            return hasattr(self, "decode") or super().__bool__()

        def __getattr__(self, name: str) -> Any:
            if name not in slots:
                raise AttributeError(name)
            value = self.decode()
            kind.__init__(self, *(getattr(value, slot) for slot in slots))
            return getattr(value, name)

    def make(decode: Callable[[], Coefficient], pieces: list[Digits] | None) -> Coefficient:
        value: Any = object.__new__(Lazy)
        value.decode, value.pieces = decode, pieces
        return value

    return make
