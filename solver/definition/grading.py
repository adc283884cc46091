"""The finest abelian gradings that a coproduct carries to one of its legs.

If Delta(x) has all its left legs in the degree of x, then so has (id (x) h) Delta(x) = h(x) 1, and h vanishes off
degree 0. The same holds on the right.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from flint import fmpz_mat

from ...rewrite.algebra.system import System
from ...rewrite.free.word import Runs, TensorTerms, to_monomial

Degree = tuple[int, ...]


class Grading:
    """A degree has a place for each generator on the left and on the right, and is reduced modulo a lattice."""

    def __init__(self, system: System, coproducts: Sequence[TensorTerms]) -> None:
        alike = [(to_monomial(rule.left), to_monomial(word)) for rule in system.rules for word in rule.right]
        alike += [(relation.leading, monomial) for relation in system.relations for monomial in relation.terms]
        self._places: list[list[int]] = []
        self._size = 0
        rows: list[Counter[int]] = []
        for side in (0, 1):
            pairs = alike + [(((g, 1),), legs[side]) for g, terms in enumerate(coproducts) for legs in terms]
            places = self._classes(len(coproducts), pairs)
            self._places.append(places)
            for first, second in pairs:
                rows.append(row := Counter())
                for generator, power in (*first, *((g, -p) for g, p in second)):
                    row[places[generator]] += power
        lattice = {tuple(row[place] for place in range(self._size)) for row in rows}
        hermite = fmpz_mat([*map(list, lattice)]).hnf().tolist() if self._size else []
        self._lattice = [(next(i for i, k in enumerate(row) if k), [*map(int, row)]) for row in hermite if any(row)]
        self.zero: Degree = (0,) * self._size

    def _classes(self, count: int, pairs: Iterable[tuple[Runs, Runs]]) -> list[int]:
        """Generators that must have one degree share a place, which keeps the lattice small."""
        leader = list(range(count))
        for first, second in pairs:
            if len(first) == len(second) == 1 == first[0][1] == second[0][1]:
                old, new = leader[first[0][0]], leader[second[0][0]]
                leader = leader if old == new else [new if g == old else g for g in leader]
        places = {g: self._size + place for place, g in enumerate(dict.fromkeys(leader))}
        self._size += len(places)
        return [places[g] for g in leader]

    def shifted(self, degree: Degree, monomial: Runs, sign: int = 1) -> Degree:
        """A degree plus, or minus, that of a monomial."""
        total = list(degree)
        for places in self._places:
            for generator, power in monomial:
                total[places[generator]] += sign * power
        for pivot, row in self._lattice:
            if times := total[pivot] // row[pivot]:
                total = [a - times * b for a, b in zip(total, row)]
        return tuple(total)

    def is_zero(self, monomial: Runs) -> bool:
        return self.shifted(self.zero, monomial) == self.zero
