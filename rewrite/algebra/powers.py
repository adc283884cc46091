"""How a power is taken: in a row, or by squaring; and whether it is worth an estimate first."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Protocol

from ...grammar.limits import Limits
from ..engines.pair_rules import PairRules
from ..fields.field import Field, may_be_root_of_unity
from ..free.normal_words import NormalWords
from ..free.word import Terms
from .estimate import refuse_huge_power, refuse_huge_product

HIGH = 64  # the exponents above it are worth an estimate
_ROW = 2000  # the most factors in a row


class Multiplier(Protocol):
    """What this module needs of a System."""

    field: Field
    limits: Limits
    truncated: int | None

    @property
    def words(self) -> NormalWords: ...
    def product(self, factors: Sequence[Terms], *, reduce: bool = True) -> Terms: ...
    def reduce(self, terms: Terms) -> Terms: ...


def power(system: Multiplier, pair_rules: PairRules | None, factors: list[Terms], exponent: int) -> list[Terms]:
    """Return factors whose product is a power of the product of the given ones."""
    if exponent < 2 or not all(factors):
        return factors * exponent
    multiply, limits = partial(system.product, reduce=False), system.limits
    base = multiply(factors)
    if len(base) < 1000 and len(reduced := system.reduce(base)) < len(base):
        base, factors = reduced, [reduced]
    if pair_rules is not None:
        highest = max((times for monomial in base for _, times in monomial), default=0)
        limits.require("exponent", highest * exponent, "the resulting exponent")
    if len(base) == 1:
        ((monomial, scale),) = base.items()
        limits.require("scalar", system.field.bits(scale, exponent), "the size of a coefficient in bits")
        if pair_rules is not None and len(monomial) == 1 and not pair_rules.partners[monomial[0][0]]:
            return [{((monomial[0][0], monomial[0][1] * exponent),): scale if scale == 1 else scale**exponent}]
    row = _ROW
    if exponent > HIGH and system.truncated is None:
        if not system.words.is_finite():
            refuse_huge_power(base, exponent, multiply, system.field, limits)
        elif pair_rules is None:  # squaring wins where there are few normal words
            row = min(sum(system.words.counts()), row)
    if exponent <= row and (exponent < 8 or len(base) > 1 or len(multiply([base, base])) > 1):
        return factors * exponent
    total = base
    for bit in bin(exponent)[3:]:
        total = multiply([total, total, *(factors if bit == "1" else ())])
    return [total]


def guard_high_powers(system: Multiplier, pair_rules: PairRules | None, factors: list[Terms]) -> None:
    """Refuse a short product of high powers if its estimated size passes a limit.

    No estimate is made at a root of unity or modulo p, where small powers would mislead.
    """
    field = system.field
    if not 1 < len(factors) <= sum(map(len, factors)) <= 12 or field.characteristic or system.truncated is not None:
        return
    high = {times for factor in factors for monomial in factor for _, times in monomial if times > HIGH}
    if not high or pair_rules is None:
        return
    swaps = (terms.get(((x, 1), (y, 1)), field.one) for (y, x), terms in pair_rules.pairs.items())
    if not (field.algebraics and any(may_be_root_of_unity(field, c) for c in set(swaps))):
        refuse_huge_product(factors, high, partial(system.product, reduce=False), field, system.limits)
