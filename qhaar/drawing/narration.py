"""The schedule of a Haar value or of a whole order, with names: as a graph, and as an explanation."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Protocol, Self

from ..grammar.errors import QhaarError
from ..output.document import Block, Context, Document, Lines
from ..output.notations.latex import Latex
from ..output.notations.text import Text
from ..output.printer import Printer
from ..rewrite.fields.field import Coefficient
from ..rewrite.progress import watched
from ..solver.derivation import Derivation
from ..solver.schedule import Label

if TYPE_CHECKING:
    import networkx


class Unknown(Protocol):
    """An unknown of a schedule. Each method has its own kind, which can be hashed and sorted."""

    def __lt__(self, other: Self, /) -> bool: ...


class Narration:
    """The derivation of a Haar value or of a whole order, with its unknowns and relations spelt for people."""

    def __init__(self, derivation: Derivation, expression: str = "") -> None:
        self.derivation, self.expression = derivation, expression
        self.presentation = presentation = derivation.presentation
        self.schedule, self.order, self.combination = derivation.schedule, derivation.order, derivation.combination
        names = presentation.alphabet.short
        self.text, self.latex = Text(presentation.field, names), Latex(presentation.field, names)

    @cached_property
    def values(self) -> dict[Unknown, Coefficient]:
        return self.schedule.solve()

    def name(self, unknown: Unknown, notation: Text) -> str:
        return _typeset(self.derivation.name(unknown), notation)

    @cached_property
    def stages(self) -> list[list[list[Unknown]]]:
        """The blocks of each stage. A block needs one of the stage before it, and none of a later one."""
        stages: list[list[list[Unknown]]] = []
        depth: dict[Unknown, int] = {}
        for block in self.schedule.blocks:
            if self.order is None or self.derivation.level(block[0]) == self.order:
                stage = max((depth[other] + 1 for other in self._needs(block) if other in depth), default=0)
                depth |= dict.fromkeys(block, stage)
                stages += [[] for _ in range(stage + 1 - len(stages))]
                stages[stage].append(block[::-1])
        return stages

    def _needs(self, block: list[Unknown]) -> list[Unknown]:
        return sorted({other for unknown in block for other in self.schedule.graph.predecessors(unknown)} - {*block})

    def relation(self, unknown: Unknown, notation: Text) -> str:
        """Return the text of the linear relation that is matched to an unknown."""
        terms, constant, _ = self.schedule.relations[unknown]
        order = sorted(terms, key=lambda other: (other == unknown, self.derivation.level(other), other), reverse=True)
        parts = (notation.term(terms[other], f"h({self.name(other, notation)})", factor=True) for other in order)
        return f"{notation.sum(parts)} = {notation.scalar(constant)}"

    def equation(self, unknown: Unknown, notation: Text) -> str:
        """Return the text h(x) = value for an unknown x."""
        return f"h({self.name(unknown, notation)}) = {notation.scalar(self.values[unknown])}"

    def origin(self, unknown: Unknown, notation: Text) -> str:
        """Say in words where the relation of an unknown comes from."""
        origin = self.schedule.relations[unknown].origin
        if "step" in origin:
            return str(origin["step"])
        bases = {key: notation.in_prose(_typeset(part, notation)) for key, part in origin.items() if key != "section"}
        if "determinant" in origin:
            source = f"determinant times {bases['determinant']}"
        else:
            source = f"equation basis {bases['equation']}, comparing basis {bases['comparing']}"
        return f"{source} (section {origin['section']})" if "section" in origin else source

    def graph(self, *, formulas: bool = True) -> networkx.DiGraph[str]:
        """Return the dependency graph, with the relation and value of each node if `formulas` is set.

        It is acyclic: the members of a block have no edges between them, and each needs all that the block needs.
        """
        import networkx

        graph: networkx.DiGraph[str] = networkx.DiGraph(format=1, method=self.derivation.method)
        graph.graph |= {"n": self.presentation.sizes["n"]} if "n" in self.presentation.sizes else {}
        graph.graph |= {} if self.order is None else {"order": self.order}
        graph.graph["algebra"] = self.presentation.name
        if fixed := self.presentation.fixed:
            graph.graph["parameters"] = ", ".join(f"{name} = {value}" for name, value in fixed.items())
        if self.order is None:
            graph.graph |= {"expression": self.expression, "value": self.text.scalar(self.value)}
        blocks = [(stage, block) for stage, members in enumerate(self.stages, 1) for block in members]
        names: dict[Unknown, str] = {}
        for number, (stage, block) in enumerate(watched("naming", blocks), 1):
            needs = [names[other] for other in self._needs(block) if other in names]
            for unknown in block:
                name = names[unknown] = self.name(unknown, self.text)
                graph.add_node(name, order=self.derivation.level(unknown), stage=stage, block=number)
                origin = self.schedule.relations[unknown].origin
                graph.nodes[name].update({key: _typeset(part, self.text) for key, part in origin.items()})
                graph.nodes[name].update(solved_by=self.origin(unknown, self.text))
                if formulas:
                    value = self.text.scalar(self.values[unknown])
                    graph.nodes[name].update(relation=self.relation(unknown, self.text), value=value)
                graph.add_edges_from((other, name) for other in needs)
        return graph

    @property
    def value(self) -> Coefficient:
        terms = (scale * self.values[unknown] for unknown, scale in self.combination.items())
        return sum(terms, self.presentation.field.zero)


class ExplanationDocument(Document):
    """The derivation of a Haar value: relation by relation, and last the value."""

    title = "--explain"

    def __init__(self, narration: Narration) -> None:
        self._narration = narration
        self.context = Context(narration.presentation.field, narration.presentation.alphabet)

    def lines(self, printer: Printer[Text]) -> Lines:
        narration, notation, style = self._narration, printer.notation, printer.style
        if style.q_integers or style.series is not None or style.digits is not None:
            raise QhaarError("--explain shows exact values", fix="leave out --factor, --series and --digits")
        terms = sorted(narration.combination.items(), reverse=True)
        yield Block("prose", f"{narration.derivation.heading}:")
        yield Block("display", notation.combination([(narration.name(x, notation), c) for x, c in terms]), 4)
        for number, blocks in enumerate(narration.stages, 1):
            for block in blocks:
                together = f", {len(block)} relations solved together" if len(block) > 1 else ""
                yield Block("prose", f"\nStage {number}{together}.")
                for unknown in block:
                    yield Block("prose", f"By {narration.origin(unknown, notation)}:", 2)
                    yield Block("display", narration.relation(unknown, notation), 4)
                yield Block("prose", "So", 2)
                for unknown in block:
                    yield Block("display", narration.equation(unknown, notation), 4)
        yield Block("prose", "\nThe Haar value:")
        yield Block("display", notation.scalar(narration.value), 4)


def _typeset(label: Label, notation: Text) -> str:
    return notation.standard(label) if isinstance(label, str) else notation.monomial(label)
