"""Rational functions of whole variables m, and of powers such as q^m and 2^m."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from math import lcm, prod
from typing import NamedTuple

from flint import fmpz

from ...grammar.errors import LimitError, QhaarError
from ..affine import affine
from ..budget import spend
from ..fields.algebraic.flat import from_ring, integer_factors, ring_of, to_ring
from ..fields.choice import with_parameters
from ..fields.field import Coefficient, Field, Polynomial
from .regions import Region, Values, Whole, constant_of, slopes, variable

Base = str | int  # a parameter by its name, or a prime
Exponents = dict[Base, Whole]

_MOST_DUMMIES = 6
_LONGEST_NUMBER = 160  # bits, of a base that is cut into primes
_LARGEST_POWER = 100_000


class OutOfReach(QhaarError):
    """The methods for symbolic exponents do not cover this."""

    def __init__(self, message: str) -> None:
        super().__init__(message, fix="give the variables values with a loop, as in 'for m in 1..4'")


class Undefined(Exception):
    """An expression has no value in a region."""

    def __init__(self, region: Region) -> None:
        self.region = region


class Layout(NamedTuple):
    """The symbols of a `Ring` beside the variables. Work starts with few, and starts again when it needs more."""

    bases: tuple[Base, ...] = ()
    dummies: int = 1
    legs: int = 0  # with none, no rules are built
    has_vector: bool = False


class NeedsSymbols(Exception):
    """The work must start again with this layout."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout


def dummy_name(place: int) -> str:
    return f"~{place}"


class Ring:
    """A field that holds each variable v, each power base^v, and `commuting` more symbols for each leg of a tensor.

    The symbols are independent, since the bases are distinct parameters and primes. With `has_size`, the parameters n
    and q^n, whose places are the `sizes`, stand for a whole number too.
    """

    def __init__(
        self, ground: Field, variables: Collection[str], commuting: int, layout: Layout, *, has_size: bool = False
    ) -> None:
        self.ground, self.layout, self.bases = ground, layout, layout.bases
        self.dummies = [dummy_name(place) for place in range(layout.dummies)]
        self.variables = [*variables, *self.dummies]
        first = len(ground.parameters)
        self.sizes = {
            k for k, name in enumerate(ground.parameters) if has_size and (name == "n" or name in ground.powers)
        }
        self.commuting = range(first, first + commuting * layout.legs)
        keys: list[tuple[str, Base | None]] = [(name, base) for name in self.variables for base in (None, *self.bases)]
        self.place = {key: place for place, key in enumerate(keys, self.commuting.stop)}
        self.key = {place: key for key, place in self.place.items()}
        self.field = with_parameters(ground, [f"~s{k}" for k in range(len(self.commuting) + len(keys) + 1)])
        self.one, self.zero = self.field.one, self.field.zero
        self.unit = {(0,) * self.field.width: 1}
        self.parts = lru_cache(4096)(self.field.parts)
        self.factors = lru_cache(1024)(self._factors)
        self.whole = lru_cache(1024)(self._whole)

    def fresh(self, taken: Collection[str]) -> str:
        """Return a dummy that is not taken."""
        for name in self.dummies:
            if name not in taken:
                return name
        if len(self.dummies) >= _MOST_DUMMIES:
            raise OutOfReach(f"this needs more than {_MOST_DUMMIES} nested sums")
        raise NeedsSymbols(self.layout._replace(dummies=len(self.dummies) + 1))

    def lift(self, value: Coefficient) -> Coefficient:
        """Convert a value of the algebra's field."""
        count, extra = len(self.ground.parameters), (0,) * (self.field.width - self.ground.width)
        return self.field.build(
            *({e[:count] + extra + e[count:]: c for e, c in p.items()} for p in self.ground.parts(value))
        )

    def lower(self, value: Coefficient) -> Coefficient:
        """Convert a value that holds no symbol to the algebra's field."""
        count, end = len(self.ground.parameters), len(self.field.parameters)
        return self.ground.build(*({e[:count] + e[end:]: c for e, c in part.items()} for part in self.parts(value)))

    def places(self, value: Coefficient) -> set[int]:
        """Return the places of the field's variables that a value holds."""
        return {place for part in self.parts(value) for place, column in enumerate(zip(*part)) if any(column)}

    def names(self, value: Coefficient) -> set[str]:
        """Return the variables that a value depends on."""
        return {self.key[place][0] for place in self.places(value) if place in self.key}

    def is_ground(self, value: Coefficient) -> bool:
        return all(place not in self.key and place not in self.commuting for place in self.places(value))

    def by_commuting(self, value: Coefficient) -> list[Coefficient]:
        """Split a value by its monomials in the commuting generators."""
        num, den = self.parts(value)
        groups: dict[tuple[int, ...], Polynomial] = {}
        for e, c in num.items():
            groups.setdefault(tuple(e[place] for place in self.commuting), {})[e] = c
        return [self.field.build(terms, den) for terms in groups.values()]

    def build(self, terms: Mapping[tuple[int, ...], Fraction | int]) -> Coefficient:
        """Return a Laurent polynomial with rational coefficients."""
        scale = lcm(*(int(c.denominator) for c in terms.values()))
        whole = {e: int(c * scale) for e, c in terms.items() if c}
        return self.field.build(whole, dict.fromkeys(self.unit, scale)) if whole else self.zero

    def _whole(self, form: Whole) -> Coefficient:
        parts = (self.field.number(k) * self.field.variable(self.place[name, None]) for name, k in slopes(form).items())
        return sum(parts, self.field.number(constant_of(form)))

    def polynomial(self, value: Coefficient) -> dict[tuple[str, ...], Fraction] | None:
        """Return the terms of a polynomial in the variables alone, each by its sorted names, or None."""
        num, den = self.parts(value)
        plain = all(place in self.key and self.key[place][1] is None for place in self.places(value))
        if not plain or any(map(any, den)) or any(k < 0 for e in num for k in e):
            return None
        words = ((sorted(self.key[place][0] for place, k in enumerate(e) for _ in range(k)), c) for e, c in num.items())
        return {tuple(word): Fraction(int(c), int(*den.values())) for word, c in words}

    def form(self, value: Coefficient) -> Whole | None:
        """Return a value as an affine form with rational coefficients, or None."""
        if (terms := self.polynomial(value)) is None or any(len(word) > 1 for word in terms):
            return None
        plain = {word: c.numerator if c.denominator == 1 else c for word, c in terms.items()}
        return affine({word[0]: c for word, c in plain.items() if word}, plain.get((), 0))

    def base_value(self, base: Base) -> Coefficient:
        """Return the variable of a parameter, which may be a root of it, or a prime."""
        return (
            self.field.number(base) if isinstance(base, int) else self.field.variable(self.field.parameters.index(base))
        )

    def monomial(self, exponents: Mapping[Base, Whole]) -> Coefficient:
        """Return the product of bases to affine powers."""
        if missing := [base for base, form in exponents.items() if slopes(form) and base not in self.bases]:
            raise NeedsSymbols(self.layout._replace(bases=(*self.bases, *missing)))
        powers = [self.base_value(base) ** _small(constant_of(form)) for base, form in exponents.items()]
        for base, form in exponents.items():
            powers += [self.field.variable(self.place[name, base]) ** k for name, k in slopes(form).items()]
        return prod(powers, start=self.one)

    def exponents(self, powers: tuple[int, ...], number: Fraction = Fraction(1)) -> Exponents:
        """Return the exponent of each base in one term of a polynomial, whose coefficient is the number."""
        found: Exponents = {**{name: k for name, k in zip(self.ground.parameters, powers) if k}, **primes_of(number)}
        for place, (name, base) in self.key.items():
            if base is not None and powers[place]:
                found[base] = found.get(base, 0) + powers[place] * variable(name)
        return found

    def as_monomial(self, value: Coefficient) -> Exponents | None:
        """Return the exponents of a value that is a product of powers of bases, and otherwise None."""
        num, den = self.parts(value)
        if len(num) != 1 or any(map(any, den)):
            return None
        ((powers, c),) = num.items()
        found = self.exponents(powers, Fraction(int(c), int(*den.values())))
        return found if self.monomial(found) == value else None

    def power(self, base: Coefficient, exponent: Whole) -> Coefficient:
        """Return a power that is a rational function."""
        if not slopes(exponent):
            return base ** _small(exponent)
        if (found := self.as_monomial(base)) is None or any(map(slopes, found.values())):
            raise OutOfReach("a q-integer of a symbolic length needs a base that is a product of parameters and primes")
        return self.monomial({key: k * exponent for key, k in found.items()})

    def _factors(self, value: Coefficient) -> tuple[Coefficient, list[tuple[Coefficient, int]]]:
        """Return a constant and irreducible polynomials with their exponents, whose product is a nonzero value."""
        (num, den), flat = self.parts(value), ring_of(0, self.field.width)
        spend(200_000 + 50_000 * (len(num) + len(den)))
        lowest = [min(column) for column in zip(*num)]
        found = [(self.field.variable(place), k) for place, k in enumerate(lowest) if k]
        for part, sign in (({tuple(a - b for a, b in zip(e, lowest)): c for e, c in num.items()}, 1), (den, -1)):
            for factor, times in integer_factors(to_ring(flat, part))[1]:
                found.append((self.field.build(from_ring(factor), self.unit), sign * int(times)))
        return value / prod((factor**times for factor, times in found), start=self.one), found

    def denominator(self, value: Coefficient) -> Coefficient:
        """Return the least polynomial whose product with a value is a polynomial."""
        num, den = self.parts(value)
        lowest = [max(0, -min(column)) for column in zip(*num)] or [0] * self.field.width
        return self.field.build({tuple(a + b for a, b in zip(e, lowest)): c for e, c in den.items()}, self.unit)

    def substituted(self, value: Coefficient, values: Values) -> Coefficient:
        """Put affine forms in place of some variables. Raise ZeroDivisionError at a pole."""
        if not (used := {name: values[name] for name in self.names(value) if name in values}):
            return value
        images = {self.place[name, None]: self.whole(form) for name, form in used.items()}
        num, den = (self._mapped(self._moved(part, used), images) for part in self.parts(value))
        return num / den

    def _moved(self, polynomial: Polynomial, values: Values) -> Iterator[tuple[list[int], Fraction | int]]:
        """Yield the terms of a polynomial, with the values put into its powers of bases."""
        moves = [(self.place[name, base], base, form) for name, form in values.items() for base in self.bases]
        for old, c in polynomial.items():
            new = list(old)
            scale: Fraction | int = int(c)
            for place, base, form in moves:
                if k := old[place]:
                    new[place] -= k
                    for name, multiple in slopes(form).items():
                        new[self.place[name, base]] += k * multiple
                    if isinstance(base, int):
                        scale *= Fraction(base) ** _small(k * constant_of(form))
                    else:
                        new[self.field.parameters.index(base)] += k * constant_of(form)
            yield new, scale

    def mapped(self, value: Coefficient, images: Mapping[int, Coefficient]) -> Coefficient:
        """Put values in place of some variables of the field. Raise ZeroDivisionError at a pole."""
        if self.places(value).isdisjoint(images):
            return value
        num, den = (self._mapped(((list(e), int(c)) for e, c in p.items()), images) for p in self.parts(value))
        return num / den

    def _mapped(
        self, terms: Iterator[tuple[list[int], Fraction | int]], images: Mapping[int, Coefficient]
    ) -> Coefficient:
        groups: dict[tuple[int, ...], Counter[tuple[int, ...]]] = {}
        for powers, c in terms:
            key = tuple(powers[place] for place in images)
            for place in images:
                powers[place] = 0
            groups.setdefault(key, Counter())[tuple(powers)] += c  # type: ignore[assignment]
        spend(sum(60_000 + 25_000 * len(group) for group in groups.values()))
        parts = (prod(map(pow, images.values(), key), start=self.build(group)) for key, group in groups.items())
        return sum(parts, self.zero)


def _small(exponent: int) -> int:
    if abs(exponent) > _LARGEST_POWER:
        raise LimitError(
            f"beside a symbolic exponent, another may be at most {_LARGEST_POWER}", fix="use a smaller one"
        )
    return exponent


def primes_of(number: Fraction) -> dict[Base, Whole]:
    """Return the exponent of each prime in a rational number."""
    if max(abs(number.numerator), number.denominator).bit_length() > _LONGEST_NUMBER:
        raise OutOfReach("the base of a symbolic power is too long a number")
    sides = (abs(number.numerator), 1), (number.denominator, -1)
    return {int(p): sign * int(k) for part, sign in sides for p, k in fmpz(part).factor()}
