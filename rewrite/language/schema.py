"""The instances of rules, relations and weights whose left sides have index variables."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import prod

from ...grammar import tree
from ...grammar.errors import QhaarError, located
from ...grammar.tree import Node, Statement
from ..algebra.system import free_words
from ..evaluation.evaluate import Evaluator
from ..evaluation.integers import Variables
from ..free.alphabet import Alphabet
from ..free.formal import Letter
from ..free.order import Order
from ..free.rule import Rule, orient
from ..free.word import combine


def instances(left: Node, clauses: list[Node], evaluator: Evaluator, alphabet: Alphabet) -> Iterator[Variables]:
    """An index variable without a loop takes every value that keeps the generators of the left side in range."""
    presentation, integers = evaluator.presentation, evaluator.integers
    nodes = [node for root in (left, *clauses) for node in tree.walk(root)]
    taken = {node.variable for node in nodes if isinstance(node, tree.Loop)} | {
        *presentation.sizes,
        *presentation.numbers,
    }
    letters = [
        node for node in tree.walk(left) if isinstance(node, tree.Indexed) and node.name in presentation.families
    ]
    domains: dict[str, set[int]] = {}
    shifted = []  # the letters with an index such as i + 1, which may leave its range
    for letter in letters:
        members = [indices for name, indices in alphabet.generators if name == letter.name]
        names = [*letter.packed] or [index.name if isinstance(index, tree.Name) else "0" for index in letter.indices]
        free = [(place, name) for place, name in enumerate(names) if name not in taken and not name.isdigit()]
        for place, name in free:
            taken_here = {indices[place] for indices in members if place < len(indices)}
            domains[name] = domains.get(name, taken_here) & taken_here
        is_box = len(members) == prod(len(set(column)) for column in zip(*members))
        if not letter.packed and (len(free) < len(names) or not is_box):
            shifted.append(letter)
    shifted = [letter for letter in shifted if {getattr(n, "name", "") for n in tree.walk(letter)} & domains.keys()]
    evaluator.limits.require("rules", prod(map(len, domains.values())), "the number of instances to try", left.span)
    for values in product(*map(sorted, domains.values())):
        for variables in integers.loops(clauses, dict(zip(domains, values))):
            keys = ((letter.name, tuple(integers.integer(i, variables) for i in letter.indices)) for letter in shifted)
            if all(key in alphabet.place for key in keys):
                yield variables


def rules_of(statement: Statement, evaluator: Evaluator, alphabet: Alphabet, order: Order) -> Iterator[Rule]:
    name = statement.label or f"line {statement.span.line}"
    one = evaluator.field.one
    for count, variables in enumerate(instances(statement.parts[0], statement.clauses, evaluator, alphabet), 1):
        with located(statement.span):
            evaluator.limits.require("rules", count, "the number of instances")
            sides = (evaluator.element(side, variables) for side in statement.parts)
            left, right = (free_words(side, alphabet, one, evaluator.limits) for side in sides)
        if statement.keyword == "relation":
            if difference := combine([(one, left), (-one, right)]):
                yield orient(name, difference, order, statement.span)
        elif len(left) == 1:
            ((word, scale),) = left.items()
            yield Rule(name, word, combine([(1 / scale, right)]), statement.span)
        else:
            raise QhaarError(
                "the left side of a rule must be one word",
                statement.parts[0].span,
                "write 'relation LHS = RHS', which qhaar orients",
            )


def weights_of(statement: Statement, evaluator: Evaluator, alphabet: Alphabet) -> Iterator[tuple[int, int]]:
    """Each generator that the statement names, with its weight."""
    for head, value in zip(statement.parts[::2], statement.parts[1::2]):
        for variables in instances(head, statement.clauses, evaluator, alphabet):
            letter, weight = evaluator.value(head, variables), evaluator.integers.integer(value, variables)
            if not isinstance(letter, Letter):
                raise QhaarError("only a generator has a weight", head.span, "name a generator")
            if weight < 1:
                raise QhaarError("a weight must be at least 1", value.span, "give a positive whole number")
            yield alphabet.place[letter.generator], weight
