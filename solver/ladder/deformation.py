"""Carries formulas in a formal q into the field of an algebra, where q may be a number, or 1/q, or q^2."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpz, fmpz_poly

from ...rewrite.budget import spend
from ...rewrite.fields.choice import FORMAL
from ...rewrite.fields.cyclotomic import (
    CyclotomicMultiple,
    Cyclotomics,
    cyclotomic,
    expand,
    numerator,
    powers_of,
    times_product,
)
from ...rewrite.fields.field import Coefficient, Field
from ...rewrite.free.word import add_term
from ...rewrite.pairwise import fold

Parts = tuple[int, fmpz_poly, Cyclotomics]  # q^low, a polynomial in q^2, and cyclotomic polynomials in q^2


class Deformation:
    """Evaluates `Parts` and products of cyclotomic polynomials at the q of a field."""

    def __init__(self, field: Field, q: Coefficient) -> None:
        self.field = field
        self.q, self._square = q, q * q
        self.number: fmpq | None = field.rational(q)
        self._numerators: dict[int, tuple[fmpz, int]] = {}
        self._is_formal = field.is_formal(q)

    def _embed(self, low: int, poly: fmpz_poly) -> Coefficient:
        if self.number is not None:
            return self.field.number(self.number**low * poly(self.number**2))
        value = self.field.polynomial_at(poly, self._square)
        return value * self.q**low if low else value

    def at_number(self, product: Cyclotomics) -> fmpq:
        assert self.number is not None
        # Numerators and denominators are gathered apart, so that there is one gcd in all.
        square, above, below, degree = self.number**2, fmpz(1), fmpz(1), 0
        for d, exponent in powers_of(product).items():
            if d not in self._numerators:
                self._numerators[d] = cyclotomic(d)(square).p, cyclotomic(d).degree()
            factor, own = self._numerators[d]
            degree += exponent * own
            if exponent > 0:
                above *= factor**exponent
            else:
                below *= factor**-exponent
        return fmpq(above, below) / fmpq(square.q) ** degree

    def value(self, low: int, rest: fmpz_poly, product: Cyclotomics) -> Coefficient:
        """Return the value in the field of `Parts` that are in lowest terms."""
        if self.number is not None:
            return self._embed(low, rest) * self._polynomial(product)
        value = CyclotomicMultiple(low, rest, product)
        return value if self._is_formal else FORMAL.substitute(value, [self.q], self.field)

    def times(self, value: Coefficient, product: Cyclotomics) -> Coefficient:
        return times_product(value, product) if self._is_formal else value * self.value(0, fmpz_poly([1]), product)

    def total(self, terms: Iterable[tuple[Coefficient, Parts]]) -> Coefficient:
        """Return a linear combination. Each sum keeps the common cyclotomic factors outside, and so needs no gcd."""
        groups: dict[Cyclotomics, Coefficient] = {}
        for scale, (low, rest, product) in terms:
            if rest:
                spend(10_000 + self.field.bits(scale) // 2 + 100 * len(rest))
                add_term(groups, product, scale * self._embed(low, rest))
        # In this order, neighbours differ by few factors.
        product, value = fold(self._add, [(key, groups[key]) for key in sorted(groups)], (0, self.field.zero))
        return self.times(value, product)

    def _add(self, *terms: tuple[Cyclotomics, Coefficient]) -> tuple[Cyclotomics, Coefficient]:
        (first, _), (second, _) = terms
        common = first - numerator(first - second)
        x, y = (value if own == common else value * self._polynomial(own - common) for own, value in terms)
        spend(20_000 + self.field.bits(x))
        return common, x + y

    def _polynomial(self, product: Cyclotomics) -> Coefficient:
        return self._embed(0, expand(product)) if self.number is None else self.field.number(self.at_number(product))
