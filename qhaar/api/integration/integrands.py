"""The element whose Haar value an expression asks for. The derivation of h(x) - q h(y) is that of x - q y."""

from __future__ import annotations

from ...grammar import tree
from ...grammar.errors import QhaarError
from ...grammar.tree import Node
from ...rewrite.free.formal import Formal
from ..values.presented import AlgebraBase, LoopCase, Reading


def integrand(algebra: AlgebraBase, expression: object) -> Reading:
    """Read an expression as an element to integrate, dropping h(...) from a linear combination of Haar values."""
    if isinstance(expression, str | LoopCase):
        case = expression = algebra._parse(expression, state=True)
        if _integrates(case.node) and not isinstance(case.evaluate(algebra._presentation)[0], Formal):
            expression = case._replace(node=_without_haar(case.node))
    reading = algebra._read(expression)
    algebra._presentation.require_element(reading.element)
    return reading


def _integrates(node: Node) -> bool:
    return any(isinstance(part, tree.Call) and part.name == "haar" for part in tree.walk(node))


def _without_haar(node: Node, depth: int = 0) -> Node:
    """Return a linear combination of Haar values with each h(x) replaced by x."""
    if not _integrates(node):
        return node
    if depth < 100:
        if isinstance(node, tree.Call) and node.name == "haar":
            return tree.Group(node.span, node.arguments[0])
        if isinstance(node, tree.Call) and node.name == "sum":
            return tree.Call(node.span, node.name, [_without_haar(node.arguments[0], depth + 1)], node.clauses)
        if isinstance(node, tree.Group):
            return _without_haar(node.body, depth + 1)
        if isinstance(node, tree.Addition):
            return tree.Addition(node.span, [(sign, _without_haar(part, depth + 1)) for sign, part in node.parts])
        if isinstance(node, tree.Multiplication):
            symbols = [symbol for symbol, part in node.factors if _integrates(part)]
            if symbols in ([""], ["*"]):  # one factor holds Haar values, and it is no divisor
                factors = [(symbol, _without_haar(part, depth + 1)) for symbol, part in node.factors]
                return tree.Multiplication(node.span, factors)
    raise QhaarError("only a linear combination of Haar values has one derivation", node.span, "ask for each of them")
