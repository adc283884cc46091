"""The sites of an algebra, and its monomials as lists of factors on them.

Letters on different sites commute up to sign. Each letter has a grade, which is a set of bits, and two of them
anticommute if their grades share an odd number. Each site sorts its words. So the normal words of the whole algebra are
the sorted ones whose letters on each site form a normal word of that site.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..algebra.system import System
from ..free.formal import Letter, Power, Product
from ..free.word import Runs, Terms, join

Factor = tuple[int, Runs, int]  # the id of a site, a word in its own letters, and the grade of that word
Factors = tuple[Factor, ...]  # by ascending id

_REMEMBERED = 1 << 16  # words, for each kind of site


class SiteKind:
    """The algebra of one site, which has a rule for each pair of letters, and the grades of those letters."""

    def __init__(self, system: System, grades: Sequence[int]) -> None:
        self.system, self.grades = system, grades
        self.normal = lru_cache(_REMEMBERED)(self._normal)

    def _normal(self, word: Runs) -> Terms:
        """Return the normal form of any word in the letters of the site."""
        generators = self.system.alphabet.generators
        return self.system.normal(Product([Power(Letter(generators[letter]), power) for letter, power in word]))


class Site(NamedTuple):
    kind: SiteKind
    letters: tuple[int, ...]  # ascending; the first is the id of the site


class Sites(dict[int, Site]):
    """The site of each letter, which `find` gives when it is first needed."""

    def __init__(self, kinds: Sequence[SiteKind], find: Callable[[int], Site]) -> None:
        self.kinds, self._find = kinds, find

    def __missing__(self, letter: int) -> Site:
        site = self._find(letter)
        self.update(dict.fromkeys(site.letters, site))
        return site

    def split(self, word: Runs) -> tuple[Factors, bool]:
        """Gather the letters of any word by their sites. Return the factors, and whether that changed the sign."""
        factors: dict[int, Factor] = {}
        swaps = 0
        for letter, power in word:
            kind, letters = self[letter]
            site, own = letters[0], letters.index(letter)
            if grade := kind.grades[own] * (power % 2):
                swaps += sum((grade & passed).bit_count() for other, _, passed in factors.values() if other > site)
            _, before, earlier = factors.get(site, (site, (), 0))
            factors[site] = site, join(before, ((own, power),)), earlier ^ grade
        return tuple(sorted(factors.values())), swaps % 2 == 1

    def merged(self, factors: Factors) -> tuple[Runs, bool]:
        """Sort the letters of normal factors. Return the monomial, and whether that changed the sign."""
        runs: list[tuple[int, int]] = []
        odd: list[tuple[int, int]] = []
        swaps = 0
        for site, word, _ in factors:
            kind, letters = self[site]
            for own, power in word:
                runs.append((letter := letters[own], power))
                if power % 2 and (grade := kind.grades[own]):
                    swaps += sum((grade & passed).bit_count() for other, passed in odd if other > letter)
                    odd.append((letter, grade))
        return tuple(sorted(runs)), swaps % 2 == 1
