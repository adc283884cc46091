"""The invariant tensors of O_q(n) and Sp_q(n), as tangles, for every n at once.

A tangle is a list of arcs, each of which passes over all later ones. The basis has the arcs sorted. The braiding g_i of
the places i and i + 1 obeys g - 1/g = (q - 1/q)(1 - e), where e is a cap and a cup, and it multiplies a cup by 1/r. So
n enters only through r, which is q^(n-1) for O_q(n) and -q^(n+1) for Sp_q(n).
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from flint import fmpz_mpoly, fmpz_mpoly_ctx

from ....rewrite.budget import spend
from ....rewrite.fields.multivariate import Multivariate
from ..shapes import all_pairings

Arc = tuple[int, int]
Tangle = tuple[Arc, ...]

RING = fmpz_mpoly_ctx.get(("p", 2), "lex")
ONE, Q, R = (Multivariate(top, RING.constant(1)) for top in (RING.constant(1), *RING.gens()))
GAP = Q - 1 / Q


class Vector(NamedTuple):
    """A combination of tangles, equal to scale * entries. The entries are polynomials, so that sums need no gcd."""

    entries: dict[Tangle, fmpz_mpoly]
    scale: Multivariate = ONE

    def at(self, tangle: Tangle) -> Multivariate:
        return self.scale * Multivariate(self.entries.get(tangle, RING.constant(0)), ONE.den)

    def dot(self, other: Vector) -> fmpz_mpoly:
        """Return the dot product of the entries, ignoring both scales."""
        shared = self.entries.keys() & other.entries.keys()
        return sum((self.entries[tangle] * other.entries[tangle] for tangle in shared), RING.constant(0))

    def with_arc(self, first: int, last: int) -> Vector:
        """Insert two places into each tangle, and join them by an arc."""

        def moved(place: int) -> int:
            return place + (place >= first) + (place + 1 >= last)

        def longer(tangle: Tangle) -> Tangle:
            return tuple(sorted([(first, last), *((moved(a), moved(b)) for a, b in tangle)]))

        return Vector({longer(tangle): value for tangle, value in self.entries.items()}, self.scale)


def common_denominator(values: Iterable[Multivariate]) -> tuple[list[fmpz_mpoly], fmpz_mpoly]:
    values, whole = list(values), ONE.den
    for value in values:
        whole *= value.den / whole.gcd(value.den)
    return [value.num * (whole / value.den) for value in values], whole


def combine(parts: Iterable[tuple[Multivariate, Vector]]) -> Vector:
    """Return a linear combination, with the common factor of its entries moved into the scale."""
    parts = list(parts)
    factors, whole = common_denominator(factor * vector.scale for factor, vector in parts)
    total = _gather((t, factor * v) for factor, (_, vector) in zip(factors, parts) for t, v in vector.entries.items())
    content = RING.constant(0)
    for value in sorted(total.values(), key=len):
        if (content := content.gcd(value)).is_one():
            break
    return Vector({t: value / content for t, value in total.items()}, Multivariate.quotient(content, whole))


def _gather(terms: Iterable[tuple[Tangle, fmpz_mpoly]]) -> dict[Tangle, fmpz_mpoly]:
    total: dict[Tangle, fmpz_mpoly] = {}
    for tangle, value in terms:
        spend(5_000 + 200 * len(value))
        total[tangle] = total[tangle] + value if tangle in total else value
    return {tangle: value for tangle, value in total.items() if not value.is_zero()}


def _lifted(tangle: Tangle, layer: int) -> Iterator[tuple[Multivariate, Tangle]]:
    """Expand a tangle in those where the arc of this layer has passed the one above, or their crossing is undone."""
    above, (upper, lower), below = tangle[: layer - 1], tangle[layer - 1 : layer + 1], tangle[layer + 1 :]
    yield ONE, (*above, lower, upper, *below)
    (a, c), (b, d) = sorted((upper, lower))
    if b < c < d:
        gap = GAP if upper < lower else -GAP
        yield gap, (*above, (a, b), (c, d), *below)
        yield -gap, (*above, (a, d), (b, c), *below)


class Skein:
    """The action of the braidings on the tangles of any number of places."""

    def __init__(self) -> None:
        self._sorted = cache(self._sort)
        self._braided = cache(self._braid)
        self._matrix = cache(self._make_matrix)

    def _sort(self, tangle: Tangle) -> Vector:
        for layer in range(1, len(tangle)):
            if tangle[layer] < tangle[layer - 1]:
                return combine((factor, self._sorted(other)) for factor, other in _lifted(tangle, layer))
        return Vector({tangle: ONE.num})

    def _braid(self, tangle: Tangle, over: int, under: int) -> Vector:
        """Exchange two neighbouring places, where the strand at the first passes over the other."""
        upper, lower = (next(i for i, arc in enumerate(tangle) if place in arc) for place in (over, under))
        if upper == lower:
            return combine([(1 / R if over < under else R, self._sorted(tangle))])
        if upper > lower:
            return combine((factor, self._braided(other, over, under)) for factor, other in _lifted(tangle, upper))
        swap = {over: under, under: over}
        ends = ((swap.get(a, a), swap.get(b, b)) for a, b in tangle)
        return self._sorted(tuple((min(arc), max(arc)) for arc in ends))

    def _make_matrix(self, size: int, over: int, under: int) -> tuple[Mapping[Tangle, Vector], Multivariate]:
        images = {tangle: self._braided(tangle, over, under) for tangle in all_pairings(tuple(range(size)))}
        factors, whole = common_denominator(image.scale for image in images.values())
        columns = {
            tangle: Vector({other: factor * value for other, value in image.entries.items()})
            for factor, (tangle, image) in zip(factors, images.items())
        }
        return columns, Multivariate(ONE.num, whole)

    def act(self, place: int, vector: Vector, *, inverse: bool = False) -> Vector:
        """Apply g_place, or its inverse, to a tensor that is not 0."""
        columns, scale = self._matrix(2 * len(next(iter(vector.entries))), place + inverse, place + 1 - inverse)
        terms = ((other, value * c) for t, value in vector.entries.items() for other, c in columns[t].entries.items())
        return Vector(_gather(terms), vector.scale * scale)

    def pull(self, place: int, form: Vector, size: int, *, inverse: bool = False) -> Vector:
        """Compose a linear form with g_place, or with its inverse."""
        columns, scale = self._matrix(size, place + inverse, place + 1 - inverse)
        return Vector(_gather((tangle, form.dot(column)) for tangle, column in columns.items()), form.scale * scale)
