"""Search for left sides in a word: one trie serves rewriting, ambiguities, completion and normal words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from .word import Word

Node = dict[int, Any]  # letter: node, and under _END the left side that ends here
Match = tuple[Word, int]  # a left side, and the place in a word at which it starts

_END = -1


class Automaton(NamedTuple):
    """An Aho-Corasick automaton. It starts in state 0, and its state is the longest suffix that begins a left side.

    `moves[state][letter]` is the next state, or ~i if the letter completes `lefts[i]`. If the empty word is a left
    side, there are no states.
    """

    moves: list[list[int]]
    lefts: list[Word]


class Matcher:
    """A set of left sides of rules, stored as a trie."""

    def __init__(self, lefts: Iterable[Word] = ()) -> None:
        self._root: Node = {}
        for left in lefts:
            self.add(left)

    def add(self, left: Word) -> None:
        node = self._root
        for letter in left:
            node = node.setdefault(letter, {})
        node[_END] = left

    def remove(self, left: Word) -> None:
        path = [self._root]
        for letter in left:
            path.append(path[-1][letter])
        for node, key in zip(reversed(path), (_END, *reversed(left))):
            del node[key]
            if node:
                break

    def __iter__(self) -> Iterator[Word]:
        return _below(self._root)

    def first(self, word: Word) -> Match | None:
        """Return the shortest left side at the leftmost place of a word, or None."""
        return next(self.inside(word), None)

    def inside(self, word: Word) -> Iterator[Match]:
        """Yield every occurrence of a left side in a word, by place and then by length."""
        root, size = self._root, len(word)
        if _END in root:
            yield from (((), place) for place in range(size + 1))
        for place, letter in enumerate(word):
            node, end = root.get(letter), place + 1
            while node is not None:
                if _END in node:
                    yield node[_END], place
                node = node.get(word[end]) if end < size else None
                end += 1

    def overlapping(self, word: Word) -> Iterator[Match]:
        """Yield the left sides that start inside the word, after its first letter, and reach beyond its end."""
        for place in range(1, len(word)):
            node: Node | None = self._root
            for letter in word[place:]:
                if node is None or (node := node.get(letter)) is None:
                    break
            if node is not None:
                yield from ((left, place) for left in _below(node) if place + len(left) > len(word))

    def automaton(self, letters: int) -> Automaton:
        """Build the automaton of the current left sides, over an alphabet with that many letters."""
        if _END in self._root:
            return Automaton([], [()])
        moves: list[list[int]] = []
        lefts: list[Word] = []
        queue = [(self._root, -1)]  # each state's node, and the state of its longest proper ending
        for node, ending in queue:
            row = moves[ending].copy() if moves else [0] * letters
            for letter, child in node.items():
                if _END in child:
                    row[letter] = ~len(lefts)
                    lefts.append(child[_END])
                elif row[letter] >= 0:
                    queue.append((child, row[letter]))
                    row[letter] = len(queue) - 1
            moves.append(row)
        return Automaton(moves, lefts)


def _below(node: Node) -> Iterator[Word]:
    nodes = [node]
    for node in nodes:
        for key, child in node.items():
            if key == _END:
                yield child
            else:
                nodes.append(child)
