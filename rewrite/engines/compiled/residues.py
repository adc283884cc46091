"""The integers modulo a prime on their way into and out of the kernel."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from flint import nmod

from ...fields.field import Coefficient
from ...free.word import Key
from ...kernel.errors import Unable
from .packing import Demand, Packing, Row

LARGEST_PRIME = 1 << 31
_POWERS = sorted(range(-8, 9), key=abs, reverse=True)  # of q, which are looked for among the factors


class ResiduePacking(Packing[nmod]):
    """Packs integers modulo a prime.

    A row is (monomial, low, residue), for residue q^low. The ring's q is one of the factors of the rules.
    """

    def __init__(self, demand: Demand) -> None:
        self._prime = demand.field.characteristic
        if not isinstance(demand.field.one, nmod) or self._prime >= LARGEST_PRIME:
            raise Unable
        skews = [*dict.fromkeys(int(value) for value in demand.skews if isinstance(value, nmod))]
        q = max([1, *skews[:16]], key=lambda q: len(self._units_of(q).keys() & skews))
        self._q, self._units = nmod(q, self._prime), self._units_of(q)
        self.ring = "residues", self._prime, q

    def _units_of(self, q: int) -> dict[int, tuple[int, int]]:
        prime = self._prime
        return {sign * pow(q, k, prime) % prime: (k, sign) for k in _POWERS for sign in (-1, 1)}

    def unit(self, value: nmod) -> tuple[int, int] | None:
        return self._units.get(int(value))

    def rule(self, terms: Mapping[Key, nmod]) -> list[Row]:
        residues = map(int, terms.values())
        prime, half = self._prime, self._prime // 2
        return [(key, *self._units.get(r, (0, r - prime * (r > half)))) for key, r in zip(terms, residues)]

    def unpack(self, rows: Sequence[Row], common: object) -> dict[Any, Coefficient]:
        powers = {low: self._q**low for low in {low for _, low, _ in rows}}
        return {key: powers[low] * residue for key, low, residue in rows}
