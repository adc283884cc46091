"""Completion of relations to confluent rules, by the fastest method that serves."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...grammar.errors import LimitError
from ...grammar.limits import Limits
from ..fields.field import Field
from ..free.order import Order
from ..free.word import Words
from . import buchberger
from .assumptions import DOUBT, Root, Trials, essential, factors
from .f4.run import PackedRules, lefts_of
from .result import Completion, Interrupted, Outcome, Stopped

try:
    from .f4 import method as f4
except ImportError:  # installed without a C++ compiler
    f4 = None  # type: ignore[assignment]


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
    relations = list(relations)
    try:
        found, stop = _attempt(relations, order, field, max(max_degree, known), limits, jobs, verify, known)
    except (LimitError, KeyboardInterrupt) as error:
        found, stop = None, error
    if found is not None and stop is None:
        try:
            return _with_few_assumptions(found, relations, order, field, max_degree, limits)
        except (LimitError, KeyboardInterrupt) as error:
            stop = error
    assert stop is not None
    if not isinstance(stop, LimitError | KeyboardInterrupt):
        raise stop
    carrier = Stopped(stop.message, stop.span, stop.fix) if isinstance(stop, LimitError) else Interrupted()
    if found is not None and found.truncated != 0:
        carrier.finished = found._replace(assumptions=factors(found.assumptions, field))
    raise carrier from None


def _attempt(
    relations: Sequence[Words],
    order: Order,
    field: Field,
    max_degree: int,
    limits: Limits,
    jobs: int,
    verify: bool,
    known: int,
) -> Outcome:
    if f4 is None or not f4.accepts(order):
        return buchberger.attempt(relations, order, field, max_degree, limits, known)
    return f4.attempt(relations, order, field, max_degree, limits, jobs=max(jobs, 1), verify=verify, known=known)


def _with_few_assumptions(
    found: Completion, relations: Sequence[Words], order: Order, field: Field, max_degree: int, limits: Limits
) -> Completion:
    rules = found.rules
    if not field.parameters:
        return found._replace(assumptions=[])
    bounded = replace(limits, rules=min(limits.rules, 4 * (len(rules) + len(relations)) + 100))

    def agrees(special: list[Words], target: Field) -> bool:
        other, stop = _attempt(special, order, target, max_degree, bounded, 1, True, 0)
        if stop is not None and not isinstance(stop, LimitError):
            raise stop
        return other is not None and stop is None and lefts_of(other.rules) == lefts_of(rules)

    def regular(roots: list[Root]) -> list[bool]:
        return f4.regular(roots, relations, order, field, max_degree, bounded)

    values = rules.values if isinstance(rules, PackedRules) else (c for rule in rules for c in rule.right.values())
    homogeneous = all(len({*map(order.weight, relation)}) < 2 for relation in relations)
    by_primes = found.method != "buchberger" and not field.characteristic
    trials = Trials(
        agrees, regular if by_primes else None, homogeneous, not (by_primes and (homogeneous or found.doubt))
    )
    doubt = 0 if trials.exactly or homogeneous else DOUBT * len(found.assumptions)
    kept = essential(found.assumptions, values, relations, field, trials)
    return found._replace(assumptions=kept, doubt=found.doubt + doubt)
