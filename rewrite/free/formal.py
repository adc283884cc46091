"""Elements as they were written: sums and products of generators, before any rule applies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import add
from typing import Any

from ...grammar.errors import Span
from ...grammar.limits import Limits
from ..fields.field import Coefficient
from ..pairwise import fold
from ..trampoline import Recursion, run
from .word import Terms, add_term, combine

Generator = tuple[str, tuple[int, ...]]  # a name and its indices
Expansion = dict[tuple[Any, ...], Coefficient]


class Formal:
    __slots__ = ()


@dataclass(slots=True, eq=False)
class Letter(Formal):
    generator: Generator


@dataclass(slots=True, eq=False)
class Sum(Formal):
    parts: list[tuple[Coefficient, Formal]]


@dataclass(slots=True, eq=False)
class Product(Formal):
    factors: list[Formal]


@dataclass(slots=True, eq=False)
class Power(Formal):
    base: Formal
    exponent: int
    span: Span | None = None


@dataclass(slots=True, eq=False)
class Known(Formal):
    """An element in normal form."""

    terms: Terms


class Deferred(Formal):
    """An element that is spelt out only for those who need its generators."""

    __slots__ = ()

    def spell(self) -> Formal:
        raise NotImplementedError

    def starred(self, star: Callable[[Formal], Formal]) -> Formal:
        """Its star, given that of any other element."""
        return star(self.spell())

    def written(self, element: Callable[[Formal], str], scalar: Callable[[Coefficient], str]) -> str:
        """Its text, given that of any other element and of a scalar."""
        return element(self.spell())


@dataclass(slots=True, eq=False)
class Star(Deferred):
    """The star of a generator, which `image` spells out."""

    generator: Generator
    image: Callable[[Generator], Formal]

    def spell(self) -> Formal:
        return self.image(self.generator)

    def starred(self, star: Callable[[Formal], Formal]) -> Formal:
        return Letter(self.generator)


UNIT = Product([])


def as_formal(value: Formal | Coefficient) -> Formal:
    return value if isinstance(value, Formal) else Sum([(value, UNIT)] if value else [])


def spelt(terms: Terms, generators: Sequence[Generator]) -> Formal:
    """A normal form, written in its generators."""
    letters = [Letter(generator) for generator in generators]
    return Sum([(c, Product([letters[g] if p == 1 else Power(letters[g], p) for g, p in m])) for m, c in terms.items()])


def expand(
    root: Formal,
    one: Coefficient,
    leaf: Callable[[Formal], Expansion | None],
    limits: Limits,
    join: Callable[[Any, Any], Any] = add,
) -> Expansion:
    """Multiply out in the free algebra. `leaf` expands each Letter and Known, and any Deferred that it wishes to.

    `join` makes the word of a product from those of its two factors.
    """
    seen: dict[int, tuple[Formal, Expansion]] = {}

    def times(left: Expansion, right: Expansion) -> Expansion:
        length = max(map(len, left), default=0) + max(map(len, right), default=0)
        limits.require("exponent", length, "the length of a word")
        limits.require("terms", len(left) * len(right) * max(length, 1), "the number of letters, once multiplied out,")
        total: Expansion = {}
        for first, a in left.items():
            for second, b in right.items():
                add_term(total, join(first, second), a * b)
        return total

    def visit(node: Formal) -> Recursion[Expansion]:
        if id(node) in seen:
            return seen[id(node)][1]
        total: Expansion | None
        if isinstance(node, Sum):
            parts = []
            for scale, part in node.parts:
                parts.append((scale, (yield visit(part))))
            total = combine(parts)
        elif isinstance(node, Product):
            factors = []
            for factor in node.factors:
                factors.append((yield visit(factor)))
            total = fold(times, factors, {(): one})
        elif isinstance(node, Power):
            base, total = (yield visit(node.base)), {(): one}
            for bit in bin(node.exponent)[2:]:
                total = times(total, total)
                total = times(total, base) if bit == "1" else total
        elif (total := leaf(node)) is None:
            assert isinstance(node, Deferred)
            total = yield visit(node.spell())
        seen[id(node)] = node, total
        return total

    return run(visit(root))
