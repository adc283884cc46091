"""Closed forms, as data: sums of products of powers, factorials and polynomials. A factor has the value that qhaar
gives to its text, and raises ArithmeticError where that has none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import prod
from operator import add, floordiv, mul
from typing import NamedTuple, cast

from ...rewrite.affine import Affine, Number
from ...rewrite.fields.field import Coefficient, Field, q_integer
from ...rewrite.pairwise import fold
from .ring import Exponents, Ring
from .samples import Point, Values


def affine_of(slopes: Iterable[int], constant: Number = 0) -> Affine:
    """Return a constant plus these multiples of the variables, of which at least one is not 0."""
    return Affine({place: a for place, a in enumerate(slopes) if a}, constant)


def slopes_of(form: Affine) -> Mapping[int, int]:
    """Return the multiples of the variables that occur, by their places. In a guess they are always whole."""
    return cast(Mapping[int, int], form.multiples)


def scaled(form: Affine, times: int, divisor: int = 1) -> Affine:
    """Return form * times / divisor. The divisor must leave the multiples of the variables whole."""
    constant = Fraction(form.constant * times, divisor)
    return Affine({place: a * times // divisor for place, a in slopes_of(form).items()}, constant)


def value_at(form: Affine | Number, point: Point) -> Number:
    if not isinstance(form, Affine):
        return form
    return sum(a * point[place] for place, a in slopes_of(form).items()) + form.constant


def _length_at(form: Affine, point: Point) -> int:
    if (value := value_at(form, point)) < 0:
        raise ArithmeticError
    return int(value)


def _factor(ring: Ring, c: Coefficient, argument: Number) -> Coefficient:
    return c + ring.field.number(argument) if ring.base is None else 1 - c * ring.q ** int(argument)


def q_integers(arguments: range, q: Coefficient) -> Coefficient:
    """Return the product of the q-integers [k] over a range."""
    return fold(mul, [q_integer(k, q) for k in arguments], q**0)


@dataclass(frozen=True)
class AffineFactor:
    """The factor 1 - c q^L, or c + L if the ring has no q, where L is the `argument`."""

    ring: Ring
    c: Coefficient
    argument: Affine

    def at(self, point: Point) -> Coefficient:
        return _factor(self.ring, self.c, value_at(self.argument, point))

    def with_constant(self, constant: Number) -> AffineFactor:
        """Return the factor whose argument has this constant term in place of its own."""
        return AffineFactor(self.ring, self.c, Affine(self.argument.multiples, constant))


@dataclass(frozen=True)
class Pochhammer:
    """A product of `length` factors as in `AffineFactor`, whose L starts at `start` and grows by `step`."""

    ring: Ring
    c: Coefficient
    start: Number
    step: int
    length: Affine

    @property
    def is_factorial(self) -> bool:
        return self.start == self.step and self.c == int(self.ring.base is not None)

    def at(self, point: Point) -> Coefficient:
        arguments = (self.start + self.step * j for j in range(_length_at(self.length, point)))
        return fold(mul, [_factor(self.ring, self.c, argument) for argument in arguments], self.ring.field.one)


@dataclass(frozen=True)
class PolynomialFactor:
    ring: Ring
    terms: tuple[tuple[Exponents, int], ...]

    def at(self, point: Point) -> Coefficient:
        return self.ring.value(self.terms, point)


@dataclass(frozen=True)
class QInteger:
    """The q-integer [L]."""

    q: Coefficient
    argument: Affine

    def at(self, point: Point) -> Coefficient:
        return q_integer(int(value_at(self.argument, point)), self.q)


@dataclass(frozen=True)
class Factorial:
    """The q-factorial [L]!, which is L! if q is 1."""

    q: Coefficient
    argument: Affine

    def at(self, point: Point) -> Coefficient:
        return q_integers(range(1, _length_at(self.argument, point) + 1), self.q)


@dataclass(frozen=True)
class Binomial:
    q: Coefficient
    top: Affine
    bottom: Affine | Number

    def at(self, point: Point) -> Coefficient:
        top, bottom = _length_at(self.top, point), int(value_at(self.bottom, point))
        if not 0 <= bottom <= top:
            return self.q * 0
        count = min(bottom, top - bottom)
        return q_integers(range(top - count + 1, top + 1), self.q) / q_integers(range(1, count + 1), self.q)


@dataclass(frozen=True, eq=False)
class SumFactor:
    """A sum of terms, such as the denominator of 1/(2^m + 1)."""

    terms: list[Term]

    def at(self, point: Point) -> Coefficient:
        return fold(add, [term.at(point) for term in self.terms], self.terms[0].constant * 0)


Factor = AffineFactor | Pochhammer | PolynomialFactor | QInteger | Factorial | Binomial | SumFactor


def exponent_at(variables: tuple[int, ...], point: Point) -> int:
    """Return m_i for the variables (i,), m_i m_j for (i, j), and m_i (m_i - 1)/2 for (i, i)."""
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

    def lengths(self) -> Iterator[Affine]:
        """Yield the affine forms that must not be negative for the term to have a value."""
        for factor in self.factors:
            if isinstance(factor, Pochhammer):
                yield factor.length
            elif isinstance(factor, Factorial | Binomial):
                yield factor.argument if isinstance(factor, Factorial) else factor.top


class Branch(NamedTuple):
    """Terms that count only where each m has its residue, and each of the `equations` is 0.

    Their variables are the quotients of the m by the periods, rounded down.
    """

    residues: Point
    equations: tuple[Affine, ...]
    terms: list[Term]


class ClosedForm(NamedTuple):
    """A sum of branches, each of which holds on one residue class of the variables modulo `periods`.

    In one variable, each of the `exceptions` is a value of it with the amount that is added there.
    """

    field: Field
    periods: tuple[int, ...]
    branches: list[Branch]
    exceptions: tuple[tuple[int, Coefficient], ...] = ()

    @property
    def conditions(self) -> list[Affine]:
        """The inequalities between the variables: the formula holds only where none of these forms is negative."""
        least: dict[Affine, Number] = {}
        for form in (form for branch in self.branches for term in branch.terms for form in term.lengths()):
            if min(form.multiples.values()) < 0 < max(form.multiples.values()):
                homogeneous = Affine(form.multiples)
                least[homogeneous] = min(form.constant, least.get(homogeneous, form.constant))
        return [homogeneous + constant for homogeneous, constant in least.items()]

    def at(self, point: Point) -> Coefficient:
        quotients, residues = zip(*map(divmod, point, self.periods))
        total = dict(self.exceptions).get(point[0], self.field.zero)
        for branch in self.branches:
            value = sum((term.at(quotients) for term in branch.terms), self.field.zero)
            if branch.residues == residues and not any(value_at(form, quotients) for form in branch.equations):
                total += value
        return total

    def agrees(self, point: Point, values: Values) -> bool | None:
        """Test whether the formula gives the value at a point. Return None if the point breaks the conditions."""
        if any(value_at(form, tuple(map(floordiv, point, self.periods))) < 0 for form in self.conditions):
            return None
        try:
            return bool(self.at(point) == values[point])
        except ArithmeticError:
            return False
