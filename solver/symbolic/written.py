"""Formulas as trees, which each notation spells, and which need no further computing."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple


class Written(NamedTuple):
    """A node of a formula.

    Its `head` is "number", "variable", "scalar" or "letter" for a leaf. "add" has pairs of a sign and a node, and
    "times" has the scalars above, those below, and the factors that do not commute. "sum", "prod" and "if" have their
    body first, and "sums" marks nested ones that may share a bracket. "indexed" and "parameter" have a name and its
    indices, and "factored" is a scalar. Any other head is a function of its `parts`.
    """

    head: str
    parts: tuple[Any, ...]


Signed = tuple[bool, Written]  # whether it is negative, and its size


def node(head: str, *parts: Any) -> Written:
    return Written(head, parts)


ONE = node("number", 1)


def times(above: Iterable[Written], below: Iterable[Written] = (), ordered: Iterable[Written] = ()) -> Written:
    sides = [tuple(x for x in side if x != ONE) for side in (above, below, ordered)]
    alone = [*sides[0], *sides[2]]
    return node("times", *sides) if sides[1] or len(alone) > 1 else alone[0] if alone else ONE


def add(parts: Sequence[Signed]) -> Written:
    if len(parts) == 1 and not parts[0][0]:
        return parts[0][1]
    return node("add", *parts) if parts else node("number", 0)


def power(base: Written, exponent: Written) -> Written:
    return base if exponent == ONE else node("power", base, exponent)
