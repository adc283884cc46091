"""Exchange of formulas with whole variables with SymPy."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..grammar.errors import QhaarError, shorten
from ..grammar.spelling import WORD
from .document import Context
from .symbolic import scalar_to_sympy

if TYPE_CHECKING:
    from sympy import Expr

_CALLS = {"binomial": "binomial", "factorial": "factorial", "Min": "min", "Max": "max", "KroneckerDelta": "delta"}


def formula_to_sympy(written: Any, context: Context, least: Mapping[str, int]) -> Expr:
    """Convert the tree of a formula, whose variables have these least values. A q-factorial becomes a `Product`."""
    import sympy
    from sympy.physics.quantum import TensorProduct

    j = sympy.Dummy("j")

    def pochhammer(start: Expr, base: Expr, length: Expr) -> Expr:
        return sympy.Product(1 - start * base**j, (j, 0, length - 1))

    def factorial_in(base: Expr, length: Expr) -> Expr:
        return sympy.Product((1 - base**j) / (1 - base), (j, 1, length))

    def q_factorial(length: Expr) -> Expr:
        q = scalar_to_sympy(context.field, context.q) if context.q is not None else sympy.Symbol("q")
        return factorial_in(q**2, length) * (q ** (length * (1 - length) / 2) if context.symmetric else 1)

    def q_binomial(top: Expr, bottom: Expr) -> Expr:
        value = q_factorial(top) / (q_factorial(bottom) * q_factorial(top - bottom))
        return sympy.Piecewise((value, sympy.And(bottom >= 0, top >= bottom)), (0, True))

    def total(body: Expr, dummy: Expr, low: Expr, high: Expr) -> Expr:
        """Return a sum that is 0 if its range is empty, where SymPy would turn the range around."""
        starts = {sympy.Symbol(name): k + sympy.Dummy(nonnegative=True) for name, k in least.items()}
        is_forward = (high - low + 1).subs(starts).is_nonnegative
        return sympy.Sum(body, (dummy, low, high if is_forward else sympy.Max(high, low - 1)))

    functions = {name: getattr(sympy, theirs) for theirs, name in _CALLS.items()} | {
        "power": sympy.Pow,
        "legs": TensorProduct,
        "floor": lambda a, b: sympy.floor(a / b),
        "sum": total,
        "prod": lambda body, *limits: sympy.Product(body, limits),
        "qpochhammer": pochhammer,
        "qfactorial": q_factorial,
        "qbinomial": q_binomial,
        "factorial in": factorial_in,
    }

    def convert(node: Any) -> Expr:
        head, parts = node
        if head in ("number", "variable"):
            return (sympy.Integer if head == "number" else sympy.Symbol)(*parts)
        if head in ("indexed", "parameter"):
            name, indices = parts[0], [*map(convert, parts[1:])]
            if head == "indexed":
                return (
                    sympy.Function(name, commutative=False)(*indices)
                    if indices
                    else sympy.Symbol(name, commutative=False)
                )
            member = sympy.IndexedBase(name.removesuffix("^*"))[tuple(indices)]
            return sympy.conjugate(member) if name.endswith("^*") else member
        if head == "sums":
            return convert(*parts)
        if head in ("scalar", "factored"):
            return scalar_to_sympy(context.field, parts[0])
        if head == "letter":
            assert context.alphabet is not None
            return sympy.Symbol(context.alphabet.short[parts[0]], commutative=False)
        if head == "add":
            return sympy.Add(*(-convert(part) if negative else convert(part) for negative, part in parts))
        if head == "times":
            above, below, ordered = (sympy.Mul(*map(convert, side)) for side in parts)
            return above / below * ordered
        if head == "if":
            condition = sympy.And(*(convert(a) >= convert(b) for a, b in parts[1:]))
            return sympy.Piecewise((convert(parts[0]), condition), (0, True))
        return functions[head](*map(convert, parts))

    return convert(written)


def has_variables(expression: Expr, size: bool) -> bool:
    """Return whether a SymPy expression has a symbolic exponent, sum or product. With `size`, n is no variable."""
    import sympy

    symbols = set().union(*(power.exp.free_symbols for power in expression.atoms(sympy.Pow)))
    kinds = sympy.Sum, sympy.Product, sympy.factorial, sympy.binomial
    return any(not size or str(symbol) != "n" for symbol in symbols) or bool(expression.has(*kinds))


def text_of_sympy(expression: Any) -> str:
    """Write a SymPy expression in qhaar's syntax, node by node. Only names that are single words pass."""
    import sympy

    kind, text = type(expression).__name__, text_of_sympy
    if isinstance(expression, sympy.Symbol) and re.fullmatch(
        rf"(?:{WORD})†?(?:\[[0-9,]+\])?(?:\^-1|\^\*)?", expression.name
    ):
        return f"({expression.name})"
    if isinstance(expression, sympy.Rational):
        return f"({expression.p}/{expression.q})"
    if expression is sympy.I:
        return "sqrt(-1)"
    if kind in ("Add", "Mul", "Pow", "TensorProduct"):
        return "(" + {"Add": " + ", "Mul": " * ", "Pow": "^"}.get(kind, " @ ").join(map(text, expression.args)) + ")"
    if kind in _CALLS:
        return f"{_CALLS[kind]}({', '.join(map(text, expression.args))})"
    if kind == "floor":
        num, den = map(text, sympy.fraction(sympy.together(*expression.args)))
        return f"(({num} - {num}%{den})/{den})"
    if kind in ("Sum", "Product"):
        *inner, (j, a, b) = expression.limits
        body = type(expression)(expression.function, *inner) if inner else expression.function
        name = sympy.Symbol(f"{j.name}{9 - len(inner)}") if j.is_Dummy else j
        start = f"{kind.lower()[:4]}({text(body.xreplace({j: name}))} for {text(name)[1:-1]} in "
        # SymPy takes a range that runs backwards as the inverse of what lies between its ends.
        backwards = f"{' - ' if kind == 'Sum' else '/'}{start}{text(b + 1)}..{text(a - 1)})"
        return f"({start}{text(a)}..{text(b)}){backwards})"
    if kind == "Piecewise" and len(expression.args) == 2 and expression.args[1] == (0, True):
        body, condition = expression.args[0]
        parts = condition.args if isinstance(condition, sympy.And) else [condition]
        if all(part.is_Relational for part in parts):
            return f"(sum({text(body)} if {' and '.join(f'{text(c.lhs)} {c.rel_op} {text(c.rhs)}' for c in parts)}))"
    fix = "use sums, products and powers of symbols, with factorial, binomial, Sum and Product"
    raise QhaarError(f"SymPy's {shorten(str(expression))} cannot stand beside a symbolic exponent", fix=fix)
