"""Knuth-Bendix completion, which for algebras is Buchberger's algorithm without commutativity."""

from __future__ import annotations

from collections.abc import Iterable
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ...grammar.limits import Limits
from ..engines.plain import PlainEngine
from ..fields.field import Coefficient, Field
from ..free.order import Order
from ..free.rule import Rule, orient
from ..free.word import Words, combine
from ..progress import report
from .confluence import Ambiguity, overlaps


class Completion(NamedTuple):
    rules: list[Rule]  # reduced, by ascending left side
    truncated: int | None  # the degree up to which all ambiguities join, if some beyond it do not
    divisors: list[Coefficient]  # what was divided by, and so assumed not to be zero


def complete(relations: Iterable[Words], order: Order, field: Field, max_degree: int, limits: Limits) -> Completion:
    """Each relation is an element that is to be zero. Ambiguities of more than `max_degree` give no new rules."""
    engine = PlainEngine([], order, limits)
    one, serial = field.one, count()
    queue: list[tuple[int, int, Words | Ambiguity]] = []
    postponed: list[Ambiguity] = []
    divisors: dict[Coefficient, None] = {}

    def push(relation: Words) -> None:
        heappush(queue, (max(map(order.weight, relation), default=0), next(serial), relation))

    def residue(ambiguity: Ambiguity) -> Words:
        if any(engine.rules.get(rule.left) is not rule for rule in (ambiguity.first, ambiguity.second)):
            return {}
        return engine.normalize(combine(zip((one, -one), ambiguity.sides())))

    for relation in relations:
        push(relation)
    while queue:
        degree, _, item = heappop(queue)
        report(f"completing degree {degree}: rules", len(engine.rules))
        relation = residue(item) if isinstance(item, Ambiguity) else engine.normalize(item)
        if not relation:
            continue
        new = orient("", relation, order)
        if field.rational(relation[new.left]) is None:
            divisors[relation[new.left]] = None
        size = len(new.left)
        for left in [w for w in engine.rules if any(w[i : i + size] == new.left for i in range(len(w) - size + 1))]:
            push(combine([(one, {left: one}), (-one, engine.rules.pop(left).right)]))
        engine.add(new)
        limits.require("rules", len(engine.rules), "the number of rules")
        for other in engine.rules.values():
            for ambiguity in (*overlaps(new, other), *(overlaps(other, new) if other is not new else ())):
                if (weight := order.weight(ambiguity.word)) <= max_degree:
                    heappush(queue, (weight, next(serial), ambiguity))
                else:
                    postponed.append(ambiguity)
    postponed.sort(key=lambda ambiguity: order.weight(ambiguity.word))
    truncated = max_degree if any(map(residue, postponed)) else None
    lefts = sorted(engine.rules, key=order.descending, reverse=True)
    rules = [Rule(f"r{i}", left, engine.normalize(engine.rules[left].right)) for i, left in enumerate(lefts, 1)]
    return Completion(rules, truncated, list(divisors))
