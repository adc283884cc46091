"""The Hilbert series of the normal words, as a rational function, and their growth."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from flint import fmpz, fmpz_mod_poly_ctx, fmpz_poly

from ..algebra.system import System
from ..free.normal_words import NormalWords
from ..progress import report, watched

Graph = list[list[tuple[int, int, int]]]  # for each state: a weight, a target, and how many letters lead there so


class GrowthSeries(NamedTuple):
    """A Hilbert series in lowest terms, and its growth.

    Coefficients are listed from the constant term up, which in the denominator is 1.
    """

    numerator: list[int]
    denominator: list[int]
    growth: str  # finite, polynomial or exponential
    dimension: int | None  # as a vector space if finite, and that of Gelfand and Kirillov if polynomial
    rate: float | None  # if exponential, the factor from one degree to the next
    caveat: str | None  # unless it is known to be the series of the algebra


def hilbert_series(system: System) -> GrowthSeries:
    """Return the Hilbert series. For inhomogeneous relations it is that of the filtration by degree."""
    graph = _minimized(_graph(system.words))
    # By Cramer's rule, neither the numerator nor the denominator has a higher degree.
    bound = sum(max((weight for weight, _, _ in moves), default=0) for moves in graph)
    steps = bound * (len(graph) + sum(map(len, graph)))
    system.limits.require("table", steps // 100, "the work for this series, in hundreds of steps,")
    numerator, denominator = _fraction(_counts(graph, 2 * bound + 2), bound)
    return GrowthSeries(
        [*map(int, numerator.coeffs())] or [0],
        [*map(int, denominator.coeffs())],
        *_growth(numerator, denominator),
        _caveat(system),
    )


def _graph(words: NormalWords) -> Graph:
    """Return the automaton that accepts the normal words, with its start as state 0."""
    states = list(words.starts)
    places = {state: place for place, state in enumerate(states)}
    graph: Graph = []
    for state in states:
        report("reading the normal words: states", len(graph))
        for _, target in words.moves(state):
            if places.setdefault(target, len(states)) == len(states):
                states.append(target)
        graph.append([(words.weights[letter], places[target], 1) for letter, target in words.moves(state)])
    return graph


def _minimized(graph: Graph) -> Graph:
    """Merge the states that no count of words tells apart, by Moore's refinement. The start stays first."""
    classes, count = [0] * len(graph), 1
    while True:
        report("merging the states", count)
        kinds: dict[tuple[tuple[int, int], ...], int] = {}
        classes = [kinds.setdefault(tuple(sorted((w, classes[t]) for w, t, _ in moves)), len(kinds)) for moves in graph]
        if len(kinds) <= count:
            return [[(*move, times) for move, times in Counter(kind).items()] for kind in kinds]
        count = len(kinds)


def _counts(graph: Graph, length: int) -> list[int]:
    """Return the number of normal words of each degree below `length`."""
    ahead = defaultdict(Counter, {0: Counter(range(len(graph[:1])))})
    counts = []
    for degree in watched("counting the normal words", range(length)):
        level = ahead.pop(degree, Counter())
        for state, ways in level.items():
            for weight, target, times in graph[state]:
                ahead[degree + weight][target] += times * ways
        counts.append(level.total())
    return counts


def _fraction(counts: Sequence[int], bound: int) -> tuple[fmpz_poly, fmpz_poly]:
    """Return the numerator and the denominator of the series with these first coefficients.

    The Berlekamp-Massey recurrence is found modulo a prime, and verified over the integers on enough terms to prove it.
    """
    prime = fmpz(1) << 62
    while True:
        while not prime.is_probable_prime():
            prime += 1
        recurrence = fmpz_mod_poly_ctx(prime).minpoly(list(counts)).coeffs()
        denominator = fmpz_poly([(int(c) + prime // 2) % prime - prime // 2 for c in reversed(recurrence)])
        numerator = fmpz_poly((fmpz_poly(list(counts)) * denominator).coeffs()[: len(counts)])
        if numerator.degree() <= bound and denominator.degree() <= bound:
            common = numerator.gcd(denominator)
            common *= common[0]  # which is 1 or -1
            return numerator // common, denominator // common
        prime *= prime


def _growth(numerator: fmpz_poly, denominator: fmpz_poly) -> tuple[str, int | None, float | None]:
    if denominator.degree() < 1:
        return "finite", int(numerator(1)), None
    factors = denominator.factor()[1]
    if others := [factor for factor, _ in factors if not factor.is_cyclotomic()]:
        roots: list[Any] = [root for factor in others for root in factor.complex_roots()]
        return "exponential", None, 1 / min(float(abs(root)) for root, _ in roots)
    return "polynomial", next(int(times) for factor, times in factors if not factor(1)), None


def _caveat(system: System) -> str | None:
    homogeneous = system.is_homogeneous
    if system.truncated is None:
        if homogeneous or system.order.graded:
            return None
        return "this counts the normal words, which in an elimination order need not be the shortest ones"
    known = "counts words that need not be independent"
    if homogeneous:
        known = f"is right up to degree {system.truncated}; beyond it, its terms are only upper bounds"
    return f"the completion has not ended: this series {known}, and the algebra may grow more slowly"
