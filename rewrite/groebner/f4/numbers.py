"""Lifts the coefficients of a completion from primes to Q, or to a number field."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq

from ...fields.field import Coefficient
from ...fields.reconstruction import Remainders, rational
from ...progress import report
from .run import numbers
from .samples import Sampler

# The bits of the modulus that a fraction must leave unused, to be believed. Fewer at first, which can save a whole run.
_FIRST_MARGIN, _MARGIN = 60, 90


def lift_numbers(sampler: Sampler, count: int) -> tuple[list[Coefficient], float]:
    """Return the first `count` values, and the chance that one is wrong."""
    field, degree = sampler.field, sampler.field.degree
    primes: list[int] = []
    columns: list[Sequence[int]] = []  # for each prime, the residues of the coordinates that are not lifted yet
    if degree == 1:
        primes = [place.prime for place in sampler.first_places]
        columns = [numbers(sampler.first.values)[lane : 4 * count : 4] for lane in range(4)]
    found: list[fmpq] = []
    error_probability = 0.0
    while True:
        # For any error, the first value that these primes do not determine must pass one of three tests by accident.
        margin = _MARGIN if len(primes) > 4 else _FIRST_MARGIN
        error_probability += 3 * 31 * len(primes) * 2.0**-margin
        fractions = _fractions(columns, Remainders(primes), margin) if primes else []
        del fractions[len(fractions) - len(fractions) % degree :]
        found += fractions
        if len(found) == count * degree:
            break
        columns = [column[len(fractions) :] for column in columns]
        batches = 1 + len(primes) // (4 * sampler.batch())
        fibres = sampler.split(((prime, ()) for prime in sampler.primes), batches * sampler.batch())
        if (new := sampler.coordinates(fibres, range(len(found) // degree, count))) is not None:
            columns += new
            primes += [fibre[0].prime for fibre in fibres]
    if not field.algebraics:
        return [*found], error_probability
    return [field.combine(found[start : start + degree]) for start in range(0, len(found), degree)], error_probability


def _fractions(columns: Sequence[Sequence[int]], remainders: Remainders, margin: int) -> list[fmpq]:
    """Reconstruct fractions from their residues, up to the first one that needs more primes.

    The coefficients of a rule mostly share their denominator. Once it is known, a product replaces Euclid's algorithm.
    """
    modulus, den = remainders.modulus, 1
    small = modulus >> margin
    found: list[fmpq] = []
    for residues in zip(*columns):
        if len(found) % 4096 == 4095:
            report("lifting the rules: coefficients", len(found), len(columns[0]))
        residue = remainders(residues)
        num = (residue * den + small) % modulus - small
        if num < small:
            found.append(fmpq(num, den))
        elif den > 1 and (value := rational(num, modulus, margin)) is not None:
            found.append(value / den)
            den *= int(value.q)
        elif (value := rational(residue, modulus, margin)) is not None:
            found.append(value)
            den = int(value.q)
        else:
            break
    return found
