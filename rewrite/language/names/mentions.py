"""The names that a value is built from. They tell scalars, elements and vectors apart without evaluation."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from ....grammar import tree
from ....grammar.tree import Node
from ...evaluation.scope import Function


def ingredients(roots: Iterable[Node], functions: Mapping[str, Function]) -> Iterator[str]:
    """Yield the names in some trees, except in indices, exponents and the arguments of scalar-valued functions."""
    stack = list(roots)
    while stack:
        node = stack.pop()
        if isinstance(node, tree.Name | tree.Indexed):
            yield node.name
        elif isinstance(node, tree.Call):
            yield node.name
            if node.name not in functions or functions[node.name].gives != "scalar":
                stack += [*node.arguments, *node.clauses]
        elif isinstance(node, tree.Exponentiation):
            stack.append(node.base)
        elif not isinstance(node, tree.Comparison | tree.Logic | tree.Range):
            stack += tree.children(node)


def with_dependents(marked: set[str], uses: Mapping[str, set[str]]) -> set[str]:
    """Return the marked names, and all those that are built from them."""
    marked = set(marked)
    while more := {name for name, used in uses.items() if name not in marked and used & marked}:
        marked |= more
    return marked
