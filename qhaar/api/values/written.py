"""Elements whose normal form is out of reach: as text that reads back, and whether they are 0."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...grammar.errors import QhaarError
from ...grammar.spelling import with_indices
from ...rewrite.free import formal
from ...rewrite.free.formal import Formal, Generator
from ...rewrite.free.spelling import Notation
from ...rewrite.trampoline import Recursion, run
from .presented import Presented


def vanishes(algebra: Presented, element: Formal) -> bool:
    """By the Haar state, which is faithful for a real q. With a symbolic n, for all large n."""
    structure = algebra._structure
    if structure.group is None or not structure.is_real or algebra._field.characteristic:
        raise QhaarError("the normal form of this element is out of reach", fix="take a small n, or a real q")
    return not algebra._haar.integral(formal.Product([element, structure.star(element)])).value


def as_written(algebra: Presented, element: Formal, kind: Callable[..., Notation] = Notation) -> str:
    notation = kind(algebra._field)
    alphabet = None if algebra._structure.defers else algebra._presentation.alphabet
    short = dict(zip(alphabet.generators, alphabet.short)) if alphabet else {}

    def letter(generator: Generator) -> str:
        return notation.name(short.get(generator) or with_indices(*generator))

    def factor(node: Formal) -> Recursion[str]:
        text = yield visit(node)
        is_tight = isinstance(node, formal.Letter | formal.Star | formal.Product | formal.Power)
        return text if is_tight or text == "1" or text.isalpha() else notation.bracket(text)

    def visit(node: Formal) -> Recursion[str]:
        parts: list[Any] = []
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
        if isinstance(node, formal.Known):
            return (yield visit(formal.spelt(node.terms, [*algebra._presentation.alphabet.place])))
        assert isinstance(node, formal.Deferred)
        return node.written(lambda part: as_written(algebra, part, kind), notation.scalar)

    return run(visit(element))
