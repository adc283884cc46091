"""Whole numbers that are linear in symbols, such as 2 n + 1 or m - k."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from fractions import Fraction
from functools import total_ordering
from typing import NoReturn, overload

from ..grammar.errors import QhaarError, Span

Number = int | Fraction


def needs_n(span: Span | None = None) -> QhaarError:
    """Return the error for work that cannot be done while the size is symbolic."""
    return QhaarError("this needs the value of n, which is symbolic", span, "give n as a number")


@total_ordering
class Affine:
    """A constant plus multiples of symbols. A symbol is a name, or any object that stands for one.

    At least one multiple is not 0: arithmetic gives a plain number as soon as the symbols cancel. The symbol "n" is
    the size of an algebra, and two values that differ only in it compare as they do for all large n. Any other
    comparison is refused, and so is counting with a symbolic value.

    >>> m = Affine({"m": 1})
    >>> 2 * (N + m) - m + 1, (m + 1) - m, N - 100 > 7, (N + m).at({"m": 2})
    (2 n + m + 1, 1, True, n + 2)
    """

    __slots__ = ("multiples", "constant")

    def __init__(self, multiples: Mapping[Hashable, Number], constant: Number = 0) -> None:
        self.multiples = multiples
        self.constant = constant

    @overload
    def __add__(self, other: Number) -> Affine: ...
    @overload
    def __add__(self, other: Affine) -> Affine | Number: ...
    def __add__(self, other: Affine | Number) -> Affine | Number:
        if not isinstance(other, Affine):
            return Affine(self.multiples, self.constant + other)
        sums = {symbol: self.multiples.get(symbol, 0) + k for symbol, k in other.multiples.items()}
        return affine({**self.multiples, **sums}, self.constant + other.constant)

    __radd__ = __add__

    def __neg__(self) -> Affine:
        return Affine({symbol: -k for symbol, k in self.multiples.items()}, -self.constant)

    def __sub__(self, other: Affine | Number) -> Affine | Number:
        return self + -other

    def __rsub__(self, other: Number) -> Affine:
        return -self + other

    def __mul__(self, other: Affine | Number) -> Affine | Number:
        if isinstance(other, Affine):
            raise needs_n()
        return affine({symbol: k * other for symbol, k in self.multiples.items()}, self.constant * other)

    __rmul__ = __mul__

    def at(self, values: Mapping[Hashable, Affine | Number]) -> Affine | Number:
        """Return the value with these put for some or all of its symbols."""
        kept = affine({symbol: k for symbol, k in self.multiples.items() if symbol not in values}, self.constant)
        return sum((k * values[symbol] for symbol, k in self.multiples.items() if symbol in values), kept)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Affine) and self.constant == other.constant and self.multiples == other.multiples

    def __lt__(self, other: Affine | Number) -> bool:
        if isinstance(other, Affine) and self.multiples == other.multiples:
            return self.constant < other.constant
        return linear_in_n(self - other if isinstance(other, Affine) else self)[0] < 0

    def __hash__(self) -> int:
        return hash((self.constant, *sorted(self.multiples.values())))

    def __index__(self) -> NoReturn:
        raise needs_n()

    def __repr__(self) -> str:
        terms = [(k, f"{symbol}" if abs(k) == 1 else f"{abs(k)} {symbol}") for symbol, k in self.multiples.items()]
        terms += [(self.constant, f"{abs(self.constant)}")] if self.constant else []
        text = "".join(f" {'-' if k < 0 else '+'} {term}" for k, term in terms)
        return "-" * (text[1] == "-") + text[3:]


N = Affine({"n": 1})


def affine(multiples: Mapping[Hashable, Number], constant: Number = 0) -> Affine | Number:
    """Return the sum of a constant and multiples of symbols, which is a plain number if all the multiples are 0."""
    present = {symbol: k for symbol, k in multiples.items() if k}
    return Affine(present, constant) if present else constant


def linear_in_n(value: Affine | Number) -> tuple[Number, Number]:
    """Return k and r such that the value is k n + r. A value that holds another symbol is refused."""
    if not isinstance(value, Affine):
        return 0, value
    if len(value.multiples) > 1 or "n" not in value.multiples:
        raise QhaarError(f"this needs the value of {value}, which is symbolic", fix="give its names values")
    return value.multiples["n"], value.constant
