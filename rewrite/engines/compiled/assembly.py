"""Puts the kernel's pieces of coefficients together, for fields with several variables or with generators."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import cache, partial, reduce
from itertools import compress, count, repeat
from math import prod
from operator import add, sub
from typing import Any, NamedTuple

from flint import fmpz_poly

from ...fields.field import Coefficient, Field, Polynomial
from ...fields.univariate import Univariate
from ...free.word import add_term
from ...kernel import _pbw
from .polynomials import Packed, PackedInRoot, Uncancelled
from .residues import LARGEST_PRIME

Exponents = tuple[int, ...]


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
        for piece in pieces:
            integers = piece.integers()
            value = (
                integers[0] if piece.width == 1 else field.polynomial_at(fmpz_poly(integers).inflate(stride), generator)
            )
            if value := scale(piece.exponents, piece.poles) * value:
                add_term(terms, piece.key, value)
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
            above = reduce(add, (packed(p.exponents[0] * 2 // self._stride, p.width, p.digits) for p in pieces))
            return above if self._below == 1 else Uncancelled(above, self._below.num)
        if self._field.characteristic >= LARGEST_PRIME:  # the kernel has not reduced it, and so it may be 0
            return self._decode(pieces)
        return _encoded(type(self._below))(partial(self._decode, pieces))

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
def _encoded(kind: Any) -> Callable[[Callable[[], Coefficient]], Coefficient]:
    """Return a constructor of lazily decoded values of a class with `num` and `den`, like `Encoded`."""

    class LazyQuotient(kind):
        __slots__ = ("decode",)

        def __bool__(self) -> bool:
            return hasattr(self, "decode") or super().__bool__()

        def __getattr__(self, name: str) -> Any:
            if name not in ("num", "den"):
                raise AttributeError(name)
            value = self.decode()
            kind.__init__(self, value.num, value.den)
            return getattr(value, name)

    def make(decode: Callable[[], Coefficient]) -> Coefficient:
        value: Any = object.__new__(LazyQuotient)
        value.decode = decode
        return value

    return make
