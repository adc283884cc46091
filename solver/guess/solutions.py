"""The solutions of a recurrence that obey one of order 1: Petkovšek's algorithm Hyper, and its form for q by Abramov,
Paule and Petkovšek. Only linear factors are tried, and polynomials of a low degree.

Such a solution has f(m + 1)/f(m) = z A(m)/B(m) C(m + 1)/C(m), where A divides the first coefficient, B a shift of the
last, and z is a scalar times a power of q^m.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, islice, product
from math import prod
from random import Random
from typing import NamedTuple

from flint import fmpz_mpoly

from ...rewrite.budget import spend
from ...rewrite.fields.algebraic.flat import integer_factors
from ...rewrite.fields.field import Coefficient
from .linears import Splitter
from .nullspace import Image, NullVectors
from .recurrences import Recurrence, monomial_at, monomials
from .samples import Point, step

_MOST_TRIALS = 600
_UNKNOWNS = 10  # in C, for each variable


class _Part(NamedTuple):
    """A polynomial, with its values at each sample point shifted by 0, 1, ... in the recurrence's variable."""

    polynomial: fmpz_mpoly
    values: list[list[Coefficient]]


class HypergeometricSolutions:
    """An iterable of the hypergeometric solutions of a recurrence."""

    def __init__(
        self, recurrence: Recurrence, variables: Sequence[int], splitter: Splitter, null_vectors: NullVectors
    ) -> None:
        self._recurrence, self._splitter, self._null_vectors = recurrence, splitter, null_vectors
        self._ring = ring = recurrence.ansatz.ring
        self._plain = recurrence.ansatz.plain
        self._place = ring.width + recurrence.variable + (0 if self._plain else ring.arity)
        self._symbol = ring.context.gens()[self._place]
        self._monomials = list(islice(monomials(recurrence.ansatz, variables), _UNKNOWNS * len(variables)))
        random, count = Random(0), len(self._monomials) + 2
        columns = [random.sample(range(20, 20 + 2 * count), count) for _ in range(ring.arity)]
        self._points: list[Point] = list(zip(*columns))
        self._coefficients = [self._part(coefficient) for coefficient in recurrence.coefficients]

    def _part(self, polynomial: fmpz_mpoly) -> _Part:
        terms, recurrence = self._ring.terms(polynomial).items(), self._recurrence
        shifts = range(recurrence.order)
        values = [[self._ring.value(terms, step(p, recurrence.variable, i)) for i in shifts] for p in self._points]
        spend(5_000 * len(terms) * len(shifts) * len(self._points))
        return _Part(polynomial, values)

    def _end(self, polynomial: fmpz_mpoly) -> tuple[int, fmpz_mpoly]:
        """Return the exponent and the coefficient of the term that dominates where m is large, or q^m small."""
        terms, place = self._ring.terms(polynomial), self._place
        end = (max if self._plain else min)(exponents[place] for exponents in terms)
        kept = {(*e[:place], 0, *e[place + 1 :]): c for e, c in terms.items() if e[place] == end}
        return end, self._ring.context.from_dict(kept)

    def _slopes(self, ends: dict[int, int], pick: Callable[[Iterator[int]], int]) -> dict[int, list[int]]:
        """Return the integer slopes of a Newton polygon, each with the terms of the recurrence on its edge."""
        edges = {}
        for i, j in combinations(ends, 2):
            slope = (ends[i] - ends[j]) // (j - i)
            extreme = pick(end + slope * k for k, end in ends.items())
            if len(edge := [k for k, end in ends.items() if end + slope * k == extreme]) > 1:
                edges[slope] = edge
        return edges

    def _growths(self) -> Iterator[tuple[int, fmpz_mpoly, fmpz_mpoly]]:
        """Yield the possible dominant terms of f(m + 1)/f(m), each as an exponent, a numerator and a denominator."""
        ring = self._ring
        ends = {i: self._end(c) for i, c in enumerate(self._recurrence.coefficients) if not c.is_zero()}
        for slope, edge in self._slopes({i: end[0] for i, end in ends.items()}, max if self._plain else min).items():
            q = ring.one if ring.base is None else ring.context.gens()[ring.base]
            shifts = {i: slope * i * (i - 1) // 2 for i in edge}
            parts = (ends[i][1] * self._symbol**i * q ** (shifts[i] - min(shifts.values())) for i in edge)
            for factor, _ in integer_factors(sum(parts, ring.one * 0))[1]:
                above, below = -factor.subs({self._place: 0}), factor.derivative(self._place)
                if factor.degrees()[self._place] == 1 and not above.is_zero():
                    yield slope, above, below

    def _divisors(self, polynomial: fmpz_mpoly) -> list[tuple[int, list[tuple[_Part, _Part]]]]:
        """Return the divisors that are products of linear factors, each with its degree, the lowest first.

        A divisor is a list of factors, each paired with the coefficient of its dominant term.
        """
        choices = []
        for factor, times in self._ring.factors(polynomial):
            if self._ring.degree(factor, self._recurrence.variable) and self._splitter.split(factor):
                pair = self._part(factor), self._part(self._end(factor)[1])
                choices.append([[pair] * k for k in range(times + 1)])
        lists = [sum(chosen, []) for chosen in islice(product(*choices), 4 * _MOST_TRIALS)]
        degrees = [sum(int(own.polynomial.degrees()[self._place]) for own, _ in pairs) for pairs in lists]
        return sorted(zip(degrees, lists), key=lambda item: item[0])

    def _trials(self) -> Iterator[list[tuple[_Part, _Part]]]:
        """Yield the candidates for z A/B, the simplest first. Each is a list of fractions, whose product it is."""
        ring, recurrence = self._ring, self._recurrence
        first = self._divisors(recurrence.coefficients[0])
        last = self._divisors(ring.shifted(recurrence.coefficients[-1], recurrence.variable, 1 - recurrence.order))
        degrees = {i: int(c.degrees()[self._place]) for i, c in enumerate(recurrence.coefficients) if not c.is_zero()}
        far = self._slopes(degrees, max)
        trials = []
        for slope, above, below in self._growths():
            power = 0 if self._plain else slope
            z = self._part(above * self._symbol ** max(power, 0)), self._part(below * self._symbol ** max(-power, 0))
            for (up, a), (down, b) in product(first[:_MOST_TRIALS], last[:_MOST_TRIALS]):
                if up - down == slope if self._plain else up - down + slope in far:
                    trials.append((up + down, z, a, b))
        for _, z, a, b in sorted(trials, key=lambda trial: trial[0])[:_MOST_TRIALS]:
            yield [z, *a, *((end, factor) for factor, end in b)]

    def _polynomial(self, above: Sequence[_Part], below: Sequence[_Part]) -> fmpz_mpoly | None:
        """Return the polynomial C that completes a candidate for z A/B to a solution, or None."""
        ring, recurrence = self._ring, self._recurrence

        def matrix(image: Image, chosen: Sequence[int]) -> list[list[Coefficient]]:
            one, q = image(ring.field.one), None if ring.base is None else image(ring.q)
            spend(len(self._points) * recurrence.order * (len(chosen) + len(above) + len(below)) * 3_000)
            rows = []
            for place, point in enumerate(self._points):
                ups, downs = (
                    [prod((image(part.values[place][i]) for part in side), start=one) for i in range(recurrence.order)]
                    for side in (above, below)
                )
                entries = [
                    (step(point, recurrence.variable, i), prod(ups[:i] + downs[i:], start=image(c.values[place][0])))
                    for i, c in enumerate(self._coefficients)
                ]
                rows.append([sum(c * monomial_at(self._monomials[j], p, q, one) for p, c in entries) for j in chosen])
            return rows

        relation = self._null_vectors.first(matrix, len(self._monomials))
        return None if relation is None else ring.polynomials([{self._monomials[j]: c for j, c in relation.items()}])[0]

    def __iter__(self) -> Iterator[Recurrence]:
        """Yield each solution once, as its recurrence of order 1."""
        ring = self._ring
        found: list[tuple[fmpz_mpoly, fmpz_mpoly]] = []
        for fractions in self._trials():
            above, below = zip(*fractions)
            if (c := self._polynomial(above, below)) is not None:
                up = prod((part.polynomial for part in above), start=ring.shifted(c, self._recurrence.variable, 1))
                down = prod((part.polynomial for part in below), start=c)
                if all(up * other_down != down * other_up for other_up, other_down in found):
                    found.append((up, down))
                    yield self._recurrence._replace(coefficients=[-up / up.gcd(down), down / up.gcd(down)])
