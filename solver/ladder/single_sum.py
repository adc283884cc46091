"""For n = 2 and 3, one Haar value as a single sum, without the values below it. Tests hold it against the ladder.

The sum runs over the ways to write M with the permutation matrices of aek, afh, bdk, bfg, cdh and ceg:

    c(M) = sum (-q)^(inversions) q^(-2 e2(k) - k_aek k_bfg - k_aek k_cdh - k_bfg k_cdh) [m]! / prod [k]!
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ...rewrite.fields.cyclotomic import q_factorial
from ...rewrite.fields.univariate import ONE
from .deformation import Parts
from .matrices import Matrix
from .relations import weight

INVERSIONS = (0, 1, 1, 2, 2, 3)


def segments(matrix: Sequence[Any], aek: Any) -> tuple[Any, ...]:
    """Return how often each of the six permutation matrices occurs in a matrix, given how often aek does.

    A 2 x 2 matrix is taken as a 3 x 3 one with a corner k.
    """
    if len(matrix) == 4:
        return aek, 0, matrix[1], 0, 0, 0
    a, b, c, d, e, f, g, h, k = matrix
    return aek, a - aek, k - aek, b - k + aek, c - e + aek, e - aek


def decompositions(matrix: Matrix) -> Iterator[tuple[int, ...]]:
    """Yield each way to write a matrix as a sum of the six permutation matrices. The first has the most aek."""
    most, spare = (matrix[0], 0) if len(matrix) == 4 else (min(matrix[::4]), min(matrix))
    return (segments(matrix, aek) for aek in range(most, most - spare - 1, -1))


def summands(matrix: Matrix, n: int) -> Iterator[Parts]:
    """Yield the terms whose sum is h(x^M)."""
    m = sum(matrix) // n
    shift, outside = weight(matrix, n)
    outside += q_factorial(m)
    for counts in decompositions(matrix):
        aek, _, _, bfg, cdh, _ = counts
        inversions = sum(k * length for k, length in zip(counts, INVERSIONS))
        low = inversions - m * m + sum(k * k for k in counts) - aek * bfg - aek * cdh - bfg * cdh
        yield shift + low, -ONE if inversions % 2 else ONE, outside - sum(map(q_factorial, counts))
