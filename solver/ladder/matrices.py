"""Counting matrices, flat in row-major order. The doubly stochastic ones are those that the Haar state sees."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from math import comb, factorial
from operator import add, itemgetter, sub

from ...rewrite.free.word import Runs

Matrix = tuple[int, ...]


def counting_matrix(monomial: Runs, n: int) -> Matrix:
    """Return how often each x[i,j] occurs in a monomial. These are the first n^2 generators."""
    counts = [0] * (n * n + 1)
    for generator, power in monomial:
        counts[generator] += power
    return tuple(counts[:-1])


def ordered_monomial(matrix: Matrix) -> Runs:
    return tuple((generator, power) for generator, power in enumerate(matrix) if power)


def margins(matrix: Matrix, n: int) -> list[int]:
    """Return the row sums, followed by the column sums."""
    return [sum(matrix[i * n : i * n + n]) for i in range(n)] + [sum(matrix[j::n]) for j in range(n)]


def least_image(n: int) -> Callable[[Matrix], Matrix]:
    """Return the function that gives a matrix's least image under transposition and the half-turn.

    Neither symmetry changes the Haar value.
    """
    if n == 1:
        return lambda matrix: matrix
    transpose = itemgetter(*(j * n + i for i in range(n) for j in range(n)))

    def least(matrix: Matrix) -> Matrix:
        mirrored = transpose(matrix)
        return min(matrix, mirrored, matrix[::-1], mirrored[::-1])

    return least


def _rows(total: int, room: Matrix) -> Iterator[Matrix]:
    """Return the rows with this sum whose entries are at most those of `room`, in ascending order."""
    rows: list[tuple[Matrix, int]] = [((), total)]
    later = sum(room)
    for space in room:
        later -= space
        rows = [((*row, k), rest - k) for row, rest in rows for k in range(max(rest - later, 0), min(rest, space) + 1)]
    return (row for row, _ in rows)


def doubly_stochastic(n: int, order: int) -> list[Matrix]:
    """Return all matrices whose rows and columns sum to `order`, in ascending order."""
    if not order:
        return [(0,) * (n * n)]

    @cache
    def completions(room: Matrix) -> list[Matrix]:
        if sum(room) == order:
            return [room]
        if sum(room) == 2 * order:  # the rows that fit are each other's complements, from the two ends of the list
            rows = list(_rows(order, room))
            return list(map(add, rows, reversed(rows)))
        return [row + rest for row in _rows(order, room) for rest in completions(tuple(map(sub, room, row)))]

    found = completions((order,) * n)
    completions.cache_clear()
    return found


def count_doubly_stochastic(n: int, order: int, cap: int) -> int:
    """Count the matrices of an order. If there are more than `cap`, any number above `cap` may be returned."""
    if n < 3 or not order:
        return order + 1 if n == 2 else 1
    if n == 3:
        return comb(order + 4, 4) + comb(order + 3, 4) + comb(order + 2, 4)
    # The (n - 1)^2 + 1 vertices of a simplex of permutation matrices give distinct sums.
    if (bound := factorial(min(n, 50))) > cap or (bound := comb(order + (n - 1) ** 2, order)) > cap:
        return bound
    ways = Counter({(order,) * n: 1})
    for _ in range(n):
        before, ways = ways, Counter()
        for room, count in before.items():
            for row in _rows(order, room):
                ways[tuple(sorted(map(sub, room, row)))] += count
        if ways.total() > cap:
            break
    return ways.total()
