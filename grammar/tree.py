"""Syntax trees. Every node keeps its span, so that an error found late still points into the text."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

from .errors import Span


@dataclass(slots=True, eq=False)
class Node:
    span: Span


@dataclass(slots=True, eq=False)
class Number(Node):
    digits: str


@dataclass(slots=True, eq=False)
class Name(Node):
    name: str


@dataclass(slots=True, eq=False)
class Indexed(Node):
    """x[i,j]; or x11, whose indices stay `packed` until the ranges of x tell how to cut them."""

    name: str
    indices: list[Node]
    packed: str = ""


@dataclass(slots=True, eq=False)
class Group(Node):
    """One item in round brackets or braces."""

    body: Node


@dataclass(slots=True, eq=False)
class Bracket(Node):
    """Square brackets: a list, a q-integer or a plain group."""

    items: list[Node]


@dataclass(slots=True, eq=False)
class Addition(Node):
    parts: list[tuple[int, Node]]  # with signs


@dataclass(slots=True, eq=False)
class Multiplication(Node):
    factors: list[tuple[str, Node]]  # after "", "*", "/" or "%"


@dataclass(slots=True, eq=False)
class Tensoring(Node):
    legs: list[Node]


@dataclass(slots=True, eq=False)
class Exponentiation(Node):
    base: Node
    exponent: Node


@dataclass(slots=True, eq=False)
class Range(Node):
    first: Node
    last: Node


@dataclass(slots=True, eq=False)
class Loop(Node):
    variable: str
    values: Node


@dataclass(slots=True, eq=False)
class Comparison(Node):
    operands: list[Node]
    operators: list[str]


@dataclass(slots=True, eq=False)
class Logic(Node):
    operator: str  # "and", "or" or "not"
    operands: list[Node]


@dataclass(slots=True, eq=False)
class Call(Node):
    """A function call. `clauses` are the loops and conditions of sum(...) and prod(...)."""

    name: str
    arguments: list[Node]
    clauses: list[Node]


@dataclass(slots=True, eq=False)
class Statement(Node):
    """A line of a rule file. grammar/rules.lark gives the `parts` that each keyword takes."""

    keyword: str
    parts: list[Node]
    clauses: list[Node]
    label: str = ""


def walk(root: Node) -> Iterator[Node]:
    """Every node of a tree."""
    stack: list[Any] = [root]
    while stack:
        item = stack.pop()
        if isinstance(item, Node):
            yield item
            stack.extend(getattr(item, f.name) for f in reversed(fields(item)[1:]))
        elif isinstance(item, list | tuple):
            stack.extend(reversed(item))
