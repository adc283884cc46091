"""Statements whose left sides have index variables: as data, and unrolled to their instances."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import prod
from typing import NamedTuple

from ....grammar import statements, tree
from ....grammar.errors import Span, located
from ....grammar.names import Vocabulary
from ....grammar.statements import Statement
from ....grammar.tree import Node
from ...affine import Affine
from ...evaluation.declarations import is_generator
from ...evaluation.evaluator import Evaluator
from ...evaluation.integers import Variables
from ...free.alphabet import Alphabet
from ...free.formal import Formal
from ..names.rulefile import RuleFile
from ..names.scope import Scopes


class Schema(NamedTuple):
    """A rule or a relation that stands for one equation for each value of its index variables.

    Its `clauses` are the loops and the conditions on those. Reading it unrolls nothing, so that n may be symbolic.
    """

    name: str
    is_rule: bool
    left: Node
    right: Node
    clauses: list[Node]
    file: RuleFile
    span: Span

    @staticmethod
    def of(file: RuleFile, statement: Statement) -> Schema:
        assert isinstance(statement, statements.RuleStatement | statements.Relation)
        name, is_rule = statement.label or f"line {statement.span.line}", not isinstance(statement, statements.Relation)
        return Schema(name, is_rule, statement.left, statement.right, statement.clauses, file, statement.span)

    def variables(self) -> list[str]:
        """Return those of its loops, and the names that stand as indices on its left side and mean nothing else."""
        taken = _looped(self.left) | _scalars(self.file.vocabulary)
        indices = (i for node in tree.walk(self.left) if isinstance(node, tree.Indexed) for i in node.indices)
        free = [i.name for i in indices if isinstance(i, tree.Name) and i.name not in taken]
        return [*dict.fromkeys([clause.variable for clause in self.clauses if isinstance(clause, tree.Loop)] + free)]

    def sides(self, scopes: Scopes) -> tuple[Formal, Formal]:
        """Return its two sides, whose indices are affine in its variables. No coefficient may need their values."""
        evaluator, symbols = scopes.free(self.file), {name: Affine({name: 1}) for name in self.variables()}
        evaluator.has_free_indices = True
        with located(self.span):
            return evaluator.element(self.left, symbols), evaluator.element(self.right, symbols)


def _looped(*roots: Node) -> set[str]:
    """Return the variables of the loops in some trees."""
    return {node.variable for root in roots for node in tree.walk(root) if isinstance(node, tree.Loop)}


def _scalars(vocabulary: Vocabulary) -> set[str]:
    return {e.name for e in vocabulary.entries.values() if not (e.element or e.weak or e.arity or e.called)}


def instances(left: Node, clauses: list[Node], evaluator: Evaluator, alphabet: Alphabet) -> Iterator[Variables]:
    """Return the values of the variables for each instance of a statement.

    An index variable without a loop takes every value that keeps the generators of the left side in range. Too many
    instances are refused by the call, before any is made.
    """
    integers = evaluator.integers
    taken = _looped(left, *clauses) | _scalars(evaluator.scope.vocabulary)
    indexed = [node for node in tree.walk(left) if isinstance(node, tree.Indexed)]
    letters = [node for node in indexed if is_generator(evaluator.scope, node.name)]
    domains: dict[str, set[int]] = {}
    inner = _looped(left)
    shifted = []  # the letters with an index such as i + 1, which may leave its range
    for letter in letters:
        members = alphabet.families.get(letter.name, [])
        names = [*letter.packed] or [index.name if isinstance(index, tree.Name) else "0" for index in letter.indices]
        free = [(place, name) for place, name in enumerate(names) if name not in taken and not name.isdigit()]
        for place, name in free:
            taken_here = {indices[place] for indices in members if place < len(indices)}
            domains[name] = domains.get(name, taken_here) & taken_here
        is_box = len(members) == prod(len(set(column)) for column in zip(*members))
        if not letter.packed and (len(free) < len(names) or not is_box):
            shifted.append((members, letter.indices))
    ranges = []  # the indices that are known before the loops inside the left side turn, and the values they may take
    for members, indices in shifted:
        mentioned = [{getattr(node, "name", "") for node in tree.walk(index)} for index in indices]
        places = [place for place, names in enumerate(mentioned) if not names & inner]
        if any(mentioned[place] & domains.keys() for place in places):
            allowed = {tuple(member[place] for place in places) for member in members if len(member) == len(indices)}
            ranges.append(([indices[place] for place in places], allowed))
    evaluator.limits.require("rules", prod(map(len, domains.values())), "the number of instances to try", left.span)
    return (
        variables
        for values in product(*map(sorted, domains.values()))
        for variables in integers.loops(clauses, dict(zip(domains, values)))
        if all(tuple(integers.integer(i, variables) for i in indices) in allowed for indices, allowed in ranges)
    )
