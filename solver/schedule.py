"""Decides which linear relations are solved when.

A method offers relations. They are matched to the unknowns, the cycles among them are condensed into blocks, and the
blocks are solved in topological order.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ..grammar.errors import QhaarError
from ..rewrite.fields.field import Coefficient
from ..rewrite.free.word import combine
from ..rewrite.progress import report, watched
from .group import QuantumGroup

if TYPE_CHECKING:
    import networkx


class LinearRelation(NamedTuple):
    """The sum of coefficient * unknown equals `constant`. `origin` says in words where it comes from."""

    terms: dict[Any, Coefficient]
    constant: Coefficient
    origin: Mapping[str, str]


class Method(Protocol):
    name: str
    group: QuantumGroup

    def relation(self, unknown: Any) -> LinearRelation:
        """The relation that the method adds to its pool on account of this unknown."""

    def order(self, unknown: Any) -> int: ...


class Schedule:
    """What the targets need, apart from what is `known`.

    `graph` has an edge from each unknown to those whose relation holds it. `blocks` are in an order to solve them in.
    """

    def __init__(self, method: Method, targets: Iterable[Hashable], known: Mapping[Any, Coefficient]) -> None:
        import networkx

        self.method = method
        self.values = dict(known)
        wanted = [target for target in targets if target not in known]
        unknowns = list(wanted)
        pool: list[LinearRelation] = []
        met = {*wanted, *known}
        for unknown in unknowns:
            report("deriving relations", len(pool), len(unknowns))
            method.group.limits.require("table", len(unknowns), "the number of unknowns")
            pool.append(method.relation(unknown))
            unknowns += [other for other in pool[-1].terms if other not in met]
            met.update(pool[-1].terms)
        self.relations = self._match(unknowns, pool, known)
        graph: networkx.DiGraph[Any] = networkx.DiGraph()
        graph.add_nodes_from(unknowns)
        for unknown, relation in self.relations.items():
            graph.add_edges_from((other, unknown) for other in relation.terms if other != unknown and other in graph)
        needed = {node for layer in networkx.bfs_layers(graph.reverse(copy=False), wanted) for node in layer}
        graph.remove_nodes_from([node for node in unknowns if node not in needed])
        self.graph = graph
        self.blocks = _blocks(graph)

    @staticmethod
    def _match(unknowns: list[Any], pool: list[LinearRelation], known: Mapping[Any, Any]) -> dict[Any, LinearRelation]:
        import networkx

        place = {unknown: len(pool) + index for index, unknown in enumerate(unknowns)}
        incidence: networkx.Graph[int] = networkx.Graph()
        incidence.add_nodes_from(range(2 * len(pool)))
        for index, (unknown, relation) in enumerate(zip(unknowns, pool)):
            # The search tries neighbours in this order, so a relation keeps its own unknown if it can.
            held = sorted((other for other in relation.terms if other not in known), key=lambda other: other != unknown)
            incidence.add_edges_from((index, place[other]) for other in held)
        matching = networkx.bipartite.hopcroft_karp_matching(incidence, range(len(pool)))
        if len(matching) < 2 * len(pool):
            raise _singular()
        return {unknown: pool[matching[place[unknown]]] for unknown in unknowns}

    def solve(self) -> dict[Any, Coefficient]:
        for block in watched("solving", self.blocks):
            if block[0] not in self.values:
                self.values.update(solve_block([self.relations[unknown] for unknown in block], block, self.values))
        return self.values


def _blocks(graph: networkx.DiGraph[Any]) -> list[list[Any]]:
    import networkx

    condensed = networkx.condensation(graph)
    members = {block: sorted(data["members"]) for block, data in condensed.nodes(data=True)}
    return [
        members[b]
        for stage in networkx.topological_generations(condensed)
        for b in sorted(stage, key=members.__getitem__)
    ]


def solve_block(
    relations: Sequence[LinearRelation], unknowns: Sequence[Any], values: Mapping[Any, Coefficient]
) -> dict[Any, Coefficient]:
    """Gaussian elimination. A row is a linear form that vanishes, with its constant term under None."""
    rows = []
    for relation in relations:
        row = {unknown: relation.terms[unknown] for unknown in unknowns if unknown in relation.terms}
        solved = (scale * values[other] for other, scale in relation.terms.items() if other not in row)
        if constant := sum(solved, -relation.constant):
            row[None] = constant
        rows.append(row)
    pivots = []
    for unknown in unknowns:
        pivot = min((row for row in rows if unknown in row), key=len, default=None)
        if pivot is None:
            raise _singular()
        pivots.append((unknown, pivot))
        one = pivot[unknown] ** 0
        rows = [
            combine([(one, row), (-row[unknown] / pivot[unknown], pivot)]) if unknown in row else row
            for row in rows
            if row is not pivot
        ]
    solution: dict[Any, Coefficient] = {}
    for unknown, row in reversed(pivots):
        later = (
            scale if other is None else scale * solution[other] for other, scale in row.items() if other != unknown
        )
        solution[unknown] = -sum(later, row[unknown] * 0) / row[unknown]
    return solution


def _singular() -> QhaarError:
    return QhaarError("the relations of this method do not determine the values at this q", fix="use --method ladder")
