"""What the names of an algebra stand for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ...grammar import tree
from ...grammar.errors import QhaarError, Source, shorten
from ...grammar.names import Vocabulary
from ...grammar.rulefile import Line
from ...grammar.tree import Node, Statement
from ..evaluation.integers import Integers, Variables
from ..free.alphabet import spell as spell
from ..free.formal import Generator


@dataclass(eq=False)
class Module:
    """One rule file. `overrides` are the parameters that `use ... with` replaces in it, in its parent's terms."""

    source: Source
    lines: list[Line]
    shipped: bool
    parent: Module | None = None
    used: list[tuple[Line, Module]] = field(default_factory=list)
    overrides: dict[str, Node] = field(default_factory=dict)
    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    statements: list[Statement] = field(default_factory=list)

    @cached_property
    def closure(self) -> list[Module]:
        """The files that it builds on, each once and before its users, and then itself."""
        return list(dict.fromkeys([m for _, module in self.used for m in module.closure] + [self]))


class Declaration(NamedTuple):
    """A head such as x[i,j] with the clauses that say which indices it covers, and its value unless it generates."""

    head: tree.Name | tree.Indexed
    clauses: list[Node]
    module: Module
    body: Node | None = None

    @property
    def indices(self) -> list[Node]:
        return self.head.indices if isinstance(self.head, tree.Indexed) else []

    def match(self, indices: tuple[int, ...], integers: Integers) -> Variables | None:
        """The values of its variables, if it covers these indices."""
        if len(indices) != len(self.indices):
            return None
        loops = {clause.variable for clause in self.clauses if isinstance(clause, tree.Loop)}
        given = {
            node.name: index
            for node, index in zip(self.indices, indices)
            if isinstance(node, tree.Name) and (node.name in loops or node.name not in integers.sizes)
        }
        for variables in integers.loops(self.clauses, given, given):
            if tuple(integers.integer(node, variables) for node in self.indices) == indices:
                return variables
        return None

    def members(self, integers: Integers) -> Iterator[Generator]:
        for variables in integers.loops(self.clauses, {}):
            yield self.head.name, tuple(integers.integer(node, variables) for node in self.indices)

    def describe(self) -> str:
        last = self.clauses[-1].span if self.clauses else self.head.span
        whole = self.head.span.to(last).text if self.body is None else self.head.span.text
        return shorten(" ".join(whole.split()), 80)


def cuts(node: tree.Indexed, arity: int, variables: Variables, integers: Integers) -> list[tuple[int, ...]]:
    """The ways to read packed indices, such as those of x11 or x_{ij}."""
    text = node.packed
    if not text.isdigit():
        pieces = [text] if arity == 1 else list(text)
        if len(pieces) == arity and all(p.isdigit() or p in variables or p in integers.sizes for p in pieces):
            nodes = [tree.Number(node.span, p) if p.isdigit() else tree.Name(node.span, p) for p in pieces]
            return [tuple(integers.integer(piece, variables) for piece in nodes)]
        raise QhaarError(f"cannot read '{shorten(text)}' as {arity} indices", node.span, "put commas between them")
    readings: list[tuple[tuple[int, ...], str]] = [((), text)] if len(text) <= 24 and text.isascii() else []
    for _ in range(arity):
        readings = [
            ((*done, int(rest[:size])), rest[size:])
            for done, rest in readings[:1000]
            for size in range(1, (1 if rest.startswith("0") else len(rest)) + 1)
        ]
    return [done for done, rest in readings if not rest]
