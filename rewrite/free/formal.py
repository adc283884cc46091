"""Elements as they were written: sums and products of generators, before any rule applies."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from operator import add
from typing import Any, Generic, TypeVar, cast

from ...grammar.errors import Span
from ...grammar.limits import Limits
from ..fields.field import Coefficient
from ..pairwise import by_squaring, fold
from .word import Terms, add_term, combine

Generator = tuple[str, tuple[int, ...]]  # a name and its indices
AnyWord = tuple[Any, ...]  # each caller of `expand` has its own kind of letter
Expansion = dict[AnyWord, Coefficient]


class Formal:
    """An expression for an element: a tree of sums, products and powers. A `Fold` computes with one."""

    __slots__ = ()


class Letter(Formal):
    __slots__ = ("generator",)

    def __init__(self, generator: Generator) -> None:
        self.generator = generator


class Sum(Formal):
    __slots__ = ("parts",)

    def __init__(self, parts: list[tuple[Coefficient, Formal]]) -> None:
        self.parts = parts


class Commutator(Sum):
    """The difference of two products, which an engine may compute without them."""

    __slots__ = ("left", "right")

    def __init__(self, one: Coefficient, left: Formal, right: Formal) -> None:
        super().__init__([(one, Product([left, right])), (-one, Product([right, left]))])
        self.left = left
        self.right = right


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
    """An element that is written out in the generators only on demand."""

    __slots__ = ()

    def spell(self) -> Formal:
        """Return this element as an expression in the generators."""
        raise NotImplementedError

    def unreduced(self) -> Formal:
        """Return such an expression to which no rule has been applied, so that its words have their written degree."""
        return self.spell()

    def starred(self, star: Callable[[Formal], Formal]) -> Formal:
        """Return the star of this element, given the star of other elements."""
        return star(self.unreduced())

    def written(self, element: Callable[[Formal], str], scalar: Callable[[Coefficient], str]) -> str:
        """Return the text of this element, given functions that write other elements and scalars."""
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


Leaf = Letter | Known | Deferred
UNIT = Product([])
Value = TypeVar("Value")


def scaled(node: Sum, parts: Sequence[Value]) -> list[tuple[Coefficient, Value]]:
    """Pair each coefficient of a sum with the value of its part."""
    return [(scale, part) for (scale, _), part in zip(node.parts, parts)]


def as_formal(value: Formal | Coefficient) -> Formal:
    return value if isinstance(value, Formal) else Sum([(value, UNIT)] if value else [])


def spelt(terms: Terms, generators: Sequence[Generator]) -> Formal:
    """Convert a normal form to an expression in the generators."""
    letters = [Letter(generator) for generator in generators]
    return Sum([(c, Product([letters[g] if p == 1 else Power(letters[g], p) for g, p in m])) for m, c in terms.items()])


class Fold(ABC, Generic[Value]):
    """A computation on expressions that is given by what it does at a leaf, a sum, a product and a power.

    Call it on an expression. It visits a shared part only once, and keeps its own stack, so that no input is too deep.
    """

    def __init__(self) -> None:
        self._done: dict[int, tuple[Formal, Value]] = {}  # holding the node keeps its id from being reused

    @abstractmethod
    def leaf(self, node: Leaf) -> Value: ...

    @abstractmethod
    def sum(self, node: Sum, parts: list[Value]) -> Value: ...

    @abstractmethod
    def product(self, node: Product, factors: list[Value]) -> Value: ...

    @abstractmethod
    def power(self, node: Power, base: Value) -> Value: ...

    def regrouped(self, node: Sum) -> Sum:
        """Return an equal sum that is folded in place of this one."""
        return node

    def __call__(self, root: Formal) -> Value:
        done = self._done
        values: list[Value] = []
        stack: list[tuple[Formal, Formal, Iterator[Formal], list[Value]]] = [(root, root, iter([root]), values)]
        while True:
            key, node, waiting, values = stack[-1]
            for child in waiting:
                if isinstance(child, Letter):
                    values.append(self.leaf(child))
                elif id(child) in done:
                    values.append(done[id(child)][1])
                elif isinstance(child, Known | Deferred):
                    values.append(done.setdefault(id(child), (child, self.leaf(child)))[1])
                else:
                    inner = self.regrouped(child) if isinstance(child, Sum) else child
                    stack.append((child, inner, iter(children(inner)), []))
                    break
            else:
                stack.pop()
                if not stack:
                    return values[0]
                if isinstance(node, Power):
                    value = self.power(node, values[0])
                elif isinstance(node, Sum):
                    value = self.sum(node, values)
                else:
                    value = self.product(cast(Product, node), values)
                done[id(key)] = key, value
                stack[-1][3].append(value)


def children(node: Formal) -> Sequence[Formal]:
    """Return the operands of a sum, a product or a power, and none for a leaf."""
    if isinstance(node, Sum):
        return [part for _, part in node.parts]
    return node.factors if isinstance(node, Product) else [node.base] if isinstance(node, Power) else ()


def nodes(element: Formal) -> Iterator[Formal]:
    """Return the distinct parts of an expression, itself among them."""
    seen, stack = set(), [element]
    while stack:
        if id(node := stack.pop()) not in seen:
            seen.add(id(node))
            stack += children(node)
            yield node


def leaves(element: Formal) -> Iterator[Leaf]:
    return (node for node in nodes(element) if isinstance(node, Leaf))


def coefficients(element: Formal) -> Iterator[Coefficient]:
    """Yield the scalars that are written in an expression."""
    for node in nodes(element):
        yield from (scale for scale, _ in node.parts) if isinstance(node, Sum) else ()
        yield from node.terms.values() if isinstance(node, Known) else ()


class Longest(Fold[float]):
    """The length of the longest word of an expression once it is multiplied out, given the length of each leaf."""

    def __init__(self, length: Callable[[Leaf], float]) -> None:
        super().__init__()
        self._length = length

    def leaf(self, node: Leaf) -> float:
        return self._length(node)

    def sum(self, node: Sum, parts: list[float]) -> float:
        return max(parts, default=0)

    def product(self, node: Product, factors: list[float]) -> float:
        return sum(factors)

    def power(self, node: Power, base: float) -> float:
        return node.exponent and base * node.exponent


ExpandLeaf = Callable[[Formal], Expansion | None]
Join = Callable[[AnyWord, AnyWord], AnyWord]


def expand(root: Formal, one: Coefficient, leaf: ExpandLeaf, limits: Limits, join: Join = add) -> Expansion:
    """Multiply an expression out in the free algebra.

    `leaf` expands a leaf, or returns None for a deferred one that is to be spelt out. `join` multiplies two words.
    """
    return _Expand(one, leaf, limits, join)(root)


class _Expand(Fold[Expansion]):
    def __init__(self, one: Coefficient, leaf: ExpandLeaf, limits: Limits, join: Join) -> None:
        super().__init__()
        self._one, self._leaf, self._limits, self._join = one, leaf, limits, join

    def _times(self, left: Expansion, right: Expansion) -> Expansion:
        limits, join = self._limits, self._join
        length = max(map(len, left), default=0) + max(map(len, right), default=0)
        limits.require("exponent", length, "the length of a word")
        limits.require("terms", len(left) * len(right) * max(length, 1), "the number of letters, once multiplied out,")
        total: Expansion = {}
        for first, a in left.items():
            for second, b in right.items():
                add_term(total, join(first, second), a * b)
        return total

    def leaf(self, node: Leaf) -> Expansion:
        return self(cast(Deferred, node).spell()) if (total := self._leaf(node)) is None else total

    def sum(self, node: Sum, parts: list[Expansion]) -> Expansion:
        return combine(scaled(node, parts))

    def product(self, node: Product, factors: list[Expansion]) -> Expansion:
        return fold(self._times, factors, {(): self._one})

    def power(self, node: Power, base: Expansion) -> Expansion:
        return by_squaring(self._times, base, node.exponent, {(): self._one})
