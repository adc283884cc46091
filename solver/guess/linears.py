"""Recognises the linear factors of a polynomial in m and q^m: those from which factorials are made."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, lcm
from operator import sub

from flint import fmpz_mpoly, fmpz_poly

from ...rewrite.affine import Affine
from ...rewrite.fields.cyclotomic import as_binomials
from ...rewrite.fields.field import Coefficient
from .ring import Ring
from .samples import Point
from .terms import AffineFactor, affine_of, scaled, slopes_of, value_at


class Splitter:
    """Splits polynomials into linear factors, whose slopes point to where the `points` lie."""

    def __init__(self, ring: Ring, points: Sequence[Point]) -> None:
        self.ring, self.field, self.points = ring, ring.field, points
        self._centre = tuple(map(sum, zip(*points)))
        self._constants = [self.field.zero]  # no two differ by a rational number

    def side(self, form: Affine) -> int:
        """Return 1 if the form grows towards the points, and -1 if it falls."""
        side = value_at(form, self._centre) - form.constant or form.multiples[min(slopes_of(form))]
        return 1 if side > 0 else -1

    def split(self, factor: fmpz_mpoly) -> dict[AffineFactor, int] | None:
        """Write an irreducible polynomial as a product of powers of linear factors, up to a unit, or return None."""
        coefficients = self.ring.coefficients(factor)
        if not any(any(monomial.powers) for monomial in coefficients):
            return self._plain({monomial.plain: value for monomial, value in coefficients.items()})
        if any(any(monomial.plain) for monomial in coefficients):
            return None
        return self._cyclotomic(factor) or self._binomial([(m.powers, c) for m, c in coefficients.items()])

    def _plain(self, coefficients: dict[tuple[int, ...], Coefficient]) -> dict[AffineFactor, int] | None:
        constant = coefficients.pop((0,) * self.ring.arity, self.field.zero)
        if any(sum(exponents) > 1 for exponents in coefficients):
            return None
        lead = next(iter(coefficients.values()))
        ratios = [Fraction(0)] * self.ring.arity
        for exponents, value in coefficients.items():
            if (ratio := self._fraction(value / lead)) is None:
                return None
            ratios[exponents.index(1)] = ratio
        scale = lcm(*(ratio.denominator for ratio in ratios))  # which leaves no common factor, since one ratio is 1
        scale *= self.side(affine_of(int(ratio * scale) for ratio in ratios))
        constant *= self.field.number(scale) / lead
        if all(self._fraction(constant - c) is None for c in self._constants):
            self._constants.append(constant)
        c, offset = next((c, offset) for c in self._constants if (offset := self._fraction(constant - c)) is not None)
        return {AffineFactor(self.ring.plain, c, affine_of((int(ratio * scale) for ratio in ratios), offset)): 1}

    def _fraction(self, value: Coefficient) -> Fraction | None:
        if value in (0, 1):  # in any characteristic
            return Fraction(bool(value))
        number = self.field.rational(value)
        return None if number is None else Fraction(int(number.p), int(number.q))

    def _cyclotomic(self, factor: fmpz_mpoly) -> dict[AffineFactor, int] | None:
        """Write a cyclotomic polynomial in a single q^L as a quotient of factors 1 - q^(k L), or return None."""
        ring, terms = self.ring, self.ring.terms(factor)
        assert ring.base is not None
        if any(degree for i, degree in enumerate(factor.degrees()[: ring.width]) if i != ring.base):
            return None
        points = {(*exponents[-ring.arity :], exponents[ring.base]): c for exponents, c in terms.items()}
        low, high = min(points), max(points)
        degree = gcd(*(b - a for a, b in zip(low, high)))
        line = [tuple(a + (b - a) // degree * k for a, b in zip(low, high)) for k in range(degree + 1)]
        polynomial = fmpz_poly([points.get(point, 0) for point in line])
        if not points.keys() <= set(line) or not (d := (polynomial * points[high]).is_cyclotomic()):
            return None
        *slopes, offset = (b - a for a, b in zip(*line[:2]))
        argument = scaled(affine_of(slopes, offset), self.side(affine_of(slopes)))
        return {
            AffineFactor(ring, self.field.one, scaled(argument, k)): times for k, times in as_binomials({d: 1}).items()
        }

    def _binomial(self, terms: list[tuple[tuple[int, ...], Coefficient]]) -> dict[AffineFactor, int] | None:
        if len(terms) != 2:
            return None
        (first, u), (second, v) = terms[:: self.side(affine_of(map(sub, terms[1][0], terms[0][0])))]
        assert self.ring.base is not None
        num, den = (min(exponents[self.ring.base] for exponents in part) for part in self.field.parts(v / u))
        slopes = tuple(b - a for a, b in zip(first, second))
        return {AffineFactor(self.ring, -v / u / self.ring.q ** (num - den), affine_of(slopes, num - den)): 1}
