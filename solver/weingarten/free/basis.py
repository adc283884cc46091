"""The orthogonal basis of the pairings without crossings, and coordinates in it.

The places of a word have colours, and a cup joins only a colour and its mate. That covers all four free groups: a
partition without crossings becomes a pairing when each place is doubled, and a loop then counts sqrt(n). A pairing is
written in brackets. The same string, read as a path, names a vector of the orthogonal basis, in which the strands that
are open after each step pass a Jones-Wenzl projection (Di Francesco, "Meander determinants").
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cache, lru_cache

from flint import fmpz_poly

from ....rewrite.budget import spend
from ..ratios import common_denominator

Colours = tuple[int, ...]  # the mate of c is -c if c is odd, and else c
Vector = dict[str, fmpz_poly]  # polynomials in the value of a loop


def mate(colour: int) -> int:
    return -colour if colour % 2 else colour


@lru_cache(256)
def chebyshev(height: int) -> fmpz_poly:
    """Return the trace of the Jones-Wenzl projection on this many strands."""
    return fmpz_poly([c // 2**k for k, c in enumerate(fmpz_poly.chebyshev_u(height).coeffs())])  # at half a loop


def height(stack: Colours) -> int:
    """Count the last open strands that share one projection, since each could be joined to the next."""
    count = min(len(stack), 1)
    while count < len(stack) and stack[-count - 1] == mate(stack[-count]):
        count += 1
    return count


def pairings(k: int, joins: Callable[[int, int], bool]) -> list[str]:
    """Return the pairings without crossings of k places in which `joins` allows every cup."""

    @cache
    def between(first: int, end: int) -> list[str]:
        if first == end:
            return [""]
        others = (other for other in range(first + 1, end, 2) if joins(first, other))
        return [f"({a}){b}" for other in others for a in between(first + 1, other) for b in between(other + 1, end)]

    return between(0, k)


def count_pairings(k: int, joins: Callable[[int, int], bool]) -> int:
    @cache
    def between(first: int, end: int) -> int:
        others = (other for other in range(first + 1, end, 2) if joins(first, other))
        return sum(between(first + 1, other) * between(other + 1, end) for other in others) if first < end else 1

    return between(0, k)


def cups(pairing: str) -> Iterator[tuple[int, int]]:
    opened = []
    for place, bracket in enumerate(pairing):
        if bracket == "(":
            opened.append(place)
        else:
            yield opened.pop(), place


def _outer_cups(rest: str) -> list[tuple[int, int, str]]:
    """List the cups under no other.

    Each is given by where it starts, how many strands from the left end before it, and `rest` with that cup cut.
    """
    found, depth, ended, start = [], 0, 0, 0
    for place, bracket in enumerate(rest):
        if bracket == "(":
            start, depth = start if depth else place, depth + 1
        elif not depth:
            ended += 1
        elif not (depth := depth - 1):
            found.append((start, ended, f"{rest[:start]}){rest[start + 1 :]}"))
    return found


class FreeBasis:
    """The orthogonal basis for a word of colours. A projection on over `tallest` strands is 0, as for a small n."""

    def __init__(self, colours: Colours, tallest: int | None = None) -> None:
        self.colours = colours
        self.tallest = len(colours) if tallest is None else tallest
        self._outer_cups = cache(_outer_cups)
        # The squared norm of each vector that `coordinates` has met is the product of `chebyshev` over these heights.
        self.norms: dict[str, tuple[int, ...]] = {}

    def coordinates(self, functional: Mapping[str, fmpz_poly]) -> Vector:
        """Convert the values of a linear form on the pairings to its values on the orthogonal basis.

        This is a fast transform: after t steps, a vector is named by a path of length t and the rest of a pairing.
        """
        found: Vector = {}
        todo: list[tuple[str, Colours, tuple[int, ...], Vector]] = [("", (), (), dict(functional))]
        while todo:
            path, stack, heights, values = todo.pop()
            if len(path) == len(self.colours):
                found[path], self.norms[path] = values[""], tuple(sorted(heights))
                continue
            spend(5_000 + len(values) * 2_000)
            taller = (*stack, self.colours[len(path)])
            if down := {rest[1:]: value for rest, value in values.items() if rest[0] == ")"}:
                todo.append((path + ")", stack[:-1], heights, down))
            if (top := height(taller)) <= self.tallest and (up := self._project(len(path), taller, values, down)):
                todo.append((path + "(", taller, (*heights, top, top - 1), up))
        return found

    def _project(self, place: int, stack: Colours, values: Vector, down: Vector) -> Vector:
        """Apply the projection on the last strands, times the trace of the one before, by single clasp expansion."""
        top, ahead = height(stack), self.colours[place + 1 :]
        scale = chebyshev(top - 1)
        up = {rest[1:]: scale * value for rest, value in values.items() if rest[0] == "("}
        weights = [chebyshev(top - 2 - ended) * (-1) ** (ended + 1) for ended in range(top - 1)]
        for rest, value in down.items():
            for start, ended, cut in self._outer_cups(rest):
                if ended < top - 1 and ahead[start] == mate(stack[-1 - ended]):
                    up[cut] = up[cut] + weights[ended] * value if cut in up else weights[ended] * value
        return {rest: value for rest, value in up.items() if value}

    def product(self, left: Vector, right: Vector) -> tuple[fmpz_poly, fmpz_poly]:
        """Return the inner product of two forms, given by their coordinates, as a numerator and a denominator."""
        sums: dict[tuple[int, ...], fmpz_poly] = defaultdict(fmpz_poly)
        for path in left.keys() & right.keys():
            sums[self.norms[path]] += left[path] * right[path]
        weights, whole = common_denominator(sums, chebyshev)
        return sum((weights[norm] * total for norm, total in sums.items()), fmpz_poly()), whole
