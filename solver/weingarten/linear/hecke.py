"""The Hecke algebra on tensor space, and the q-Weingarten function, which is the inverse of a central element in it.

A vector maps sequences of indices to coefficients. T_i acts on the places i and i + 1, from 0:

    aa -> q aa,    ab -> ba + (q - 1/q) ab  if a < b,    ab -> ba  if a > b.

With the Jucys-Murphy elements M_t = (T_(t-1) ... T_0 T_0 ... T_(t-1) - 1) / (q^2 - 1), which stay finite at q = 1, the
central element is Omega = prod_t ([n] + q^(2n) M_t). On the part of shape lambda it is the product of the [n + c] over
the contents c of lambda. So n enters only through [n] and q^(2n).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import prod
from typing import Any

from ....rewrite.affine import Affine
from ....rewrite.budget import spend
from ....rewrite.evaluation.scalars import Arithmetic
from ....rewrite.fields.field import Coefficient, Field, q_integer
from ....rewrite.free.word import add_term, combine
from ....rewrite.progress import watched
from ...group import QuantumGroup
from ..shapes import Partition, contents, shapes_with

Indices = tuple[int, ...]
Vector = dict[Indices, Coefficient]


def descent(indices: Indices) -> tuple[Indices, list[int]]:
    """Return the sequence in descending order, and the places of the fewest swaps that sort it.

    Undoing the swaps is a T_w.
    """
    items, swaps = list(indices), []
    for end in range(1, len(items)):
        while end and items[end - 1] < items[end]:
            end -= 1
            items[end : end + 2] = items[end + 1], items[end]
            swaps.append(end)
    return tuple(items), swaps


class Hecke:
    """The action of the Hecke algebra on tensor space."""

    def __init__(self, group: QuantumGroup, n: int | Affine, field: Field) -> None:
        """`field` is that of the group, or a larger one."""
        self.group, self.n, self.field = group, n, field
        # Little of the work depends on n, so that at a rational q it is done in plain numbers.
        number = None if field.algebraics else group.field.rational(group.q)
        self.q: Coefficient = number or field.convert(group.q, group.field)
        self.one, self.zero = self.q**0, self.q * 0
        self._gap = self.q - 1 / self.q
        self._scalars = Arithmetic(field, group.limits)
        self.square = lru_cache(1024)(self._square)

    def _square(self, k: int | Affine) -> Coefficient:
        """Return q^(2k)."""
        if not isinstance(k, Affine):
            return self.q ** (2 * k)
        return self._scalars.power(self.field.zero + self.q**2, k)

    def q_integer(self, k: Any) -> Coefficient:
        """Return the q-integer [k], where k may depend on a symbolic n."""
        if not isinstance(k, Affine):
            return q_integer(k, self.q)
        if self.square(1) == 1:
            return self._scalars.number(k)
        return (self.square(k) - 1) / (self.square(1) - 1)

    def act(self, place: int, vector: Vector) -> Vector:
        spend(10_000 + len(vector) * 5_000)
        image: Vector = {}
        for indices, value in vector.items():
            a, b = indices[place : place + 2]
            if a == b:
                image[indices] = value * self.q
                continue
            add_term(image, (*indices[:place], b, a, *indices[place + 2 :]), value)
            if a < b and self._gap:
                add_term(image, indices, value * self._gap)
        return image

    def act_all(self, places: Iterable[int], vector: Vector) -> Vector:
        for place in places:
            vector = self.act(place, vector)
        return vector

    def orbit(self, indices: Indices) -> dict[Indices, Vector]:
        """Return T_w e_indices for every w. The key of w is where it sends the descending sequence k, ..., 1."""
        images = {tuple(range(len(indices), 0, -1)): {indices: self.one}}
        queue = list(images)
        for w in queue:
            for place in range(len(w) - 1):
                longer = (*w[:place], w[place + 1], w[place], *w[place + 2 :])
                if w[place] > w[place + 1] and longer not in images:
                    images[longer] = self.act(place, images[w])
                    queue.append(longer)
        return images

    def symmetrize(self, pattern: Indices, vector: Vector) -> Vector:
        """Apply the sum of q^length(w) T_w over the w that fix a sorted pattern, one coset at a time."""
        start = 0
        for end in range(1, len(pattern)):
            start = start if pattern[end] == pattern[end - 1] else end
            parts = [(self.one, vector)]
            for place in range(end - 1, start - 1, -1):
                parts.append((parts[-1][0] * self.q, self.act(place, parts[-1][1])))
            vector = combine(parts)
        return vector

    def murphy(self, t: int, vector: Vector) -> Vector:
        """Apply the Jucys-Murphy element M_t = T M_(t-1) T + T / q, where T = T_(t-1) and M_0 = 0."""
        inward = []
        for place in range(t - 1, -1, -1):
            inward.append(vector := self.act(place, vector))
        total: Vector = {}
        for place, part in enumerate(reversed(inward)):
            total = combine([(self.one, self.act(place, total)), (1 / self.q, part)])
        return total

    def _omega(self, k: int, vector: Vector) -> Vector:
        size, power = self.q_integer(self.n), self.square(self.n)
        for t in range(k):
            vector = combine([(size, vector), (power, self.murphy(t, vector))])
        return vector

    def invert(self, vector: Vector, shapes: Iterable[Partition], read: Callable[[Vector], Vector]) -> Vector:
        """Return read(Omega^-1 vector), for a linear `read` that vanishes on all shapes but these.

        Powers of a central element that tells the shapes apart give the projections onto them.
        """
        shapes = sorted(set(shapes))
        k = sum(shapes[0])
        omegas = [prod((self.q_integer(self.n + c) for c in contents(shape)), start=self.one) for shape in shapes]
        nodes = [sum((q_integer(c, self.q) for c in contents(shape)), self.zero) for shape in shapes]
        by_sum = len(set(nodes)) == len(nodes)  # the sum of the M_t is cheaper, but its values can meet at a number q
        eigenvalues = dict(zip(nodes if by_sum else omegas, omegas))
        moments = [read(vector)]
        for _ in watched("inverting in the Hecke algebra", range(len(eigenvalues) - 1)):
            vector = combine((self.one, self.murphy(t, vector)) for t in range(k)) if by_sum else self._omega(k, vector)
            moments.append(read(vector))
        parts = []
        for node, omega in eigenvalues.items():
            spend(len(eigenvalues) ** 2 * 10_000)
            polynomial, scale = [self.one], self.one
            for other in eigenvalues:
                if other != node:
                    polynomial = [a - other * b for a, b in zip([self.zero, *polynomial], [*polynomial, self.zero])]
                    scale *= node - other
            parts.append((1 / omega, combine([(1 / scale, combine(zip(polynomial, moments)))])))
        return {key: self.field.zero + value for key, value in combine(parts).items()}

    def weingarten(self, k: int) -> Vector:
        """Return the coefficient of each T_w in Omega^-1, by w in one-line notation.

        For k > n, the inverse is the pseudo-inverse.
        """
        self.group.limits.require("hecke", prod(range(1, min(k, 100) + 1)), "the dimension of the Hecke algebra")
        shapes = list(shapes_with([1] * k))
        vector = {tuple(range(k, 0, -1)): self.one}
        if k > self.n:  # Omega vanishes on shapes of more than n rows, so Omega^-2 Omega leaves them out
            shapes = [shape for shape in shapes if len(shape) <= self.n]
            vector = self.invert(self._omega(k, vector), shapes, dict)
        # A central element has the same coefficient at w as at its inverse.
        return {tuple(k + 1 - i for i in w): value for w, value in self.invert(vector, shapes, dict).items()}
