"""Carries formulas in a formal q into the field of an algebra, where q may be a number, or 1/q, or q^2."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq, fmpz, fmpz_poly

from ..rewrite.cyclotomic import CyclotomicMultiple, Powers, cyclotomic, expand
from ..rewrite.field import Coefficient, Field, UnivariateField
from ..rewrite.univariate import ONE, Univariate

Parts = tuple[int, fmpz_poly, Powers]  # q^low, a polynomial in q^2, and cyclotomic polynomials in q^2
_FORMAL = UnivariateField(("q",))


class Deformation:
    def __init__(self, field: Field, q: Coefficient) -> None:
        self.field = field
        self.q = q
        self.number: fmpq | None = field.rational(q)
        self._numerators: dict[int, fmpz] = {}
        self.is_formal = isinstance(q, Univariate) and q == Univariate(1, ONE)

    def _embed(self, low: int, poly: fmpz_poly) -> Coefficient:
        value = Univariate.laurent(low, poly.inflate(2))
        return value if self.is_formal else _FORMAL.substitute(value, [self.q], self.field)

    def at_number(self, powers: Powers) -> fmpq:
        assert self.number is not None
        # Numerators and denominators are gathered apart, so that there is one gcd in all.
        square, above, below, degree = self.number**2, fmpz(1), fmpz(1), 0
        for d, exponent in powers.items():
            if d not in self._numerators:
                self._numerators[d] = cyclotomic(d)(square).p
            degree += exponent * cyclotomic(d).degree()
            if exponent > 0:
                above *= self._numerators[d] ** exponent
            else:
                below *= self._numerators[d] ** -exponent
        return fmpq(above, below) / fmpq(square.q) ** degree

    def value(self, low: int, rest: fmpz_poly, powers: Powers) -> Coefficient:
        if self.is_formal:
            return CyclotomicMultiple(low, rest, powers)
        if self.number is not None:
            return self.field.number(self.number**low * rest(self.number**2) * self.at_number(powers))
        return _FORMAL.substitute(CyclotomicMultiple(low, rest, powers), [self.q], self.field)

    def total(self, terms: Iterable[tuple[Coefficient, Parts]]) -> Coefficient:
        """A linear combination. The cyclotomic factors common to all terms stay outside, so that no gcd is needed."""
        if self.number is not None:
            return sum((scale * self.value(*parts) for scale, parts in terms), self.field.zero)
        groups: dict[tuple[tuple[int, int], ...], Coefficient] = {}
        for scale, (low, rest, powers) in terms:
            key, value = tuple(powers.items()), scale * self._embed(low, rest)
            groups[key] = groups[key] + value if key in groups else value
        every = [dict(key) for key in groups]
        common = {d: min(powers.get(d, 0) for powers in every) for d in sorted(set().union(*every))}
        total = self.field.zero
        for powers, value in zip(every, groups.values()):
            total += value * self._embed(0, expand({d: powers.get(d, 0) - common[d] for d in common}))
        if self.is_formal and total and total.den is ONE and not any(total.num.coeffs()[1::2]):
            return CyclotomicMultiple(total.shift, fmpz_poly(total.num.coeffs()[::2]), common)
        return total * self.value(0, ONE, common)
