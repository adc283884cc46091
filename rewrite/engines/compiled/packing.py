"""How the coefficients of a field go into one of the kernel's rings, and come back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any, NamedTuple, Protocol, TypeVar

from ....grammar.limits import Limits
from ...fields.field import Coefficient, Field
from ...free.word import Key

Row = tuple[Any, ...]  # a monomial, which a packing only passes on, and one piece of its coefficient
Value = TypeVar("Value", contravariant=True)  # the class of the coefficients that a packing takes


class Demand(NamedTuple):
    """What the rules ask of a ring."""

    field: Field
    limits: Limits
    skews: Sequence[Coefficient]  # the factors by which letters pass each other, which are best made units
    values: Sequence[Coefficient]  # all coefficients of the rules
    cancels: bool  # whether denominators must be cancelled along the way, and zeros recognised


class Packing(Protocol[Value]):
    """Converts the coefficients of a field to and from the rows of one of the kernel's rings.

    The constructor raises `Unable` if it cannot meet the demand, and `pack` does if it cannot take an element. The
    rules may have denominators. Their common one is the *pole*, and the kernel counts its powers.
    """

    ring: tuple[Any, ...]  # as kernel/rings/convert.hpp reads it

    def __init__(self, demand: Demand) -> None: ...

    def unit(self, value: Value) -> tuple[int, int] | None:
        """Return (k, sign) if the value is sign q^k for the q of the ring, and otherwise None."""

    def rule(self, terms: Mapping[Key, Value]) -> list[Row]:
        """Return the rows for the right side of a rule."""

    def pack(self, terms: Mapping[Key, Value]) -> tuple[list[Row], Any]:
        """Return the rows for the terms times a common denominator, and that denominator."""
        return self.rule(terms), 1

    def unpack(self, rows: Sequence[Row], common: Any) -> dict[Any, Coefficient]:
        """Convert the kernel's rows to terms, each divided by `common` and by its power of the pole."""

    def suits(self, factors: Sequence[Mapping[Key, Coefficient]], degrees: Sequence[int]) -> bool:
        """Return whether the kernel should take a product of sums of sorted monomials that have these degrees."""
        return True


class PackedProduct:
    """The distinct factors of a product, and the order in which they come."""

    def __init__(self, packing: Packing, factors: Sequence[Mapping[Key, Coefficient]]) -> None:
        distinct = {id(factor): factor for factor in factors}
        places = {key: place for place, key in enumerate(distinct)}
        self.schedule = [places[id(factor)] for factor in factors]
        self.elements, commons = zip(*map(packing.pack, distinct.values()))
        self.common = prod(below ** self.schedule.count(place) for place, below in enumerate(commons) if below != 1)
