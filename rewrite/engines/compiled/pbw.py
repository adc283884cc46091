"""The fast engine with its inner loop in C++, for coefficients with at most one parameter."""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Any

from flint import fmpq

from ...fields.univariate import Univariate, too_wide
from ...free.word import Terms
from ...kernel import _pbw
from ...kernel.errors import Unable
from ...progress import report
from ..central import Relation
from ..engine import Engine, RuleSet
from ..pair_rules import Pair
from .numbers import NumberPacking
from .polynomials import PolynomialPacking

_WORDS = (2, 8, 64)  # the sizes of monomials that kernel/pbw/module.cpp is built for
_PROBE = 2_000_000  # the work that each side gets to show how far it comes; about two milliseconds
_SMALL = 1 << 20  # degrees and shifts below it keep the kernel's exponents of q within 64 bits
_LARGEST = 1 << 62


class CompiledPbwEngine(Engine):
    def __init__(self, rules: RuleSet) -> None:
        pair_rules, order, field, limits = rules.pairs, rules.order, rules.field, rules.limits
        self.pair_rules = pair_rules
        self.order = order
        self.limits = limits
        self._packing = PolynomialPacking(pair_rules) if field.parameters else NumberPacking(pair_rules, limits)
        self._kernels: dict[tuple[int, bool], object] = {}

    @staticmethod
    def accepts(rules: RuleSet) -> bool:
        one = rules.field.one
        return rules.pairs is not None and isinstance(one, fmpq | Univariate) and rules.order.name != "eliminate"

    @property
    def memo_bytes(self) -> int:
        return sum(map(_pbw.memo_bytes, self._kernels.values()))

    def product(self, factors: Sequence[Terms], relations: Sequence[Relation]) -> Terms:
        """The normal form of a product, reduced by the relations; or None if the job is too large for the kernel."""
        if any(r.order.name != self.order.name for r in relations):
            raise Unable
        distinct = {id(factor): factor for factor in factors}
        places = {key: place for place, key in enumerate(distinct)}
        schedule = [places[id(factor)] for factor in factors]
        degrees = [max(map(self.order.degree, factor), default=0) for factor in distinct.values()]
        degree = max(sum(map(degrees.__getitem__, schedule)), 2 * max(self.order.weights))
        relations = [relation for relation in relations if self.order.degree(relation.leading) <= degree]
        words = next((w for w in _WORDS if degree < min(_SMALL, 1 << 64 // -(-self.pair_rules.size // w))), None)
        if words is None:
            raise Unable from None
        try:
            elements, commons = zip(*map(self._packing.pack, distinct.values()))
            divisors = [(r.leading, self._packing.pack(r.terms)[0]) for r in relations]
            rows = self._run(words, elements, schedule, divisors)
        except OverflowError:
            raise Unable from None
        if isinstance(rows, str):
            what = "the number of terms" if rows == "terms" else "the size of the result in MiB"
            raise too_wide() if rows == "width" else self.limits.exceeded(rows, what)
        if rows is None:
            raise Unable from None
        common = prod(below ** schedule.count(place) for place, below in enumerate(commons) if below != 1)
        return self._packing.unpack(rows, common)

    def _run(self, words: int, elements: Sequence[Any], schedule: list[int], divisors: list[Any]) -> Any:
        """Multiplying from the left and from the right can differ by a power of the degree, so try both briefly."""
        limits = self.limits
        caps = [min(cap, _LARGEST) for cap in (limits.terms, limits.result << 20, limits.memo << 19)]

        def attempt(mirrored: bool, budget: int) -> Any:
            if (words, mirrored) not in self._kernels:
                self._kernels[words, mirrored] = self._create(words, mirrored)
            kernel = self._kernels[words, mirrored]
            return _pbw.product(
                kernel, elements, schedule, divisors, lambda i: report("multiplying", i, len(schedule)), budget, *caps
            )

        reached = []
        for mirrored in (False, True):
            reached.append(attempt(mirrored, _PROBE))
            if not isinstance(reached[-1], float):
                return reached[-1]
        if len(schedule) == 2 and reached[0] == reached[1]:
            return attempt(len(elements[schedule[0]]) < len(elements[schedule[1]]), 0)
        return attempt(reached[1] > reached[0], 0)

    def _create(self, words: int, mirrored: bool) -> object:
        pair_rules = self.pair_rules.mirrored() if mirrored else self.pair_rules
        weights = self.order.weights[::-1] if mirrored else self.order.weights
        skew = {pair: found for pair, value in pair_rules.skew.items() if (found := self._packing.unit(value))}
        # For each generator, the largest smaller one that it does not skew-commute with.
        stuck = [max((x for x in range(y) if (y, x) not in skew), default=-1) for y in range(pair_rules.size)]
        loose = [pair_rules.is_loose(g) for g in range(pair_rules.size)]
        generators = []
        for x, floor in enumerate(pair_rules.floor):
            blocks = {y for y in range(x + 1, pair_rules.size) if (y, x) not in skew} | pair_rules.partners[x]
            keeps = {y for y in range(floor, pair_rules.size) if stuck[y] >= floor or not loose[y]}
            drops = [y for y in range(floor + 1, pair_rules.size) if y not in keeps]
            generators.append((weights[x], [*blocks], [*keeps], drops, _factors_below(x, skew)))
        rules = [(y, x, self._packing.rule(terms)) for (y, x), terms in pair_rules.pairs.items()]
        return _pbw.create(words, self._packing.bases, generators, rules, mirrored, self.order.name == "counting")


def _factors_below(y: int, skew: dict[Pair, tuple[int, int]]) -> list[tuple[int, int, int]]:
    return [(x, *skew[y, x]) for x in range(y) if skew.get((y, x), (0, 1)) != (0, 1)]
