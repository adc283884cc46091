"""Products and commutators site by site, in Python and over any field."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache, reduce
from itertools import accumulate, combinations, product
from math import prod
from operator import xor

from ...grammar.limits import Limits
from ..algebra.system import System
from ..budget import spend
from ..fields.field import Coefficient, Field
from ..free.alphabet import Alphabet
from ..free.order import Order
from ..free.rule import Rule
from ..free.word import Runs, Terms, add_term, join
from ..progress import watched
from .layout import Factor, Factors, SiteKind, Sites

Spread = dict[Factors, Coefficient]  # an element, with each monomial as its factors

_PAIR_WORK = 8_000
_MOST_LETTERS = 512  # of the sites that are given all their rules, so that the engines for pairs can multiply


def grade_of(factors: Factors) -> int:
    return reduce(xor, (grade for _, _, grade in factors), 0)


class Index:
    """The monomials of an element by the sites that they touch, and those that are odd."""

    def __init__(self, terms: Terms, sites: Sites) -> None:
        self.terms = terms
        self.on_site: dict[int, list[Runs]] = {}
        self.odd: list[Runs] = []
        for monomial in terms:
            grade = 0
            for letter, power in monomial:
                kind, letters = sites[letter]
                self.on_site.setdefault(letters[0], []).append(monomial)
                grade ^= kind.grades[letters.index(letter)] * (power % 2)
            self.odd += [monomial] * bool(grade)

    def near(self, support: Collection[int], *, with_odd: bool) -> Terms:
        """Return the terms that may fail to commute with an element on these sites."""
        shared = support if len(support) < len(self.on_site) else [site for site in self.on_site if site in support]
        found = {monomial: self.terms[monomial] for site in shared for monomial in self.on_site.get(site, ())}
        return found | {monomial: self.terms[monomial] for monomial in self.odd} if with_odd else found


class SiteEngine:
    """Multiplies on the sites that two monomials share, and only moves the other factors.

    A large product on a few sites goes to the ordinary engines, with the rules of just those sites.
    """

    def __init__(self, sites: Sites, field: Field, limits: Limits) -> None:
        self._sites, self._field, self._limits = sites, field, limits
        self._joint = lru_cache(16)(self._joint_system)

    def normal(self, words: Terms) -> Terms:
        """Return the normal form of a sum of any words."""
        total: Spread = {}
        for factors, value in self._spread(words).items():
            self._add_expanded(total, [*factors], range(len(factors)), value)
        return self._gathered(total)

    def product(self, factors: Sequence[Terms]) -> Terms:
        distinct = {id(factor): self._spread(factor) for factor in factors}
        spread = [distinct[id(factor)] for factor in factors]
        if (found := self._jointly([spread], prod(map(len, factors[:64])))) is not None:
            return found
        total = spread[0]
        for factor in watched("multiplying", spread[1:]):
            earlier, total = total, {}
            for x, a in watched("multiplying", earlier.items()) if len(spread) == 2 else earlier.items():
                for y, b in factor.items():
                    self._add_product(total, x, y, a * b)
                self._charge(len(factor), total)
        return self._gathered(total)

    def commutator(self, left: Terms, right: Terms) -> Terms:
        """Return the commutator, to which two monomials on different sites add nothing unless both are odd."""
        first, second = self._spread(left), self._spread(right)
        on_site: dict[int, list[Factors]] = {}
        for y in second:
            for site, _, _ in y:
                on_site.setdefault(site, []).append(y)
        if len(on_site) <= 16 and (found := self._jointly([[first, second], [second, first]], len(left) * len(right))):
            return found
        odd = [y for y in second if grade_of(y)]
        total: Spread = {}
        for x, a in watched("commuting", first.items()):
            partners = dict.fromkeys(y for site, _, _ in x for y in on_site.get(site, ()))
            for y in (partners := partners | dict.fromkeys(odd) if odd and grade_of(x) else partners):
                self._add_product(total, x, y, value := a * second[y])
                self._add_product(total, y, x, -value)
            self._charge(2 * len(partners), total)
        return self._gathered(total)

    def _charge(self, pairs: int, total: Spread) -> None:
        spend(_PAIR_WORK * pairs)
        self._limits.require("terms", len(total), "the number of terms")

    def _spread(self, terms: Terms) -> Spread:
        total: Spread = {}
        for word, value in terms.items():
            factors, is_negative = self._sites.split(word)
            add_term(total, factors, -value if is_negative else value)
        return total

    def _gathered(self, spread: Spread) -> Terms:
        signed = zip(map(self._sites.merged, spread), spread.values())
        return {monomial: -value if is_negative else value for (monomial, is_negative), value in signed}

    def _add_product(self, total: Spread, x: Factors, y: Factors, value: Coefficient) -> None:
        factors: list[Factor] = []
        shared, place, swaps, ahead = [], 0, 0, grade_of(x)  # `ahead` is the grade of what is left of x
        for factor in y:
            site, word, grade = factor
            while place < len(x) and x[place][0] <= site:
                factors.append(x[place])
                ahead ^= x[place][2]
                place += 1
            swaps += (ahead & grade).bit_count()
            if factors and factors[-1][0] == site:
                shared.append(len(factors) - 1)
                factors[-1] = site, join(factors[-1][1], word), factors[-1][2] ^ grade
            else:
                factors.append(factor)
        factors += x[place:]
        self._add_expanded(total, factors, shared, -value if swaps % 2 else value)

    def _add_expanded(self, total: Spread, factors: list[Factor], places: Iterable[int], value: Coefficient) -> None:
        """Add a product of factors, of which those at the given places may not be normal."""
        unsorted = [(place, *factors[place]) for place in places]
        forms = [self._sites[site].kind.normal(word).items() for _, site, word, _ in unsorted]
        if len(forms) > 8:
            self._limits.require("terms", prod(map(len, forms)), "the number of terms")
        for choice in product(*forms):
            scale = value
            for (place, site, _, grade), (word, coefficient) in zip(unsorted, choice):
                factors[place], scale = (site, word, grade), scale * coefficient
            add_term(total, tuple([factor for factor in factors if factor[1]]), scale)

    def _jointly(self, products: list[list[Spread]], pairs: int) -> Terms | None:
        """Return the first product minus any other, or None if the rules of its sites would take longer to list."""
        if pairs < 200:
            return None
        distinct = {id(factor): factor for factor in products[0]}
        support = sorted({site for factor in distinct.values() for factors in factor for site, _, _ in factors})
        kinds = tuple(self._sites[site].kind for site in support)
        *starts, size = accumulate((len(kind.grades) for kind in kinds), initial=0)
        if not 0 < size <= _MOST_LETTERS or size**2 > pairs:
            return None
        start = dict(zip(support, starts))
        letters = [letter for site in support for letter in self._sites[site].letters]
        inner = {
            key: {tuple((start[site] + g, p) for site, word, _ in x for g, p in word): c for x, c in factor.items()}
            for key, factor in distinct.items()
        }
        total, *others = (self._joint(kinds).product([inner[id(x)] for x in factors]) for factors in products)
        total = dict(total)
        for monomial, value in (term for other in others for term in other.items()):
            add_term(total, monomial, -value)
        return self._gathered(self._spread({tuple((letters[g], p) for g, p in m): c for m, c in total.items()}))

    def _joint_system(self, kinds: tuple[SiteKind, ...]) -> System:
        """Return the algebra of sites of these kinds, with their letters site after site."""
        rules, weights, letters = [], list[int](), list[tuple[int, int]]()
        for site, kind in enumerate(kinds):
            for name, left, right, span in kind.system.rules:
                moved = {word: tuple(len(weights) + letter for letter in word) for word in (left, *right)}
                rules.append(Rule(name, moved[left], {moved[word]: value for word, value in right.items()}, span))
            weights += kind.system.order.weights
            letters += [(site, grade) for grade in kind.grades]
        signs = self._field.one, -self._field.one
        for (x, (site, grade)), (y, (other, passed)) in combinations(enumerate(letters), 2):
            if site != other:
                rules.append(Rule("commute", (y, x), {(x, y): signs[(grade & passed).bit_count() % 2]}))
        alphabet = Alphabet([("x", (letter,)) for letter in range(len(letters))], {})
        return System(alphabet, Order(kinds[0].system.order.name, weights), self._field, rules, self._limits, None)
