"""The engine for pair rules with its inner loop in the kernel."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import chain
from math import prod
from typing import Any

from ...budget import spend
from ...free.word import Key, Legs, Runs
from ...kernel import _pbw
from ...kernel.errors import OutOfBudget, Unable
from ..central import CentralRelation
from ..engine import Engine, Keyed, RuleSet
from ..pair_rules import Pair, PairRules
from .border import call, on_pause, packing_for, spend_on_rows
from .packing import Demand, PackedProduct, Packing, Row

_WORDS = (2, 8, 64)  # the sizes of monomials that kernel/pbw/module.cpp is built for
_PROBE = 2_000_000  # the work that each side gets to show how far it comes; about two milliseconds
_SMALL = 1 << 20  # degrees and shifts below it keep the kernel's exponents of q within 64 bits


class CompiledPbwEngine(Engine):
    def __init__(self, rules: RuleSet) -> None:
        assert rules.pairs is not None
        self._rules = rules
        self._pairs = rules.pairs
        self._kernels: dict[tuple[int, int, bool], object] = {}

    @staticmethod
    def accepts(rules: RuleSet) -> bool:
        """Accept pair rules that never raise the degree, since the degree of a product must bound its exponents."""
        order, pairs = rules.order, rules.pairs
        return pairs is not None and (
            order.graded
            or all(order.degree(m) <= order.weight(pair) for pair, terms in pairs.pairs.items() for m in terms)
        )

    @cached_property
    def _packing(self) -> Packing | None:
        rules, pairs = self._rules, self._pairs.pairs
        skews = [terms[(x, 1), (y, 1)] for (y, x), terms in pairs.items() if ((x, 1), (y, 1)) in terms]
        values = [value for terms in pairs.values() for value in terms.values()]
        return packing_for(Demand(rules.field, rules.limits, [*self._pairs.skew.values()] or skews, values, False))

    @property
    def memo_bytes(self) -> int:
        return sum(map(_pbw.memo_bytes, self._kernels.values()))

    def _degrees(self, factors: Sequence[Keyed[Any]], legs: int) -> list[int]:
        """Return the degree of each factor, which for a tensor is the highest of any leg."""
        degree, distinct = self._rules.order.degree, {id(factor): factor for factor in factors}
        degrees = {key: max(map(degree, chain(*each) if legs else each), default=0) for key, each in distinct.items()}
        return [degrees[id(factor)] for factor in factors]

    def multiply(self, factors: Sequence[Keyed[Key]], relations: Sequence[CentralRelation], legs: int) -> Keyed[Key]:
        is_new_power = legs and all(built != legs for _, built, _ in self._kernels)
        if is_new_power and 10 * prod(map(len, factors[:64])) < len(self._pairs.pairs) - 1000:
            raise Unable  # it would take longer to hand over the rules
        degrees = self._degrees(factors, legs)
        packing, size = self._packing, self._pairs.size * max(legs, 1)
        degree = max(sum(degrees), 2 * max(self._rules.order.weights))
        relations = [relation for relation in relations if relation.order.degree(relation.leading) <= degree]
        order = relations[0].order.name if relations else "counting"
        words = next((w for w in _WORDS if degree < min(_SMALL, 1 << 64 // -(-size // w))), None)
        if packing is None or words is None or order not in ("counting", "deglex"):
            raise Unable
        if not packing.suits(factors, degrees):
            raise Unable
        job = PackedProduct(packing, factors)
        divisors: list[tuple[Any, list[Row]]] = [(r.leading, packing.pack(r.terms)[0]) for r in relations]
        if legs:
            divisors = [
                (_in_leg(leading, leg, legs), [(_in_leg(monomial, leg, legs), *rest) for monomial, *rest in rows])
                for leading, rows in divisors
                for leg in range(legs)
            ]

        tell = partial(on_pause, "multiplying", len(factors))

        def attempt(mirrored: bool, budget: int) -> list[Row]:
            arguments = job.elements, job.schedule, divisors, order == "counting", budget, tell
            rows = call(_pbw.product, self._rules.limits, self._kernel(packing, words, legs, mirrored), *arguments)
            spend_on_rows(rows, len(factors))
            return rows

        # Multiplying from the left and from the right can differ by a power of the degree, so try both briefly.
        reached: list[float] = []
        for mirrored in (False, True):
            try:
                return packing.unpack(attempt(mirrored, _PROBE), job.common)
            except OutOfBudget as trial:
                spend(_PROBE)
                reached += trial.args
        is_tied = len(factors) == 2 and reached[0] == reached[1]
        mirrored = len(factors[0]) < len(factors[1]) if is_tied else reached[1] > reached[0]
        return packing.unpack(attempt(mirrored, 0), job.common)

    def _kernel(self, packing: Packing, words: int, legs: int, mirrored: bool) -> object:
        """Return a cached kernel. In a tensor power each leg has its own generators and rules, and the legs commute."""
        if (words, legs, mirrored) not in self._kernels:
            pairs = self._pairs.mirrored() if mirrored else self._pairs
            weights = self._rules.order.weights[:: -1 if mirrored else 1]
            skew = {pair: found for pair, value in pairs.skew.items() if (found := packing.unit(value))}
            generators = [(weight, *rest) for weight, rest in zip(weights, _generators(pairs, skew))]
            rules = [(y, x, packing.rule(terms)) for (y, x), terms in pairs.pairs.items()]
            self._kernels[words, legs, mirrored] = _pbw.create(words, packing.ring, generators, rules, mirrored, legs)
        return self._kernels[words, legs, mirrored]


def _in_leg(monomial: Runs, leg: int, legs: int) -> Legs:
    return tuple(monomial if other == leg else () for other in range(legs))


def _generators(
    pairs: PairRules, skew: dict[Pair, tuple[int, int]]
) -> list[tuple[list[int], list[int], list[int], list[tuple[int, int, int]]]]:
    """Return the members `blocks`, `keeps`, `drops` and `below` of each Generator of kernel/pbw/engine.hpp."""
    # For each generator, the largest smaller one that it does not skew-commute with.
    stuck = [max((x for x in range(y) if (y, x) not in skew), default=-1) for y in range(pairs.size)]
    loose = [pairs.is_loose(g) for g in range(pairs.size)]
    below = [[(x, *skew[y, x]) for x in range(y) if skew.get((y, x), (0, 1)) != (0, 1)] for y in range(pairs.size)]
    generators = []
    for x, floor in enumerate(pairs.floor):
        blocks = {y for y in range(x + 1, pairs.size) if (y, x) not in skew} | pairs.partners[x]
        keeps = {y for y in range(floor, pairs.size) if stuck[y] >= floor or not loose[y]}
        drops = [y for y in range(floor + 1, pairs.size) if y not in keeps and below[y]]
        generators.append(([*blocks], [*keeps], drops, below[x]))
    return generators
