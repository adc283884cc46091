"""The fast engine: exponent vectors and memoised products, over any field."""

from __future__ import annotations

from collections.abc import Sequence

from ..budget import spend
from ..fields.field import Coefficient
from ..free.word import Runs, Terms, add_term, join
from ..kernel.errors import Unable
from ..progress import report
from ..trampoline import Recursion, run
from .central import CentralRelation
from .engine import Engine, RuleSet
from .memory import require_room

_TERM_BYTES = 400  # of a memo term, beside the digits of its coefficient


class PbwEngine(Engine):
    """The engine for pair rules in Python. It multiplies by one letter at a time, and memoises those products."""

    def __init__(self, rules: RuleSet) -> None:
        assert rules.pairs is not None
        self.pair_rules = rules.pairs
        self.field = rules.field
        self.limits = rules.limits
        self._memo: dict[tuple[Runs, int], Terms] = {}
        self._progress = 0, 0
        self.memo_bytes = 0

    @staticmethod
    def accepts(rules: RuleSet) -> bool:
        return rules.pairs is not None

    def product(self, factors: Sequence[Terms], relations: Sequence[CentralRelation] = ()) -> Terms:
        if relations:
            raise Unable
        total = factors[0]
        for done, factor in enumerate(factors[1:], 1):
            self._progress = done, len(factors)
            total = run(self._times(total, factor))
            if len(total) > 256:
                require_room(self.limits, sum(map(self.field.bits, total.values())))
        return total

    def _times(self, left: Terms, right: Terms) -> Recursion[Terms]:
        total: Terms = {}
        for monomial, scale in right.items():
            part = left
            for generator, power in monomial:
                part = yield self._times_power(part, generator, power)
            unit = scale == 1
            if unit and len(right) == 1:
                return part
            for key, coefficient in part.items():
                add_term(total, key, coefficient if unit else coefficient * scale)
            self.limits.require("terms", len(total), "the number of terms")
        return total

    def _times_power(self, terms: Terms, x: int, power: int) -> Recursion[Terms]:
        floor, partners = self.pair_rules.floor[x], self.pair_rules.partners
        first = floor if partners[floor] else floor + 1
        done: Terms = {}
        while terms and power:
            report("multiplying", *self._progress)
            later: Terms = {}
            for monomial, coefficient in terms.items():
                if (passed := self._slide(monomial, x, power)) is not None:
                    add_term(done, passed[0], coefficient if passed[1] is None else coefficient * passed[1])
                    continue
                cut = next((i for i, (g, _) in enumerate(monomial) if g >= first), len(monomial))
                prefix, suffix = monomial[:cut], monomial[cut:]
                entry = self._memo.get((suffix, x))
                if entry is None:
                    entry = yield self._entry(suffix, x)
                for tail, factor in entry.items():
                    add_term(later, join(prefix, tail), coefficient * factor)
            spend((len(terms) + len(later)) * (8_000 + self.field.bits(coefficient)))
            self.limits.require("terms", len(later) + len(done), "the number of terms")
            terms, power = later, power - 1
        if not done:
            return terms
        for monomial, coefficient in terms.items():
            add_term(done, monomial, coefficient)
        return done

    def _slide(self, monomial: Runs, x: int, power: int) -> tuple[Runs, Coefficient | None] | None:
        """Return monomial * x^power and its factor (None for 1), or None unless x skew-commutes to its place."""
        partners = self.pair_rules.partners[x]
        if partners and (x in partners and power > 1 or any(g in partners for g, _ in monomial)):
            return None
        factor = None
        place = len(monomial)
        while place and monomial[place - 1][0] > x:
            place -= 1
            generator, times = monomial[place]
            skew = self.pair_rules.skew.get((generator, x))
            if skew is None:
                return None
            if skew != 1:
                if times * power > 4096:
                    self.limits.require("scalar", self.field.bits(skew, times * power), "the size of a coefficient")
                skew **= times * power
                factor = skew if factor is None else factor * skew
        return join(monomial[:place], ((x, power), *monomial[place:])), factor

    def _entry(self, suffix: Runs, x: int) -> Recursion[Terms]:
        """Compute and memoise suffix * x, from the product of the suffix's last power with x."""
        one = self.field.one
        if not suffix or (suffix[-1][0], x) not in self.pair_rules.pairs:
            return {join(suffix, ((x, 1),)): one}
        last, power = suffix[-1]
        if len(suffix) > 1:
            head, tail = suffix[:-1], suffix[-1:]
        elif power > 1:
            split = 1 if power <= 32 or (((last, power - 1),), x) in self._memo else power // 2
            head, tail = ((last, power - split),), ((last, split),)
        else:
            return self.pair_rules.pairs[last, x]
        passed = self._memo.get((tail, x))
        if passed is None:
            passed = yield self._entry(tail, x)
        entry: Terms = yield self._times({head: one}, passed)
        size = sum(_TERM_BYTES + self.field.bits(value) // 8 for value in entry.values()) + _TERM_BYTES
        require_room(self.limits, 8 * size)
        if self.memo_bytes + size > self.limits.memo << 20:
            self._memo.clear()
            self.memo_bytes = 0
        self._memo[suffix, x] = entry
        self.memo_bytes += size
        return entry
