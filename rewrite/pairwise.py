"""Folds a long list in pairs, so that operands are of like size and a growing total is not copied at each step."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

Item = TypeVar("Item")


def halve(operation: Callable[[Item, Item], Item], items: list[Item]) -> list[Item]:
    """Combine each item with its neighbour, in order, and return the list of half the length."""
    return [*map(operation, items[::2], items[1::2]), *items[len(items) & ~1 :]]


def fold(operation: Callable[[Item, Item], Item], items: list[Item], empty: Item) -> Item:
    """Combine the items under an associative operation, as a balanced tree. Return `empty` if there are none."""
    while len(items) > 1:
        items = halve(operation, items)
    return items[0] if items else empty


def by_squaring(operation: Callable[[Item, Item], Item], base: Item, exponent: int, unit: Item) -> Item:
    """Return a power under an associative operation."""
    total = unit
    for bit in bin(exponent)[2:]:
        total = operation(total, total)
        total = operation(total, base) if bit == "1" else total
    return total
