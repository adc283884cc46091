"""Oriented rules."""

from __future__ import annotations

from typing import NamedTuple

from ...grammar.errors import Span
from .order import Order
from .word import Word, Words


class Rule(NamedTuple):
    """A rewriting rule, which replaces the word `left` by the linear combination `right`."""

    name: str
    left: Word
    right: Words
    span: Span | None = None


def orient(name: str, relation: Words, order: Order, span: Span | None = None) -> Rule:
    """Return the rule that rewrites the largest word of `relation` = 0."""
    left = min(relation, key=order.descending)
    scale = -1 / relation[left]
    return Rule(name, left, {word: scale * value for word, value in relation.items() if word != left}, span)
