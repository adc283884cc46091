"""Decides which linear relations are solved when.

A method offers relations. They are matched to the unknowns, the cycles among them are condensed into blocks, and the
blocks are solved in topological order.
"""

from __future__ import annotations

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ..grammar.errors import QhaarError
from ..grammar.limits import Limits
from ..rewrite.budget import spend
from ..rewrite.fields.echelon import Echelon
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.free.word import Runs
from ..rewrite.progress import report, watched

if TYPE_CHECKING:
    import networkx


Label = Runs | str  # a word in the generators, or text


Values = dict[Any, Coefficient]  # by unknown
_SINGULAR = "the relations of this method do not determine the values at this q"


class Singular(QhaarError):
    """Raised if the relations have no solution, or several."""


class LinearRelation(NamedTuple):
    """The sum of coefficient * unknown equals `constant`. `origin` says in words where it comes from."""

    terms: dict[Any, Coefficient]
    constant: Coefficient
    origin: Mapping[str, Label]


class Relations(Protocol):
    """A source of linear relations for the scheduler."""

    limits: Limits

    def relation(self, unknown: Any) -> LinearRelation:
        """Return the relation that the method adds to its pool for this unknown."""


class Schedule:
    """The relations that determine the targets from the `known` values, and the order in which to solve them.

    `graph` has an edge from each unknown to those whose relation holds it. `blocks` are in an order to solve them in.
    """

    def __init__(self, method: Relations, targets: Iterable[Hashable], known: Mapping[Any, Coefficient]) -> None:
        import networkx

        self.values = dict(known)
        wanted = [target for target in targets if target not in known]
        unknowns = list(wanted)
        pool: list[LinearRelation] = []
        met = {*wanted, *known}
        for unknown in unknowns:
            report("deriving relations", len(pool), len(unknowns))
            method.limits.require("table", len(unknowns), "the number of unknowns")
            spend(100_000)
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
        condensed = networkx.condensation(graph)
        self.blocks: list[list[Any]] = []
        for stage in networkx.topological_generations(condensed):
            self.blocks += sorted(sorted(condensed.nodes[block]["members"]) for block in stage)

    @staticmethod
    def _match(unknowns: list[Any], pool: list[LinearRelation], known: Container[object]) -> dict[Any, LinearRelation]:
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
            raise Singular(_SINGULAR, fix="use --method ladder")
        return {unknown: pool[matching[place[unknown]]] for unknown in unknowns}

    def solve(self) -> Values:
        for block in watched("solving", self.blocks):
            if block[0] not in self.values:
                spend(50_000 * len(block) ** 2)
                self.values.update(solve_block([self.relations[unknown] for unknown in block], block, self.values))
        return self.values


class Solutions:
    """A cache of the values that the schedules of one method have solved, within the limit `memo`."""

    def __init__(self, field: Field, limits: Limits) -> None:
        self._field, self._limits = field, limits
        self.known: Values = {}

    def of(self, method: Relations, targets: Iterable[Any]) -> Values:
        wanted = list(targets)
        values = Schedule(method, wanted, self.known).solve()
        size = sum(200 + self._field.bits(value) // 8 for value in values.values())
        self.known = values if size < self._limits.memo << 20 else {}
        return {target: values[target] for target in wanted}


def solve_block(relations: Sequence[LinearRelation], unknowns: Sequence[Any], values: Values) -> Values:
    """Solve as many relations as unknowns, given the `values` of everything else in them."""
    inside, echelon = set(unknowns), Echelon()
    for relation in sorted(relations, key=lambda relation: len(relation.terms)):
        row = {unknown: scale for unknown, scale in relation.terms.items() if unknown in inside}
        solved = (scale * values[other] for other, scale in relation.terms.items() if other not in row)
        side = -sum(solved, -relation.constant)
        if len(inside) == 1 and row:
            return {unknowns[0]: side / row[unknowns[0]]}
        if echelon.add(row, {(): side} if side else {}) is not None:
            raise Singular(_SINGULAR, fix="use --method ladder")
    zero = relations[0].constant * 0
    return {unknown: side.get((), zero) for unknown, (_, side) in echelon.solved().items()}
