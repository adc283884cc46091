"""The ladder: invariance under one Chevalley generator gives a relation of at most n terms, for every n.

Let c(M) be the coefficient of x^M in Dq^m. It is a polynomial that obeys a like relation, and

    h(x^M) = q^(n m^2 - sum of M_ij^2) c(M) prod [M_ij]! / prod_{i<n} ([m+i]! / [i]!).
"""

from __future__ import annotations

from collections.abc import Iterator
from math import factorial, log2
from operator import mul

from ...rewrite.fields.cyclotomic import Cyclotomics, q_factorial
from .matrices import Matrix

FACTORS_KEPT = 1 << 14  # of the short ones that the relations multiply by


def rung(matrix: Matrix, n: int, above: list[int]) -> Iterator[tuple[Matrix, int, int, int]]:
    """Yield the terms of the relation that gives x^M, with M first. The antidiagonal has none.

    Move one unit of M from its first entry (r, j) above the antidiagonal to (r, j+1), and call the result N. Each row s
    gives the matrix with one unit moved back in that row, the sum t_s of N_ij - N_i,j+1 over i < s, N_sj and N_s,j+1.
    """
    pivot = next((place for place in above if matrix[place]), None)
    if pivot is None:
        return
    moved = list(matrix)
    moved[pivot] -= 1
    moved[pivot + 1] += 1
    t = 0
    for place in range(pivot, n * n, n):  # both columns are empty above the pivot's row
        left, right = moved[place], moved[place + 1]
        if right:
            moved[place : place + 2] = left + 1, right - 1
            yield tuple(moved), t, left, right
            moved[place : place + 2] = left, right
        t += left - right


def places_above(n: int) -> list[int]:
    """Return the flat places of the entries above the antidiagonal."""
    return [i * n + j for i in range(n) for j in range(n - 1 - i)]


def weight(matrix: Matrix, n: int) -> tuple[int, Cyclotomics]:
    """Return h(x^M) / c(M), as an exponent of q and a product of cyclotomic polynomials."""
    m = sum(matrix) // n
    above = sum(map(q_factorial, [*matrix, *range(n)]))
    return n * m * m - sum(map(mul, matrix, matrix)), above - sum(map(q_factorial, range(m, m + n)))


def typical_bytes(n: int, order: int) -> int:
    """Estimate the size of one c(M) of an order."""
    digits = order * log2(factorial(n))
    width = order * order * n * (n - 1) // 9 if n > 2 else order
    return 150 + width * (2 if digits < 90 or n == 2 else 10 + int(digits) // 32)
