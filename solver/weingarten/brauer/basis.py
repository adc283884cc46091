"""An orthogonal basis of the invariant tensors: the common eigenvectors of the Jucys-Murphy elements.

These are L_0 = 1 and L_(i+1) = g_i L_i g_i. A vector belongs to a path of Young diagrams from the empty one to the
empty one. L_i is q^(2c) on it if step i adds a box of content c, and 1/(r q^c)^2 if it removes one (Leduc and Ram, "A
ribbon Hopf algebra approach to the irreducible representations of centralizer algebras").
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, reduce

from flint import fmpz_mpoly

from ....rewrite.fields.multivariate import Multivariate
from ....rewrite.progress import watched
from ..shapes import BoxStep, Partition, moved, steps
from .skein import GAP, ONE, RING, Q, R, Skein, Vector, combine, common_denominator

Path = tuple[BoxStep, ...]


def paths(length: int, shape: Partition = ()) -> Iterator[Path]:
    """Yield the paths of this many steps from a Young diagram to the empty one."""
    if not length:
        yield ()
    for step in steps(shape) if length else ():
        if sum(after := moved(shape, step)) < length:
            for rest in paths(length - 1, after):
                yield step, *rest


def _eigenvalue(step: BoxStep) -> Multivariate:
    value = Q ** (2 * (step.column - step.row))
    return value if step.change > 0 else 1 / (R * R * value)


class BrauerBasis:
    def __init__(self, skein: Skein) -> None:
        self._skein = skein
        self._vector = cache(self._make_vector)
        self._powers = cache(self._make_powers)
        self.vectors = cache(self._make_vectors)

    def _make_vectors(self, size: int) -> tuple[list[Vector], list[fmpz_mpoly], fmpz_mpoly]:
        """Return the basis vectors, and 1 over their squared norms as numerators and one denominator."""
        found = [self._vector(path) for path in watched("orthogonalising", list(paths(size)))]
        weights, whole = common_denominator(vector.scale**2 / norm for vector, norm in found)
        return [Vector(vector.entries) for vector, _ in found], weights, whole

    def product(self, size: int, left: Vector, right: Vector) -> Multivariate:
        """Pair two linear forms, given by their values on the tangles, through the inverse of the Gram matrix."""
        vectors, weights, whole = self.vectors(size)
        total = sum((left.dot(v) * right.dot(v) * weight for v, weight in zip(vectors, weights)), RING.constant(0))
        return Multivariate.quotient(total, whole) * left.scale * right.scale

    def _make_vector(self, path: Path) -> tuple[Vector, Multivariate]:
        """Return the vector of a path, and its squared norm.

        The first removal of a box is moved back to where that box was added, and there it is a cup.
        """
        if not path:
            return Vector({(): ONE.num}), ONE
        i = next(i for i, step in enumerate(path) if step.change < 0) - 1
        add, remove = path[i : i + 2]
        if (add.row, add.column) == (remove.row, remove.column):
            return self._peak(path[:i] + path[i + 2 :], i, add)
        vector, norm = self._vector((*path[:i], remove, add, *path[i + 2 :]))
        diagonal = GAP * _eigenvalue(add) / (_eigenvalue(add) - _eigenvalue(remove))
        image = combine([(ONE, self._skein.act(i, vector)), (-diagonal, vector)])
        return image, norm * (1 + GAP * diagonal - diagonal**2)

    def _peak(self, shorter: Path, i: int, add: BoxStep) -> tuple[Vector, Multivariate]:
        """Put a cup into the vector of a shorter path, and project onto one eigenvalue of L_i."""
        options, powers = self._powers(shorter, i)
        polynomial = [ONE]
        for other in (_eigenvalue(step) for step in options if step != add):
            pairs = zip([0 * ONE, *polynomial], [*polynomial, 0 * ONE])
            polynomial = [(a - other * b) / (_eigenvalue(add) - other) for a, b in pairs]
        vector = combine(zip(polynomial, powers))
        # The cap takes the projection back to a multiple of the shorter vector, which is the ratio of their norms.
        tangle = next(iter(powers[0].entries))
        braided = self._skein.act(i, vector).at(tangle) - self._skein.act(i, vector, inverse=True).at(tangle)
        return vector, self._vector(shorter)[1] * (vector.at(tangle) - braided / GAP) / powers[0].at(tangle)

    def _make_powers(self, shorter: Path, i: int) -> tuple[list[BoxStep], list[Vector]]:
        """Return the steps that can follow the first i, and as many powers of L_i on the vector with a cup put in."""
        options = list(steps(reduce(moved, shorter[:i], Partition())))
        powers = [self._vector(shorter)[0].with_arc(i, i + 1)]
        for _ in options[1:]:
            vector = powers[-1]
            for place in (*range(i - 1, -1, -1), *range(i)):
                vector = self._skein.act(place, vector)
            powers.append(vector)
        return options, powers
