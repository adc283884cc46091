"""The ladder without a graph. Each of its blocks has one unknown and needs only smaller matrices, so that plain
recursion is a schedule; and one matrix of each class under the symmetries is enough.

The unknowns are the Haar values themselves, in lowest terms. Those have far shorter polynomials than the c(M) do.
"""

from __future__ import annotations

from functools import lru_cache
from math import log2
from typing import Any

from flint import fmpq

from ...rewrite.budget import spend
from ...rewrite.fields.cyclotomic import expand, numerator, q_factorial, strip
from ...rewrite.fields.field import Coefficient, q_integer
from ...rewrite.fields.univariate import ONE, Univariate
from ...rewrite.progress import report
from ..group import LinearGroup
from .deformation import Deformation, Parts
from .matrices import Matrix, least_image
from .relations import FACTORS_KEPT, places_above, rung, weight

Term = tuple[Matrix, int, int]  # q^exponent [k] h(x^M), as M, the exponent and k

_ENTRY_BYTES = 300  # of a known value, beside its digits


class DirectLadder:
    """Computes and caches the Haar values of ordered monomials, by recursion along the ladder."""

    def __init__(self, group: LinearGroup) -> None:
        self.n, self.limits = group.n, group.limits
        self.deformation = Deformation(group.field, group.q)
        self.least = least_image(group.n)
        self.known: dict[Matrix, Any] = {}  # numbers if q is one, else Parts
        self.bytes = 0
        self._above = places_above(group.n)
        q: Any = self.deformation.number
        self._scale = lru_cache(FACTORS_KEPT)(lambda exponent, k: q**exponent * q_integer(k, q))
        self._q_integer = lru_cache(1024)(lambda k: q_factorial(k) - q_factorial(k - 1))
        self._expand = lru_cache(FACTORS_KEPT)(expand)

    def typical_bytes(self, order: int) -> int:
        """Estimate the size of an entry of a table. The divisors fit measurements to a factor of three."""
        degree = order * order * self.n * (self.n - 1)  # the degree in q of a value is proportional to it
        if (q := self.deformation.number) is not None:
            return _ENTRY_BYTES + int(degree * log2(int(max(abs(q.p), q.q)))) // 48
        return _ENTRY_BYTES + (degree // 72 if self.n > 2 else 7 * order)

    def climb(self, target: Matrix) -> Any:
        """Return h(x^M) for the least matrix of a class: a number if q is one, and else `Parts`."""
        known, least, n = self.known, self.least, self.n
        solve = self._parts if self.deformation.number is None else self._number
        stack = [target]
        while stack:
            matrix = stack[-1]
            if matrix in known:
                stack.pop()
                continue
            terms = [
                (other if other == matrix else least(other), t + left - 2 * right, right)
                for other, t, left, right in rung(matrix, n, self._above)
            ]
            if missing := [other for other, _, _ in terms[1:] if other not in known]:
                stack += missing
                continue
            before = self.bytes
            known[stack.pop()] = solve(*terms) if terms else self._antidiagonal(matrix)
            spend(80 * (self.bytes - before))
            if not len(known) % 1024 or self.bytes >> 20 > self.limits.result:
                report("climbing the ladder", len(known))
                self.limits.require("table", len(known), "the number of values that this one needs")
                self.limits.require("result", self.bytes >> 20, "the size in MiB of the values that this one needs")
        return known[target]

    def _antidiagonal(self, matrix: Matrix) -> fmpq | Parts:
        inversions = sum(matrix) * (self.n - 1) // 2
        shift, product = weight(matrix, self.n)
        if (q := self.deformation.number) is not None:
            return (-q) ** inversions * q**shift * self.deformation.at_number(product)
        return inversions + shift, -ONE if inversions % 2 else ONE, product

    def _number(self, own: Term, *others: Term) -> fmpq:
        _, lowest, divisor = own
        total = fmpq()
        for matrix, exponent, k in others:
            total -= self._scale(exponent - lowest, k) * self.known[matrix]
        self.bytes += _ENTRY_BYTES + total.height_bits() // 4
        return total / self._scale(0, divisor)

    def _parts(self, own: Term, first: Term, *others: Term) -> Parts:
        """Solve one relation for a symbolic q.

        No `rest` keeps a cyclotomic factor that a denominator of its order can have.
        """
        matrix, exponent, k = first
        low, total, common = self.known[matrix]
        low, common = low + exponent, common + self._q_integer(k)
        for matrix, exponent, k in others:
            shift, rest, product = self.known[matrix]
            shift, product = shift + exponent, product + self._q_integer(k)
            if extra := numerator(common - product):
                total, common = total * self._expand(extra), common - extra
            if product != common:
                rest = rest * self._expand(product - common)
            if shift < low:
                total, low = total.left_shift((low - shift) // 2) + rest, shift
            else:
                total = total + rest.left_shift((shift - low) // 2)
        if others:
            bare = Univariate.laurent(0, total)
            total, found = strip(bare.num, range(2, sum(matrix) // self.n + self.n))
            low, common = low + 2 * bare.shift, common + found
        self.bytes += _ENTRY_BYTES + 8 * len(total) + common.bit_length() // 8
        return low - own[1], -total, common - self._q_integer(own[2])

    def value(self, matrix: Matrix) -> Coefficient:
        """Return h(x^M) in the algebra's field, for the least matrix of a class."""
        value, deformation = self.climb(matrix), self.deformation
        return deformation.value(*value) if deformation.number is None else deformation.field.number(value)
