"""The shape of rules whose normal words are sorted, and so are exponent vectors."""

from __future__ import annotations

from functools import cached_property

from ..fields.field import Coefficient
from ..free.order import Order
from ..free.word import Runs, Terms, to_terms
from .plain import PlainEngine

Pair = tuple[int, int]


class PairRules:
    """Rules whose left sides are pairs, one for each pair that is out of order.

    A pair that is in order may have a rule too, as in c c -> 0 or K Kinv -> 1. Its letters are called partners.
    """

    def __init__(self, size: int, pairs: dict[Pair, Terms]) -> None:
        self.size = size
        self.pairs = pairs
        self.ascending = [(left, right) for left, right in pairs if left <= right]
        self.partners: list[set[int]] = [set() for _ in range(size)]
        for left, right in self.ascending:
            self.partners[left].add(right)
            self.partners[right].add(left)
        # y x -> c x y: these cost no more than a factor, whatever the powers.
        self.skew: dict[Pair, Coefficient] = {
            (y, x): terms[(x, 1), (y, 1)] for (y, x), terms in pairs.items() if y > x and [*terms] == [((x, 1), (y, 1))]
        }

    @staticmethod
    def of(engine: PlainEngine) -> PairRules | None:
        """Return the engine's rules as pair rules, or None if they do not have that shape."""
        size, rules = len(engine.order.weights), engine.rules
        if any(len(left) != 2 for left in rules) or sum(y > x for y, x in rules) != size * (size - 1) // 2:
            return None
        return PairRules(size, {(left[0], left[1]): to_terms(engine.normalize(r.right)) for left, r in rules.items()})

    def mirrored(self) -> PairRules:
        """Return the rules of the opposite algebra, with the generators reversed.

        Its right products are our left ones.
        """
        last = self.size - 1

        def mirror(terms: Terms) -> Terms:
            return {tuple((last - g, p) for g, p in reversed(m)): c for m, c in terms.items()}

        return PairRules(self.size, {(last - x, last - y): mirror(terms) for (y, x), terms in self.pairs.items()})

    @cached_property
    def floor(self) -> list[int]:
        """For each generator, the letter s below which multiplying by it leaves a monomial unchanged.

        It is the largest s up to the generator such that products of generators >= s stay among them, and have no
        partner below s.
        """
        crossed = [False] * (self.size + 1)
        for pair, terms in self.pairs.items():
            low = min((monomial[0][0] for monomial in terms if monomial), default=self.size)
            for s in range(low + 1, min(pair) + 1):
                crossed[s] = True
        for left, right in self.ascending:
            crossed[left + 1 : right + 1] = [True] * (right - left)
        floors = [0]
        for s in range(1, self.size):
            floors.append(floors[-1] if crossed[s] else s)
        return floors

    def is_normal(self, monomial: Runs) -> bool:
        last = -1
        for generator, power in monomial:
            if (last, generator) in self.pairs or power > 1 and (generator, generator) in self.pairs:
                return False
            last = generator
        return True

    def is_loose(self, generator: int) -> bool:
        """Return whether inserting or removing a power of the generator always keeps a normal word normal."""
        return not any(left <= generator <= right for left, right in self.ascending)

    def is_solvable(self, order: Order) -> bool:
        """Return whether leading monomials multiply as if they commuted: each y x is c x y plus smaller terms."""
        return all(
            bool(terms) and min(terms, key=order.descending_runs) == ((x, 1), (y, 1))
            for (y, x), terms in self.pairs.items()
            if y > x and (y, x) not in self.skew and y not in self.partners[x]
        )
