"""Gröbner bases over an algebra whose monomials are sorted, and lead as if they commuted.

Under divisibility, every left or two-sided ideal then has a finite one (Kandri-Rody and Weispfenning, "Non-commutative
Gröbner bases in algebras of solvable type"), where the rules on words seldom end. A rule such as K Kinv -> 1 makes the
algebra a quotient of one of solvable type, and adds the pairs of its left side with each leading monomial.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

from ..algebra.system import System
from ..budget import spend
from ..engines.central import common_multiple, quotient
from ..fields.field import Coefficient
from ..free.order import Order
from ..free.rule import Rule
from ..free.word import Runs, Terms, Word, Words, add_term, combine, to_monomial, to_word
from ..kernel.errors import Unable
from ..progress import report
from .result import Attempt

try:
    from .left import left_basis
except ImportError:  # installed without a C++ compiler
    left_basis = None  # type: ignore[assignment]

_TERM_WORK = 4000  # the work for one term with a short coefficient
_KEYS = 1 << 17  # monomials, whose place in the order and whose divisor are remembered


def solvable_order(algebra: System) -> Order | None:
    """Return an order in which the algebra is of solvable type, or a quotient of such an algebra, or else None.

    In it, each pair of letters leads with its sorted form, or with less if that form is not normal.
    """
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


def sorting_rules(rules: Sequence[Rule], order: Order) -> list[Rule] | None:
    """Return the shortest rule y x -> c x y + smaller terms for each pair of generators, or None if one lacks it."""
    found: dict[Word, Rule] = {}
    for rule in sorted(rules, key=lambda rule: len(rule.right)):
        if len(rule.left) == 2 and min(rule.right, key=order.descending, default=None) == rule.left[::-1]:
            found.setdefault(rule.left, rule)
    size = len(order.weights)
    return list(found.values()) if 0 < len(found) == size * (size - 1) // 2 else None


def _merged(first: Runs, second: Runs) -> Runs:
    """Return the product of two monomials whose letters commute."""
    powers = dict(second)
    for letter, power in first:
        powers[letter] = powers.get(letter, 0) + power
    return tuple(sorted(powers.items()))


def _letters(monomial: Runs) -> int:
    return sum(1 << letter for letter, _ in monomial)


class _Member(NamedTuple):
    leading: Runs
    letters: int  # of the leading monomial, as bits
    terms: Terms  # monic


class LeftBasis:
    """A Gröbner basis of a submodule of a free module, whose monomials end in a vector. `complete` fills it.

    With `two_sided` there is one vector, and the submodule is closed under multiplying on the right before it.
    """

    def __init__(self, algebra: System, order: Order, *, two_sided: bool = False) -> None:
        assert algebra.pair_rules is not None
        self._algebra, self._order, self._one = algebra, order, algebra.field.one
        self._two_sided = two_sided
        rules = algebra.pair_rules
        self._commutes = len(rules.skew) == len(rules.pairs) and all(factor == 1 for factor in rules.skew.values())
        self.vanishing = [*map(to_monomial, rules.ascending), *(relation.leading for relation in algebra.relations)]
        self._divisors: dict[Coefficient, None] = {}
        self._swaps = {(y, x): c for (y, x), terms in rules.pairs.items() if (c := terms.get(((x, 1), (y, 1))))}
        self.monic: dict[Runs, Terms] = {}  # the reduced basis, by its leading monomials
        self._members: list[_Member] = []
        self._queue: list[tuple[int, int, Callable[[], Terms]]] = []
        self._serial = count()
        self._key = lru_cache(_KEYS)(self._sort_key)
        self._reducers: dict[Runs, tuple[int, _Member | None]] = {}  # with how many members were tried

    def fill(self, relations: Iterable[Words]) -> Attempt:
        """Complete the relations, and return the basis as rules."""
        elements = [*map(self._sorted_terms, relations)]
        try:
            self._fill_by_kernel(elements)
        except Unable:
            self._fill(elements)
        rules = []
        for leading, terms in self.monic.items():
            rules.append(Rule("", to_word(leading), {to_word(m): -c for m, c in terms.items() if m != leading}))
        return Attempt(rules, None, [*self._divisors], method="divisibility")

    def _fill(self, elements: list[Terms]) -> None:
        self._members = []
        self._reducers.clear()
        for terms in elements:
            self._push(max((self._order.degree(monomial[:-1]) for monomial in terms), default=0), terms.copy)
        while self._queue:
            report("completing under divisibility: relations", len(self._members))
            if element := self.reduce(heappop(self._queue)[2]()):
                self._add(element)
        self._members = [m for m in self._members if not any(o is not m for o in self._dividing(m.leading))]
        self._reducers.clear()
        self.monic = {m.leading: {m.leading: self._one} | self._tail(m) for m in self._members}

    def _fill_by_kernel(self, elements: list[Terms]) -> None:
        """Complete on the left. For a two-sided ideal, repeat that with the right multiples until none is new."""
        if left_basis is None:
            raise Unable
        is_commutative, algebra = self._two_sided and self._commutes, self._algebra
        letters: list[list[Terms]] = [
            [{((g, 1),): self._one}] for g in range(len(algebra.alphabet)) if self._two_sided > self._commutes
        ]
        while any(elements):
            given = [*self.monic.values(), *elements]
            self.monic, divisors, used = left_basis(algebra, self._order, given, is_commutative_ideal=is_commutative)
            self._members = [_Member(leading, _letters(leading), terms) for leading, terms in self.monic.items()]
            self._reducers.clear()
            self._divisors |= dict.fromkeys(value for value in divisors if not algebra.field.is_constant(value))
            self._divisors |= dict.fromkeys(c for (_, x), c in self._swaps.items() if self._two_sided or x in used)
            elements = [self.reduce(self.times((), terms, after)) for terms in self.monic.values() for after in letters]

    def _tail(self, member: _Member) -> Terms:
        return self.reduce({monomial: value for monomial, value in member.terms.items() if monomial != member.leading})

    def _push(self, degree: int, make: Callable[[], Terms]) -> None:
        heappush(self._queue, (degree, next(self._serial), make))

    def _sorted_terms(self, words: Words) -> Terms:
        return combine((c, self._shifted(to_monomial(w[:-1]), {((w[-1], 1),): self._one})) for w, c in words.items())

    def _sort_key(self, monomial: Runs) -> tuple[tuple[object, ...], int]:
        return self._order.descending_runs(monomial[:-1]), -monomial[-1][0]

    def times(self, before: Sequence[Terms], element: Terms, after: Sequence[Terms] = ()) -> Terms:
        """Return the product before * element * after in the free module, where `after` goes in front of the vector."""
        parts: dict[tuple[int, int], Terms] = {}
        for monomial, value in element.items():
            parts.setdefault(monomial[-1], {})[monomial[:-1]] = value
        products = ((vector, self._algebra.product([*before, part, *after])) for vector, part in parts.items())
        return {(*monomial, vector): value for vector, terms in products for monomial, value in terms.items()}

    def _shifted(self, word: Runs, element: Terms) -> Terms:
        """Multiply an element on the left by a word, which need not be normal."""
        return self.times([{((letter, 1),): self._one} for letter in to_word(word)], element)

    def _dividing(self, monomial: Runs, start: int = 0) -> Iterable[_Member]:
        absent, powers = ~_letters(monomial), dict(monomial)
        candidates = (member for member in self._members[start:] if not member.letters & absent)
        return (member for member in candidates if all(powers[g] >= power for g, power in member.leading))

    def _reducer(self, monomial: Runs) -> _Member | None:
        tried, member = self._reducers.get(monomial, (0, None))
        if member is None and tried < len(self._members):
            if len(self._reducers) > _KEYS:
                self._reducers.clear()
            member = next(iter(self._dividing(monomial, tried)), None)
            self._reducers[monomial] = len(self._members), member
        return member

    def _multiple(self, member: _Member, monomial: Runs) -> Terms:
        """Return the left multiple of a member that leads with this normal monomial."""
        if not (rest := quotient(monomial, member.leading)):
            return member.terms
        if self._commutes and not self.vanishing:
            return {_merged(rest, other): value for other, value in member.terms.items()}
        return self.times([{rest: self._one}], member.terms)

    def reduce(self, element: Terms) -> Terms:
        """Return the remainder of an element on division by the basis."""
        terms, seen = dict(element), set(element)
        heap = [(self._key(monomial), monomial) for monomial in terms]
        heapify(heap)
        while heap:
            monomial = heappop(heap)[1]
            if monomial not in terms or (member := self._reducer(monomial)) is None:
                continue
            multiple = self._multiple(member, monomial)
            scale = -terms[monomial] / multiple[monomial]
            spend(len(multiple) * (_TERM_WORK + self._algebra.field.bits(scale)))
            for other, value in multiple.items():
                add_term(terms, other, scale * value)
                if other not in seen:
                    seen.add(other)
                    heappush(heap, (self._key(other), other))
            self._algebra.limits.require("terms", len(seen), "the number of terms")
            report("reducing", len(seen) - len(heap))
        return terms

    def _add(self, element: Terms) -> None:
        leading = min(element, key=self._key)
        if not self._algebra.field.is_constant(element[leading]):
            self._divisors[element[leading]] = None
        new = _Member(leading, _letters(leading), combine([(1 / element[leading], element)]))
        # A multiple of it leads with the factors of the swaps that sort it, and reducing divides by those.
        passed = (c for (_, x), c in self._swaps.items() if self._two_sided or new.letters >> x & 1)
        self._divisors |= dict.fromkeys(passed)
        degree = self._order.degree
        for vanishing in self.vanishing:
            if _letters(vanishing) & new.letters:
                common = common_multiple(leading, vanishing)
                self._push(degree(common[:-1]), partial(self._shifted, quotient(common, leading) or (), new.terms))
        for letter in range(len(self._algebra.alphabet)) if self._two_sided and not self._commutes else ():
            self._push(degree(leading[:-1]) + 1, partial(self.times, (), new.terms, [{((letter, 1),): self._one}]))
        spend(_TERM_WORK * len(self._members))
        for old in self._members:
            is_coprime = self._two_sided and self._commutes and (old.letters & new.letters).bit_count() == 1
            if old.leading[-1] == leading[-1] and not is_coprime:
                common = common_multiple(leading, old.leading)
                self._push(degree(common[:-1]), partial(self._s_polynomial, new, old, common))
        self._members.append(new)
        self._algebra.limits.require("rules", len(self._members), "the number of rules")

    def _s_polynomial(self, first: _Member, second: _Member, common: Runs) -> Terms:
        """Return the S-polynomial of two members, or 0 if it follows from those with smaller common multiples."""
        if any(quotient(common, vanishing) is not None for vanishing in self.vanishing):
            return {}
        spend(_TERM_WORK * (3 + len(self._members) // 20))
        for third in self._dividing(common):
            with_first = common_multiple(third.leading, first.leading)
            if common not in (with_first, common_multiple(third.leading, second.leading)):
                return {}
        left, right = self._multiple(first, common), self._multiple(second, common)
        return combine([(right[common], left), (-left[common], right)])
