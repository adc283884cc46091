"""The two sides of completed rules as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..free.order import Order
from ..free.rule import Rule
from ..free.spelling import Notation
from ..free.word import to_monomial, to_terms


def spell_rules(rules: Sequence[Rule], notation: Notation, order: Order) -> Iterator[tuple[str, str, str]]:
    """The name, the left side and the right side of each."""
    for rule in rules:
        yield rule.name, notation.monomial(to_monomial(rule.left)), notation.element(to_terms(rule.right), order)
