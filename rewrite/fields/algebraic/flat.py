"""Polynomials over a field as FLINT's polynomials in all its variables and the unknown, which FLINT can factor."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flint import fmpq_mpoly_ctx, fmpz, fmpz_mpoly, fmpz_mpoly_ctx, nmod_mpoly_ctx, nmod_poly

from ..field import Coefficient, Dense, Field, Polynomial


def ring_of(characteristic: int, variables: int) -> Any:
    """Return FLINT's ring of polynomials in this many variables, over the integers or modulo a prime."""
    if characteristic:
        return nmod_mpoly_ctx.get(("p", variables), modulus=characteristic, ordering="lex")
    return fmpz_mpoly_ctx.get(("p", variables), "lex")


def to_ring(ring: Any, polynomial: Polynomial) -> Any:
    """Convert a Laurent polynomial to FLINT's, times the least monomial that leaves no exponent negative."""
    low = [min(0, *column) for column in zip(*polynomial)]
    return ring.from_dict({tuple(a - b for a, b in zip(e, low)): c for e, c in polynomial.items()})


def from_ring(polynomial: Any) -> Polynomial:
    return {tuple(map(int, exponents)): c for exponents, c in polynomial.terms()}


def integer_factors(polynomial: fmpz_mpoly) -> tuple[fmpz, list[tuple[fmpz_mpoly, int]]]:
    """Return the content and the irreducible factors. Use this in place of `factor`, which may overflow."""
    with suppress(OverflowError):  # python-flint sorts the factors by their coefficients, as C ints
        return polynomial.factor()
    ring = polynomial.context()
    content, rational = fmpq_mpoly_ctx.get(ring.names(), "lex").from_dict(polynomial.to_dict()).factor()
    return content.p, [(ring.from_dict({e: c.p for e, c in f.terms()}), times) for f, times in rational]


def factors_in_ring(polynomial: Any) -> tuple[Any, list[tuple[Any, int]]] | None:
    """Return the content and the irreducible factors, or None if FLINT cannot give them modulo a large prime."""
    if isinstance(polynomial, fmpz_mpoly):
        return integer_factors(polynomial)
    with suppress(OverflowError):
        return polynomial.factor()
    ring, degrees = polynomial.context(), [*map(int, polynomial.degrees())]
    if sum(degrees) != max(degrees):
        return None
    terms, variable = {sum(e): c for e, c in polynomial.terms()}, ring.gen(degrees.index(max(degrees)))
    leading, factors = nmod_poly([terms.get(k, 0) for k in range(max(degrees) + 1)], ring.modulus()).factor()
    return leading, [(sum(int(c) * variable**k for k, c in enumerate(f.coeffs())), times) for f, times in factors]


def over_one_denominator(field: Field, values: Sequence[Coefficient]) -> tuple[list[Polynomial], Polynomial]:
    """Return the numerators of the values over their least common denominator, and that denominator."""
    unit = {(0,) * field.width: 1}
    parts = [field.parts(value) for value in values]
    if all(den == unit for _, den in parts):
        return [num for num, _ in parts], unit
    common = field.one
    for value in values:
        common *= field.build(field.parts(value * common)[1], unit)
    return [field.parts(value * common)[0] for value in values], field.parts(common)[0]


def flattened(field: Field, polynomial: Dense) -> Polynomial:
    """Clear the denominators of a polynomial over the field, and make its unknown one more variable."""
    numerators, _ = over_one_denominator(field, polynomial)
    return {(*e, k): c for k, numerator in enumerate(numerators) for e, c in numerator.items()}


def gathered(field: Field, polynomial: Polynomial) -> Dense:
    """Convert a polynomial to one over the field, in its last variable.

    The variables between that one and those of the field must not occur.
    """
    groups: list[Polynomial] = [{} for _ in range(max(e[-1] for e in polynomial) + 1)]
    for e, c in polynomial.items():
        groups[e[-1]][e[: field.width]] = c
    return [field.build(group, {(0,) * field.width: 1}) for group in groups]
