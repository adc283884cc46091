"""The schedule of a Haar value or of a whole order, with names: as a graph, and as an explanation."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..output import latex
from ..output.notations.latex import Latex
from ..output.notations.text import Text
from ..rewrite.fields.field import Coefficient
from ..rewrite.progress import watched
from ..solver.derivation import Derivation
from ..solver.schedule import Label

if TYPE_CHECKING:
    import networkx


class Narration:
    def __init__(self, derivation: Derivation, expression: str = "") -> None:
        self.derivation, self.expression = derivation, expression
        self.presentation = presentation = derivation.presentation
        self.schedule, self.order, self.combination = derivation.schedule, derivation.order, derivation.combination
        names = presentation.alphabet.short
        self.text, self.latex = Text(presentation.field, names), Latex(presentation.field, names)

    @cached_property
    def values(self) -> dict[Any, Coefficient]:
        return self.schedule.solve()

    def name(self, unknown: Any, notation: Text) -> str:
        return _typeset(self.derivation.name(unknown), notation)

    @cached_property
    def stages(self) -> list[list[list[Any]]]:
        """The blocks of each stage. A block needs one of the stage before it, and none of a later one."""
        stages: list[list[list[Any]]] = []
        depth: dict[Any, int] = {}
        for block in self.schedule.blocks:
            if self.order is None or self.derivation.level(block[0]) == self.order:
                stage = max((depth[other] + 1 for other in self._needs(block) if other in depth), default=0)
                depth |= dict.fromkeys(block, stage)
                stages += [[] for _ in range(stage + 1 - len(stages))]
                stages[stage].append(block[::-1])
        return stages

    def _needs(self, block: list[Any]) -> list[Any]:
        return sorted({other for unknown in block for other in self.schedule.graph.predecessors(unknown)} - {*block})

    def relation(self, unknown: Any, notation: Text) -> str:
        terms, constant, _ = self.schedule.relations[unknown]
        order = sorted(terms, key=lambda other: (other == unknown, self.derivation.level(other), other), reverse=True)
        parts = (notation.term(terms[other], f"h({self.name(other, notation)})", factor=True) for other in order)
        return f"{notation.sum(parts)} = {notation.scalar(constant)}"

    def origin(self, unknown: Any, notation: Text) -> str:
        origin = self.schedule.relations[unknown].origin
        if "step" in origin:
            return str(origin["step"])
        form = "${}$" if isinstance(notation, Latex) else "{}"
        if "determinant" in origin:
            source = f"determinant times {form.format(_typeset(origin['determinant'], notation))}"
        else:
            source = ", ".join(
                f"{k} basis {form.format(_typeset(origin[k], notation))}" for k in ("equation", "comparing")
            )
        return f"{source} (section {origin['section']})" if "section" in origin else source

    def graph(self, *, formulas: bool = True) -> networkx.DiGraph[str]:
        """Acyclic: the members of a block have no edges between them, and each needs all that the block needs."""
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
        names: dict[Any, str] = {}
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
        return sum(
            (scale * self.values[unknown] for unknown, scale in self.combination.items()), self.presentation.field.zero
        )

    def explanation(self, *, as_latex: bool) -> Iterator[str]:
        """Relation by relation, and last the value."""
        notation = self.latex if as_latex else self.text

        def formula(text: str) -> str:
            return latex.display(text) if as_latex else f"    {text}\n"

        terms = sorted(self.combination.items(), reverse=True)
        yield f"{self.derivation.heading}:\n"
        yield formula(notation.combination([(self.name(unknown, notation), value) for unknown, value in terms]))
        for number, blocks in enumerate(self.stages, 1):
            for block in blocks:
                yield (
                    f"\nStage {number}"
                    + (f", {len(block)} relations solved together" if len(block) > 1 else "")
                    + ".\n"
                )
                for unknown in block:
                    yield f"  By {self.origin(unknown, notation)}:\n"
                    yield formula(self.relation(unknown, notation))
                yield "  So\n"
                for unknown in block:
                    yield formula(f"h({self.name(unknown, notation)}) = {notation.scalar(self.values[unknown])}")
        yield "\nThe Haar value:\n"
        yield formula(notation.scalar(self.value))


def _typeset(label: Label, notation: Text) -> str:
    if not isinstance(label, str):
        return notation.monomial(label)
    return re.sub(r"\^(\d+)", r"^{\1}", label) if isinstance(notation, Latex) else label
