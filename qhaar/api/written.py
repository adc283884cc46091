"""An element as text that reads back, for when its normal form is out of reach."""

from __future__ import annotations

from collections.abc import Callable

from ..rewrite.free import formal
from ..rewrite.free.formal import Formal, Generator
from ..rewrite.free.spelling import Notation
from ..rewrite.trampoline import Recursion, run


def as_written(element: Formal, notation: Notation, known: Callable[[formal.Known], Formal]) -> str:
    """`known` spells a part that is in normal form in its generators."""

    def letter(generator: Generator) -> str:
        name, indices = generator
        listed = ",".join(index.name if isinstance(index, formal.Index) else str(index) for index in indices)
        return notation.name(f"{name}[{listed}]" if indices else name)

    def factor(node: Formal) -> Recursion[str]:
        text = yield visit(node)
        return notation.bracket(text) if isinstance(node, formal.Sum | formal.Known) else text

    def visit(node: Formal) -> Recursion[str]:
        parts = []
        if isinstance(node, formal.Letter):
            return letter(node.generator)
        if isinstance(node, formal.Star):
            return f"{letter(node.generator)}^*"
        if isinstance(node, formal.Sum):
            for scale, part in node.parts:
                parts.append(notation.term(scale, (yield factor(part))))
            return notation.sum(parts)
        if isinstance(node, formal.Product):
            for part in node.factors:
                parts.append((yield factor(part)))
            return notation.noncommuting.join(text for text in parts if text != "1") or "1"
        if isinstance(node, formal.Power):
            base = yield visit(node.base)
            bare = isinstance(node.base, formal.Letter)
            return notation.letter_power(base if bare else notation.bracket(base), node.exponent)
        if isinstance(node, formal.Summation):
            return f"sum({(yield visit(node.body))} for {node.index.name} in 1..n)"
        if isinstance(node, formal.Known):
            return (yield visit(known(node)))
        assert isinstance(node, formal.Deferred)
        return (yield visit(node.spell()))

    return run(visit(element))
