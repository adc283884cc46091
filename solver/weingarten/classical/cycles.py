"""Counts the pairs of pairings that fit a word, by cycle type, without listing them.

One pairing joins letters by their rows, the other by their columns. Together they form cycles, which are walked one
after the other. What remains to be counted depends only on the letters that are left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache

from ..budget import StepLimit
from ..shapes import Partition

Mate = Callable[[int], tuple[int, int]]  # the label that a cup joins to this one, and the cup's entry there

# A type is one integer: byte l counts the cycles of length l, and byte 0 is the length of the cycle that is still open.
Tally = dict[int, int]


def closed(tally: int) -> int:
    """Return a packed cycle type with its open cycle closed."""
    return tally - tally % 256 + 256 ** (tally % 256)


def type_of(tally: int) -> Partition:
    """Unpack a cycle type into a partition."""
    counts = tally.to_bytes(tally.bit_length() // 8 + 1, "little")
    return tuple(length for length in range(len(counts) - 1, 0, -1) for _ in range(counts[length]))


def cycle_types(letters: Iterable[tuple[int, int]], mate: Mate, budget: StepLimit) -> dict[Partition, int]:
    """Count by cycle type the pairs of pairings that fit letters, given by the labels of their row and column.

    Each cup contributes its entry in the direction of the walk.
    """
    counts = Counter(letters)
    kinds = list(counts)
    having: dict[tuple[int, int], list[int]] = {}
    for kind, labels in enumerate(kinds):
        for side in (0, 1):
            having.setdefault((side, labels[side]), []).append(kind)

    @cache
    def rest(left: int) -> Tally:
        if not left:
            return {0: 1}
        kind = ((left & -left).bit_length() - 1) // 8
        row, column = kinds[kind]
        total: Tally = {}
        for tally, count in walk(left - 256**kind, 0, row, column).items():
            total[closed(tally)] = total.get(closed(tally), 0) + count
        return total

    @cache
    def walk(left: int, side: int, label: int, home: int) -> Tally:
        """Go on from the row (side 0) or column (side 1) of a letter, until the cycle closes at the column `home`."""
        wanted, sign = mate(label)
        total = {tally: sign * count for tally, count in rest(left).items()} if side and wanted == home else {}
        steps = 4
        for kind in having.get((side, wanted), ()):
            if times := sign * (left >> 8 * kind & 255):
                onward = walk(left - (1 << 8 * kind), 1 - side, kinds[kind][1 - side], home)
                steps += 1 + len(onward) // 4
                for tally, count in onward.items():
                    total[tally + 1 - side] = total.get(tally + 1 - side, 0) + times * count
        budget.spend(steps)
        return total

    found = rest(sum(times << 8 * kind for kind, times in enumerate(counts.values())))
    return {type_of(tally): count for tally, count in found.items() if count}
