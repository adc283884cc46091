"""Gaussian elimination on sparse rows, over any field."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from heapq import heapify, heappop, heappush
from typing import Any

from .field import Coefficient

Row = dict[Any, Coefficient]  # by column; no entry is 0


def _first(row: Row) -> Hashable:
    return next(iter(row))


class Echelon:
    """The span of the rows added so far. `choose` picks the pivot column of a new row.

    A row may come with a shadow, which undergoes the same operations but gives no pivot: the right side of an equation,
    or a record of the rows that went into it.
    """

    def __init__(self, choose: Callable[[Row], Hashable] = _first) -> None:
        self._choose = choose
        self._place: dict[Hashable, int] = {}
        # Each pivot, with the rest of its row and its shadow, scaled as if the pivot were -1. A row holds no pivot of
        # an earlier one.
        self._rows: list[tuple[Any, Row, Row]] = []

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def last_pivot(self) -> Any:
        return self._rows[-1][0]

    def reduce(self, row: Mapping[Any, Coefficient], shadow: Mapping[Any, Coefficient] = {}) -> tuple[Row, Row]:
        """Subtract multiples of the stored rows until the row has no pivot column. Return it and its shadow."""
        rest, trail, place = dict(row), dict(shadow), self._place
        heap = [place[column] for column in rest if column in place]
        heapify(heap)
        while heap:
            pivot, others, behind = self._rows[heappop(heap)]
            if (scale := rest.pop(pivot, None)) is None:
                continue
            for column, value in others.items():
                if column not in rest:
                    rest[column] = scale * value
                    if column in place:
                        heappush(heap, place[column])
                elif total := rest[column] + scale * value:
                    rest[column] = total
                else:
                    del rest[column]
            _add_multiple(trail, scale, behind)
        return rest, trail

    def add(self, row: Mapping[Any, Coefficient], shadow: Mapping[Any, Coefficient] = {}) -> Row | None:
        """Add a row and return None. If it lies in the span already, return what is left of its shadow instead."""
        rest, trail = self.reduce(row, shadow)
        if not rest:
            return trail
        pivot = self._choose(rest)
        scale = -1 / rest.pop(pivot)
        self._place[pivot] = len(self._rows)
        self._rows.append((pivot, _scaled(rest, scale), _scaled(trail, scale)))
        return None

    def solved(self) -> dict[Any, tuple[Row, Row]]:
        """Return the reduced echelon form, as a map from each pivot to the rest of its row and its shadow.

        Each row is scaled so that its pivot is 1, and holds no other pivot.
        """
        done: dict[Any, tuple[Row, Row]] = {}
        for pivot, others, behind in reversed(self._rows):
            rest = {column: -value for column, value in others.items() if column not in done}
            trail = {column: -value for column, value in behind.items()}
            for column, value in others.items():
                if column in done:
                    _add_multiple(rest, value, done[column][0])
                    _add_multiple(trail, value, done[column][1])
            done[pivot] = rest, trail
        return done


def dependencies(rows: Iterable[Mapping[Any, Coefficient]], one: Coefficient) -> Iterator[Row]:
    """Yield a basis of the linear relations among the rows, keyed by row index. Each has 1 at its last index."""
    echelon = Echelon()
    for place, row in enumerate(rows):
        if (relation := echelon.add(row, {place: one})) is not None:
            yield relation


def _scaled(row: Row, scale: Coefficient) -> Row:
    return {column: scale * value for column, value in row.items()}


def _add_multiple(total: Row, scale: Coefficient, row: Row) -> None:
    for column, value in row.items():
        if column not in total:
            total[column] = scale * value
        elif added := total[column] + scale * value:
            total[column] = added
        else:
            del total[column]
