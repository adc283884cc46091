"""A simple extension of the integers modulo a prime, whose values are FLINT's polynomials."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from flint import fmpz_mod_poly_ctx, fq_default_ctx, fq_default_poly_ctx, nmod_poly

from ..algebraic.residues import FlintResidue
from ..field import Coefficient, Dense
from .extension import Extension


class GaloisField(Extension):
    @cached_property
    def _modulus(self) -> nmod_poly:
        coefficients: list[Any] = self.modulus
        return nmod_poly(coefficients, self.characteristic)

    def from_base(self, coefficients: list[Any]) -> Coefficient:
        return FlintResidue(nmod_poly(coefficients, self.characteristic) % self._modulus, self._modulus)

    def over_base(self, value: Any) -> Dense:
        return value.poly.coeffs()

    def factor_polynomial(self, polynomial: Dense) -> list[tuple[Dense, int]]:
        """Factor with FLINT's finite fields, since a small field has too few shifts for the method of norms."""

        def integers(poly: nmod_poly) -> Any:
            return [*map(int, poly.coeffs())]

        field: Any = fq_default_ctx(modulus=fmpz_mod_poly_ctx(self.characteristic)(integers(self._modulus)))
        ring: Any = fq_default_poly_ctx(field)
        values: list[Any] = polynomial
        _, factors = ring([field(integers(c.poly)) for c in values]).factor()
        return [([self.from_base(c.to_list()) for c in factor.coeffs()], int(times)) for factor, times in factors]
