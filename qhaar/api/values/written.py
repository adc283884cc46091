"""Elements whose normal form is out of reach, as text that reads back."""

from __future__ import annotations

from collections.abc import Callable

from ...grammar.spelling import with_indices
from ...rewrite.free import formal
from ...rewrite.free.formal import Formal
from ...rewrite.free.spelling import Notation
from .presented import AlgebraBase


def as_written(algebra: AlgebraBase, element: Formal, kind: Callable[..., Notation] = Notation) -> str:
    """Return the text of an expression, with no rule applied."""
    return _Spelling(algebra, kind(algebra._field))(element)


class _Spelling(formal.Fold[str]):
    def __init__(self, algebra: AlgebraBase, notation: Notation) -> None:
        super().__init__()
        self._presentation, self._notation = algebra._presentation, notation
        alphabet = None if algebra._structure.defers else algebra._presentation.alphabet
        self._short = dict(zip(alphabet.generators, alphabet.short)) if alphabet else {}

    def _factor(self, node: Formal, text: str) -> str:
        is_tight = isinstance(node, formal.Letter | formal.Star | formal.Product | formal.Power)
        return text if is_tight or text == "1" or text.isalpha() else self._notation.bracket(text)

    def leaf(self, node: formal.Leaf) -> str:
        if isinstance(node, formal.Letter | formal.Star):
            name = self._notation.name(self._short.get(node.generator) or with_indices(*node.generator))
            return f"{name}^*" if isinstance(node, formal.Star) else name
        if isinstance(node, formal.Known):
            return self(formal.spelt(node.terms, [*self._presentation.alphabet.place]))
        return node.written(self, self._notation.scalar)

    def sum(self, node: formal.Sum, parts: list[str]) -> str:
        term = self._notation.term
        return self._notation.sum(term(c, self._factor(part, text)) for (c, part), text in zip(node.parts, parts))

    def product(self, node: formal.Product, factors: list[str]) -> str:
        texts = map(self._factor, node.factors, factors)
        return self._notation.noncommuting.join(text for text in texts if text != "1") or "1"

    def power(self, node: formal.Power, base: str) -> str:
        is_bare = isinstance(node.base, formal.Letter)
        return self._notation.letter_power(base if is_bare else self._notation.bracket(base), node.exponent)
