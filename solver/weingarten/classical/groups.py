"""The calculus of U(n), O(n) and Sp(n)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import permutations
from math import factorial, prod

from ....grammar.limits import Limits
from ....rewrite.fields.field import Coefficient
from ...group import QuantumGroup
from ..budget import StepLimit
from ..calculus import Blocks, Calculus, Pairs, Permutable, WeingartenValues, number
from ..ratios import Ratio
from ..shapes import Partition, all_pairings
from ..words.elements import Point
from ..words.matrices import Traces, U, degree, reduced, stars_of
from ..words.terms import Word
from .columns import by_columns
from .cycles import Mate, cycle_types
from .loops import trace_types
from .moments import linear_moment, self_dual_moment
from .young import power_product, require_table, table_size, weingarten_sum


def by_cycles(family: str, letters: Sequence[tuple[int, int]], mate: Mate, n: int | None, limits: Limits) -> Ratio:
    """Integrate a word by summing the Weingarten function over the pairs of pairings that fit it."""
    require_table(family, len(letters) // 2, limits)
    budget = StepLimit(limits, "count the pairings of this word")
    types = cycle_types(letters, mate, budget)
    budget.spend(len(types) * table_size("U", len(letters) // 2) // 4)
    return weingarten_sum(family, types, n)


def is_balanced(labels: Sequence[int], mate: Mate) -> bool:
    """Test whether some pairing joins each label to its mate."""
    counts = Counter(labels)
    return all(count == counts[other] if (other := mate(x)[0]) != x else count % 2 == 0 for x, count in counts.items())


def _itself(label: int) -> tuple[int, int]:
    return label, 1


def mirrored(label: int) -> tuple[int, int]:
    return -label, 1


def skew(label: int) -> tuple[int, int]:
    return -label, 1 if label > 0 else -1


class Pairings(Calculus):
    """The calculus that U(n), O(n) and Sp(n) share, whose invariant tensors are pairings."""

    commutative = True
    family: str

    def __init__(self, group: QuantumGroup) -> None:
        super().__init__(group)
        self._types = cache(self._trace_types)

    def moment(self, stars: tuple[bool, ...], n: Point) -> int:
        if self.family == "U":
            return linear_moment(stars, number(n), self.limits, special=False)
        return self_dual_moment(self.family, len(stars), number(n), self.limits)

    def _suits_columns(self, width: int, degree: int) -> bool:
        """Decide whether a word in this many rows or columns is better integrated by columns than by cycles."""
        too_high = table_size(self.family, degree // 2) > self.limits.invariants
        return too_high or width <= 2 or width == 3 and degree > 20

    def _trace_types(self, traces: Traces) -> dict[Traces, Counter[Partition]]:
        require_table(self.family, degree(traces) // 2, self.limits)
        found: dict[Traces, Counter[Partition]] = {}
        for product, types in trace_types(self.family, traces, self.limits).items():
            forms = [reduced(word) for word in product]
            if sign := prod(factor for factor, _ in forms):
                total = found.setdefault(tuple(sorted(word for _, word in forms)), Counter())
                total.update({cycles: sign * count for cycles, count in types.items()})
        return found

    def traces(self, traces: Traces, n: Point) -> dict[Traces, Coefficient] | None:
        stars = stars_of(traces)
        if len(stars) % 2 or self.family == "U" and 2 * sum(stars) != len(stars):
            return {}
        value = cache(lambda types: self.scalar(weingarten_sum(self.family, dict(types), number(n))))
        return {product: value(frozenset(types.items())) for product, types in self._types(traces).items()}

    def function(self, k: int) -> WeingartenValues:
        """Return the Weingarten function. Its value at two pairings is the integral of a word that only they fit."""
        self.limits.require("invariants", prod(range(1, 2 * min(k, 100), 2)), "the number of pairings")
        n, mate = number(self.group.n), skew if self.family == "Sp" else mirrored

        def value(key: tuple[Blocks, Blocks]) -> Coefficient:
            rows, columns = ({i: a if i == a else -a for a, b in blocks for i in (a, b)} for blocks in key)
            return self.scalar(by_cycles(self.family, [(rows[i], columns[i]) for i in rows], mate, n, self.limits))

        return WeingartenValues(Pairs(all_pairings(tuple(range(2 * k)))), value, k * (1 + self.even))


class ClassicalOrthogonal(Pairings, Permutable):
    family = "O"

    def effort(self, degree: int) -> int:
        return 4 * degree

    def ratio(self, word: Word, n: int | None) -> Ratio | None:
        mate = _itself if self.real else mirrored
        letters = [(-i - 1, -j - 1) if starred else (i + 1, j + 1) for i, j, starred in word]
        if not all(is_balanced([letter[side] for letter in letters], mate) for side in (0, 1)):
            return None
        rows, columns = (len({entry[side] for entry in word}) for side in (0, 1))
        if not self._suits_columns(min(rows, columns), len(word)):
            return by_cycles(self.family, letters, mate, n, self.limits)
        upright = [(j, i, starred) if rows < columns else (i, j, starred) for i, j, starred in word]
        return by_columns(self.family, upright, n, StepLimit(self.limits, "integrate this word"))


class Permutations(Collection[tuple[int, ...]]):
    """The permutations of 1..k, in one-line notation."""

    def __init__(self, k: int) -> None:
        self._items = list(range(1, k + 1))

    def __contains__(self, key: object) -> bool:
        return isinstance(key, tuple) and len(key) == len(self._items) and {*key} == {*self._items}

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return permutations(self._items)

    def __len__(self) -> int:
        return factorial(len(self._items))


class ClassicalUnitary(ClassicalOrthogonal):
    family, real = "U", False

    def traces(self, traces: Traces, n: Point) -> dict[Traces, Coefficient] | None:
        """Integrate a product of traces, by characters if each is that of a power of U or of U^T.

        A word in U and U^* alone is a power of U, and one in their transposes is a power of U^T.
        """
        kinds = [{(m.name, m.conjugated == m.transposed) for m in word} for word in traces]
        powers = sorted((sum(-1 if m.conjugated else 1 for m in word) for word in traces), reverse=True)
        if sum(powers) or any(kind not in ({(U, True)}, {(U, False)}) for kind in kinds):
            return super().traces(traces, n)
        plain, starred = (tuple(sign * a for a in powers[::sign] if sign * a > 0) for sign in (1, -1))
        require_table("U", sum(plain), self.limits)
        return {((),) * powers.count(0): self.field.number(power_product(plain, starred, number(n)))}

    def function(self, k: int) -> WeingartenValues:
        require_table("U", k, self.limits)

        def value(w: tuple[int, ...]) -> Coefficient:
            letters = [letter for i, j in enumerate(w, 1) for letter in ((i, i), (-i, -j))]
            return self.scalar(by_cycles("U", letters, mirrored, number(self.group.n), self.limits))

        return WeingartenValues(Permutations(k), value, k)
