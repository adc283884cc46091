"""Maps that are given by the images of the generators: stars, antipodes, counits, coproducts and homomorphisms.

A map acts on an element as it was written, so that it needs no normal form where its target needs none.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import prod
from typing import Any, Generic, Protocol, TypeVar

from ...grammar.limits import Limits
from ..fields.field import Coefficient, Field
from ..free import formal
from ..free.formal import Formal, Generator, spelt
from ..free.word import combine
from ..progress import watched
from ..trampoline import Recursion, run
from .system import System
from .tensor import TensorSum

Value = TypeVar("Value")


class Target(Protocol[Value]):
    """The arithmetic of the images."""

    def combination(self, parts: list[tuple[Coefficient, Value]]) -> Value: ...

    def product(self, factors: list[Value]) -> Value: ...

    def power(self, base: Value, exponent: int) -> Value: ...


class Elements:
    def combination(self, parts: list[tuple[Coefficient, Formal]]) -> Formal:
        return formal.Sum([(scale, part) for scale, part in parts if scale])

    def product(self, factors: list[Formal]) -> Formal:
        return formal.Product(factors)

    def power(self, base: Formal, exponent: int) -> Formal:
        return formal.Power(base, exponent)


class Lengths:
    """Of the longest word, once the element is multiplied out."""

    def combination(self, parts: list[tuple[Coefficient, float]]) -> float:
        return max((length for _, length in parts), default=0)

    def product(self, factors: list[float]) -> float:
        return sum(factors)

    def power(self, base: float, exponent: int) -> float:
        return exponent and base * exponent


class Numbers:
    __slots__ = ("field", "limits")

    def __init__(self, field: Field, limits: Limits) -> None:
        self.field = field
        self.limits = limits

    def combination(self, parts: list[tuple[Coefficient, Coefficient]]) -> Coefficient:
        return sum((scale * part for scale, part in parts), self.field.zero)

    def product(self, factors: list[Coefficient]) -> Coefficient:
        return prod(factors, start=self.field.one)

    def power(self, base: Coefficient, exponent: int) -> Coefficient:
        self.limits.require("scalar", self.field.bits(base, exponent), "the size of this scalar in bits")
        return base**exponent


class Tensors:
    """A value is a product that is not carried out yet: many small factors are far cheaper than two large ones."""

    __slots__ = ("system", "rank")

    def __init__(self, system: System, rank: int) -> None:
        self.system = system
        self.rank = rank

    def combination(self, parts: list[tuple[Coefficient, list[TensorSum]]]) -> list[TensorSum]:
        terms = combine((scale, self.total(part).terms) for scale, part in watched("mapping terms", parts))
        return [TensorSum(self.system, self.rank, terms)]

    def product(self, factors: list[list[TensorSum]]) -> list[TensorSum]:
        return [tensor for factor in factors for tensor in factor]

    def power(self, base: list[TensorSum], exponent: int) -> list[TensorSum]:
        self.system.limits.require("exponent", len(base) * exponent, "the length of a word")
        return base * exponent

    def total(self, factors: list[TensorSum]) -> TensorSum:
        first, *rest = factors or [TensorSum(self.system, self.rank, {((),) * self.rank: self.system.field.one})]
        return first.times(*rest) if rest else first


class Morphism(Generic[Value]):
    """`generators` are those of the source, which only a normal form asks for. `scalar` says what becomes of scalars.
    `shortcut` may give the image of a deferred element, which is then not spelt out."""

    def __init__(
        self,
        target: Target[Value],
        image: Callable[[Generator], Value],
        generators: Callable[[], Sequence[Generator]],
        reverses: bool = False,
        scalar: Callable[[Coefficient], Coefficient] | None = None,
        shortcut: Callable[[formal.Deferred], Value | None] = lambda node: None,
    ) -> None:
        self.target = target
        self.image = image
        self.generators = generators
        self.reverses = reverses
        self.scalar = scalar
        self.shortcut = shortcut

    def __call__(self, element: Formal) -> Value:
        return run(self._visit(element, {}))

    def _visit(self, node: Formal, seen: dict[int, tuple[Formal, Value]]) -> Recursion[Value]:
        if isinstance(node, formal.Letter):
            return self.image(node.generator)
        if id(node) in seen:
            return seen[id(node)][1]
        image: Any
        if isinstance(node, formal.Sum):
            parts = []
            for scale, part in node.parts:
                parts.append((self.scalar(scale) if self.scalar else scale, (yield self._visit(part, seen))))
            image = self.target.combination(parts)
        elif isinstance(node, formal.Product):
            factors = []
            for factor in reversed(node.factors) if self.reverses else node.factors:
                factors.append((yield self._visit(factor, seen)))
            image = self.target.product(factors)
        elif isinstance(node, formal.Power):
            image = self.target.power((yield self._visit(node.base, seen)), node.exponent)
        elif isinstance(node, formal.Known):
            image = yield self._visit(spelt(node.terms, self.generators()), seen)
        else:
            assert isinstance(node, formal.Deferred)
            if (image := self.shortcut(node)) is None:
                image = yield self._visit(node.spell(), seen)
        seen[id(node)] = node, image
        return image
