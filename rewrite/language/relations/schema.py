"""The instances of a statement whose left side has index variables."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import prod

from ....grammar import tree
from ....grammar.tree import Node
from ...evaluation.evaluator import Evaluator
from ...evaluation.integers import Variables
from ...free.alphabet import Alphabet


def instances(left: Node, clauses: list[Node], evaluator: Evaluator, alphabet: Alphabet) -> Iterator[Variables]:
    """An index variable without a loop takes every value that keeps the generators of the left side in range.

    Too many are refused by the call, before any is made.
    """
    integers, entries = evaluator.integers, evaluator.scope.vocabulary.entries.values()
    nodes = [node for root in (left, *clauses) for node in tree.walk(root)]
    taken = {node.variable for node in nodes if isinstance(node, tree.Loop)}
    taken |= {entry.name for entry in entries if not (entry.element or entry.weak or entry.arity or entry.called)}
    letters = [node for node in tree.walk(left) if isinstance(node, tree.Indexed) and _generates(node.name, evaluator)]
    domains: dict[str, set[int]] = {}
    inner = {node.variable for node in tree.walk(left) if isinstance(node, tree.Loop)}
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


def _generates(name: str, evaluator: Evaluator) -> bool:
    """Whether it names a family of generators, which may be empty."""
    return any(declaration.body is None for declaration in evaluator.scope.declarations(name))
