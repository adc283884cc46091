"""Integrates a product of traces over U(n), O(n) or Sp(n).

As for a word, the cycles of the two pairings are walked one after the other. Each cup splits a trace or joins two. What
remains to be counted depends only on the traces that are left, so that equal factors cost little.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache

from ....grammar.limits import Limits
from ..budget import StepLimit
from ..shapes import Partition
from ..words.matrices import Cycle, J, Matrix, Traces, U, canonical, degree, transpose
from .cycles import closed, type_of

Tally = dict[tuple[Traces, int], int]  # by the traces of constants, and by the type as `cycles` writes it


def trace_types(family: str, traces: Traces, limits: Limits) -> dict[Traces, Counter[Partition]]:
    """Return, for each product of traces of constants, the cycle types of the pairs of pairings that give it."""
    if family == "O":
        traces = tuple(tuple(m._replace(conjugated=False) if m.name == U else m for m in word) for word in traces)
    if family == "Sp":
        traces = tuple(sum(map(_to_duals, word), ()) for word in traces)
    found: dict[Traces, Counter[Partition]] = {}
    for (constants, tally), count in _walk_all(traces, limits, directed=family == "U").items():
        cycles = type_of(tally)
        if family == "Sp":
            # With the dual in place of the transpose, Sp(n) is O(-n), and each trace changes its sign.
            count *= (-1) ** (len(traces) + len(constants) + sum(cycles) + len(cycles))
            constants = tuple(sum(map(_from_duals, word), ()) for word in constants)
        found.setdefault(constants, Counter())[cycles] += count
    return found


def _to_duals(matrix: Matrix) -> Cycle:
    """Rewrite a matrix so that a transpose stands for the dual J A^T J^-1. For U, the dual is the adjoint."""
    if matrix.name == J:
        return (matrix._replace(conjugated=False),)
    inner = matrix._replace(conjugated=False) if matrix.name == U else matrix
    is_turned = matrix.transposed != (matrix.name == U and matrix.conjugated)
    return (Matrix(J, transposed=True), inner, Matrix(J)) if is_turned else (inner,)


def _from_duals(matrix: Matrix) -> Cycle:
    return (Matrix(J), matrix, Matrix(J, transposed=True)) if matrix.transposed and matrix.name != J else (matrix,)


def _walk_all(traces: Traces, limits: Limits, *, directed: bool) -> Tally:
    """Count all pairs of pairings. If `directed`, a cup joins a letter only to a conjugated one."""
    least, budget = cache(canonical), StepLimit(limits, "integrate these traces")

    def settle(others: Traces, word: Cycle) -> tuple[Traces, Traces]:
        """Put a trace among those that hold U, or among those of constants."""
        return (tuple(sorted((*others, least(word)))), ()) if degree([word]) else (others, (least(word),))

    def gather(total: Tally, part: Tally, constants: Traces, length: int, times: int) -> None:
        budget.spend(20 + len(part))
        for (product, tally), count in part.items():
            key = tuple(sorted(product + constants)) if constants else product, tally + length
            total[key] = total.get(key, 0) + times * count

    @cache
    def rest(others: Traces) -> Tally:
        if not others:
            return {((), 0): 1}
        letter, behind = next(_openings(others[0], 1))
        total: Tally = {}
        for (product, tally), count in walk(behind, others[1:], 0, letter.conjugated).items():
            total[product, closed(tally)] = total.get((product, closed(tally)), 0) + count
        return total

    @cache
    def walk(word: Cycle, others: Traces, side: int, conjugated: bool) -> Tally:  # noqa: FBT001
        """Count the ways to go on from a path that ends in a row (side 0) or a column, and has `word` after it."""
        total: Tally = {}
        if side:
            left, constants = settle(others, word)
            gather(total, rest(left), constants, 0, 1)
        moves: Counter[tuple[Cycle, Traces, Traces]] = Counter()
        for place, letter in enumerate(word):
            if letter.name == U and not (directed and letter.conjugated == conjugated):
                before, after = word[:place], word[place + 1 :]
                faces = letter.transposed == side
                moves[(after, *settle(others, before)) if faces else (transpose(before) + after, others, ())] += 1
        for other, times in Counter(others).items():
            place = others.index(other)
            for letter, behind in _openings(other, side):
                if not (directed and letter.conjugated == conjugated):
                    moves[behind + word, others[:place] + others[place + 1 :], ()] += times
        for (onward, left, constants), times in moves.items():
            gather(total, walk(onward, left, 1 - side, directed and not conjugated), constants, 1 - side, times)
        return total

    total: Tally = {}
    constants = tuple(least(word) for word in traces if not degree([word]))
    gather(total, rest(tuple(sorted(least(word) for word in traces if degree([word])))), constants, 0, 1)
    return total


def _openings(word: Cycle, side: int) -> Iterator[tuple[Matrix, Cycle]]:
    """Yield each U of a trace with the word behind it, read so that the U begins with its row (side 0) or column."""
    for place, letter in enumerate(word):
        if letter.name == U:
            behind = word[place + 1 :] + word[:place]
            yield letter, behind if letter.transposed == side else transpose(behind)
