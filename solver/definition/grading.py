"""The gradings that a coproduct carries to one of its legs.

If Delta(x) has all its left legs in the degree of x, then so has (id (x) h) Delta(x) = h(x) 1, and h vanishes off
degree 0. The same holds on the right. The finest such grading is by a group whose words cannot be compared in general.
We take its abelian quotient; and the group itself where it is plainly free, but for generators of order 2.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from flint import fmpz_mat

from ...rewrite.algebra.system import System
from ...rewrite.free.word import Runs, TensorTerms, Word, to_monomial, to_word

Degree = tuple[tuple[int, ...], ...]  # in each group
Alike = list[tuple[Runs, Runs]]  # pairs of words that must have one degree


class _Abelian:
    """A grading whose degrees count the generators of each class, modulo a lattice."""

    def __init__(self, classes: list[int], alike: Alike) -> None:
        self._classes, size = classes, len({*classes})
        rows = set()
        for first, second in alike:
            row: Counter[int] = Counter()
            for generator, power in (*first, *((g, -p) for g, p in second)):
                row[classes[generator]] += power
            rows.add(tuple(row[place] for place in range(size)))
        hermite = fmpz_mat([*map(list, rows)]).hnf().tolist() if rows and size else []
        self._lattice = [(next(i for i, k in enumerate(row) if k), [*map(int, row)]) for row in hermite if any(row)]
        self.zero = (0,) * size

    def shifted(self, degree: tuple[int, ...], monomial: Runs, sign: int) -> tuple[int, ...]:
        total = list(degree)
        for generator, power in monomial:
            total[self._classes[generator]] += sign * power
        for pivot, row in self._lattice:
            if times := total[pivot] // row[pivot]:
                total = [a - times * b for a, b in zip(total, row)]
        return tuple(total)


class _Free:
    """A grading whose degrees are reduced words in the classes of generators.

    The inverse of a class c is another class, c itself, or ~c. `holds` says whether the grading is consistent.
    """

    zero: Word = ()

    def __init__(self, classes: list[int], alike: Alike) -> None:
        self._classes = classes
        self._inverse = {c: ~c for k in classes for c in (k, ~k)}
        for word in (to_word(first or second) for first, second in alike if not (first and second)):
            if len(word) == 2 and max(self._inverse[classes[g]] for g in word) < 0:
                a, b = (classes[g] for g in word)
                self._inverse[a], self._inverse[b] = b, a
        self.holds = all(self.shifted((), first, 1) == self.shifted((), second, 1) for first, second in alike)

    def shifted(self, degree: Word, monomial: Runs, sign: int) -> Word:
        word = list(degree)
        for generator in to_word(monomial)[::sign]:
            letter = self._classes[generator] if sign > 0 else self._inverse[self._classes[generator]]
            if word and word[-1] == self._inverse[letter]:
                word.pop()
            else:
                word.append(letter)
        return tuple(word)


class Grading:
    """The gradings of the left and the right legs together. The Haar state vanishes off degree `zero`."""

    def __init__(self, system: System, coproducts: Sequence[TensorTerms]) -> None:
        rules = [(to_monomial(rule.left), to_monomial(word)) for rule in system.rules for word in rule.right]
        rules += [(relation.leading, monomial) for relation in system.relations for monomial in relation.terms]
        self._groups: list[_Abelian | _Free] = []
        for side in (0, 1):
            alike = rules + [(((g, 1),), legs[side]) for g, terms in enumerate(coproducts) for legs in terms]
            free = _Free(classes := _classes(len(coproducts), alike), alike)
            self._groups.append(free if free.holds else _Abelian(classes, alike))
        self.zero: Degree = tuple(group.zero for group in self._groups)

    def shifted(self, degree: Degree, monomial: Runs, sign: int = 1) -> Degree:
        """Multiply a degree by that of a monomial, or by its inverse if `sign` is -1."""
        return tuple(group.shifted(own, monomial, sign) for group, own in zip(self._groups, degree))

    def is_zero(self, monomial: Runs) -> bool:
        return self.shifted(self.zero, monomial) == self.zero


def _classes(count: int, alike: Alike) -> list[int]:
    """Return a class number, from 0, for each generator. Generators that must have the same degree share one."""
    leader = list(range(count))
    for first, second in alike:
        if len(first) == len(second) == 1 == first[0][1] == second[0][1]:
            old, new = leader[first[0][0]], leader[second[0][0]]
            leader = leader if old == new else [new if g == old else g for g in leader]
    numbers = {g: number for number, g in enumerate(dict.fromkeys(leader))}
    return [numbers[g] for g in leader]
