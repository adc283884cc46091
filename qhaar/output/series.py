"""Exact expansions at q = 1."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, islice

from ..grammar.errors import QhaarError
from ..rewrite.fields.field import Coefficient, Field, Polynomial


def _taylor(field: Field, polynomial: Polynomial) -> Iterator[Coefficient]:
    """The coefficients of 1, q - 1, (q - 1)^2, ..., by the binomial series. A symbolic n may stand in the exponents."""
    constant = {(0,) * len(field.parameters): 1}
    terms = []
    for exponents, integer in polynomial.items():
        powers = dict(zip(field.parameters, exponents))
        exponent = field.number(powers["q"]) + (powers["q^n"] * field.parameter("n") if "q^n" in powers else 0)
        rest = tuple(0 if name in ("q", "q^n") else power for name, power in powers.items())
        terms.append((field.build({rest: integer}, constant), exponent))
    for k in count():
        yield sum((value for value, _ in terms), field.zero)
        terms = [(value * (exponent - k) / (k + 1), exponent) for value, exponent in terms]


def series(field: Field, value: Coefficient, order: int) -> dict[int, Coefficient]:
    """The nonzero coefficients of the powers of q - 1 up to `order`. At a pole they start below 0."""
    if "q" not in field.parameters:
        raise QhaarError("a series needs a symbolic q", fix="leave --q out")
    above, below = (_taylor(field, part) for part in field.parts(value))
    pole, first = next((k, c) for k, c in enumerate(below) if c)
    divisor = [first, *islice(below, order + pole)]
    quotient: list[Coefficient] = []
    for term in islice(above, order + pole + 1):
        quotient.append((term - sum((a * b for a, b in zip(reversed(quotient), divisor[1:])), field.zero)) / first)
    return {k - pole: c for k, c in enumerate(quotient) if c}
