"""Closed forms, as data: sums of products of powers, factorials and polynomials. A factor has the value that qhaar
gives to its text, and raises ArithmeticError where that has none."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from operator import mul
from typing import NamedTuple

from ...rewrite.fields.field import Coefficient, Field, q_integer
from ...rewrite.pairwise import fold
from .ring import Exponents, Ring
from .samples import Point, Values


class Form(NamedTuple):
    """slopes . m + offset"""

    slopes: tuple[int, ...]
    offset: int = 0

    def at(self, point: Point) -> int:
        return sum(map(mul, self.slopes, point)) + self.offset

    def plus(self, amount: int) -> Form:
        return Form(self.slopes, self.offset + amount)

    def minus(self, other: Form) -> Form:
        return Form(tuple(a - b for a, b in zip(self.slopes, other.slopes)), self.offset - other.offset)

    def length(self, point: Point) -> int:
        if (value := self.at(point)) < 0:
            raise ArithmeticError
        return value


def _q_integers(arguments: range, q: Coefficient) -> Coefficient:
    return fold(mul, [q_integer(k, q) for k in arguments], q**0)


@dataclass(frozen=True)
class Linear:
    """1 - c q^L, or c + L if the ring has no q, where L = slopes . m + offset."""

    ring: Ring
    c: Coefficient
    slopes: tuple[int, ...]
    offset: Fraction

    def at(self, point: Point) -> Coefficient:
        argument = self.offset + sum(map(mul, self.slopes, point))
        if self.ring.base is None:
            return self.c + self.ring.field.number(argument)
        return 1 - self.c * self.ring.q ** int(argument)


@dataclass(frozen=True)
class Run:
    """The product of `length` factors like a Linear, whose L starts at `start` and grows by `step`."""

    ring: Ring
    c: Coefficient
    start: Fraction
    step: int
    length: Form

    @property
    def is_factorial(self) -> bool:
        return self.start == self.step and self.c == int(self.ring.base is not None)

    def at(self, point: Point) -> Coefficient:
        linear = Linear(self.ring, self.c, (self.step,), self.start)
        return fold(mul, [linear.at((j,)) for j in range(self.length.length(point))], self.ring.field.one)


@dataclass(frozen=True)
class Polynomial:
    ring: Ring
    terms: tuple[tuple[Exponents, int], ...]

    def at(self, point: Point) -> Coefficient:
        return self.ring.value(self.terms, point)


@dataclass(frozen=True)
class Integer:
    """The q-integer [L]."""

    q: Coefficient
    argument: Form

    def at(self, point: Point) -> Coefficient:
        return q_integer(self.argument.at(point), self.q)


@dataclass(frozen=True)
class Factorial:
    """[L]!, which is L! if q is 1."""

    q: Coefficient
    argument: Form

    def at(self, point: Point) -> Coefficient:
        return _q_integers(range(1, self.argument.length(point) + 1), self.q)


@dataclass(frozen=True)
class Binomial:
    q: Coefficient
    top: Form
    bottom: Form

    def at(self, point: Point) -> Coefficient:
        top, bottom = self.top.length(point), self.bottom.at(point)
        if not 0 <= bottom <= top:
            return self.q * 0
        count = min(bottom, top - bottom)
        return _q_integers(range(top - count + 1, top + 1), self.q) / _q_integers(range(1, count + 1), self.q)


Factor = Linear | Run | Polynomial | Integer | Factorial | Binomial


def exponent_at(variables: tuple[int, ...], point: Point) -> int:
    """m for (i,), the product of two m for (i, j), and m (m - 1)/2 for (i, i)."""
    if len(set(variables)) < len(variables):
        return point[variables[0]] * (point[variables[0]] - 1) // 2
    return prod(point[i] for i in variables)


class Term(NamedTuple):
    """A constant, times scalars to the exponents of `exponent_at`, times powers of factors."""

    constant: Coefficient
    powers: dict[tuple[int, ...], Coefficient]
    factors: dict[Factor, int]

    def at(self, point: Point) -> Coefficient:
        values = [base ** exponent_at(variables, point) for variables, base in self.powers.items()]
        sides: tuple[list[Coefficient], ...] = [self.constant, *values], []
        for factor, times in self.factors.items():
            sides[times < 0].append(factor.at(point) ** abs(times))
        above, below = (fold(mul, side, self.constant**0) for side in sides)
        return above / below

    def times(self, other: Term) -> Term:
        powers, factors = dict(self.powers), dict(self.factors)
        for variables, base in other.powers.items():
            powers[variables] = powers.get(variables, 1) * base
        for factor, times in other.factors.items():
            factors[factor] = factors.get(factor, 0) + times
        return Term(
            self.constant * other.constant,
            {variables: base for variables, base in powers.items() if base != 1},
            {factor: times for factor, times in factors.items() if times},
        )

    def lengths(self) -> Iterator[Form]:
        """What must not be negative."""
        for factor in self.factors:
            if isinstance(factor, Run):
                yield factor.length
            elif isinstance(factor, Factorial | Binomial):
                yield factor.argument if isinstance(factor, Factorial) else factor.top


class Piece(NamedTuple):
    """Terms that count only where each m has its residue, and each of the `ties` is 0. Their variables are the
    quotients of the m by the periods, rounded down."""

    residues: Point
    ties: tuple[Form, ...]
    terms: list[Term]


class ClosedForm(NamedTuple):
    field: Field
    periods: tuple[int, ...]
    pieces: list[Piece]

    @property
    def conditions(self) -> list[Form]:
        """Those between the variables: it holds only where none of these is negative."""
        least: dict[tuple[int, ...], int] = {}
        for form in (form for piece in self.pieces for term in piece.terms for form in term.lengths()):
            if min(form.slopes) < 0 < max(form.slopes):
                least[form.slopes] = min(form.offset, least.get(form.slopes, form.offset))
        return [Form(*item) for item in least.items()]

    def agrees(self, point: Point, values: Values) -> bool | None:
        """None if the point is outside the conditions."""
        quotients, residues = zip(*map(divmod, point, self.periods))
        if any(form.at(quotients) < 0 for form in self.conditions):
            return None
        total = self.field.zero
        try:
            for piece in self.pieces:
                value = sum((term.at(quotients) for term in piece.terms), self.field.zero)
                if piece.residues == residues and not any(tie.at(quotients) for tie in piece.ties):
                    total += value
        except ArithmeticError:
            return False
        return bool(total == values[point])
