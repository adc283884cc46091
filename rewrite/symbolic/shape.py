"""The rules of an algebra, of its tensor powers and of its module, as terms.

A generator such as h or K, which each other one only shifts or rescales, is no letter here. It is a symbol of the
scalars, which stand at the right end of a word. So a product of a symbolic number of factors h + j stays one product.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from ..algebra.system import System
from ..fields.field import Coefficient
from ..free.word import Runs, Terms, to_terms
from .regions import Region, slopes
from .ring import Ring
from .terms import Term, Word

Pairs = Mapping[tuple[int, int], Terms]


class Commuting(NamedTuple):
    """A generator h with h x = x (a h + b) for each other letter x. `moves` holds a and b."""

    letter: int
    inverse: int | None
    moves: dict[int, tuple[Coefficient, Coefficient]]


def pairs_of(system: System) -> Pairs:
    """Return the rules whose left sides are pairs."""
    if system.pair_rules is not None:
        return system.pair_rules.pairs
    return {(rule.left[0], rule.left[1]): to_terms(rule.right) for rule in system.rules if len(rule.left) == 2}


def commuting_generators(system: System) -> list[Commuting]:
    """Return generators that commute with each other, and that are better taken as scalars.

    Those are the ones that are shifted, that have an inverse, or that stand in a sum on the right side of a rule.
    """
    pairs, one = pairs_of(system), system.field.one
    tails = [[word for word in terms if word != ((x, 1), (y, 1))] for (y, x), terms in pairs.items()]
    in_sums = {letter for words in tails if len(words) > 1 for word in words for letter, _ in word}
    inverses = {y: x for (y, x), terms in pairs.items() if y < x and terms == pairs.get((x, y)) == {(): one}}
    found: list[Commuting] = []
    for h in sorted(set(range(len(system.alphabet))) - set(inverses.values())):
        if (h, h) not in pairs and (moves := _moves(system, pairs, h, inverses.get(h))) is not None:
            is_needed = h in inverses or h in in_sums or any(b for _, b in moves.values())
            is_scaled = all(a == 1 or _is_positive_monomial(system, a) for a, _ in moves.values())
            if is_needed and is_scaled and all(moves[other.letter] == (1, 0) for other in found):
                found.append(Commuting(h, inverses.get(h), moves))
    return found


def _moves(
    system: System, pairs: Pairs, h: int, inverse: int | None
) -> dict[int, tuple[Coefficient, Coefficient]] | None:
    moves = {}
    for x in range(len(system.alphabet)):
        if x not in (h, inverse):
            low, high = sorted((h, x))
            rest = dict(pairs.get((high, low), {}))
            scale, shift = rest.pop(((low, 1), (high, 1)), None), rest.pop(((x, 1),), system.field.zero)
            if rest or scale is None or (low, high) in pairs:
                return None
            moves[x] = (scale, shift) if h > x else (1 / scale, -shift / scale)
    return moves


def _is_positive_monomial(system: System, value: Coefficient) -> bool:
    num, den = system.field.parts(value)
    ((exponents, c), *others) = num.items()
    return not others and len(den) == 1 and c > 0 and not any(exponents[len(system.field.parameters) :])


class Shape:
    """The rules for pairs of letters. Letter g of leg l has the number l * size + g, and a vector comes after all.

    `eigenvalues` holds the letters that only rescale the vector. They are sorted behind the others, to meet it.
    """

    def __init__(
        self, ring: Ring, system: System | None, commuting: list[Commuting], eigenvalues: Mapping[int, Coefficient]
    ) -> None:
        self.ring, self.system, self._commuting, self._eigenvalues = ring, system, commuting, eigenvalues
        self.size = len(system.alphabet) if system else 0
        self.vector = self.size * ring.layout.legs if ring.layout.has_vector else None
        self._pairs = pairs_of(system) if system else {}
        self._symbols = {h.letter: (k, 1) for k, h in enumerate(commuting)}
        self._symbols |= {h.inverse: (k, -1) for k, h in enumerate(commuting) if h.inverse is not None}
        self.rule, self.swap, self._lift = cache(self._rule), cache(self._swap), cache(ring.lift)

    def place(self, leg: int, k: int) -> int:
        """Return the place among the field's variables of the k-th commuting generator in a leg."""
        return self.ring.commuting.start + leg * len(self._commuting) + k

    def generator(self, place: int) -> tuple[int, Commuting]:
        """Return the leg and the commuting generator of a variable of the field."""
        leg, k = divmod(place - self.ring.commuting.start, len(self._commuting))
        return leg, self._commuting[k]

    def term(self, monomial: Runs, value: Coefficient, leg: int = 0) -> Term:
        """Convert a multiple of a word of the algebra. Its letters stay in their sequence."""
        ring, scalar, word = self.ring, self._lift(value), []
        for letter, power in monomial:
            if letter in self._symbols:
                k, sign = self._symbols[letter]
                scalar *= ring.field.variable(self.place(leg, k)) ** (sign * power)
            else:
                word.append((self.vector if self.vector and letter >= self.size else leg * self.size + letter, power))
                scalar = ring.mapped(scalar, self.shifts(ring.places(scalar) & {*ring.commuting}, tuple(word[-1:])))
        return Term(ring, Region(), scalar, word=tuple(word))

    def shifts(self, places: Iterable[int], word: Word) -> dict[int, Coefficient]:
        """Return what some commuting generators become as they pass a word, unless they stay as they are."""
        ring, images = self.ring, {}
        for place in places:
            (leg, h), symbol = self.generator(place), ring.field.variable(place)
            scale, shift = ring.one, ring.zero
            for letter, power in word:
                if letter == self.vector and h.letter in self._eigenvalues:
                    scale, shift = ring.zero, shift + scale * self._lift(self._eigenvalues[h.letter])
                elif letter != self.vector and letter // self.size == leg:
                    a, b = map(self._lift, h.moves[letter % self.size])
                    total = ring.one if a == 1 else ring.power(a, power)
                    count = ring.whole(power) if a == 1 else (total - 1) / (a - 1)
                    scale, shift = scale * total, shift + scale * b * count
            if scale != 1 or shift:
                images[place] = scale * symbol + shift
        return images

    def _rule(self, y: int, x: int) -> list[Term] | None:
        """Return what y x is rewritten to, or None if it stays."""
        one = Term(self.ring, Region(), self.ring.one)
        if self.vector in (x, y):
            value = self._eigenvalues.get(y) if x == self.vector else None
            return None if value is None else [one.scaled(self._lift(value))._replace(word=((x, 1),))] * bool(value)
        (leg, high), (other, low) = divmod(y, self.size), divmod(x, self.size)
        if leg != other:
            return [one._replace(word=((x, 1), (y, 1)))] if leg > other else None
        terms, sorted_pair = self._pairs.get((high, low)), ((high, 1), (low, 1))
        if (high in self._eigenvalues) > (low in self._eigenvalues) and terms is None:
            forward = dict(self._pairs.get((low, high), {}))
            if (scale := forward.pop(sorted_pair, None)) is not None:
                terms = {sorted_pair[::-1]: 1 / scale} | {word: -value / scale for word, value in forward.items()}
        elif (high in self._eigenvalues) < (low in self._eigenvalues) and sorted_pair[::-1] in (terms or ()):
            terms = None
        if terms is None:
            return None
        sums: dict[Word, Term] = {}
        for term in (self.term(word, value, leg) for word, value in terms.items()):
            sums[term.word] = sums[term.word].plus(term) if term.word in sums else term
        return [term for term in sums.values() if term.rational]

    def split(self, y: int, x: int) -> tuple[Coefficient, list[Term]]:
        """Return c and t of a rule y x = c x y + t, where c is a scalar of the algebra's field."""
        rule = self.rule(y, x) or []
        swapped = [term for term in rule if term.word == ((x, 1), (y, 1)) and self.ring.is_ground(term.rational)]
        return swapped[0].rational if swapped else self.ring.zero, [term for term in rule if term not in swapped]

    def _swap(self, y: int, x: int) -> Coefficient | None:
        """Return the c of a rule y x = c x y, or None if the pair has no such rule."""
        scale, tail = self.split(y, x)
        return scale if scale and not tail and x != self.vector else None

    def commute(self, x: int, y: int) -> bool:
        return x == y or 1 in (self.swap(x, y), self.swap(y, x))

    def holds_symbols(self, term: Term) -> bool:
        """Return whether a term's scalar holds a commuting generator."""
        values = term.rational, *term.powers, *(gamma.start for gamma in term.gammas)
        return any(place in self.ring.commuting for value in values for place in self.ring.places(value))

    def is_normal(self, word: Word) -> bool:
        """Return whether a sorted word is in normal form for all values, as far as the rules alone go."""
        if self.system is None or not self.system.rules or not any(slopes(power) for _, power in word):
            return True
        return self.system.pair_rules is not None and self.system.truncated is None
