"""Elements of tensor powers of an algebra."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from math import prod

from ...grammar.errors import QhaarError
from ..fields.field import Coefficient
from ..free.word import Runs, Terms, add_term, combine
from .system import System

Legs = tuple[Runs, ...]


class TensorSum:
    """A sum of tensor products of normal monomials, each with `rank` legs."""

    __slots__ = ("system", "rank", "terms")

    def __init__(self, system: System, rank: int, terms: dict[Legs, Coefficient]) -> None:
        self.system = system
        self.rank = rank
        self.terms = terms

    @staticmethod
    def of(system: System, terms: Terms) -> TensorSum:
        return TensorSum(system, 1, {(monomial,): value for monomial, value in terms.items()})

    def __matmul__(self, other: TensorSum) -> TensorSum:
        self.system.limits.require("terms", len(self.terms) * len(other.terms), "the number of terms")
        terms = {a + b: x * y for a, x in self.terms.items() for b, y in other.terms.items()}
        return TensorSum(self.system, self.rank + other.rank, terms)

    def _like(self, other: object) -> TensorSum:
        if not isinstance(other, TensorSum):
            if isinstance(other, type(self.system.field.one)):
                return TensorSum(self.system, self.rank, {((),) * self.rank: other} if other else {})
        elif other.rank == self.rank:
            return other
        raise QhaarError(
            f"a tensor with {self.rank} legs meets something with another number of legs",
            fix="give each term the same legs, as in a @ 1 + 1 @ a",
        )

    def plus(self, other: object) -> TensorSum:
        one = self.system.field.one
        return TensorSum(self.system, self.rank, combine([(one, self.terms), (one, self._like(other).terms)]))

    def times(self, other: object) -> TensorSum:
        system, right = self.system, self._like(other)
        system.limits.require("terms", len(self.terms) * len(right.terms), "the number of terms")
        known: dict[tuple[Runs, Runs], Terms] = {}
        total: dict[Legs, Coefficient] = {}
        for first, x in self.terms.items():
            for second, y in right.terms.items():
                pairs = list(zip(first, second))
                for pair in pairs:
                    if pair not in known:
                        known[pair] = system.product([{monomial: system.field.one} for monomial in pair])
                _add_products(total, x * y, [known[pair] for pair in pairs])
            system.limits.require("terms", len(total), "the number of terms")
        return TensorSum(system, self.rank, total)

    def power(self, exponent: int) -> TensorSum:
        self.system.limits.require("exponent", exponent, "the exponent")
        total = self._like(self.system.field.one)
        for _ in range(exponent):
            total = total.times(self)
        return total

    def apply(self, leg: int, image: Callable[[Runs], dict[Legs, Coefficient]], rank: int) -> TensorSum:
        """Apply a linear map to one leg. It takes each monomial to a tensor with `rank` legs."""
        images = {monomial: image(monomial) for monomial in {legs[leg] for legs in self.terms}}
        total: dict[Legs, Coefficient] = {}
        for legs, x in self.terms.items():
            for middle, y in images[legs[leg]].items():
                add_term(total, legs[:leg] + middle + legs[leg + 1 :], x * y)
        return TensorSum(self.system, self.rank - 1 + rank, total)


def _add_products(total: dict[Legs, Coefficient], scale: Coefficient, legs: Sequence[Terms]) -> None:
    for choice in product(*(terms.items() for terms in legs)):
        add_term(total, tuple(monomial for monomial, _ in choice), prod((value for _, value in choice), start=scale))
