"""What can be seen of an element without multiplying it out."""

from __future__ import annotations

from collections.abc import Iterator

from ....rewrite.free.formal import Formal, Known, Power, Product, Sum
from ....rewrite.trampoline import Recursion, run


def children(node: Formal) -> list[Formal] | None:
    """None for a leaf."""
    if isinstance(node, Sum):
        return [part for _, part in node.parts]
    return node.factors if isinstance(node, Product) else [node.base] if isinstance(node, Power) else None


def leaves(element: Formal) -> Iterator[Formal]:
    seen, stack = set(), [element]
    while stack:
        if id(node := stack.pop()) not in seen:
            seen.add(id(node))
            if (below := children(node)) is None:
                yield node
            else:
                stack += below


def length(element: Formal) -> int:
    """Of its longest word, where a leaf counts 1, and a part in normal form counts 0."""
    seen: dict[int, int] = {}

    def visit(node: Formal) -> Recursion[int]:
        if (below := children(node)) is None:
            return int(not isinstance(node, Known))
        if id(node) not in seen:
            found = [0]
            for child in below:
                found.append((yield visit(child)))
            seen[id(node)] = sum(found) if isinstance(node, Product) else max(found) * getattr(node, "exponent", 1)
        return seen[id(node)]

    return run(visit(element))
