"""Elements as they were written: sums and products of generators, before any rule applies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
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


class Letter(Formal):
    __slots__ = ("generator",)

    def __init__(self, generator: Generator) -> None:
        self.generator = generator


class Sum(Formal):
    __slots__ = ("parts",)

    def __init__(self, parts: list[tuple[Coefficient, Formal]]) -> None:
        self.parts = parts


class Product(Formal):
    __slots__ = ("factors",)

    def __init__(self, factors: list[Formal]) -> None:
        self.factors = factors


class Power(Formal):
    __slots__ = ("base", "exponent", "span")

    def __init__(self, base: Formal, exponent: int, span: Span | None = None) -> None:
        self.base = base
        self.exponent = exponent
        self.span = span


class Known(Formal):
    """An element in normal form."""

    __slots__ = ("terms",)

    def __init__(self, terms: Terms) -> None:
        self.terms = terms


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


class Star(Deferred):
    """The star of a generator, which `image` spells out."""

    __slots__ = ("generator", "image")

    def __init__(self, generator: Generator, image: Callable[[Generator], Formal]) -> None:
        self.generator = generator
        self.image = image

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
