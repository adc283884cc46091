"""Completion by the kernel of relations between two words, as groups and monoids have. The result is certain."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import spend
from ..engines.memory import out_of_memory
from ..free.rule import Rule
from ..free.word import Words
from ..kernel import _monoid
from ..progress import report
from .result import ENDLESS, Attempt, Problem, exceeded


def accepts(relations: Sequence[Words]) -> bool:
    return all([*words.values()] in ([1, -1], [-1, 1], []) for words in relations)


def attempt(problem: Problem) -> Attempt:
    """Complete the relations. If that is cut short, the degrees that were finished are kept."""
    relations, order, field, max_degree, limits, known, checkpoint = problem
    charged = 0

    def pause(degree: int, rules: int, effort: int) -> None:
        nonlocal charged
        charged, earlier = effort, charged
        spend(effort - earlier)
        if rules > limits.rules or rules > limits.terms:
            raise exceeded("rules" if rules > limits.rules else "terms", limits)
        report(f"completing degree {degree + 1}: rules", rules)

    equations = [(first, second) for first, second in filter(None, relations)]
    eliminated = [letter in order.eliminated for letter in range(len(order.weights))]
    letters = order.weights, eliminated, order.name == "counting"
    degrees = known, min(max_degree, ENDLESS)
    pairs, reached, is_confluent, stop = _monoid.complete(equations, *letters, *degrees, checkpoint, pause)
    rules = [Rule(f"r{number}", left, {right: field.one}) for number, (left, right) in enumerate(pairs, 1)]
    error = out_of_memory() if isinstance(stop, MemoryError) else stop
    return Attempt(rules, None if is_confluent else reached, error=error, method="exact")
