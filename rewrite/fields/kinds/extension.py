"""A simple algebraic extension of any field."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, partial, reduce
from math import lcm
from typing import Any

from flint import fmpq, fmpz, fmpz_poly

from ....grammar.errors import QhaarError
from ..algebraic import dense, factoring
from ..algebraic.conjugation import conjugate_of
from ..algebraic.embedding import unity_order
from ..algebraic.expansion import Expansion
from ..algebraic.flat import from_ring, over_one_denominator, ring_of
from ..algebraic.homomorphism import Homomorphism
from ..algebraic.residues import ListResidue
from ..field import Algebraic, Coefficient, Dense, Factored, Field, Polynomial, thaw
from ..symbols import nth_power_name
from .common import Common


class Extension(Common):
    def __init__(self, base: Field, algebraic: Algebraic) -> None:
        self.base: Field = base
        self.modulus = [thaw(base, c) for c in algebraic.minimal]
        super().__init__(base.descriptor.extended(algebraic))
        self.degree = base.degree * (len(self.modulus) - 1)
        self.generator = self.from_base([base.zero, base.one])
        self._conjugate = cache(partial(conjugate_of, self))

    def from_base(self, coefficients: Dense) -> Coefficient:
        """Evaluate a polynomial over the base at the generator."""
        return ListResidue(dense.divided(coefficients, self.modulus)[1], self.modulus)

    def over_base(self, value: Any) -> Dense:
        """Return the value as a polynomial in the generator over the base."""
        return value.coefficients

    def lowered(self, value: Coefficient) -> Coefficient | None:
        """Return the value as one of the base, or None if it does not lie there."""
        coefficients = self.over_base(value)
        return None if len(coefficients) > 1 else coefficients[0] if coefficients else self.base.zero

    def below(self, k: int) -> Field:
        return self if k == len(self.algebraics) else self.base.below(k)

    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        return self.from_base([self.base.number(value)])

    def rational(self, value: Coefficient) -> fmpq | None:
        return None if (low := self.lowered(value)) is None else self.base.rational(low)

    def coordinates(self, value: Coefficient) -> list[Coefficient]:
        found = [x for c in self.over_base(value) for x in self.base.coordinates(c)]
        return found + [self.bottom.zero] * (self.degree - len(found))

    def combine(self, coordinates: Sequence[Coefficient]) -> Coefficient:
        step = self.base.degree
        return self.from_base([self.base.combine(coordinates[i : i + step]) for i in range(0, len(coordinates), step)])

    def by_generators(self, value: Coefficient) -> Iterator[tuple[tuple[int, ...], Coefficient]]:
        for k, c in enumerate(self.over_base(value)):
            if c:
                yield from (((*exponents, k), x) for exponents, x in self.base.by_generators(c))

    def parts(self, value: Coefficient) -> tuple[Polynomial, Polynomial]:
        terms, none = dict(self.by_generators(value)), (0,) * len(self.algebraics)
        numerators, den = over_one_denominator(self.bottom, list(terms.values()))
        num = {e + powers: c for powers, numerator in zip(terms, numerators) for e, c in numerator.items()}
        return dict(sorted(num.items(), reverse=True)), {e + none: c for e, c in den.items()}

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        if any(e[-1] for e in den):
            return self.build(num, self._unit) / self.build(den, self._unit)
        below = {e[:-1]: c for e, c in den.items()}
        groups: dict[int, Polynomial] = {}
        for e, c in num.items():
            groups.setdefault(e[-1], {})[e[:-1]] = c
        values = {k: self.base.build(group, below) for k, group in groups.items()}
        near = min(max(values, default=0) + 1, 4 * len(values) + len(self.modulus))
        total = self.from_base([values.pop(k, self.base.zero) for k in range(near)])
        return sum((self.from_base([c]) * self.generator**k for k, c in values.items()), total)

    def convert(self, value: Coefficient, source: Field) -> Coefficient:
        k = len(source.algebraics)
        if k < len(self.algebraics) and source == self.below(k):
            return self.from_base([self.base.convert(value, source)])
        return super().convert(value, source)

    @cached_property
    def _period(self) -> int:
        """An exponent whose power of the generator lies in the base, or 0 if none is evident."""
        return unity_order(self.base, self.modulus) or (0 if any(self.modulus[1:-1]) else len(self.modulus) - 1)

    def bits(self, value: Coefficient, exponent: int = 1) -> int:
        terms, base = [c for c in self.over_base(value) if c], self.base
        if exponent == 1 or self.lowered(value) is not None:
            return sum(base.bits(c, exponent) for c in terms)
        if self.characteristic and not self.parameters:
            return self.degree * self.characteristic.bit_length()
        period = lcm(self._period, 2)
        if 0 < period < exponent and self.bits(value) < 1000 and (low := self.lowered(value**period)) is not None:
            return base.bits(low, exponent // period + 1) + self.bits(value)
        growth = max(base.bits(c, exponent) for c in (*terms, *self.modulus, sum(terms, base.one)) if c)
        return (len(self.modulus) - 1) * (growth + exponent * len(self.modulus).bit_length())

    def factor(self, value: Coefficient) -> Factored:
        terms, none = dict(self.by_generators(value)), (0,) * len(self.algebraics)
        if len(terms) == 1:
            ((powers, content),), rest = terms.items(), []
        else:
            powers, content = none, self._content(list(terms.values()))
            primitive = self.parts(value / self.combine([content]))[0]
            if next(iter(primitive.values())) < 0:
                content, primitive = -content, {e: -c for e, c in primitive.items()}
            rest = [(primitive, 1)]
        found = self.bottom.factor(content)
        others = [({e + none: c for e, c in polynomial.items()}, times) for polynomial, times in found.others]
        return found._replace(exponents=found.exponents + powers, others=others + rest)

    def _content(self, values: list[Coefficient]) -> Coefficient:
        numerators, den = over_one_denominator(self.bottom, values)
        low = [min(column) for column in zip(*(e for numerator in numerators for e in numerator))]
        ring = ring_of(self.characteristic, len(low) + 1)
        raised = [{(*(a - b for a, b in zip(e, low)), 0): c for e, c in p.items()} for p in numerators]
        common = from_ring(reduce(lambda a, b: a.gcd(b), map(ring.from_dict, raised)))
        return self.bottom.build({tuple(a + b for a, b in zip(e, low)): c for e, c in common.items()}, den)

    def polynomial_at(self, polynomial: fmpz_poly, value: Coefficient) -> Coefficient:
        if (low := self.lowered(value)) is not None:
            return self.from_base([self.base.polynomial_at(polynomial, low)])
        return super().polynomial_at(polynomial, value)

    def substitute(self, value: Coefficient, images: Sequence[Coefficient], target: Field) -> Coefficient:
        at = Homomorphism(self, target, dict(zip(self.parameters, images)))
        try:
            return at(value)
        except ZeroDivisionError:
            # 1/(q + i) is kept as (q - i)/(q^2 + 1), which is 0/0 at q = i.
            used = [self.parameters[place] for place in self.used(value) if place < len(self.parameters)]
            moved = [p for p in used if p not in target.parameters or at.parameters[p] != target.parameter(p)]
            if len(moved) != 1 or nth_power_name(moved[0]) in used:
                raise
            return Expansion(at, moved[0]).limit(value)

    def conjugate(self, value: Coefficient) -> Coefficient:
        for k, algebraic in enumerate(self.algebraics):
            power = nth_power_name(algebraic.name)
            used = power in self.parameters and self.parameters.index(power) in self.used(value)
            if used and self._conjugate(k) != self.parameter(algebraic.name):
                raise QhaarError(f"cannot conjugate {power} at a complex {algebraic.name}", fix="give n a value")
        total = self.zero
        for exponents, c in self.by_generators(value):
            term = self.combine([self.bottom.conjugate(c)])
            for k, exponent in enumerate(exponents):
                term = term * self._conjugate(k) ** exponent if exponent else term
            total += term
        return total

    def norm(self, value: Coefficient) -> Coefficient:
        if (low := self.lowered(value)) is not None:
            return self.base.norm(low ** (len(self.modulus) - 1))
        return self.base.norm(factoring.relative_norm(self, [value, self.one])[0])

    def factor_polynomial(self, polynomial: Dense) -> list[tuple[Dense, int]]:
        return factoring.factors(self, dense.monic(polynomial))
