"""Left modules over an algebra whose monomials are sorted, and lead as if they commuted.

A left ideal then has a finite Gröbner basis under divisibility (Kandri-Rody and Weispfenning, "Non-commutative Gröbner
bases in algebras of solvable type"). A rule such as K Kinv -> 1 makes the algebra a quotient of one of solvable type,
and adds the pairs of its left side with each leading monomial.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import count
from typing import Any

from ...algebra.system import System
from ...engines.central import quotient
from ...fields.field import Coefficient
from ...free.order import Order
from ...free.word import Runs, Terms, Words, add_term, combine, join, to_monomial, to_word
from ...progress import report
from .left import LeftModule


def solvable_order(algebra: System) -> Order | None:
    """An order in which each pair of letters leads with its sorted form, or with less if that is not normal."""
    if algebra.truncated is not None or (rules := algebra.pair_rules) is None:
        return None

    def serves(order: Order) -> bool:
        key = order.descending_runs
        for pair, terms in rules.pairs.items():
            top = to_monomial(tuple(sorted(pair)))
            if any(key(m) < key(top) for m in terms) or (top in terms) == (tuple(sorted(pair)) in rules.pairs):
                return False
        return all(min(relation.terms, key=key) == relation.leading for relation in algebra.relations)

    return next(filter(serves, (algebra.order, Order("counting", algebra.order.weights))), None)


def _missing(monomial: Runs, other: Runs) -> Runs:
    """What the first lacks of their least common multiple."""
    return tuple(sorted((Counter(dict(other)) - Counter(dict(monomial))).items()))


class SolvableModule(LeftModule):
    def __init__(self, algebra: System, order: Order, relations: Sequence[Words]) -> None:
        super().__init__(algebra)
        assert algebra.pair_rules is not None
        self._order = order
        self._one = algebra.field.one
        self._vanishing = [*map(to_monomial, algebra.pair_rules.ascending), *(r.leading for r in algebra.relations)]
        self._monic: dict[Runs, Terms] = {}  # the Gröbner basis, by leading monomial
        self._divisors: dict[Coefficient, None] = {}
        self._complete([combine((value, self._spelt(word)) for word, value in words.items()) for words in relations])

    @property
    def assumptions(self) -> list[Coefficient]:
        return list(self._divisors)

    @property
    def relations(self) -> list[Terms]:
        return list(self._monic.values())

    def _spelt(self, word: tuple[int, ...]) -> Terms:
        return self._shifted(to_monomial(word[:-1]), {((word[-1], 1),): self._one})

    def _key(self, monomial: Runs) -> tuple[Any, ...]:
        return self._order.descending_runs(monomial[:-1]), -monomial[-1][0]

    def _times(self, factors: list[Terms], element: Terms) -> Terms:
        """In the free module."""
        parts: dict[tuple[int, int], Terms] = {}
        for monomial, value in element.items():
            parts.setdefault(monomial[-1], {})[monomial[:-1]] = value
        products = ((vector, self.algebra.product([*factors, part])) for vector, part in parts.items())
        return {(*monomial, vector): value for vector, terms in products for monomial, value in terms.items()}

    def _shifted(self, word: Runs, element: Terms) -> Terms:
        """The word need not be normal."""
        return self._times([{((letter, 1),): self._one} for letter in to_word(word)], element)

    def _divisor(self, monomial: Runs) -> tuple[Runs, Terms] | None:
        for leading, terms in self._monic.items():
            if (rest := quotient(monomial, leading)) is not None:
                return rest, terms
        return None

    def _reduce(self, element: Terms) -> Terms:
        terms, seen = dict(element), set(element)
        heap = [(self._key(monomial), monomial) for monomial in terms]
        heapify(heap)
        while heap:
            monomial = heappop(heap)[1]
            if monomial not in terms or (found := self._divisor(monomial)) is None:
                continue
            multiple = self._times([{found[0]: self._one}], found[1])
            scale = -terms[monomial] / multiple[monomial]
            for other, value in multiple.items():
                add_term(terms, other, scale * value)
                if other not in seen:
                    seen.add(other)
                    heappush(heap, (self._key(other), other))
            self.algebra.limits.require("terms", len(seen), "the number of terms")
            report("reducing", len(seen) - len(heap))
        return terms

    def _complete(self, relations: list[Terms]) -> None:
        """Buchberger's algorithm, with the lowest degree first."""
        queue: list[tuple[int, int, Terms]] = []
        serial = count()

        def push(element: Terms) -> None:
            if element:
                heappush(queue, (max(self._order.degree(m[:-1]) for m in element), next(serial), element))

        for relation in relations:
            push(relation)
        while queue:
            report("completing the module: relations", len(self._monic))
            if not (element := self._reduce(heappop(queue)[2])):
                continue
            leading = min(element, key=self._key)
            if not self.algebra.field.is_constant(element[leading]):
                self._divisors[element[leading]] = None
            for other in [other for other in self._monic if quotient(other, leading) is not None]:
                push(self._monic.pop(other))
            element = combine([(1 / element[leading], element)])
            for consequence in self._consequences(leading, element):
                push(consequence)
            self._monic[leading] = element

    def _consequences(self, leading: Runs, element: Terms) -> Iterator[Terms]:
        for vanishing in self._vanishing:
            if (rest := _missing(leading, vanishing)) != vanishing:
                yield self._shifted(rest, element)
        for other, terms in self._monic.items():
            if other[-1] == leading[-1]:
                common = tuple(sorted((Counter(dict(leading)) | Counter(dict(other))).items()))
                if all(quotient(common, vanishing) is None for vanishing in self._vanishing):
                    first = self._shifted(_missing(leading, other), element)
                    second = self._shifted(_missing(other, leading), terms)
                    yield combine([(second[common], first), (-first[common], second)])

    def vector(self, place: int) -> Terms:
        return self._reduce({((place, 1),): self._one})

    def act(self, element: Terms, vector: Terms) -> Terms:
        return self._reduce(self._times([element], vector))

    def is_finite(self) -> bool:
        """If on each vector some power of each generator is not normal."""
        for vector in self.vectors:
            stops = [*self._vanishing, *(leading[:-1] for leading in self._monic if leading[-1][0] == vector)]
            if () not in stops and len({stop[0][0] for stop in stops if len(stop) == 1}) < len(self.algebra.alphabet):
                return False
        return True

    def _above(self, monomial: Runs) -> Iterator[Runs]:
        for letter in range(min(monomial[0][0] + 1, len(self.algebra.alphabet))):
            longer = join(((letter, 1),), monomial)
            if all(quotient(longer, stop) is None for stop in (*self._vanishing, *self._monic)):
                yield longer
