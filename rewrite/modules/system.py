"""Normal forms where an expression may end in a vector."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ...grammar.errors import QhaarError
from ..algebra.system import Factors, Residual, Step
from ..conditions import Conditions
from ..fields.field import Coefficient
from ..free import formal
from ..free.alphabet import misplaced, mixed
from ..free.formal import Formal
from ..free.order import Order
from ..free.word import Terms, combine
from .left import LeftModule


class ModuleSystem:
    """A stand-in for an algebra's `System` that also normalises vectors, and delegates everything else to it."""

    def __init__(self, module: LeftModule, order: Order) -> None:
        self.module = module
        self._algebra = module.algebra
        self.order = order

    def __getattr__(self, name: str) -> Any:
        return getattr(self._algebra, name)

    @property
    def conditions(self) -> Conditions:
        return self._algebra.conditions & self.module.completed.conditions

    @property
    def is_canonical(self) -> bool:
        return self.module.completed.is_canonical

    def why_no_refutation(self) -> tuple[str, str] | None:
        return self.module.completed.why_no_refutation()

    def settled(self, residual: Callable[[], Residual]) -> Residual:
        return self.module.completed.settled(residual)

    def rewind(self) -> bool:
        return self._algebra.rewind() | self.module.completed.rewind()

    def is_vector(self, terms: Terms) -> bool:
        """Return whether a normal form lies in the module. Refuse a sum of vectors and elements of the algebra."""
        kinds = {bool(monomial) and monomial[-1][0] in self.module.vectors for monomial in terms}
        if len(kinds) > 1:
            raise mixed()
        return True in kinds

    def product(self, factors: Sequence[Terms], *, reduce: bool = True) -> Terms:
        if any(map(self.is_vector, factors[:-1])):
            raise misplaced()
        if not factors or not self.is_vector(total := factors[-1]):
            return self._algebra.product(factors, reduce=reduce)
        for factor in reversed(factors[:-1]):
            total = self.module.act(factor, total)
        return total

    def reduce(self, terms: Terms) -> Terms:
        return terms if self.is_vector(terms) else self._algebra.reduce(terms)

    def normal(self, element: Formal, *, reduce: bool = True) -> Terms:
        vector = self._vector(element)
        return self._algebra.normal(element, reduce=reduce) if vector is None else vector

    def factors(self, element: Formal) -> Factors:
        vector = self._vector(element)
        return self._algebra.factors(element) if vector is None else (self._algebra.field.one, [vector])

    def trace(self, element: Formal) -> Iterator[Step]:
        if self._vector(element) is not None:
            raise QhaarError("the steps in a module cannot be shown", fix="leave out --trace, or the vector")
        return self._algebra.trace(element)

    def expect(self, element: Formal) -> Coefficient:
        """Return the coefficient of the first vector v in element * v, or in the element itself if that is a vector."""
        alphabet, place = self._algebra.alphabet, self.module.vectors[0]
        if ((place, 1),) not in self.module.vector(place):
            raise QhaarError(
                f"expect takes the coefficient of {alphabet.declared[place]}, but the relations rewrite that vector",
                fix="declare first a vector that is not 0, nor a combination of the others",
            )
        if (terms := self._vector(element)) is None:
            terms = self.normal(formal.Product([element, formal.Letter(alphabet.vectors[0])]))
        return terms.get(((place, 1),), self._algebra.field.zero)

    def _vector(self, element: Formal) -> Terms | None:
        """Return the normal form of a vector, or None for an element of the algebra."""
        return _Action(self)(element)


class _Action(formal.Fold[Terms | None]):
    """Gives the normal form of an expression for a vector, and None for an element of the algebra."""

    def __init__(self, system: ModuleSystem) -> None:
        super().__init__()
        self._system, self._module, self._algebra = system, system.module, system.module.algebra

    def leaf(self, node: formal.Leaf) -> Terms | None:
        if isinstance(node, formal.Letter):
            place = self._algebra.alphabet.place[node.generator]
            return self._module.vector(place) if place in self._module.vectors else None
        return node.terms if isinstance(node, formal.Known) and self._system.is_vector(node.terms) else None

    def sum(self, node: formal.Sum, parts: list[Terms | None]) -> Terms | None:
        if not (vectors := [(scale, terms) for scale, terms in formal.scaled(node, parts) if terms is not None]):
            return None
        if self._algebra.normal(formal.Sum([part for part, terms in zip(node.parts, parts) if terms is None])):
            raise mixed()
        return combine(vectors)

    def product(self, node: formal.Product, factors: list[Terms | None]) -> Terms | None:
        if any(factor is not None for factor in factors[:-1]):
            raise misplaced()
        if not factors or (vector := factors[-1]) is None:
            return None
        scale, before = self._algebra.factors(formal.Product(node.factors[:-1]))
        return combine([(scale, self._system.product([*before, vector]) if vector else {})])

    def power(self, node: formal.Power, base: Terms | None) -> Terms | None:
        if base is not None and node.exponent != 1:
            raise misplaced(node.span)
        return base
