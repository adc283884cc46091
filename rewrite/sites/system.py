"""The system of an algebra with sites, which needs no rule for a pair of letters on two of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import cached_property
from math import comb, prod
from typing import Any, cast

from flint import fmpz_poly

from ...grammar.limits import Limits
from ..algebra.powers import power
from ..algebra.system import System
from ..budget import unmetered
from ..conditions import Conditions, without_evident
from ..engines.choice import Engines
from ..fields.field import Coefficient, Field
from ..free.arrangement import Arrangement
from ..free.formal import Generator
from ..free.normal_words import NormalWords
from ..free.rule import Rule
from ..free.word import Terms, combine
from ..kernel.errors import Unable
from .engine import Index, SiteEngine
from .layout import SiteKind, Sites
from .packed import PackedTerms

try:
    from .bits import BitEngine
except ImportError:  # installed without a C++ compiler
    BitEngine = None  # type: ignore[assignment, misc]

_FEW_PAIRS = 30  # of terms, up to which Python is done before the kernel has them
_INDEXED = 4  # operands of commutators, whose indices are kept
_LISTED = 64  # letters, up to which all rules are listed in a moment


class SitedSystem(System):
    """A system that multiplies site by site.

    Whatever needs all rules, such as a trace or a certificate, gets them from the ordinary system that `unroll` makes.
    The two have the same normal forms.
    """

    has_local_commutators = True

    def __init__(
        self,
        arrangement: Arrangement,
        field: Field,
        limits: Limits,
        sites: Sites,
        assumed: Conditions,
        unroll: Callable[[], System],
    ) -> None:
        self.alphabet, self.order = arrangement
        self.field, self.limits, self.sites, self.assumed = field, limits, sites, assumed
        self.relations, self.truncated = [], None
        self._unroll, self._engine = unroll, SiteEngine(sites, field, limits)
        self._indices: list[Index] = []

    @cached_property
    def _unrolled(self) -> System:
        with unmetered():
            (system := self._unroll()).finish()
        return system

    @cached_property
    def rules(self) -> list[Rule]:  # type: ignore[override]
        return self._unrolled.rules

    @cached_property
    def engines(self) -> Engines:  # type: ignore[override]
        return self._unrolled.engines

    @property
    def has_rules_at_hand(self) -> bool:
        return len(self.alphabet) <= _LISTED

    def count_rules(self) -> int:
        """Return the number of rules, with one for each pair of letters on different sites."""
        inner = (count * (len(kind.system.rules) - comb(len(kind.grades), 2)) for kind, count in self.census().items())
        return comb(len(self.alphabet), 2) + sum(inner)

    def census(self) -> Counter[SiteKind]:
        """Return the number of sites of each kind."""
        return Counter(site.kind for site in {self.sites[letter] for letter in range(len(self.alphabet))})

    @property
    def engine_name(self) -> str:
        return "fast"

    @property
    def is_zero(self) -> bool:
        return False

    @cached_property
    def conditions(self) -> Conditions:
        values = (c for kind in self.sites.kinds for rule in kind.system.rules for c in rule.right.values())
        return without_evident(self.assumed, values, self.field)

    @cached_property
    def words(self) -> NormalWords:
        return cast(NormalWords, _SiteWords(self))

    @cached_property
    def _kernel(self) -> BitEngine | None:
        with suppress(Unable):
            return None if BitEngine is None else BitEngine(self.sites, self.field, self.limits)
        return None

    def _kernel_for(self, operands: Sequence[Terms]) -> BitEngine:
        is_packed = any(isinstance(terms, PackedTerms) for terms in operands)
        if not is_packed and prod(map(len, operands[:64])) <= _FEW_PAIRS or self._kernel is None:
            raise Unable
        return self._kernel

    def letter(self, generator: Generator) -> Terms:
        return {((self.alphabet.place[generator], 1),): self.field.one}

    def product(self, factors: Sequence[Terms], *, reduce: bool = True) -> Terms:
        if not all(factors):
            return {}
        if len(factors) <= 1:
            return factors[0] if factors else {(): self.field.one}
        with suppress(Unable):
            return self._kernel_for(factors).product(factors)
        return self._engine.product(factors)

    def commutator(self, left: Terms, right: Terms) -> Terms:
        left, right = self._near(left, right), self._near(right, left)
        if not left or not right:
            return {}
        with suppress(Unable):
            return self._kernel_for([left, right]).commutator(left, right)
        return self._engine.commutator(left, right)

    def _near(self, terms: Terms, other: Terms) -> Terms:
        """Leave out the terms that commute with another element because they are far from it."""
        if isinstance(terms, PackedTerms):
            return terms
        support: Collection[int]
        if isinstance(other, PackedTerms):
            support, with_odd = {*other.support}, True
        else:
            support, with_odd = (index := self._index(other)).on_site, bool(index.odd)
        return self._index(terms).near(support, with_odd=with_odd)

    def _index(self, terms: Terms) -> Index:
        """Return the index of an element. It is kept, since a Hamiltonian is commuted again and again."""
        index = next((index for index in self._indices if index.terms is terms), None) or Index(terms, self.sites)
        self._indices = [index, *(other for other in self._indices if other is not index)][:_INDEXED]
        return index

    def combination(self, parts: Sequence[tuple[Coefficient, Terms]]) -> Terms:
        if self._kernel is not None and any(isinstance(terms, PackedTerms) for _, terms in parts):
            with suppress(Unable):
                return self._kernel.combination(parts)
        return combine(parts)

    def reduce(self, terms: Terms) -> Terms:
        return terms

    def normal_parts(self, words: Terms) -> list[tuple[Coefficient, Terms]]:
        return [(self.field.one, self._engine.normal(words))]

    def power(self, factors: list[Terms], exponent: int) -> list[Terms]:
        return power(self, None, factors, exponent)

    def guard(self, factors: list[Terms]) -> None:
        """Do nothing, since each site estimates the products of its own high powers."""


class _SiteWords:
    """The normal words, which are counted site by site, and listed by the automaton of all rules."""

    def __init__(self, system: SitedSystem) -> None:
        self._system = system

    def __getattr__(self, name: str) -> Any:
        return getattr(self._system._unrolled.words, name)

    def is_finite(self) -> bool:
        return all(kind.system.words.is_finite() for kind in self._system.sites.kinds)

    def counts(self, degree: int | None = None) -> list[int]:
        total = fmpz_poly([1])
        for kind, count in self._system.census().items():
            series = fmpz_poly(kind.system.words.counts(degree))
            if degree is None:
                total *= series**count
            else:
                total = total.mul_low(series.pow_trunc(count, degree + 1), degree + 1)
        return [int(total[k]) for k in range(len(total) if degree is None else degree + 1)]
