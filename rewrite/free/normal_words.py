"""The normal words: those with no left side in them, and with no leading monomial of a relation dividing them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

from .matcher import Matcher
from .word import Runs, Word

# The matcher's state, and how much of each leading monomial the word holds so far.
State = tuple[int, tuple[int, ...]]


class NormalWords:
    """An automaton that reads a word letter by letter, and stops as soon as it is not normal."""

    def __init__(self, lefts: Sequence[Word], weights: Sequence[int], leading: Sequence[Runs]) -> None:
        self.weights = weights
        self._lefts = lefts
        self._leading = [dict(monomial) for monomial in leading]
        self._watched = sorted({generator for monomial in leading for generator, _ in monomial})
        self._most = [max(m.get(g, 0) for m in self._leading) for g in self._watched]
        self._moves: dict[State, list[tuple[int, State]]] = {}
        self.starts: list[State] = [] if () in lefts or () in leading else [(0, (0,) * len(self._watched))]

    @cached_property
    def _table(self) -> list[list[int]]:
        return Matcher(self._lefts).automaton(len(self.weights)).moves

    def moves(self, state: State) -> list[tuple[int, State]]:
        """Return the letters that may follow in a normal word, each with the state after it."""
        if state not in self._moves:
            targets = ((letter, target) for letter, target in enumerate(self._table[state[0]]) if target >= 0)
            self._moves[state] = [
                (letter, (target, held))
                for letter, target in targets
                if (held := self._counts_after(state[1], letter)) is not None
            ]
        return self._moves[state]

    def _counts_after(self, before: tuple[int, ...], letter: int) -> tuple[int, ...] | None:
        """Return the letter counts after one more letter, or None if a leading monomial then divides the word."""
        if letter not in self._watched:
            return before
        held = {g: min(k + (g == letter), most) for g, k, most in zip(self._watched, before, self._most)}
        divided = any(all(held[g] >= power for g, power in monomial.items()) for monomial in self._leading)
        return None if divided else (*held.values(),)

    def is_finite(self) -> bool:
        used = {letter for left in self._lefts if len(set(left)) == 1 for letter in left}
        if self.starts and len(used | {g for m in self._leading if len(m) == 1 for g in m}) < len(self.weights):
            return False  # all powers of some generator are normal
        graph: dict[State, list[State]] = {}
        stack = list(self.starts)
        while stack:
            if (state := stack.pop()) not in graph:
                graph[state] = [target for _, target in self.moves(state)]
                stack += graph[state]
        try:
            TopologicalSorter(graph).prepare()
        except CycleError:
            return False
        return True

    def counts(self, degree: int | None = None) -> list[int]:
        """Count the normal words of each degree from 0. If no degree is given, they must be finitely many."""
        ahead = {0: Counter(self.starts)}
        counts: list[int] = []
        while ahead if degree is None else len(counts) <= degree:
            level = ahead.pop(len(counts), Counter())
            for state, ways in level.items():
                for letter, target in self.moves(state):
                    ahead.setdefault(len(counts) + self.weights[letter], Counter())[target] += ways
            counts.append(level.total())
        return counts

    def up_to(self, degree: int) -> Iterator[Word]:
        """Yield the normal words up to a degree, by degree and then lexicographically."""
        ahead: dict[int, list[tuple[Word, State]]] = {0: [((), state) for state in self.starts]}
        while ahead and (now := min(ahead)) <= degree:
            for word, state in sorted(ahead.pop(now)):
                yield word
                for letter, target in self.moves(state):
                    if now + self.weights[letter] <= degree:
                        ahead.setdefault(now + self.weights[letter], []).append(((*word, letter), target))
