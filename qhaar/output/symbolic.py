"""Exchange with SymPy. Expressions are built from their parts, never from text."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from ..rewrite.algebra.system import System
from ..rewrite.fields.cyclotomic import cyclotomic
from ..rewrite.fields.field import Coefficient, Field, Polynomial
from ..rewrite.free.word import Terms


def _symbols(field: Field) -> list[Any]:
    import sympy

    def symbol(name: str) -> Any:
        if not name.endswith("^n"):
            return sympy.Symbol(name)
        root = name[:-2]
        return (symbol(root) if root in field.parameters else sympy.Rational(Fraction(root.strip("()")))) ** symbol("n")

    return [symbol(name) for name in field.parameters]


def _polynomial(polynomial: Polynomial, symbols: list[Any]) -> Any:
    import sympy

    return sympy.Add(*(sympy.Mul(int(c), *map(sympy.Pow, symbols, e)) for e, c in polynomial.items()))


def scalar_to_sympy(field: Field, value: Coefficient) -> Any:
    import sympy

    if not value:
        return sympy.Integer(0)
    symbols, found = _symbols(field), field.factor(value)
    factors = found.others + [
        ({(found.step * k,): c for k, c in enumerate(cyclotomic(d).coeffs()) if c}, times)
        for d, times in found.cyclotomic.items()
    ]
    return sympy.Mul(
        sympy.Rational(int(found.number.p), int(found.number.q)),
        *map(sympy.Pow, symbols, found.exponents),
        *(_polynomial(polynomial, symbols) ** int(times) for polynomial, times in factors),
    )


def element_to_sympy(system: System, terms: Terms) -> Any:
    import sympy

    symbols = _symbols(system.field)
    letters = [sympy.Symbol(name, commutative=False) for name in system.alphabet.short]
    parts = []
    for monomial, value in terms.items():
        num, den = (_polynomial(part, symbols) for part in system.field.parts(value))
        parts.append(sympy.Mul(num / den, *(letters[generator] ** power for generator, power in monomial)))
    return sympy.Add(*parts)
