"""Guesses products of factors 1 - q^L by factoring a few values.

A recurrence needs more values the more factors it has. This needs three or four, but finds no other kind of formula.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from math import gcd
from operator import mul

from ...rewrite.affine import Affine
from ...rewrite.budget import spend
from ...rewrite.fields.cyclotomic import as_binomials
from ...rewrite.fields.field import Coefficient
from .linears import Splitter
from .products import Multiplicities, product_with
from .ring import Ring
from .samples import Point, Values, step
from .terms import AffineFactor, Term, affine_of, scaled

_MOST_LEVEL = 14  # beyond which factoring costs more than it can still find
_MOST_FACTORS = 60
_SLOPES = {1: range(17), 2: range(-4, 9), 3: range(-2, 5), 4: range(-1, 3)}  # by the number of variables


class Binomials:
    """Finds products of factors 1 - q^L among values that are rational functions of q alone."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._exponents: Callable[..., dict[int, int] | None] = cache(self._factor)

    def _factor(self, value: Coefficient, later: Coefficient) -> dict[int, int] | None:
        """Return the exponent of each q^k - 1 in later / value, or None if that has other factors."""
        spend(30 * self.ring.field.bits(later))
        found = self.ring.field.factor(later / value)
        return None if found.others else {k * found.step: times for k, times in as_binomials(found.cyclotomic).items()}

    def product(self, values: Values, variables: Sequence[int]) -> Term | None:
        """Return a product with the same successive quotients in the first variable as the values, or None."""
        support = [point for point, value in values.items() if value]
        points = [point for point in support if values.get(step(point, variables[0]))][-6 * len(variables) ** 2 :]
        if len(points) < len(variables) + 2 or sum(points[-1]) > _MOST_LEVEL:
            return None
        rest = {}
        for point in points:
            if (exponents := self._exponents(values[point], values[step(point, variables[0])])) is None:
                return None
            rest[point] = Counter(exponents)
        if (forms := self._arguments(rest, variables)) is None:
            return None
        splitter = Splitter(self.ring, support)
        linears: Multiplicities = Counter()
        for form, times in forms.items():
            if variables[0] in form.multiples:
                linears[AffineFactor(self.ring, self.ring.field.one, scaled(form, splitter.side(form)))] += times
            elif times:
                return None

        def quotient(point: Point) -> Coefficient:
            if not (later := values.get(step(point, variables[0]))) or point not in values:
                raise ArithmeticError
            return later / values[point]

        return product_with(splitter, linears, [], quotient, variables)

    def _arguments(self, rest: dict[Point, Counter[int]], variables: Sequence[int]) -> Counter[Affine] | None:
        """Return each L with its exponent, by removing again and again the factor 1 - q^L that most points have."""
        spacing = gcd(*(k for exponents in rest.values() for k in exponents))
        tried = sorted(product(_SLOPES[len(variables)], repeat=len(variables)), key=lambda s: sum(map(abs, s)))
        directions = [tuple(dict(zip(variables, s)).get(i, 0) * spacing for i in range(self.ring.arity)) for s in tried]
        shifts = {slopes: [sum(map(mul, slopes, point)) for point in rest] for slopes in directions}
        forms: Counter[Affine] = Counter()
        for _ in range(_MOST_FACTORS):
            entries = [[(k, 1 if n > 0 else -1) for k, n in exponents.items() if n] for exponents in rest.values()]
            if not any(entries):
                return forms
            spend(300 * len(directions) * sum(map(len, entries)))
            votes = Counter(
                (slopes, k - shift, sign)
                for slopes in directions
                for shift, own in zip(shifts[slopes], entries)
                for k, sign in own
            )
            (((slopes, offset, sign), count),) = votes.most_common(1)
            if 2 * count <= len(rest):
                return None
            if any(slopes):
                forms[affine_of(slopes, offset)] += sign
            for shift, exponents in zip(shifts[slopes], rest.values()):
                exponents[abs(shift + offset)] -= sign
        return None
