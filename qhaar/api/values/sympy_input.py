"""Converts SymPy expressions to elements, node by node and never through their text."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from ...grammar.errors import QhaarError, shorten
from ...output.symbolic import require_plain_symbols
from ...rewrite.conditions import Conditions, joined
from ...rewrite.fields.field import Coefficient
from ...rewrite.free import formal
from ...rewrite.free.formal import Formal
from .presented import AlgebraBase
from .scalars import coefficient_of, conditions_of

if TYPE_CHECKING:
    from sympy import Expr


_PAULI = {"X": "{0}", "Y": "{1}", "Z": "{2}", "Plus": "({0} + sqrt(-1) {1})/2", "Minus": "({0} - sqrt(-1) {1})/2"}


def element_of(expression: Expr, algebra: AlgebraBase) -> tuple[Formal, Conditions]:
    """Convert a SymPy expression, and return it with the conditions of its scalars."""
    require_plain_symbols(expression)
    scalars: list[Expr] = []
    return _formal(expression, algebra, scalars), joined(map(conditions_of, scalars))


def _formal(expression: Expr, algebra: AlgebraBase, scalars: list[Expr]) -> Formal:
    """Convert a SymPy expression, in which the generators are noncommutative symbols named as they print."""
    if getattr(expression, "is_commutative", None):
        scalars.append(expression)
        return formal.as_formal(_scalar(expression, algebra))
    if getattr(expression, "is_Symbol", False):
        return algebra._read(expression.name).element
    if getattr(expression, "is_Add", False):
        return formal.Sum([(algebra._field.one, _formal(term, algebra, scalars)) for term in expression.args])
    if getattr(expression, "is_Mul", False):
        return formal.Product([_formal(factor, algebra, scalars) for factor in expression.args])
    if getattr(expression, "is_Pow", False) and expression.exp.is_Integer:
        return algebra._power(_formal(expression.base, algebra, scalars), int(expression.exp))
    kind, one = type(expression).__name__, algebra._field.one
    if kind in ("Dagger", "adjoint"):
        return algebra._structure.star(_formal(expression.args[0], algebra, scalars))
    if kind in ("Commutator", "AntiCommutator"):
        left, right = (_formal(part, algebra, scalars) for part in expression.args)
        sign = -one if kind == "Commutator" else one
        return formal.Sum([(one, formal.Product([left, right])), (sign, formal.Product([right, left]))])
    if kind in ("BosonOp", "FermionOp") or kind.removeprefix("Sigma") in _PAULI:
        return _mode(expression, algebra) if kind.endswith("Op") else _pauli(expression, algebra)
    raise _foreign(expression)


def _mode(operator: Any, algebra: AlgebraBase) -> Formal:
    """Return the generator that has the name of one of SymPy's modes, or its star."""
    name, is_boson = _checked_name(operator.name), type(operator).__name__ == "BosonOp"
    bracket = f"[{name}, {name}^*] - 1" if is_boson else f"{{{name}, {name}^*}} - 1"
    _require_zero(algebra, [bracket], operator, f"declare '{'bosons' if is_boson else 'fermions'} {name}'")
    return algebra._read(name if operator.is_annihilation else f"{name}^*").element


def _pauli(operator: Any, algebra: AlgebraBase) -> Formal:
    """Return a Pauli operator in the generators X, Y and Z, whose index is its label."""
    label = _checked_name(operator.name) if operator.use_name else ""
    x, y, z = (f"{letter}[{label}]" if label else letter for letter in "XYZ")
    _require_zero(algebra, [f"{x} {y} - sqrt(-1) {z}", f"{x}^2 - 1"], operator, f"declare 'qubits {x}, {y}, {z}'")
    return algebra._read(_PAULI[type(operator).__name__.removeprefix("Sigma")].format(x, y, z)).element


def _checked_name(name: object) -> str:
    if not re.fullmatch(r"\\?\w+(\[[\w,]+\])?", str(name)):
        raise QhaarError(f"'{shorten(str(name))}' is no name of a generator", fix="name the operator as in a or a[1]")
    return str(name)


def _require_zero(algebra: AlgebraBase, texts: list[str], operator: object, fix: str) -> None:
    if any(algebra._system.normal(algebra._read(text).element) for text in texts):
        raise QhaarError(
            f"here the generator for {operator} has other relations than a {type(operator).__name__}", fix=fix
        )


def _scalar(expression: Expr, algebra: AlgebraBase) -> Coefficient:
    presentation = algebra._presentation
    for symbol in expression.free_symbols:
        entry = presentation.root.vocabulary.entries.get(str(symbol).partition("[")[0])
        if entry is not None and entry.element:
            fix = f"make it with sympy.Symbol('{symbol}', commutative=False)"
            raise QhaarError(f"{symbol} is an element, but SymPy has let it commute", fix=fix)
    if (value := coefficient_of(expression, algebra._field)) is None:
        raise _foreign(expression)
    return value


def _foreign(expression: object) -> QhaarError:
    fix = "use sums, products and whole powers of symbols and exact numbers"
    return QhaarError(f"{shorten(str(expression))} is not an element", fix=fix)
