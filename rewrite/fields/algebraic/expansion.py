"""Laurent series of a value in one parameter, about a point."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice
from typing import Any

from flint import fmpq

from ....grammar.errors import QhaarError
from ..field import Coefficient, Dense, Polynomial
from ..symbols import nth_power_name
from .dense import multiplied
from .homomorphism import Homomorphism

Series = dict[int, Coefficient]  # the coefficients that are not 0, by power


def quotient(above: Dense, below: Dense, zero: Coefficient) -> Dense:
    """Divide two power series, to as many terms as the first has. The second must have a constant term."""
    found: Dense = []
    for term in above:
        found.append((term - sum((a * b for a, b in zip(reversed(found), below[1:]) if b), zero)) / below[0])
    return found


class Expansion:
    """Expands values in the distance of one parameter from its image under `at`.

    If that image is 1, the values may hold q^n beside the parameter q.
    """

    def __init__(self, at: Homomorphism, name: str) -> None:
        source = at.source
        self.at, self.name, self.zero = at, name, at.target.zero
        self.place = source.parameters.index(name)
        power = nth_power_name(name)
        self.sized = source.parameters.index(power) if power in source.parameters else None
        generators = range(len(source.parameters), source.width)
        self.moving = [k for k in generators if {self.place, self.sized} & source.used(source.variable(k))]
        self._roots: dict[tuple[int, int], Dense] = {}

    def series(self, value: Coefficient, order: int) -> Series:
        """Return the Laurent series of a value, up to and including the power `order`."""
        num, den = self.at.source.parts(value)
        if not self.at.parameters[self.name]:
            low = min(0, *(e[self.place] for e in num or den))
            num, den = ({self._replaced(e, e[self.place] - low): c for e, c in p.items()} for p in (num, den))
        pole = next(k for size in count() for k, c in enumerate(self._taylor(den, 4**size)) if c)
        length = order + pole + 1
        terms = quotient(self._taylor(num, length), self._taylor(den, length + pole)[pole:], self.zero)
        return {k - pole: c for k, c in enumerate(terms) if c}

    def _replaced(self, exponents: tuple[int, ...], exponent: int) -> tuple[int, ...]:
        return (*exponents[: self.place], exponent, *exponents[self.place + 1 :])

    def _taylor(self, polynomial: Polynomial, length: int) -> Dense:
        at, ramification, point = self.at, self.at.source.ramification, self.at.parameters[self.name]
        groups: dict[tuple[int, ...], list[tuple[int, int]]] = {}
        for e, c in polynomial.items():
            groups.setdefault(self._replaced(e, 0), []).append((e[self.place], c))
        total = [self.zero] * length
        for rest, terms in groups.items():
            shift: Coefficient | int = 0
            if self.sized is not None and rest[self.sized]:
                shift = at.target.parameter("n") * rest[self.sized] / ramification[self.sized]
            if point:
                series = list(islice(self._binomial(terms, point, shift), length))
            else:  # the series is then in the variable, which is a root of the parameter if that is ramified
                series = [at.target.number(dict(terms).get(k, 0)) for k in range(length)]
            for place in self.moving:
                for _ in range(rest[place]):
                    series = multiplied(series, self._root(place, length), self.zero)[:length]
            scale = at.polynomial({tuple(0 if p in (*self.moving, self.sized) else k for p, k in enumerate(rest)): 1})
            total = [a + scale * b if b else a for a, b in zip(total, series)]
        return total

    def _binomial(
        self, terms: list[tuple[int, int]], point: Coefficient, shift: Coefficient | int
    ) -> Iterator[Coefficient]:
        """Yield the Taylor coefficients of a sum of powers of the parameter, with `shift` added to each exponent."""
        at, d = self.at, self.at.source.ramification[self.place]
        number = at.target.number
        exponents: list[Any] = [number(fmpq(e, d)) + shift if shift else fmpq(e, d) for e, _ in terms]
        weights: list[Any] = [number(c) if shift else fmpq(c) for _, c in terms]
        powers = None if point == 1 else [at.power(self.place, e) for e, _ in terms]
        for k in count():
            if powers is not None:
                yield sum((number(w) * power for w, power in zip(weights, powers)), self.zero) / point**k
            else:
                yield sum(weights, self.zero) if shift else number(sum(weights))
            weights = [w * (x - k) / (k + 1) for w, x in zip(weights, exponents)]

    def _root(self, place: int, length: int) -> Dense:
        """Return the Taylor series of an algebraic generator, by Newton's method."""
        if (place, length) not in self._roots:
            source, zero = self.at.source, self.zero
            minimal: dict[int, Polynomial] = {}
            for e, c in source.minimal(place - len(source.parameters)).items():
                minimal.setdefault(e[place], {})[(*e[:place], 0, *e[place + 1 :])] = c
            coefficients = [self._taylor(minimal.get(k, {}), length) for k in range(max(minimal) + 1)]
            root = [self.at.power(place, 1)]
            for size in [min(2**k, length) for k in range(length.bit_length() + 1)]:
                root += [zero] * (size - len(root))
                value = slope = [zero] * size
                for c in reversed(coefficients):
                    slope = [a + b for a, b in zip(multiplied(slope, root, zero), value)]
                    value = [a + b for a, b in zip(multiplied(value, root, zero), c[:size])]
                if not slope[0]:
                    raise QhaarError(f"a root branches at this value of {self.name}", fix="take another point")
                root = [a - b for a, b in zip(root, quotient(value, slope, zero))]
            self._roots[place, length] = root
        return self._roots[place, length]

    def limit(self, value: Coefficient) -> Coefficient:
        """Return the limit of a value at the point. Raise ZeroDivisionError at a pole."""
        terms = self.series(value, 0)
        if min(terms, default=0) < 0:
            raise ZeroDivisionError
        return terms.get(0, self.zero)
