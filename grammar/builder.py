"""Turns the parser's reductions into syntax trees. Each method is named after a rule of the .lark files."""

from __future__ import annotations

from typing import Any

from lark import Transformer

from . import tree
from .errors import Span, warn
from .tree import Node

Children = list[Any]


def _span(item: Any) -> Span:
    return item.span if isinstance(item, Node) else item.value.span


def _whole(children: Children) -> Span:
    return _span(children[0]).to(_span(children[-1]))


def _nodes(children: Children) -> list[Node]:
    return [child for child in children if isinstance(child, Node)]


class Builder(Transformer[Any, Node]):
    """Long sums and products grow in place, so that they are built in linear time."""

    def expression(self, children: Children) -> Node:
        return children[0]

    def sign(self, children: Children) -> tuple[int, Span]:
        sign = -1 if children[-1].value.kind == "-" else 1
        return (sign, _span(children[0])) if len(children) == 1 else (sign * children[0][0], children[0][1])

    def signed(self, children: Children) -> Node:
        (sign, span), node = children
        return tree.Addition(span.to(node.span), [(sign, node)])

    def add(self, children: Children) -> Node:
        left, (sign, _), right = children
        if not isinstance(left, tree.Addition):
            left = tree.Addition(left.span, [(1, left)])
        left.parts.append((sign, right))
        left.span = left.span.to(right.span)
        return left

    def add_leg(self, children: Children) -> Node:
        left, _, right = children
        legs = left.legs if isinstance(left, tree.Tensoring) else [left]
        legs.append(right)
        return tree.Tensoring(_whole(children), legs)

    def juxtapose(self, children: Children) -> tree.Multiplication:
        left, right = children
        if isinstance(left, tree.Multiplication) and left.factors[-1][0] == "/":
            divisor = left.factors[-1][1].span
            if divisor.end == right.span.start and divisor.text[-1] != ")" and right.span.text[0] != "(":
                a, b = divisor.text, right.span.text
                warn(f"/{a}{b} is read as (1/{a}) {b}, not as 1/({a} {b})", divisor.to(right.span), "add brackets")
        return self._extend(left, "", right)

    def juxtapose_names(self, children: Children) -> Node:
        first, *others = (tree.Name(token.span, token.text) for token in children[1].value)
        product = self.juxtapose([children[0], first])
        product.factors += [("", name) for name in others]
        return product  # the name that ends the run extends its span

    def operate(self, children: Children) -> Node:
        return self._extend(children[0], children[1].value.kind, children[2])

    def _extend(self, left: Node, operator: str, right: Node) -> tree.Multiplication:
        if not isinstance(left, tree.Multiplication):
            left = tree.Multiplication(left.span, [("", left)])
        left.factors.append((operator, right))
        left.span = left.span.to(right.span)
        return left

    def suffix(self, children: Children) -> Node | Span:
        if len(children) == 1:
            return _span(children[0])
        return self.signed(children[1:]) if len(children) == 3 else children[1]

    def suffixes(self, children: Children) -> Children:
        return self._listed(children)

    def raised(self, children: Children) -> Node:
        node, suffixes = children
        tower: list[Node] = []
        for suffix in [*suffixes, None]:
            if isinstance(suffix, Node):
                tower.append(suffix)
                continue
            if tower:
                exponent = tower.pop()
                while tower:
                    exponent = _raise(tower.pop(), exponent)
                node = tree.Exponentiation(node.span.to(exponent.span), node, exponent)
            if suffix is not None:
                node = tree.Call(node.span.to(suffix), "star", [node], [])
        return node

    def number(self, children: Children) -> Node:
        return tree.Number(_span(children[0]), children[0].value.text)

    def name(self, children: Children) -> Node:
        return tree.Name(_span(children[0]), children[0].value.text)

    def packed(self, children: Children) -> Node:
        return tree.Indexed(_whole(children), children[0].value.text, [], children[1].value.text)

    def indexed(self, children: Children) -> Node:
        return tree.Indexed(_whole(children), children[0].value.text, children[2])

    def call(self, children: Children) -> Node:
        clauses = children[3] if len(children) == 5 else []
        return tree.Call(_whole(children), children[0].value.text, children[2], clauses)

    def group(self, children: Children) -> Node:
        return tree.Group(_whole(children), children[1])

    def bracket(self, children: Children) -> Node:
        return tree.Bracket(_whole(children), children[1])

    def fraction(self, children: Children) -> Node:
        top, bottom = _nodes(children)
        return tree.Group(_whole(children), tree.Multiplication(_whole(children), [("", top), ("/", bottom)]))

    def range(self, children: Children) -> Node:
        return tree.Range(_whole(children), children[0], children[2])

    def _listed(self, children: Children) -> Children:
        items = children[0] if type(children[0]) is list else []
        items.append(children[-1])
        return items

    items = clauses = declared = _listed

    def settings(self, children: Children) -> Children:
        return [*(children[0] if isinstance(children[0], list) else []), children[-3], children[-1]]

    def loop(self, children: Children) -> Node:
        return tree.Loop(_whole(children), children[0].value.text, children[2])

    def logic(self, children: Children) -> Node:
        return tree.Logic(_whole(children), children[1].value.kind, _nodes(children))

    def negate(self, children: Children) -> Node:
        return tree.Logic(_whole(children), "not", _nodes(children))

    def inner(self, children: Children) -> Node:
        return children[1]

    def comparison(self, children: Children) -> Node:
        left, token, right = children
        if not isinstance(left, tree.Comparison):
            left = tree.Comparison(left.span, [left], [])
        operator = "==" if token.value.kind == "=" else token.value.text
        return tree.Comparison(_whole(children), [*left.operands, right], [*left.operators, operator])

    def statement(self, children: Children) -> Node:
        keyword = children[0].value
        statement = tree.Statement(keyword.span, keyword.kind, [], [])
        for child in children[1:]:
            if isinstance(child, Node):
                statement.parts.append(child)
            elif isinstance(child, list):
                is_clauses = isinstance(child[0], tree.Loop | tree.Comparison | tree.Logic)
                (statement.clauses if is_clauses else statement.parts).extend(child)
            elif child.type == "LABEL":
                statement.label = child.value.text
        return statement


def _raise(base: Node, exponent: Node) -> Node:
    """One storey of a tower: in q^-2^3 the sign stays outside 2^3."""
    span = base.span.to(exponent.span)
    if isinstance(base, tree.Addition):
        sign, inner = base.parts[0]
        return tree.Addition(span, [(sign, tree.Exponentiation(span, inner, exponent))])
    return tree.Exponentiation(span, base, exponent)
