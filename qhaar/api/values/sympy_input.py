"""Converts SymPy expressions to elements, node by node and never through their text."""

from __future__ import annotations

from typing import TYPE_CHECKING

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
    raise _foreign(expression)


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
