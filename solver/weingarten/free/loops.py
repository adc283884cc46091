"""The traces of constant matrices that two pairings make of a product of traces."""

from __future__ import annotations

from functools import cache

from ..words.matrices import Cycle, Matrix, Traces, U, reduced, transpose
from .basis import cups


class Wiring:
    """The way in which the constant matrices of a product of traces join the rows and columns of its letters U.

    The row of letter t is the end 2t, and its column is 2t + 1. Constant matrices lead from each end to another.
    """

    def __init__(self, traces: Traces) -> None:
        self._wires: dict[int, tuple[int, Cycle]] = {}
        self._least = cache(lambda word: reduced(word)[1])
        self._partners = cache(lambda pairing: {i: j for a, b in cups(pairing) for i, j in ((a, b), (b, a))})
        for word in traces:
            places = [place for place, matrix in enumerate(word) if matrix.name == U]
            lefts = [len(self._wires) + 2 * t + word[place].transposed for t, place in enumerate(places)]
            for t, (place, end) in enumerate(zip(places, [*places[1:], places[0] + len(word)])):
                right, left, between = lefts[t] ^ 1, lefts[(t + 1) % len(lefts)], (word + word)[place + 1 : end]
                self._wires[right], self._wires[left] = (left, between), (right, transpose(between))

    def loops(self, rows: str, columns: str) -> Traces:
        partners, unseen, found = (self._partners(rows), self._partners(columns)), set(self._wires), []
        while unseen:
            end, word = min(unseen), list[Matrix]()
            while end in unseen:
                other, between = self._wires[end]
                unseen -= {end, other}
                word += between
                end = 2 * partners[other % 2][other // 2] + other % 2
            found.append(self._least(tuple(word)))
        return tuple(sorted(found))
