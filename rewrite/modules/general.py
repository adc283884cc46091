"""Left modules over any algebra. A vector is one more letter, which stands only at the end of a word.

No left side goes on after a vector, so completing all relations together multiplies the module's only on the left.
"""

from __future__ import annotations

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter

from ..algebra.system import System
from ..free.word import Runs, Terms, Word, to_monomial, to_word
from ..groebner.growing import LOOK_AHEAD_BUDGET, GrowingSystem
from .left import LeftModule


class GeneralModule(LeftModule):
    """A left module whose relations are completed together with those of its algebra."""

    def __init__(self, algebra: System, joint: GrowingSystem) -> None:
        super().__init__(algebra, joint)
        joint.look_ahead(LOOK_AHEAD_BUDGET)

    def vector(self, place: int) -> Terms:
        return self.completed.product([self.completed.letter(self.completed.alphabet.generators[place])])

    def act(self, element: Terms, vector: Terms) -> Terms:
        return self.completed.product([element, vector])

    def _longer(self, word: Word) -> list[Word]:
        """Return the normal words that have one more letter in front of this one."""
        words = ((letter, *word) for letter in range(len(self.algebra.alphabet)))
        return [longer for longer in words if self.completed.plain.match(longer) is None]

    def is_finite(self) -> bool:
        """Return whether the dimension is finite.

        Which letters may go before a normal word depends only on its prefix, so it is finite if no prefix can recur.
        """
        self.completed.finish()
        size = max((len(rule.left) for rule in self.completed.rules), default=1)
        graph: dict[Word, list[Word]] = {}
        stack: list[Word] = [(v,) for v in self.vectors if ((v, 1),) in self.vector(v)]
        while stack:
            if (word := stack.pop()) not in graph:
                graph[word] = [longer[:size] for longer in self._longer(word)]
                stack += graph[word]
                self.algebra.limits.require("table", len(graph), "the dimension of the module")
        try:
            TopologicalSorter(graph).prepare()
        except CycleError:
            return False
        return True

    def _above(self, monomial: Runs) -> Iterator[Runs]:
        return map(to_monomial, self._longer(to_word(monomial)))
