"""Words within the first or last row or column, which lie in the algebra of a quantum sphere.

Let z_j = x_1j, and A_j be the sum of z_c z_c^* over c >= j. The A_j commute, A_1 = 1, and z_j A_(j+1) = q^2 A_(j+1)
z_j. So a balanced word is a polynomial in them. The ratios A_(j+1) / A_j are independent under h, and the a-th power of
one has the mean q^(2a) [n - j] / [n - j + a] (Vaksman and Soibelman, "The algebra of functions on the quantum group
SU(n+1), and odd-dimensional quantum spheres").
"""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from math import prod
from typing import Any

from ....rewrite.affine import Affine
from ....rewrite.budget import spend
from ....rewrite.fields.field import Coefficient
from ..words.elements import Point
from ..words.terms import Word
from .hecke import Hecke


def on_sphere(word: Word, n: Point) -> bool:
    """Test whether a word lies in the first or last row or column, and gains by the sphere's formula.

    It does not if its stars stand together, up to a rotation, since the Hecke algebra then has nothing to move.
    """
    changes = sum(a.starred != b.starred for a, b in zip(word, word[1:] + word[:1]))
    return changes > 2 and bool(_lines(word, n))


def sphere_value(hecke: Hecke, word: Word) -> Coefficient:
    """Return the Haar value of a word on a sphere that has no excess.

    Transposition and the half-turn take it to the first row, and only rescale its stars.
    """
    n = hecke.n
    turn, side = _lines(word, n)[0]
    scale = hecke.square(sum(j - i for i, j, starred in word if starred)) if turn != side else hecke.one
    letters = [(n + 1 - entry[1 - side] if turn else entry[1 - side], entry.starred) for entry in word]
    return hecke.group.field.zero + scale * _first_row(hecke, letters[::-1] if turn else letters)


def _lines(word: Word, n: Point) -> list[tuple[int, int]]:
    """Return the outer lines that hold the word: the first (turn 0) or last, of the rows (side 0) or columns."""
    return [(turn, side) for turn in (0, 1) for side in (0, 1) if {entry[side] for entry in word} == {n if turn else 1}]


def _first_row(hecke: Hecke, letters: list[tuple[Any, bool]]) -> Coefficient:
    power, name = (3, "cube") if isinstance(hecke.n, Affine) else (2, "square")
    hecke.group.limits.require("hecke", (len(letters) // 2) ** power, f"the {name} of the number of stars")
    # The letters are sorted by their indices. A step from level h to h + 1, and back, is A_j - q^(2h) A_(j+1).
    counts, levels, edges, exponent = Counter[Point](), Counter[Point](), dict[Point, list[int]](), 0
    for j, starred in letters:
        larger = sum(count for other, count in counts.items() if other > j)
        exponent += larger if starred else -larger
        if not starred:
            edges.setdefault(j, []).append(levels[j])
        counts[j] += 1
        levels[j] += -1 if starred else 1
    value, degree = hecke.q**exponent, 0  # that of all later indices in the A_l, from the last index down
    for j, below in pairwise([*sorted(edges, reverse=True), 0]):
        powers = [hecke.one]  # the coefficients of the powers of A_(j+1)
        for level in edges[j]:
            spend(len(powers) * 20_000)
            powers = [a - hecke.square(level) * b for a, b in zip([*powers, hecke.zero], [hecke.zero, *powers])]
        value *= sum((c * _mean(hecke, j, j + 1, degree + a) for a, c in enumerate(powers) if c), hecke.zero)
        degree += len(edges[j])
        value *= _mean(hecke, below + 1, j, degree)
    return value


def _mean(hecke: Hecke, first: Point, end: Point, a: int) -> Coefficient:
    """Return the Haar value of the a-th power of A_end / A_first."""
    n, bracket = hecke.n, hecke.q_integer
    if not a or first == end:
        return hecke.one
    if end == first + 1:
        return hecke.square(a) * bracket(n - first) / bracket(n - first + a)
    ratios = (bracket(n - end + s) / bracket(n - first + s) for s in range(1, a + 1))
    return prod(ratios, start=hecke.square(a * (end - first)))
