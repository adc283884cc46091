"""The Haar state of a word in generators and stars by the Hecke algebra: no minors, and no rules of the size of n.

For index lists I, J, I', J' of length k,

    h(x_IJ (x_I'J')^*) = q^(2 sum (j - 1)) sum over w in S_k of (T_w Omega^-1 e_I)[I'] (T_w e_J)[J'].

Any other word is first brought to that form.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import permutations
from math import factorial, prod

from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Expansion, Formal, Known, Letter, expand
from ...rewrite.free.word import add_term, combine, to_word
from ...rewrite.progress import watched
from ..group import QuantumGroup, inversions
from ..hopf.structure import Star, modular_factor
from .hecke import Hecke, Indices, Vector, descent, dominating

Entry = tuple[int, int, bool]  # row, column, and whether it is starred
StarredWord = tuple[Entry, ...]
INVERSE = (0, 0, True)  # of Dq


def starred_words(group: QuantumGroup, element: Formal, most_letters: int) -> Expansion:
    """The element multiplied out, with its stars left as they are."""
    one = group.field.one

    def entry(indices: tuple[int, ...]) -> Entry:
        return (indices[0], indices[1], False) if indices else INVERSE

    def leaf(node: Formal) -> Expansion | None:
        if isinstance(node, Known):
            generators = group.system.alphabet.generators
            return {tuple(entry(generators[g][1]) for g in to_word(m)): value for m, value in node.terms.items()}
        if isinstance(node, Star):
            return {((node.row, node.column, True),): one}
        return {(entry(node.generator[1]),): one} if isinstance(node, Letter) else None

    return expand(element, one, leaf, replace(group.limits, terms=most_letters))


def excess(group: QuantumGroup, word: StarredWord, n: int | None = None) -> int | None:
    """The t such that each row and each column has t more plain letters than starred ones; None if h vanishes."""
    rows: Counter[int] = Counter()
    columns: Counter[int] = Counter()
    inverses = 0
    for (i, j, starred), times in Counter(word).items():
        if not i:
            inverses = times
            continue
        rows[i] += -times if starred else times
        columns[j] += -times if starred else times
    sums = {*rows.values(), *columns.values(), *([0] if min(len(rows), len(columns)) < (n or group.n) else [])}
    if len(sums) > 1 or not group.special and sums != {inverses}:
        return None
    return sums.pop()


def _pattern(indices: Indices) -> Indices:
    """Only the order of the indices matters to the Hecke algebra."""
    ranks = {index: rank for rank, index in enumerate(sorted(set(indices)), 1)}
    return tuple(ranks[index] for index in indices)


class HeckeMethod:
    def __init__(self, group: QuantumGroup) -> None:
        self.group = group
        self.hecke = Hecke(group)
        self.q, self.one = self.hecke.q, self.hecke.one

    def value(self, word: StarredWord, t: int) -> Coefficient:
        """Of a word with excess t, which is evened out by Dq^* = 1 in SU, and by its own inverses of Dq in U."""
        word = tuple(entry for entry in word if entry != INVERSE)
        if not t:
            return self._balanced(word)
        n = self.group.n
        self.group.limits.require("hecke", factorial(min(n, 100)) ** (abs(t) + 1), "the work to even out this word")
        total = self.group.field.zero
        for columns in permutations(range(1, n + 1)):
            entries = tuple((i, j, t > 0) for i, j in enumerate(columns, 1))
            longer = word + entries[::-1] if t > 0 else entries + word
            total += (-self.q) ** inversions(columns) * self.value(longer, t - 1 if t > 0 else t + 1)
        return total

    def _balanced(self, word: StarredWord) -> Coefficient:
        if not word:
            return self.group.field.one
        k = len(word) // 2
        self.group.limits.require("hecke", k * k, "the square of the number of stars")
        # h(x y) = h(y phi(x)), so start where the fewest stars stand before plain letters.
        crossings = [0]
        for _, _, starred in word[:-1]:
            crossings.append(crossings[-1] + (-k if starred else k))
        start = crossings.index(min(crossings))
        scale = prod((modular_factor(self.group, i, j) ** (-1 if s else 1) for i, j, s in word[:start]), start=self.one)
        rows, columns, stars = zip(*word[start:], *word[:start])
        swaps = descent(tuple(not starred for starred in stars))[1]
        crossed = self._cross(rows, self._row, swaps), self._cross(columns, self._column, swaps)
        return scale * self._stars_last(*crossed)

    def _cross(
        self, indices: Indices, exchange: Callable[[int, set[int]], Iterable[tuple[int, Coefficient]]], swaps: list[int]
    ) -> Vector:
        """Move stars to the right. The relation between x^* x and x x^* acts on rows and on columns separately."""
        vector: Vector = {indices: self.one}
        for place in watched("moving stars", swaps):
            image: Vector = {}
            for sequence, value in vector.items():
                before, (a, b), after = sequence[:place], sequence[place : place + 2], sequence[place + 2 :]
                if a != b:
                    add_term(image, (*before, b, a, *after), value)
                    continue
                for index, factor in exchange(a, {*before, *after}):
                    if factor:
                        add_term(image, (*before, index, index, *after), value * factor)
            vector = image
            self.group.limits.require("hecke", len(vector), "the number of index sequences")
        return vector

    # The pair i^* i becomes a sum of pairs c c^*. Over a run of indices c that no other letter has, the Haar state is
    # constant for rows and proportional to q^(2c) for columns, by invariance. So one index stands for its whole run.

    def _row(self, i: int, used: set[int]) -> Iterable[tuple[int, Coefficient]]:
        """i^* i = (i i^*)/q - (q - 1/q) sum over c < i of q^(2(c-i)) c c^*."""
        q = self.q
        yield i, 1 / q
        for first, count in _runs(1, i - 1, used):
            yield first, (1 / q - q) * q ** (2 * (first - i)) * self.hecke.q_integer(count)

    def _column(self, j: int, used: set[int]) -> Iterable[tuple[int, Coefficient]]:
        """j^* j = q j j^* + (q - 1/q) sum over c > j of c c^*."""
        q = self.q
        yield j, q
        for first, count in _runs(j + 1, self.group.n, used):
            yield first, (q - 1 / q) * self.hecke.q_integer(count)

    def _stars_last(self, rows: Vector, columns: Vector) -> Coefficient:
        hecke, zero = self.hecke, self.group.field.zero
        k = len(next(iter(rows))) // 2
        by_rows = self._by_plain_half(rows, k)
        by_columns = self._by_plain_half({J: c * self.q ** (sum(J) - 2 * k) for J, c in columns.items()}, k)
        shapes = {shape for plain in by_rows for shape in self._shapes(plain)}
        if k <= 6 and sum(map(len, by_columns.values())) * len(by_rows) > 1:
            # With many terms it is cheaper to sum over all w, once for the rows and once for the columns.
            element, functional = self._over_group(by_columns), self._over_group(by_rows)
            return hecke.invert(element, shapes, partial(_pair, functional)).get((), zero)
        total = zero
        for plain, functional in watched("integrating", by_rows.items()):
            parts = []
            for J, starred in by_columns.items():
                # The sum over w collapses to one over the stabiliser of J sorted.
                pattern, swaps = descent(J)
                middle = hecke.symmetrize(pattern, hecke.act_all(swaps, {plain: self.one}))
                parts += [(value, hecke.act_all(descent(other)[1][::-1], middle)) for other, value in starred.items()]
            seen = {shape for J in by_columns for shape in dominating([*Counter(J).values()])} & {*self._shapes(plain)}
            total += hecke.invert(combine(parts), seen, partial(_pair, functional)).get((), zero)
        return total

    def _shapes(self, indices: Indices) -> Iterable[tuple[int, ...]]:
        weight = [*Counter(indices).values()]
        dimension = factorial(len(indices)) // prod(map(factorial, weight))
        self.group.limits.require("hecke", dimension, "the number of ways to arrange the rows")
        return dominating(weight)

    def _by_plain_half(self, vector: Vector, k: int) -> dict[Indices, Vector]:
        """For each pattern of the plain indices, the vector of the starred ones. The star reverses their order."""
        halves: dict[Indices, Vector] = {}
        for indices, value in vector.items():
            pattern = _pattern(indices)
            add_term(halves.setdefault(pattern[:k], {}), pattern[k:][::-1], value)
        return halves

    def _over_group(self, halves: dict[Indices, Vector]) -> Vector:
        total: Vector = {}
        for plain, starred in watched("integrating", halves.items()):
            for w, image in self.hecke.orbit(plain).items():
                for value in _pair(starred, image).values():
                    add_term(total, w, value)
        return total


def _pair(functional: Vector, vector: Vector) -> Vector:
    """A scalar, as a vector with the one key ()."""
    total: Vector = {}
    for indices, value in functional.items():
        if indices in vector:
            add_term(total, (), value * vector[indices])
    return total


def _runs(first: int, last: int, used: set[int]) -> Iterable[tuple[int, int]]:
    """Cut a range into the used indices and the runs between them: where each starts, and its length."""
    for index in sorted(index for index in used if first <= index <= last):
        if index > first:
            yield first, index - first
        yield index, 1
        first = index + 1
    if first <= last:
        yield first, last - first + 1
