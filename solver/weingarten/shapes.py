"""Young diagrams and the steps between them; pairings and partitions of places."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations
from math import factorial, prod
from typing import NamedTuple

from ..corepresentations.patterns import dominating

Partition = tuple[int, ...]


class BoxStep(NamedTuple):
    """A step between Young diagrams, which adds a box if `change` is 1 and removes it if `change` is -1."""

    row: int
    column: int
    change: int


def shapes_with(weight: Iterable[int]) -> Iterator[Partition]:
    """Yield the shapes that occur among sequences whose indices repeat this often. For k ones, these are all of size k.

    They come in descending lexicographic order, which refines dominance.
    """
    return (tuple(filter(None, highest)) for highest in dominating([tuple(weight)]))


def contents(shape: Partition, across: int = 1, down: int = -1) -> tuple[int, ...]:
    return tuple(across * column + down * row for row, length in enumerate(shape) for column in range(length))


def dimension(shape: Partition) -> int:
    """Return the number of standard tableaux of a shape."""
    hooks = [length + below for below, length in enumerate(reversed(shape))]
    return factorial(sum(shape)) * prod(b - a for a, b in combinations(hooks, 2)) // prod(map(factorial, hooks))


def steps(shape: Partition) -> Iterator[BoxStep]:
    rows = (*shape, 0)
    for row, length in enumerate(rows):
        if not row or rows[row - 1] > length:
            yield BoxStep(row, length, 1)
        if length and rows[row + 1] < length:
            yield BoxStep(row, length - 1, -1)


def moved(shape: Partition, step: BoxStep) -> Partition:
    length = step.column + (step.change > 0)
    return (*shape[: step.row], *([length] if length else []), *shape[step.row + 1 :])


def all_pairings(places: tuple[int, ...]) -> Iterator[tuple[tuple[int, int], ...]]:
    if not places:
        yield ()
    for i in range(1, len(places)):
        for rest in all_pairings(places[1:i] + places[i + 1 :]):
            yield (places[0], places[i]), *rest


def set_partitions(places: tuple[int, ...], size: int) -> Iterator[tuple[tuple[int, ...], ...]]:
    """Yield the partitions of the places into blocks whose sizes are multiples of `size`."""
    if not places:
        yield ()
    for count in range(size - 1, len(places), size):
        for others in combinations(places[1:], count):
            for rest in set_partitions(tuple(place for place in places[1:] if place not in others), size):
                yield (places[0], *others), *rest
