"""The fast engine with its inner loop in C++, for coefficients with at most one parameter."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from ..grammar.limits import Limits
from . import _kernel
from .modulo import Relation
from .order import Order
from .packing import Element, denominator, pack, unpack, unpack_at
from .progress import report
from .shape import Pair, Shape
from .univariate import ONE, Univariate, too_wide
from .word import Terms

_WORDS = (2, 8, 64)  # the sizes of monomials that kernel/module.cpp is built for
_PROBE = 2_000_000  # the work that each side gets to show how far it comes; about two milliseconds
_SMALL = 1 << 20  # degrees and shifts below it keep the kernel's exponents of q within 64 bits
_LARGEST = 1 << 62


def unit(value: Any) -> tuple[int, int] | None:
    """(k, sign) if the value is sign q^k."""
    shift, number = (value.shift, value.num if value.den is ONE else 0) if isinstance(value, Univariate) else (0, value)
    return (shift, 1 if number == 1 else -1) if (number == 1 or number == -1) and abs(shift) < 1024 else None


class CompiledEngine:
    def __init__(self, shape: Shape, order: Order, limits: Limits) -> None:
        self.shape = shape
        self.order = order
        self.limits = limits
        self._pole = denominator(value for terms in shape.pairs.values() for value in terms.values())
        self._kernels: dict[tuple[int, bool], object] = {}

    @property
    def memo_bytes(self) -> int:
        return sum(map(_kernel.memo_bytes, self._kernels.values()))

    def product(self, factors: Sequence[Terms], relations: Sequence[Relation], at: fmpq | None) -> Terms | None:
        """The normal form of a product, reduced by the relations; or None if the job is too large for machine words.

        With `at`, the factors and the result have numbers as coefficients, and the parameter has that value.
        """
        distinct = {id(factor): factor for factor in factors}
        places = {key: place for place, key in enumerate(distinct)}
        schedule = [places[id(factor)] for factor in factors]
        degrees = [max(map(self.order.degree, factor), default=0) for factor in distinct.values()]
        degree = max(sum(map(degrees.__getitem__, schedule)), 2 * max(self.order.weights))
        relations = [relation for relation in relations if self.order.degree(relation.leading) <= degree]
        words = next((w for w in _WORDS if degree < min(_SMALL, 1 << 64 // -(-self.shape.size // w))), None)
        if words is None:
            return None
        commons = [denominator(factor.values()) for factor in distinct.values()]
        elements = [pack(factor, common) for factor, common in zip(distinct.values(), commons)]
        divisors = [(r.leading, pack(r.terms, denominator(r.terms.values()))) for r in relations]
        try:
            rows = self._run(words, elements, schedule, divisors)
        except OverflowError:
            return None
        if isinstance(rows, str):
            what = "the number of terms" if rows == "terms" else "the size of the result in MiB"
            raise too_wide() if rows == "width" else self.limits.exceeded(rows, what)
        if rows is None:
            return None
        common = ONE
        for place, below in enumerate(commons):
            if not below.is_one():
                common *= below ** schedule.count(place)
        if at is None:
            return unpack(rows, self._pole, common)
        return unpack_at(rows, self._pole(at), common(at), at) if self._pole(at) else None

    def _run(self, words: int, elements: list[Element], schedule: list[int], divisors: list[Any]) -> Any:
        """Multiplying from the left and from the right can differ by a power of the degree, so try both briefly."""
        limits = self.limits
        caps = [min(cap, _LARGEST) for cap in (limits.terms, limits.result << 20, limits.memo << 19)]

        def attempt(mirrored: bool, budget: int) -> Any:
            if (words, mirrored) not in self._kernels:
                self._kernels[words, mirrored] = self._create(words, mirrored)
            kernel = self._kernels[words, mirrored]
            return _kernel.product(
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
        shape = self.shape.mirrored() if mirrored else self.shape
        weights = self.order.weights[::-1] if mirrored else self.order.weights
        skew = {pair: found for pair, value in shape.skew.items() if (found := unit(value))}
        # For each generator, the largest smaller one that it does not skew-commute with.
        stuck = [max((x for x in range(y) if (y, x) not in skew), default=-1) for y in range(shape.size)]
        loose = [shape.is_loose(g) for g in range(shape.size)]
        generators = []
        for x, floor in enumerate(shape.floor):
            blocks = {y for y in range(x + 1, shape.size) if (y, x) not in skew} | shape.partners[x]
            keeps = {y for y in range(floor, shape.size) if stuck[y] >= floor or not loose[y]}
            drops = [y for y in range(floor + 1, shape.size) if y not in keeps]
            generators.append((weights[x], [*blocks], [*keeps], drops, _factors_below(x, skew)))
        rules = [(y, x, pack(terms, self._pole, as_poles=True)) for (y, x), terms in shape.pairs.items()]
        return _kernel.create(words, generators, rules, mirrored, self.order.name == "counting")


def _factors_below(y: int, skew: dict[Pair, tuple[int, int]]) -> list[tuple[int, int, int]]:
    return [(x, *skew[y, x]) for x in range(y) if skew.get((y, x), (0, 1)) != (0, 1)]
