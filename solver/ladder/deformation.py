"""Carries formulas in a formal q into the field of an algebra, where q may be a number, or 1/q, or q^2."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpz, fmpz_poly

from ...rewrite.fields.cyclotomic import CyclotomicMultiple, Cyclotomics, cyclotomic, expand, numerator, powers_of
from ...rewrite.fields.field import Coefficient, Field, UnivariateField
from ...rewrite.fields.univariate import ONE, Univariate
from ...rewrite.free.word import add_term
from ...rewrite.pairwise import fold

Parts = tuple[int, fmpz_poly, Cyclotomics]  # q^low, a polynomial in q^2, and cyclotomic polynomials in q^2
_FORMAL = UnivariateField(("q",))


class Deformation:
    def __init__(self, field: Field, q: Coefficient) -> None:
        self.field = field
        self.q = q
        self.number: fmpq | None = field.rational(q)
        self._numerators: dict[int, tuple[fmpz, int]] = {}
        self._is_formal = isinstance(q, Univariate) and q == Univariate(1, ONE)

    def _embed(self, low: int, poly: fmpz_poly) -> Coefficient:
        if self.number is not None:
            return self.number**low * poly(self.number**2)
        value = Univariate.laurent(low, poly.inflate(2))
        return value if self._is_formal else _FORMAL.substitute(value, [self.q], self.field)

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
        """Of parts in lowest terms."""
        if self.number is not None:
            return self.field.number(self._embed(low, rest) * self.at_number(product))
        value = CyclotomicMultiple(low, rest, product)
        return value if self._is_formal else _FORMAL.substitute(value, [self.q], self.field)

    def times(self, value: Coefficient, product: Cyclotomics) -> Coefficient:
        if self._is_formal and value and value.den is ONE and not any(value.num.coeffs()[1::2]):
            return CyclotomicMultiple.cancelled(value.shift, fmpz_poly(value.num.coeffs()[::2]), product)
        return value * self.value(0, ONE, product)

    def total(self, terms: Iterable[tuple[Coefficient, Parts]]) -> Coefficient:
        """A linear combination. Each sum keeps the common cyclotomic factors outside, so that it needs no gcd."""
        groups: dict[Cyclotomics, Coefficient] = {}
        for scale, (low, rest, product) in terms:
            if rest:
                add_term(groups, product, scale * self._embed(low, rest))
        # In this order, neighbours differ by few factors.
        product, value = fold(self._add, [(key, groups[key]) for key in sorted(groups)], (0, self.field.zero))
        return self.times(value, product)

    def _add(self, *terms: tuple[Cyclotomics, Coefficient]) -> tuple[Cyclotomics, Coefficient]:
        (first, _), (second, _) = terms
        common = first - numerator(first - second)
        x, y = (value if own == common else value * self._polynomial(own - common) for own, value in terms)
        return common, x + y

    def _polynomial(self, product: Cyclotomics) -> Coefficient:
        return self._embed(0, expand(product)) if self.number is None else self.at_number(product)
