"""What an engine is given, and what it does."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

from ...grammar.limits import Limits
from ..fields.field import Coefficient, Field
from ..free.order import Order
from ..free.rule import Rule
from ..free.word import Key, Terms, Words
from ..kernel.errors import Unable
from .central import CentralRelation
from .pair_rules import PairRules
from .plain import PlainEngine

Keyed = dict[Key, Coefficient]  # the terms of an element, or of a tensor


class RuleSet:
    """Rules that decrease an order, over a field."""

    def __init__(self, rules: Sequence[Rule], order: Order, field: Field, limits: Limits) -> None:
        self.order = order
        self.field = field
        self.limits = limits
        self.plain = PlainEngine(rules, order, limits)

    @cached_property
    def pairs(self) -> PairRules | None:
        """The rules as `PairRules`, or None if they do not have that shape."""
        return PairRules.of(self.plain) if self.order.weights else None


class Engine(Protocol):
    """A way to compute normal forms under one set of rules. It raises `Unable` for a job that it does not do."""

    def __init__(self, rules: RuleSet) -> None: ...

    @staticmethod
    def accepts(rules: RuleSet) -> bool: ...

    def product(self, factors: Sequence[Terms], relations: Sequence[CentralRelation]) -> Terms:
        """Return the normal form of a product of one or more normal forms, modulo the central relations."""
        return self.multiply(factors, relations, 0)

    def multiply(self, factors: Sequence[Keyed[Key]], relations: Sequence[CentralRelation], legs: int) -> Keyed[Key]:
        """Return the normal form of a product in the tensor power with this many legs, or with 0 in the algebra."""
        raise Unable

    def reduce(self, elements: Sequence[Words]) -> list[Words]:
        """Rewrite each element until no rule applies. The rules need not be confluent."""
        raise Unable
