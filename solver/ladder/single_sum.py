"""For n = 2 and 3, one Haar value as a single sum, without the values below it. Tests hold it against the ladder.

The sum runs over the ways to write M with the permutation matrices of aek, afh, bdk, bfg, cdh and ceg:

    c(M) = sum (-q)^(inversions) q^(-2 e2(k) - k_aek k_bfg - k_aek k_cdh - k_bfg k_cdh) [m]! / prod [k]!
"""

from __future__ import annotations

from collections.abc import Iterator

from ...rewrite.fields.cyclotomic import q_factorial
from ...rewrite.fields.univariate import ONE
from .deformation import Parts
from .matrices import Matrix
from .relations import weight

_INVERSIONS = (0, 1, 1, 2, 2, 3)


def decompositions(matrix: Matrix) -> Iterator[tuple[int, int, int, int, int, int]]:
    """Yield each way to write a matrix as a sum of the six permutation matrices, by how often each occurs.

    The first way has the most aek. A 2 x 2 matrix is taken as a 3 x 3 one with a corner k.
    """
    if len(matrix) == 4:
        yield matrix[0], 0, matrix[1], 0, 0, 0
        return
    a, b, c, d, e, f, g, h, k = matrix
    most = min(a, e, k)
    for aek in range(most, most - min(matrix) - 1, -1):
        yield aek, a - aek, k - aek, b - k + aek, c - e + aek, e - aek


def summands(matrix: Matrix, n: int) -> Iterator[Parts]:
    """Yield the terms whose sum is h(x^M)."""
    m = sum(matrix) // n
    shift, outside = weight(matrix, n)
    outside += q_factorial(m)
    for counts in decompositions(matrix):
        aek, _, _, bfg, cdh, _ = counts
        inversions = sum(k * length for k, length in zip(counts, _INVERSIONS))
        low = inversions - m * m + sum(k * k for k in counts) - aek * bfg - aek * cdh - bfg * cdh
        yield shift + low, -ONE if inversions % 2 else ONE, outside - sum(map(q_factorial, counts))
