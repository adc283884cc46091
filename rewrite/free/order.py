"""Orders on words. Each is a well-order that multiplication respects, so rules that decrease it terminate."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import chain

from .word import Runs, Word

ORDERS = ("counting", "deglex", "degrevlex", "eliminate")
_MANY, _LONGEST_RUN = 50, 300


class Order:
    """An order on words.

    Words compare by weight, which is the length unless weights are declared; for `counting` then by the counting
    matrix, and for `degrevlex` by which has fewer of the last letter in which they differ; and then letter by letter.
    `eliminate` first compares how many `eliminated` letters they hold, and is
    `deglex` among those with equally many.
    """

    def __init__(self, name: str, weights: Sequence[int], eliminated: frozenset[int] = frozenset()) -> None:
        self.name = name
        self.weights = weights
        self.eliminated = eliminated
        self.graded = not eliminated  # whether a smaller word is never heavier

    def weight(self, word: Word) -> int:
        return sum(map(self.weights.__getitem__, word))

    def degree(self, monomial: Runs) -> int:
        return sum(self.weights[generator] * power for generator, power in monomial)

    def descending(self, word: Word) -> tuple[object, ...]:
        """Return a sort key that puts the largest word first."""
        if self.eliminated:
            held = sum(map(self.eliminated.__contains__, word))
            return -held, -self.weight(word), [-generator for generator in word]
        # Of two words of one weight, the one with the larger counting matrix has the smaller sorted spelling.
        counts = sorted(word) if self.name == "counting" else None
        counts = sorted(word, reverse=True) if self.name == "degrevlex" else counts
        return -self.weight(word), counts, [-generator for generator in word]

    def descending_runs(self, monomial: Runs) -> tuple[object, ...]:
        """Return a sort key that puts the largest monomial first, at a cost independent of its powers."""
        counts = None
        if self.name in ("counting", "degrevlex"):
            totals: dict[int, int] = {}
            for generator, power in monomial:
                totals[generator] = totals.get(generator, 0) - power
            counts = sorted(totals.items())
            counts = [(g, -power) for g, power in counts[::-1]] if self.name == "degrevlex" else counts
        # Where one run ends early, the letter after it decides.
        following = [generator for generator, _ in monomial[1:]] + [-1]
        letters = [(-g, -1, p) if after > g else (-g, 1, -p) for (g, p), after in zip(monomial, following)]
        if self.eliminated:
            return -sum(p for g, p in monomial if g in self.eliminated), -self.degree(monomial), letters
        return -self.degree(monomial), counts, letters

    def matrix(self, size: int) -> list[list[int]]:
        """Return weights of the first letters, by which sorted monomials in them compare, one row after another."""
        sign, letters = 1 if self.name == "counting" else -1, range(size)[:: -1 if self.name == "degrevlex" else 1]
        held = [[int(letter in self.eliminated) for letter in range(size)]] * (not self.graded)
        return [*held, [*self.weights[:size]], *([sign * (k == letter) for k in range(size)] for letter in letters)]

    def sorted(self, monomials: Collection[Runs]) -> list[Runs]:
        """Return monomials with the largest first. Many short ones are compared as strings, which is far quicker."""
        if len(monomials) < _MANY or self.name not in ("counting", "deglex"):
            return sorted(monomials, key=self.descending_runs)
        runs = {*chain.from_iterable(monomials)}
        if max(self.weights[letter] * power for letter, power in runs) > _LONGEST_RUN:
            return sorted(monomials, key=self.descending_runs)
        spelt = {(letter, power): chr(letter) * (self.weights[letter] * power) for letter, power in runs}.__getitem__
        words = {"".join(map(spelt, monomial)): monomial for monomial in monomials}
        found = sorted(words, reverse=True)
        if self.name == "counting":
            found.sort(key=lambda word: "".join(map(spelt, sorted(words[word]))))
        found.sort(key=len, reverse=True)
        return [*map(words.__getitem__, found)]
