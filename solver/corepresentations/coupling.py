"""Clebsch-Gordan coefficients, which embed the irreducible summands into a tensor product of two modules."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from operator import sub

from ...grammar.errors import QhaarError
from ...rewrite.fields.echelon import dependencies
from ...rewrite.fields.field import Coefficient, q_integer
from ...rewrite.free.word import add_term, combine
from ..group import LinearGroup
from .irreducible import Irreducible, generic_q
from .patterns import Weight

Pair = tuple[int, int]
Coupled = dict[Pair, Coefficient]  # by the places of the two factors


def require_split(group: LinearGroup, summands: Collection[Weight], wanted: Iterable[Weight]) -> None:
    """Refuse unless the wanted summands of a tensor product are shown to split off at this q.

    They do if no other is linked to them, that is, has the same shifted weight modulo the least l with [l] = 0
    (Andersen, Polo and Wen, "Representations of quantum algebras").
    """
    if not group.is_degenerate:
        return

    def residues(weight: Weight) -> frozenset[tuple[Coefficient, int]]:
        return frozenset(Counter(q_integer(entry - i, group.q) for i, entry in enumerate(weight)).items())

    classes = Counter(map(residues, summands))
    if any(classes[residues(weight)] > 1 for weight in wanted):
        raise QhaarError(
            "a q-integer is 0 here, and this tensor product need not be a direct sum of irreducible corepresentations",
            fix="leave q symbolic, or take one that is no root of unity, in characteristic 0",
        )


class Coupling:
    """Mutually orthogonal copies of the module `part` in the tensor product of `first` and `second`.

    The first coefficient of each highest vector is 1, which for n = 2 gives the signs of Condon and Shortley.
    """

    def __init__(self, first: Irreducible, second: Irreducible, part: Irreducible, copies: int) -> None:
        self.first, self.second, self.part = first, second, part
        self._q = first.q
        self._images: list[dict[int, Coupled]] = []
        self._norms: list[Coefficient] = []
        with generic_q():
            for vector in self._highest_vectors(part.highest):
                earlier = zip((images[0] for images in self._images), self._norms)
                overlaps = [(-self._inner(other, vector) / norm, other) for other, norm in earlier]
                vector = combine([(self._q**0, vector), *overlaps])
                self._images.append({0: vector})
                self._norms.append(self._inner(vector, vector))
            if len(self._images) != copies or not all(self._norms):
                raise ZeroDivisionError

    def _highest_vectors(self, weight: Weight) -> Iterator[Coupled]:
        pairs = [
            (i, j)
            for i, own in enumerate(self.first.weights)
            for j in self.second.weight_spaces.get(tuple(map(sub, weight, own)), ())
        ][::-1]
        self.first.limits.require("span", len(pairs) ** 2, "the square of the dimension of a weight space")
        for relation in dependencies(map(self._raised, pairs), self._q**0):
            yield {pairs[place]: value for place, value in relation.items()}

    def _raised(self, pair: Pair) -> dict[tuple[int, int, int], Coefficient]:
        """Return the images of a basis vector under all E_k, as one vector whose keys start with k."""
        i, j = pair
        image: dict[tuple[int, int, int], Coefficient] = {}
        for k in range(1, len(self.part.highest)):
            scale = self._q ** self.first.height(k, i)
            image |= {(k, other, j): value for other, value in self.first.raised(k, i).items()}
            image |= {(k, i, other): scale * value for other, value in self.second.raised(k, j).items()}
        return {key: value for key, value in image.items() if value}

    def _lowered(self, k: int, vector: Coupled) -> Coupled:
        image: Coupled = {}
        for (i, j), value in vector.items():
            scale = value * self._q ** -self.second.height(k, j)
            for other, factor in self.first.lowered(k, i).items():
                add_term(image, (other, j), scale * factor)
            for other, factor in self.second.lowered(k, j).items():
                add_term(image, (i, other), value * factor)
        return image

    def _norm(self, pair: Pair) -> Coefficient:
        return self.first.norms[pair[0]] * self.second.norms[pair[1]]

    def _inner(self, one: Coupled, other: Coupled) -> Coefficient:
        return sum((one[pair] * other[pair] * self._norm(pair) for pair in one.keys() & other.keys()), self._q * 0)

    def vector(self, copy: int, place: int) -> Coupled:
        """Return a basis vector of one copy in the tensor product. All bases are those that need no roots."""
        return self.part.embed(place, self._images[copy], self._lowered)

    def unitary_factor(self, copy: int, place: int, pair: Pair) -> Coefficient:
        """Return the square of the factor that converts a coefficient to orthonormal bases."""
        with generic_q():
            return self._norm(pair) / (self._norms[copy] * self.part.norms[place])
