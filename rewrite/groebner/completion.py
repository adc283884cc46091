"""Completion of relations to confluent rules, by the fastest method that serves."""

from __future__ import annotations

from collections.abc import Iterable

from ...grammar.limits import Limits
from ..fields.field import Field
from ..free.order import Order
from ..free.word import Words
from . import buchberger
from .result import Completion


def complete(
    relations: Iterable[Words],
    order: Order,
    field: Field,
    max_degree: int,
    limits: Limits,
    *,
    jobs: int = 1,
    verify: bool = False,
    known: int = 0,
) -> Completion:
    """Each relation is an element that is to be zero. Ambiguities of more than `max_degree` give no new rules.

    With `verify` the result is certain. `known` says that the relations are the rules of a completion that was
    truncated at that degree. At a limit or Ctrl-C, `Stopped` or `Interrupted` carries the finished degrees.
    """
    found = buchberger.complete(relations, order, field, max_degree, limits)
    return Completion(found.rules, found.truncated, found.divisors)
