"""What a completion is asked for, and what it gives, also when it is cut short."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from ...grammar.errors import LimitError
from ...grammar.limits import Limits
from ..conditions import ALWAYS, Conditions
from ..fields.field import Coefficient, Field
from ..free.order import Order
from ..free.rule import Rule
from ..free.word import Word, Words

Reason = Literal["confluent", "degree", "checkpoint", "goal", "limit", "interrupt"]
Stopped = LimitError  # Released pickles of the error of a completion use this name.
ENDLESS = 1 << 59


class Problem(NamedTuple):
    """Relations to complete up to `max_degree`, whose ambiguities already join up to the degree `known`."""

    relations: Sequence[Words]
    order: Order
    field: Field
    max_degree: int
    limits: Limits
    known: int = 0
    checkpoint: int = ENDLESS  # the work after which the degree at hand is the last


class Useful(NamedTuple):
    """What gave rules in a completion: the places of relations, and the words of overlaps."""

    relations: set[int]
    overlaps: set[Word]


class Completion(NamedTuple):
    """The rules that completion has found, why it stopped, and the conditions under which the rules hold.

    `truncated` is None if the rules were shown to be confluent. Otherwise it is the degree up to which all their
    ambiguities join, and 0 if the work was cut short before any degree was finished.
    """

    rules: Sequence[Rule]  # reduced, by ascending left side
    truncated: int | None
    reason: Reason
    conditions: Conditions = ALWAYS
    error: BaseException | None = None  # the limit or the interrupt
    method: str = "buchberger"  # or "exact" or "modular", which are F4 over the field itself and over primes

    def unless_cut_short(self) -> Completion:
        """Return the completion, or raise the limit or the interrupt that ended it."""
        if self.error is not None:
            raise self.error
        return self


class Attempt(NamedTuple):
    """How far one method came, with all the scalars that it divided by."""

    rules: Sequence[Rule] = ()
    truncated: int | None = 0
    divisors: Sequence[Coefficient] = ()
    error_probability: float = 0.0
    method: str = "buchberger"
    error: BaseException | None = None


def exceeded(limit: str, limits: Limits) -> LimitError:
    """Return the error for a completion that has passed the named limit."""
    what = {"rules": "the number of rules", "terms": "the number of terms in the rules"}
    return limits.exceeded(limit, what.get(limit, "the memory of the completion in MiB"))
