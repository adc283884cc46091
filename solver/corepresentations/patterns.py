"""Highest weights and Gelfand-Tsetlin patterns: all that does not depend on q."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate, combinations, pairwise, product
from math import prod

from ...grammar.errors import QhaarError
from ...grammar.limits import Limits

Weight = tuple[int, ...]
Pattern = tuple[Weight, ...]  # its rows from the longest, which is the highest weight, down to the one of length 1


def padded(entries: Iterable[int], n: int) -> Weight:
    """Check a weight that a user gives, and fill it with zeros up to n entries."""
    weight = tuple(entries) if isinstance(entries, Iterable) else (entries,)
    if not all(isinstance(entry, int) and not isinstance(entry, bool) for entry in weight):
        raise QhaarError("a weight is a list of whole numbers", fix="write it as in [2,1,0]")
    if len(weight) > n:
        raise QhaarError(f"this weight has {len(weight)} entries, and n is {n}", fix="shorten it, or change n")
    return weight + (0,) * (n - len(weight))


def highest_weight(entries: Iterable[int], n: int, limits: Limits) -> Weight:
    limits.require("rules", n * n, "the number of generators")
    weight = padded(entries, n)
    limits.require("exponent", sum(map(abs, weight)), "the degree of this weight")
    if any(a < b for a, b in pairwise(weight)):
        fix = "write it as in [2,1,0], not by Dynkin labels; a weight with a negative entry needs all n entries"
        raise QhaarError("the entries of a highest weight must not increase", fix=fix)
    return weight


def shifted(weight: Weight, amount: int) -> Weight:
    """Add an amount to each entry, as multiplying by that power of the determinant does."""
    return tuple(entry + amount for entry in weight)


def root_pairings(highest: Weight) -> Iterator[tuple[int, int]]:
    """Yield the numerator and the denominator of each factor other than 1 in Weyl's dimension formula."""
    for (i, a), (j, b) in combinations(enumerate(highest), 2):
        if a != b:
            yield a - b + j - i, j - i


def dimension(highest: Weight) -> int:
    pairs = list(root_pairings(highest))
    return prod(above for above, _ in pairs) // prod(below for _, below in pairs)


def patterns_of(highest: Weight, limits: Limits) -> list[Pattern]:
    """Return the Gelfand-Tsetlin patterns in descending lexicographic order, so that the highest comes first."""
    limits.require("table", dimension(highest) * len(highest) ** 2, "the dimension times the square of n")
    found: list[Pattern] = [(highest,)]
    for _ in highest[1:]:
        found = [
            (*pattern, row)
            for pattern in found
            for row in product(*(range(a, b - 1, -1) for a, b in pairwise(pattern[-1])))
        ]
    return found


def weight_of(pattern: Pattern) -> Weight:
    return tuple(b - a for a, b in pairwise([0, *map(sum, reversed(pattern))]))


def moved(pattern: Pattern, k: int, i: int, step: int) -> Pattern:
    """Return the pattern with `step` added to entry i, counted from 0, of the row of length k."""
    place, row = len(pattern) - k, pattern[-k]
    return (*pattern[:place], (*row[:i], row[i] + step, *row[i + 1 :]), *pattern[place + 1 :])


def tableau_columns(pattern: Pattern) -> list[list[int]]:
    """Return the columns of the semistandard tableau of a pattern without negative entries.

    The entries up to k of the tableau fill the shape that the pattern's row of length k gives.
    """
    rows = [(*row, 0) for row in reversed(pattern)]
    heights = [[sum(length > column for length in row) for row in rows] for column in range(pattern[0][0])]
    return [[k for k, (a, b) in enumerate(pairwise([0, *column]), 1) if b > a] for column in heights]


def dominating(weights: Iterable[Weight]) -> Iterator[Weight]:
    """Yield the highest weights without negative entries in whose corepresentation all these weights occur."""
    least = [max(sums) for sums in zip(*(accumulate(sorted(weight, reverse=True)) for weight in weights))]
    stack: list[Weight] = [()]
    while stack:
        start = stack.pop()
        if len(start) == len(least):
            yield start
            continue
        rest = least[-1] - sum(start)
        smallest = max(least[len(start)] - sum(start), -(-rest // (len(least) - len(start))))
        stack += [(*start, entry) for entry in range(smallest, min([rest, *start[-1:]]) + 1)]


def multiplicities(first: Weight, second: Weight, limits: Limits) -> dict[Weight, int]:
    """Decompose a tensor product by the rule of Brauer and Klimyk. The highest summand comes first."""
    smaller, larger = sorted((first, second), key=dimension)
    total: Counter[Weight] = Counter()
    for weight, times in Counter(map(weight_of, patterns_of(smaller, limits))).items():
        entries = [a + b - i for i, (a, b) in enumerate(zip(larger, weight))]
        if len(set(entries)) == len(entries):
            sign = -1 if sum(a < b for a, b in combinations(entries, 2)) % 2 else 1
            total[tuple(entry + i for i, entry in enumerate(sorted(entries, reverse=True)))] += sign * times
    return {weight: total[weight] for weight in sorted(total, reverse=True) if total[weight]}
