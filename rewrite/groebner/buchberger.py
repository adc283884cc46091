"""Knuth-Bendix completion, which for algebras is Buchberger's algorithm without commutativity.

It is the reference for F4, serves without a compiler, and can tell how each of its rules came about.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ...grammar.errors import LimitError
from ...grammar.limits import Limits
from ..budget import Budget, spend
from ..engines.plain import PlainEngine
from ..fields.field import Coefficient, Field
from ..free.matcher import Matcher
from ..free.order import Order
from ..free.rule import Rule, orient
from ..free.word import Word, Words, combine
from ..progress import report
from .confluence import Ambiguity
from .result import Attempt, Problem, Useful, exceeded

_TERM_WORK = 3000  # the work for one term with a short coefficient
Source = Words | Rule | Ambiguity  # of an equation: a relation, a rule that was displaced, or two results of one word
Step = tuple[Rule, Word, int]


class RuleOrigin(NamedTuple):
    """How a rule arose: the equation of `source`, rewritten by `steps`, is `divisor` times that of the rule."""

    source: Source
    steps: list[Step]
    divisor: Coefficient


class Buchberger:
    """The state of one completion: the rules so far, and the relations and ambiguities that wait, by degree."""

    def __init__(
        self, relations: Iterable[Words], order: Order, field: Field, limits: Limits, useful: Useful | None = None
    ) -> None:
        self._useful = useful
        self.order = order
        self.field = field
        self.limits = limits
        self.engine = PlainEngine([], order, limits)
        self.origins: dict[str, RuleOrigin] = {}  # by the name of the rule, oldest first
        self._backwards = Matcher()
        self._serial = count()
        self._relations: list[tuple[int, int, Source]] = []
        self._ambiguities: list[tuple[int, int, Source]] = []
        for place, relation in enumerate(relations):
            if useful is None or place in useful.relations:
                self.add(relation)

    def add(self, relation: Words | Rule) -> None:
        degree = max(map(self.order.weight, self.equation(relation)), default=0)
        heappush(self._relations, (degree, next(self._serial), relation))

    def equation(self, source: Source) -> Words:
        """Return the element that a relation, a rule or an ambiguity sets to 0."""
        if isinstance(source, dict):
            return source
        one = self.field.one
        sides = ({source.left: one}, source.right) if isinstance(source, Rule) else source.sides()
        return combine(zip((one, -one), sides))

    def degrees(self, max_degree: int, known: int = 0) -> Iterator[int]:
        """Run the completion, and yield each new highest degree just before the work on it begins."""
        if known:
            for _ in self.degrees(0):
                pass
            self._ambiguities = sorted(entry for entry in self._ambiguities if entry[0] > known)
        highest = -1
        while True:
            due = self._ambiguities and self._ambiguities[0][0] <= max_degree
            queue = self._relations
            if due and (not queue or self._ambiguities[0] < queue[0]):
                queue = self._ambiguities
            if not queue:
                return
            if queue[0][0] > highest:
                yield (highest := queue[0][0])
            degree, _, source = heappop(queue)
            report(f"completing degree {degree}: rules", len(self.engine.rules))
            relation, steps = self._residue(source)
            if relation:
                self._adopt(relation, source, steps)

    def _residue(self, source: Source) -> tuple[Words, list[Step]]:
        """Return the equation of a source reduced by the rules, and the steps. A redundant ambiguity gives 0."""
        if isinstance(source, Ambiguity):
            gone = any(self.engine.rules.get(rule.left) is not rule for rule in (source.first, source.second))
            if gone or self.engine.match(source.word[1:-1]):  # a third left side splits it into shorter ones
                return {}, []
        relation = dict(self.equation(source))
        steps = list(self.engine.steps(relation))
        terms = 2 + sum(2 + len(rule.right) for rule, _, _ in steps)
        spend(terms * (_TERM_WORK + max(map(self.field.bits, relation.values()), default=0)))
        return relation, steps

    def _adopt(self, relation: Words, source: Source, steps: list[Step]) -> None:
        """Orient a relation as a new rule, queue the rules that it displaces, and queue its overlaps."""
        new, rules = orient(str(len(self.origins)), relation, self.order), self.engine.rules
        self.origins[new.name] = RuleOrigin(source, steps, relation[new.left])
        spend(_TERM_WORK * len(rules))
        alone, length = Matcher([new.left]), len(new.left)
        for left in [left for left in rules if len(left) > length and alone.first(left)]:
            self._backwards.remove(left[::-1])
            self.add(self.engine.remove(left))
        self.engine.add(new)
        if len(rules) > self.limits.rules:
            raise exceeded("rules", self.limits)
        found = [Ambiguity.of(new, rules[left], place) for left, place in self.engine.matcher.overlapping(new.left)]
        for left, place in self._backwards.overlapping(new.left[::-1]):
            found.append(Ambiguity.of(rules[left[::-1]], new, len(left) - len(new.left) + place))
        self._backwards.add(new.left[::-1])
        for ambiguity in (a for a in found if self._useful is None or a.word in self._useful.overlaps):
            heappush(self._ambiguities, (self.order.weight(ambiguity.word), next(self._serial), ambiguity))

    def is_confluent(self) -> bool:
        return not any(self._residue(source)[0] for _, _, source in sorted(self._ambiguities))

    def unfinished(self) -> list[Rule | Words]:
        """Return the rules, and the relations that have not been turned into rules yet."""
        waiting = (source for _, _, source in self._relations if not isinstance(source, Ambiguity))
        return [*self.engine.rules.values(), *waiting]

    def result(self, truncated: int | None) -> Attempt:
        engine = self.engine
        lefts = sorted(engine.rules, key=self.order.descending, reverse=True)
        rules = [Rule(f"r{i}", left, engine.normalize(engine.rules[left].right)) for i, left in enumerate(lefts, 1)]
        return Attempt(rules, truncated, [origin.divisor for origin in self.origins.values()])


def attempt(
    problem: Problem, until: Callable[[Buchberger], bool] | None = None, useful: Useful | None = None
) -> Attempt:
    """Complete the relations, or stop as soon as `until`, which is asked after each degree, is satisfied."""
    relations, order, field, max_degree, limits, known, checkpoint = problem
    run = Buchberger(relations, order, field, limits, useful)
    finished, saved = 0, list[Rule | Words]()
    try:
        with Budget() as work:
            for degree in run.degrees(max_degree, known):
                finished, saved = min(degree - 1, max_degree), run.unfinished()
                if until is not None and until(run):
                    return Attempt(truncated=finished)
                if work.spent >= checkpoint and known < finished and len(saved) == len(run.engine.rules):
                    return run.result(finished)
        finished, saved = max_degree, run.unfinished()
        if until is not None:
            return Attempt(truncated=max_degree - until(run))
        return run.result(None if run.is_confluent() else max_degree)
    except (LimitError, KeyboardInterrupt) as stop:
        if finished < 1 or until is not None:
            return Attempt(error=stop)
        # A relation of a higher degree can leave a rule of a lower one, whose overlaps are yet to be joined.
        rerun = Buchberger(map(run.equation, saved), order, field, limits)
        for _ in rerun.degrees(finished, finished * all(isinstance(source, Rule) for source in saved)):
            pass
        found = rerun.result(finished)
        return found._replace(divisors=[*found.divisors, *(o.divisor for o in run.origins.values())], error=stop)
