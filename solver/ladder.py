"""The ladder: invariance under one Chevalley generator gives a relation of at most n terms, for every n.

Let c(M) be the coefficient of x^M in Dq^m. It is a polynomial that obeys a like relation, and

    h(x^M) = q^(n m^2 - sum of M_ij^2) c(M) prod [M_ij]! / prod_{i<n} ([m+i]! / [i]!).
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from operator import mul
from typing import Any

from flint import fmpq, fmpz_poly

from ..rewrite.cyclotomic import Powers, factorial_powers
from ..rewrite.field import Coefficient, q_integer
from ..rewrite.progress import report
from ..rewrite.univariate import ONE
from .deformation import Deformation, Parts
from .group import QuantumGroup
from .matrices import Matrix, least_image
from .schedule import LinearRelation


def rung(matrix: Matrix, n: int, above: list[int]) -> Iterator[tuple[Matrix, int, int, int]]:
    """The terms of the relation that gives x^M, which comes first; none for the antidiagonal.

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
    return [i * n + j for i in range(n) for j in range(n - 1 - i)]


class Weights:
    """The factor from c(M) to h(x^M), which depends only on the entries of M as a multiset."""

    def __init__(self, n: int) -> None:
        self.n = n
        self._known: dict[Matrix, tuple[int, Powers]] = {}

    def __call__(self, matrix: Matrix) -> tuple[int, Powers]:
        entries = tuple(sorted(filter(None, matrix)))
        if entries not in self._known:
            n = self.n
            m = sum(entries) // n
            powers = factorial_powers([*entries, *range(n)], range(m, m + n))
            self._known[entries] = n * m * m - sum(map(mul, entries, entries)), powers
        return self._known[entries]


class Ladder:
    """The ladder as a method for the scheduler. With `polynomial`, its unknowns are the c(M), which is much faster."""

    name = "ladder"

    def __init__(self, group: QuantumGroup, *, polynomial: bool = False) -> None:
        self.group = group
        self._polynomial = polynomial
        self._above = places_above(group.n)
        self._deformation = Deformation(group.field, group.q)
        self._weights = Weights(group.n)
        self._scale = cache(lambda exponent, k: group.q**exponent * q_integer(k, group.q))

    def order(self, unknown: Matrix) -> int:
        return sum(unknown) // self.group.n

    def relation(self, unknown: Matrix) -> LinearRelation:
        n, field = self.group.n, self.group.field
        terms = {
            other: self._scale(t - left, left + 1) if self._polynomial else self._scale(t + left - 2 * right + 2, right)
            for other, t, left, right in rung(unknown, n, self._above)
        }
        if terms:
            row, column = divmod(next(place for place in self._above if unknown[place]), n)
            return LinearRelation(
                terms, field.zero, {"step": f"ladder step in row {row + 1}, columns {column + 1} and {column + 2}"}
            )
        constant = (-self.group.q) ** (self.order(unknown) * n * (n - 1) // 2)
        constant = constant if self._polynomial else self.haar(unknown, constant)
        return LinearRelation({unknown: field.one}, constant, {"step": "closed form on the antidiagonal"})

    def haar(self, matrix: Matrix, coefficient: Coefficient) -> Coefficient:
        """h(x^M) from c(M)."""
        shift, powers = self._weights(matrix)
        if self._deformation.is_formal:
            return self._deformation.value(shift + coefficient.shift, fmpz_poly(coefficient.num.coeffs()[::2]), powers)
        return coefficient * self._deformation.value(shift, ONE, powers)


class DirectLadder:
    """The same values without a graph. Each block has one unknown and needs only smaller matrices, so that plain
    recursion is a schedule; and one matrix of each class under the symmetries is enough."""

    def __init__(self, group: QuantumGroup) -> None:
        self.n, self.limits = group.n, group.limits
        self.deformation = Deformation(group.field, group.q)
        self.least = least_image(group.n)
        self.weights = Weights(group.n)
        self.known: dict[Matrix, Any] = {}  # c(M): a number, or (low, P) for q^low P(q^2)
        self.bytes = 0
        self._above = places_above(group.n)
        self._factors: dict[int, fmpq] = {}
        q = self.deformation.number
        self._scale = cache(lambda exponent, k: q**exponent * q_integer(k, q))
        self._ones = cache(lambda k: fmpz_poly([1] * k))

    def coefficient(self, target: Matrix) -> Any:
        """c(M), for the least matrix of a class."""
        known, least, n = self.known, self.least, self.n
        combine = self._polynomial if self.deformation.number is None else self._number
        stack = [target]
        while stack:
            matrix = stack[-1]
            if matrix in known:
                stack.pop()
                continue
            terms = [(least(other), t - left, left + 1) for other, t, left, _ in rung(matrix, n, self._above)]
            if missing := [other for other, _, _ in terms[1:] if other not in known]:
                stack += missing
                continue
            known[stack.pop()] = combine(terms, sum(matrix) * (n - 1) // 2)
            if not len(known) % 1024:
                report("climbing the ladder", len(known))
                self.limits.require("table", len(known), "the number of values that this one needs")
                self.limits.require("result", self.bytes >> 20, "the size in MiB of the values that this one needs")
        return known[target]

    def _number(self, terms: list[tuple[Matrix, int, int]], inversions: int) -> fmpq:
        assert self.deformation.number is not None
        if not terms:
            return (-self.deformation.number) ** inversions
        total = fmpq(0)
        for other, exponent, k in terms[1:]:
            total -= self._scale(exponent, k) * self.known[other]
        self.bytes += 300 + total.height_bits() // 4
        return total / self._scale(*terms[0][1:])

    def _polynomial(self, terms: list[tuple[Matrix, int, int]], inversions: int) -> tuple[int, fmpz_poly]:
        if not terms:
            return inversions, -ONE if inversions % 2 else ONE
        parts = [(self.known[other][0] + exponent, self.known[other][1], k) for other, exponent, k in terms[1:]]
        low = min([shift for shift, _, _ in parts])
        _, exponent, divisor = terms[0]
        total = fmpz_poly()
        for shift, poly, k in parts:
            total -= (poly * self._ones(k) if k > 1 else poly).left_shift((shift - low) // 2)
        if divisor > 1:
            total //= self._ones(divisor)
        zeros = 0
        while not total[zeros]:
            zeros += 1
        self.bytes += 300 + total.length() * (8 if inversions < 100 else 40 + inversions // 10)
        return low - exponent + 2 * zeros, total.right_shift(zeros) if zeros else total

    def parts(self, matrix: Matrix) -> Parts:
        """h(x^M) for a q that is not a number."""
        shift, powers = self.weights(matrix)
        low, poly = self.coefficient(matrix)
        return shift + low, poly, powers

    def value(self, matrix: Matrix) -> Coefficient:
        deformation = self.deformation
        if deformation.number is None:
            return deformation.value(*self.parts(matrix))
        shift, powers = self.weights(matrix)
        if id(powers) not in self._factors:
            self._factors[id(powers)] = deformation.number**shift * deformation.at_number(powers)
        value = self.coefficient(matrix) * self._factors[id(powers)]
        return deformation.field.number(value) if deformation.field.parameters else value
