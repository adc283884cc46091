"""Polynomials in the variables m of a guess and in their powers q^m, over the integers and the variables of a field."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from math import prod
from operator import mul, sub
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from ...rewrite.fields.algebraic.flat import integer_factors
from ...rewrite.fields.field import Coefficient, Field, Polynomial
from .samples import Point

Exponents = tuple[int, ...]


class RingMonomial(NamedTuple):
    """The product of the m^plain and of q^(powers . m)."""

    plain: Exponents
    powers: Exponents


def cleared(parts: Sequence[Polynomial]) -> list[Polynomial]:
    """Multiply Laurent polynomials by the least common monomial that leaves no exponent negative."""
    low = [min(0, *column) for column in zip(*(exponents for part in parts for exponents in part))]
    return [{tuple(map(sub, exponents, low)): c for exponents, c in part.items()} for part in parts]


class Ring:
    """The polynomials in the variables of a field, in `arity` variables m, and in their powers q^m.

    `base` is the place of q among the variables of the field. Any parameter may serve as q, and None means no q.
    `plain` is the ring without q, which the rings of one search share.

    An exponent vector lists those variables, then each m, then each q^m.
    """

    def __init__(self, field: Field, arity: int, base: int | None = None, plain: Ring | None = None) -> None:
        self.field, self.arity, self.base = field, arity, base
        self.plain = plain or self
        self.width = field.width
        self.context = fmpz_mpoly_ctx.get(("v", self.width + 2 * arity), "lex")
        self.one = self.context.constant(1)

    @cached_property
    def q(self) -> Coefficient:
        assert self.base is not None
        return self.field.variable(self.base)

    def scalar(self, terms: Polynomial) -> Coefficient:
        """Convert a Laurent polynomial in the variables of the field to a value of the field."""
        terms = {exponents: c for exponents, c in terms.items() if c}
        return self.field.build(terms, {(0,) * self.width: 1}) if terms else self.field.zero

    def split(self, exponents: Exponents) -> tuple[Exponents, RingMonomial]:
        middle = self.width + self.arity
        return exponents[: self.width], RingMonomial(exponents[self.width : middle], exponents[middle:])

    @staticmethod
    def terms(polynomial: fmpz_mpoly) -> dict[Exponents, int]:
        return {tuple(map(int, exponents)): int(c) for exponents, c in polynomial.terms()}

    def coefficients(self, polynomial: fmpz_mpoly) -> dict[RingMonomial, Coefficient]:
        groups: dict[RingMonomial, dict[Exponents, int]] = {}
        for exponents, c in self.terms(polynomial).items():
            own, monomial = self.split(exponents)
            groups.setdefault(monomial, {})[own] = c
        return {monomial: self.scalar(terms) for monomial, terms in groups.items()}

    def value(self, terms: Iterable[tuple[Exponents, int]], point: Point) -> Coefficient:
        total: dict[Exponents, int] = {}
        for exponents, c in terms:
            own, (plain, powers) = self.split(exponents)
            own = self._raised(own, sum(map(mul, powers, point)))
            total[own] = total.get(own, 0) + c * prod(map(pow, point, plain))
        return self.scalar(total)

    def _raised(self, exponents: Exponents, amount: int) -> Exponents:
        return tuple(e + amount * (i == self.base) for i, e in enumerate(exponents)) if amount else exponents

    def _centred(self, part: Polynomial) -> Polynomial:
        """In characteristic p, take the residues nearest to 0, which are the likeliest to factor over the integers."""
        p = self.field.characteristic
        return {e: (int(c) + p // 2) % p - p // 2 for e, c in part.items()} if p else part

    def polynomials(self, wanted: list[dict[RingMonomial, Coefficient]]) -> list[fmpz_mpoly]:
        """Return polynomials with these coefficients, up to one common factor from the field."""
        none = (0,) * 2 * self.arity
        fractions = []
        for place, coefficients in enumerate(wanted):
            for (plain, powers), value in coefficients.items():
                num, den = map(self._centred, self.field.parts(value))
                parts = [{e + plain + powers: c for e, c in num.items()}, {e + none: c for e, c in den.items()}]
                above, below = map(self.context.from_dict, cleared(parts))
                fractions.append((place, above, below))
        common = self.one
        for _, _, below in fractions:
            common *= below / below.gcd(common)
        return [
            sum((above * (common / below) for own, above, below in fractions if own == place), self.one * 0)
            for place in range(len(wanted))
        ]

    def shifted(self, polynomial: fmpz_mpoly, variable: int, amount: int) -> fmpz_mpoly:
        """Substitute m + amount for one variable m. For a negative amount, the result is right up to a power of q."""
        images = list(self.context.gens())
        images[self.width + variable] += amount
        place = self.width + self.arity + variable
        terms = self.terms(polynomial.compose(*images))
        return self.context.from_dict(*cleared([{self._raised(e, amount * e[place]): c for e, c in terms.items()}]))

    def degree(self, polynomial: fmpz_mpoly, variable: int) -> int:
        """Return the degree in one variable m plus that in q^m."""
        degrees = polynomial.degrees()
        return int(degrees[self.width + variable] + degrees[self.width + self.arity + variable])

    def factors(self, polynomial: fmpz_mpoly) -> list[tuple[fmpz_mpoly, int]]:
        """Return the irreducible factors with their multiplicities, leaving out scalars and powers of q."""
        return [
            (factor, int(times))
            for factor, times in integer_factors(polynomial)[1]
            if any(factor.degrees()[self.width :])
            and (len(factor) > 1 or any(factor.degrees()[self.width : self.width + self.arity]))
        ]
