"""The engine for sites with two states, whose inner loop is in the kernel: qubits, fermions and Majorana operators."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from math import lcm
from typing import NamedTuple, cast

from ...grammar.limits import Limits
from ..budget import spend
from ..engines.compiled.border import call, on_pause
from ..fields.field import Coefficient, Field
from ..free.word import Terms
from ..kernel import _bits
from ..kernel.errors import Unable
from ..progress import watched
from .layout import SiteKind, Sites
from .packed import Coefficients, PackedTerms

_MOST_SITES = 2048  # of one job; beyond them, lists of factors are the shorter form
_FEW = 200  # terms, up to which a result is read at once


class _TwoStates(NamedTuple):
    """A kind of site as the kernel takes it, with its own letters in the sequence of kernel/bits/element.hpp."""

    is_mode: bool
    letters: tuple[int, ...]


def _two_states(kind: SiteKind, ring: Coefficients) -> _TwoStates | None:
    one, size, i = ring.field.one, len(kind.grades), ring.i
    table = {(x, y): kind.normal(((x, 1), (y, 1))) for x in range(min(size, 3)) for y in range(min(size, 3))}
    if set(kind.system.order.weights) != {1} or kind.system.order.name == "degrevlex" or len(set(kind.grades)) > 1:
        return None
    if size == 1 and table[0, 0] == {(): one}:
        return _TwoStates(False, (0,))
    if size == 2 and not table[0, 0] and not table[1, 1] and table[1, 0] == {(): one, ((0, 1), (1, 1)): -one}:
        return _TwoStates(True, (0, 1))
    for x, y, z in [(0, 1, 2), (1, 0, 2)] if size == 3 and i is not None else ():
        turns = [(x, y, z), (y, z, x), (z, x, y)]
        if all(table[a, a] == {(): one} and table[a, b] == {((c, 1),): i} for a, b, c in turns):
            return _TwoStates(False, (x, z, y))
    return None


class BitEngine:
    """Multiplies and adds elements whose sites all have two states. It raises `Unable` for any other job."""

    def __init__(self, sites: Sites, field: Field, limits: Limits) -> None:
        self._sites, self._limits, self._ring = sites, limits, Coefficients(field)
        self._kinds = {kind: found for kind in sites.kinds if (found := _two_states(kind, self._ring))}
        if not self._kinds or len({grade for kind in self._kinds for grade in kind.grades} - {0}) > 1:
            raise Unable
        self._make = partial(
            PackedTerms, ring=self._ring, limits=limits, is_counting=sites.kinds[0].system.order.name == "counting"
        )

    def product(self, factors: Sequence[Terms]) -> Terms:
        distinct = {key: self._packed(factor) for key, factor in {id(factor): factor for factor in factors}.items()}
        total = distinct[id(factors[0])]
        for factor in watched("multiplying", factors[1:]):
            total = self._add_up([(total, distinct[id(factor)])])
        return _as_terms(total)

    def commutator(self, left: Terms, right: Terms) -> Terms:
        return _as_terms(self._add_up([(self._packed(left), self._packed(right))], are_commutators=True))

    def combination(self, parts: Sequence[tuple[Coefficient, Terms]]) -> Terms:
        packed = [(scale, self._packed(terms)) for scale, terms in parts if scale]
        common = lcm(*(self._packed({(): scale}).denominator * x.denominator for scale, x in packed))
        total = self._add_up([(self._packed({(): scale * (common // x.denominator)}), x) for scale, x in packed])
        total.denominator = common
        return _as_terms(total)

    def _packed(self, terms: Terms) -> PackedTerms:
        if isinstance(terms, PackedTerms):
            return terms
        sites = {self._sites[letter] for letter in {letter for monomial in terms for letter, _ in monomial}}
        frame = []
        for kind, letters in sites:
            if (states := self._kinds.get(kind)) is None or len(sites) > _MOST_SITES:
                raise Unable
            places = [letters[own] for own in states.letters] + [-1] * (3 - len(letters))
            frame.append((letters[0], states.is_mode, kind.grades[0] > 0, *places))
        rows, denominator, reach = self._ring.encoded(terms)
        if reach > self._ring.reach:
            raise Unable
        length = max((row[-1].bit_length() for row in rows), default=0)
        spend(3_000 * len(rows))
        inner = _bits.pack(sorted(frame), rows, bool(self._ring.field.parameters), length)
        return self._make(inner, denominator, reach)

    def _add_up(self, pairs: list[tuple[PackedTerms, PackedTerms]], *, are_commutators: bool = False) -> PackedTerms:
        """Return the sum of the products of the pairs, over the denominator of the first."""
        reach = max((x.reach + y.reach for x, y in pairs), default=0)
        if not pairs or reach > self._ring.reach:
            raise Unable
        self._limits.require("scalar", max(x.length + y.length for x, y in pairs), "the size of a coefficient in bits")
        summands = [(x.inner, y.inner, are_commutators) for x, y in pairs]
        tell = partial(on_pause, "commuting" if are_commutators else "multiplying", 100)
        inner = call(_bits.add_up, self._limits, summands, tell)
        return self._make(inner, pairs[0][0].denominator * pairs[0][1].denominator, reach)


def _as_terms(packed: PackedTerms) -> Terms:
    return packed.unpacked if packed.rows <= _FEW else cast(Terms, packed)
