"""Division by central relations: a monomial reduces when a leading monomial divides its counting matrix."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from heapq import heapify, heappop, heappush

from ...grammar.errors import QhaarError, Span
from ..budget import spend
from ..free.order import Order
from ..free.word import Runs, Terms, add_term
from ..progress import report

Multiply = Callable[[Sequence[Terms]], Terms]


class CentralRelation:
    """A central element that is 0 in the quotient. If its leading monomial is declared, it is expanded only on need."""

    def __init__(self, expand: Callable[[], Terms], declared: Runs | None, order: Order, span: Span) -> None:
        self._expand = expand
        self._declared = declared
        self._orders = [order, Order("counting", order.weights)]  # those in which it may come to be divided by
        self.order = order
        self.span = span

    @cached_property
    def terms(self) -> Terms:
        terms = self._expand()
        largest = (min(terms, key=order.descending_runs, default=None) for order in self._orders)
        if self._declared is not None and self._declared not in largest:
            raise QhaarError(
                "the monomial after 'leading' is not the largest one of this relation",
                self.span,
                "remove 'leading ...': qhaar finds it",
            )
        return terms

    def under(self, order: Order) -> CentralRelation:
        """Return the same relation with its leading monomial taken in another order."""
        relation = CentralRelation(lambda: self.terms, self._declared, order, self.span)
        relation._orders = [order]
        return relation

    def is_trivial(self) -> bool:
        return self._declared is None and not self.terms

    @cached_property
    def leading(self) -> Runs:
        return min(self.terms, key=self.order.descending_runs) if self._declared is None else self._declared


def quotient(monomial: Runs, divisor: Runs) -> Runs | None:
    """Return the difference of two exponent vectors, or None if it has a negative entry."""
    counts = dict(monomial)
    for generator, power in divisor:
        if counts.get(generator, 0) < power:
            return None
        counts[generator] -= power
    return tuple((generator, power) for generator, power in counts.items() if power)


def common_multiple(first: Runs, second: Runs) -> Runs:
    """Return the least common multiple of two sorted monomials."""
    powers = dict(first)
    return tuple(sorted((powers | {g: max(power, powers.get(g, 0)) for g, power in second}).items()))


def divided(terms: Terms, relations: Sequence[CentralRelation], multiply: Multiply) -> Terms:
    """Return the remainder of the terms on division by the central relations."""
    terms = dict(terms)
    for _ in reduction_steps(terms, relations, multiply):
        pass
    return terms


def reduction_steps(terms: Terms, relations: Sequence[CentralRelation], multiply: Multiply) -> Iterator[Runs]:
    """Reduce `terms` in place from the largest monomial down. Yield each monomial once it is eliminated."""
    if not relations:
        return
    order = relations[0].order
    heap = [(order.descending_runs(monomial), monomial) for monomial in terms]
    heapify(heap)
    seen = set(terms)
    while heap:
        monomial = heappop(heap)[1]
        for relation in relations if monomial in terms else ():
            if (rest := quotient(monomial, relation.leading)) is None:
                continue
            coefficient = terms[monomial]
            multiple = multiply([{rest: coefficient**0}, relation.terms])
            scale = -coefficient / multiple[monomial]
            for other, factor in multiple.items():
                add_term(terms, other, scale * factor)
                if other not in seen:
                    seen.add(other)
                    heappush(heap, (order.descending_runs(other), other))
            spend(8_000 * len(multiple))
            report("reducing", len(seen) - len(heap))
            yield monomial
            break
