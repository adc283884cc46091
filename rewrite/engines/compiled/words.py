"""The plain engine with its inner loop in the kernel: left sides of any length, over any field."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

from ...free.word import Key, Words
from ...kernel import _words
from ...kernel.errors import Unable
from ..central import CentralRelation
from ..engine import Engine, Keyed, RuleSet
from .border import call, on_pause, packing_for, spend_on_rows
from .packing import Demand, PackedProduct, Packing, Row

_MOST_LETTERS = 1 << 16
_MOST_MOVES = 1 << 26  # in the table of the automaton


class CompiledWordEngine(Engine):
    def __init__(self, rules: RuleSet) -> None:
        self._rules = rules

    @staticmethod
    def accepts(rules: RuleSet) -> bool:
        lefts, letters = rules.plain.rules, len(rules.order.weights)
        beginnings = min(sum(map(len, lefts)), 1 + letters) if rules.pairs else 1 + sum(len(left) - 1 for left in lefts)
        return 0 < letters < _MOST_LETTERS and () not in lefts and beginnings * letters < _MOST_MOVES

    @cached_property
    def _packing(self) -> Packing:
        rules = self._rules
        rights = [rule.right for rule in rules.plain.rules.values()]
        skews = [value for right in rights if len(right) == 1 for value in right.values()]
        values = [value for right in rights for value in right.values()]
        packing = packing_for(Demand(rules.field, rules.limits, skews, values, cancels=True))
        assert packing is not None  # the last one takes any field
        return packing

    @cached_property
    def _kernel(self) -> tuple[object, list[Words]]:
        """The kernel for these rules, and their right sides in the order in which it numbers them."""
        plain = self._rules.plain
        moves, lefts = plain.matcher.automaton(len(self._rules.order.weights))
        return _words.create(self._packing.ring, moves, [*map(len, lefts)]), [plain.rules[left].right for left in lefts]

    @property
    def memo_bytes(self) -> int:
        return _words.memo_bytes(self._kernel[0])

    def multiply(self, factors: Sequence[Keyed[Key]], relations: Sequence[CentralRelation], legs: int) -> Keyed[Key]:
        if relations or self._rules.pairs is not None:  # exponent vectors are the better form, even in Python
            raise Unable
        job = PackedProduct(self._packing, factors)
        rows = self._run("multiplying", len(factors), job.elements, job.schedule, legs)
        spend_on_rows(rows, len(factors))
        return self._packing.unpack(rows, job.common)

    def reduce(self, elements: Sequence[Words]) -> list[Words]:
        packed = [*map(self._packing.pack, elements)]
        results = self._run("reducing", len(elements), [rows for rows, _ in packed], None, 0)
        spend_on_rows([row for rows in results for row in rows], 1)
        return [self._packing.unpack(rows, common) if rows else {} for rows, (_, common) in zip(results, packed)]

    def _run(self, task: str, total: int, elements: Sequence[list[Row]], schedule: list[int] | None, legs: int) -> Any:
        kernel, rights = self._kernel

        def right_side(number: int) -> list[Row]:
            return self._packing.rule(rights[number])

        tell = partial(on_pause, task, total)
        return call(_words.run, self._rules.limits, kernel, elements, schedule, legs, right_side, tell)
