"""The Hecke algebra as a method for the Haar state."""

from __future__ import annotations

from math import inf

from ..grammar.errors import LimitError
from ..rewrite.free.formal import Formal
from ..rewrite.progress import watched
from .hopf.structure import Structure
from .methods import Integral
from .weingarten.starred import HeckeMethod, excess, starred_words

_FEW_LETTERS = 300_000  # up to which `auto` multiplies an element out to look at its words


class HeckeState:
    def __init__(self, structure: Structure) -> None:
        self.group = structure.linear
        self._method = HeckeMethod(self.group)

    def cost(self, element: Formal) -> float:
        group = self.group
        if group.presentation.symbolic:
            return 0
        try:
            excesses = [excess(group, word) for word in starred_words(group, element, _FEW_LETTERS)]
        except LimitError:
            return inf
        return inf if any(excesses) else 20 * (excesses.count(0) - 20)

    def value(self, element: Formal) -> Integral:
        group, smallest = self.group, 1
        words = starred_words(group, element, group.limits.terms)
        excesses = {word: t for word in words if (t := excess(group, word)) is not None}
        values = [words[word] * self._method.value(word, t) for word, t in watched("integrating", excesses.items())]
        for word in words if group.presentation.symbolic else ():
            top = max((max(i, j) for i, j, _ in word), default=1)  # at this n, the word may be doubly stochastic
            smallest = max(smallest, top + bool(excess(group, word, top)))
        return Integral(group.field, sum(values, group.field.zero), smallest, not excesses)
