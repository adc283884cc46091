"""Whole numbers that depend on a symbolic n."""

from __future__ import annotations

from fractions import Fraction
from functools import total_ordering
from typing import NoReturn

from ...grammar.errors import QhaarError, Span

Number = int | Fraction


def needs_n(span: Span | None = None) -> QhaarError:
    return QhaarError("this needs the value of n, which is symbolic", span, "give n as a number")


@total_ordering
class Size:
    """k n + r, where k is not 0. It compares as it does for all large n, and refuses to count anything."""

    __slots__ = ("k", "r")

    def __init__(self, k: Number, r: Number) -> None:
        self.k = k
        self.r = r

    def __add__(self, other: Size | Number) -> Size | Number:
        k, r = linear(other)
        return size(self.k + k, self.r + r)

    __radd__ = __add__

    def __neg__(self) -> Size:
        return Size(-self.k, -self.r)

    def __sub__(self, other: Size | Number) -> Size | Number:
        return self + -other

    def __rsub__(self, other: Number) -> Size | Number:
        return -self + other

    def __mul__(self, other: Size | Number) -> Size | Number:
        if isinstance(other, Size):
            raise needs_n()
        return size(self.k * other, self.r * other)

    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Size) and linear(self) == linear(other)

    def __lt__(self, other: Size | Number) -> bool:
        return linear(self) < linear(other)

    def __hash__(self) -> int:
        return hash(linear(self))

    def __index__(self) -> NoReturn:
        raise needs_n()

    def __repr__(self) -> str:
        multiple = "n" if self.k == 1 else "-n" if self.k == -1 else f"{self.k} n"
        return f"{multiple} {'-' if self.r < 0 else '+'} {abs(self.r)}" if self.r else multiple


N = Size(1, 0)


def size(k: Number, r: Number) -> Size | Number:
    return Size(k, r) if k else r


def linear(value: Size | Number) -> tuple[Number, Number]:
    """k and r."""
    return (value.k, value.r) if isinstance(value, Size) else (0, value)
