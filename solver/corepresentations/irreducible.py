"""An irreducible module of U_q(gl_n) in a Gelfand-Tsetlin basis that needs no roots.

With K = K_k / K_(k+1), the coproduct is E -> E @ 1 + K @ E and F -> F @ 1/K + 1 @ F, and E^* = F K / q. The basis is
the one of Molev, "Gelfand-Tsetlin bases for classical Lie algebras", with symmetric q-numbers for his numbers, and
rescaled so that its vectors are divided powers for n = 2 and have norm 1 in the exterior powers.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from math import prod
from typing import NamedTuple, TypeVar

from ...grammar.errors import QhaarError
from ...grammar.limits import Limits
from ...rewrite.fields.field import Coefficient, q_integer
from ...rewrite.free.word import combine
from ...rewrite.progress import report, watched
from .patterns import Pattern, Weight, dimension, moved, patterns_of, root_pairings, weight_of

Key = TypeVar("Key")
Image = dict[Key, Coefficient]  # a vector of another module
Lowering = Callable[[int, Image[Key]], Image[Key]]
Vector = dict[int, Coefficient]  # by the place of a pattern, from 0


class Descent(NamedTuple):
    """The way to reach a basis vector from an earlier one, `source`.

    F_k takes `source` to a multiple of that vector, plus perhaps a multiple of one between the two.
    """

    k: int
    source: int


@contextmanager
def generic_q() -> Iterator[None]:
    """Turn a division by 0 into a QhaarError. If there is none, results are those for a symbolic q, specialised."""
    try:
        yield
    except ZeroDivisionError:
        raise QhaarError(
            "this divides by a q-integer that is 0 here, where corepresentations no longer split into irreducible ones",
            fix="leave q symbolic, or take one that is no root of unity, in characteristic 0",
        ) from None


def q_ratio(above: Iterable[int], below: Iterable[int], q: Coefficient) -> Coefficient:
    """Return the quotient of two products of symmetric q-numbers, given by their positive arguments."""
    powers = Counter(above)
    powers.subtract(below)
    shift = q ** sum((1 - k) * power for k, power in powers.items())
    with generic_q():
        return prod((q_integer(k, q) ** power for k, power in powers.items() if power and k > 1), start=shift)


def quantum_dimension(highest: Weight, q: Coefficient) -> Coefficient:
    pairs = list(root_pairings(highest))
    return q_ratio((above for above, _ in pairs), (below for _, below in pairs), q)


def _strict(pattern: Pattern, k: int) -> list[int]:
    """Return the row of length k, with i subtracted from entry i so that it decreases strictly."""
    return [entry - i for i, entry in enumerate(pattern[-k])] if k else []


class Irreducible:
    """The irreducible module of a highest weight. A basis vector is named by the place of its pattern, from 0."""

    def __init__(self, highest: Weight, q: Coefficient, limits: Limits) -> None:
        self.highest, self.q, self.limits = highest, q, limits
        self.dimension = dimension(highest)
        self._images: dict[tuple[int, int, int], Vector] = {}

    @cached_property
    def patterns(self) -> list[Pattern]:
        return patterns_of(self.highest, self.limits)

    @cached_property
    def weights(self) -> list[Weight]:
        return [weight_of(pattern) for pattern in self.patterns]

    @cached_property
    def weight_spaces(self) -> dict[Weight, list[int]]:
        spaces: dict[Weight, list[int]] = {}
        for place, weight in enumerate(self.weights):
            spaces.setdefault(weight, []).append(place)
        return spaces

    @cached_property
    def _places(self) -> dict[Pattern, int]:
        return {pattern: place for place, pattern in enumerate(self.patterns)}

    def height(self, k: int, place: int) -> int:
        """Return the exponent of the power of q by which K_k / K_(k+1) multiplies a basis vector."""
        return self.weights[place][k - 1] - self.weights[place][k]

    def raised(self, k: int, place: int) -> Vector:
        """Return the image of a basis vector under E_k."""
        return self._image(k, place, 1)

    def lowered(self, k: int, place: int) -> Vector:
        """Return the image of a basis vector under F_k."""
        return self._image(k, place, -1)

    def _image(self, k: int, place: int, step: int) -> Vector:
        if (k, place, step) not in self._images:
            pattern, image = self.patterns[place], {}
            longer, row, shorter = (_strict(pattern, length) for length in (k + 1, k, k - 1))
            for i, l in enumerate(row):
                if (target := self._places.get(moved(pattern, k, i, step))) is None:
                    continue
                if step > 0:
                    above = [l - other for other in longer[i + 1 :]] + [l + 1 - other for other in shorter[i:]]
                    gaps = [l - other for other in row[i + 1 :]]
                else:
                    above = [other - l + 1 for other in longer[: i + 1]] + [other - l for other in shorter[:i]]
                    gaps = [other - l for other in row[:i]]
                image[target] = q_ratio(above, [*gaps, *(gap + 1 for gap in gaps)], self.q)
            self._images[k, place, step] = image
        return self._images[k, place, step]

    def descent(self, place: int) -> Descent:
        """Return how a basis vector other than the highest is reached from an earlier one.

        The earlier pattern has 1 added to the first entry that allows it, in the shortest row that has one.
        """
        pattern = self.patterns[place]
        k, i = next((k, i) for k in range(1, len(pattern)) for i in range(k) if pattern[-k][i] < pattern[-k - 1][i])
        return Descent(k, self._places[moved(pattern, k, i, 1)])

    @cached_property
    def norms(self) -> list[Coefficient]:
        """The squared norms of the basis vectors, computed from <E v, w> = <v, F K w> / q."""
        norms = [self.q**0]
        for place in watched("computing norms", range(1, self.dimension)):
            k, source = self.descent(place)
            with generic_q():
                ratio = self.raised(k, place)[source] / self.lowered(k, source)[place]
            norms.append(norms[source] * ratio * self.q ** (1 - self.height(k, source)))
        return norms

    def embed(
        self, place: int, images: dict[int, Image[Key]], lower: Lowering[Key], *, dual: bool = False
    ) -> Image[Key]:
        """Return the image of a basis vector in another module, on which `lower` is the action of F_k.

        `images` must hold the image of the highest vector, and gains those that are computed. With `dual`, the vector
        is one of the dual basis, which E_k lowers from the right.
        """
        stack = [place]
        while stack:
            if (target := stack[-1]) in images:
                stack.pop()
                continue
            k, source = self.descent(target)
            parts = dict(self.lowered(k, source))
            if missing := [other for other in (source, *parts) if other != target and other not in images]:
                stack += missing
                continue
            if dual:
                parts = {other: self.raised(k, other)[source] for other in parts}
            with generic_q():
                scale = 1 / parts.pop(target)
            others = [(-scale * value, images[other]) for other, value in parts.items()]
            images[target] = combine([(scale, lower(k, images[source])), *others])
            report("lowering", len(images), self.dimension)
        return images[place]
