"""The one entry to completion, which turns relations into confluent rules by the fastest method that serves."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from ...grammar.errors import LimitError
from ...grammar.limits import Limits
from ..conditions import ALWAYS, Conditions
from ..fields.field import Field
from ..free.order import Order
from ..free.rule import Rule
from ..free.word import Words, combine
from . import buchberger, shortcuts
from .assumptions import ERROR_PROBABILITY, Trials, essential
from .f4.run import lefts_of
from .result import ENDLESS, Attempt, Completion, Problem, Reason, Useful
from .solvable import LeftBasis

try:
    from . import monoid
    from .f4 import method as f4
except ImportError:  # installed without a C++ compiler
    f4 = None  # type: ignore[assignment]


def relations_of(rules: Sequence[Rule], field: Field) -> list[Words]:
    """Return the left side minus the right side of each rule."""
    return [combine([(field.one, {rule.left: field.one}), (-field.one, rule.right)]) for rule in rules]


def complete(
    source: Iterable[Words] | Completion,
    order: Order,
    field: Field,
    max_degree: int,
    limits: Limits,
    *,
    jobs: int = 1,
    verify: bool = False,
    checkpoint: int = ENDLESS,
    into: LeftBasis | None = None,
    until: Callable[[buchberger.Buchberger], bool] | None = None,
    useful: Useful | None = None,
) -> Completion:
    """Complete relations, which are elements that are to be 0, or go on from an earlier completion.

    Ambiguities of more than `max_degree` give no new rules. With `verify` the result is certain. Once the work has
    passed `checkpoint`, the degree at hand is the last. A limit or Ctrl-C is not raised: the result holds it, beside
    the degrees that were finished. The work is charged to the open budgets.

    With `into`, the relations generate an ideal or a submodule over an algebra of solvable type. That basis is filled,
    and the rules apply by divisibility. With `until`, the origin of each rule is recorded, and the work ends as soon
    as that function, which is asked after each degree, is satisfied. If it is known what is `useful`, the rest is
    left out.
    """
    earlier = source if isinstance(source, Completion) else Completion([], 0, "degree")
    relations = relations_of(source.rules, field) if isinstance(source, Completion) else list(source)
    known = earlier.truncated or 0
    if not known and into is None and until is None and max_degree >= shortcuts.DEGREE * max(order.weights, default=1):
        relations += [words for words, _ in shortcuts.shortcuts(relations, len(order.weights))]
    found, max_degree = Attempt(), max(max_degree, known)
    problem = Problem(relations, order, field, max_degree, limits, known, checkpoint)
    try:
        if into is not None:
            found = into.fill(relations)
        elif until is not None or f4 is None or not f4.accepts(order):
            found = buchberger.attempt(problem, until, useful)
        elif monoid.accepts(relations):
            found = monoid.attempt(problem)
        else:
            found = f4.attempt(problem, max(jobs, 1), verify)
        if found.error is None and field.parameters and into is None and until is None:
            found = _with_few_divisors(found, problem)
    except (LimitError, KeyboardInterrupt) as error:
        found = found._replace(error=error)

    reason: Reason = "confluent" if found.truncated is None else "degree"
    if isinstance(found.error, LimitError | KeyboardInterrupt):
        reason = "limit" if isinstance(found.error, LimitError) else "interrupt"
        if found.truncated is not None and found.truncated <= known:
            return earlier._replace(reason=reason, error=found.error)
    elif found.error is not None:
        raise found.error
    elif found.truncated is not None and found.truncated < max_degree:
        reason = "checkpoint" if until is None else "goal"
    conditions = earlier.conditions & (Conditions.nonzero(field, found.divisors) if field.parameters else ALWAYS)
    conditions = replace(conditions, error_probability=earlier.conditions.error_probability + found.error_probability)
    return Completion(found.rules, found.truncated, reason, conditions, found.error, found.method)


def useful_sources(
    relations: Sequence[Words], order: Order, field: Field, degree: int, limits: Limits
) -> Useful | None:
    """Return the relations and overlaps that give rules up to a degree modulo a prime, or None if that is not known."""
    return f4.useful(Problem(relations, order, field, degree, limits)) if f4 and f4.accepts(order) else None


def _with_few_divisors(found: Attempt, problem: Problem) -> Attempt:
    """Return the attempt without the divisors that are mere accidents of the sequence of its steps."""
    relations, order, field, max_degree, limits, _, _ = problem
    rules, max_degree = found.rules, found.truncated or max_degree
    bounded = replace(limits, rules=min(limits.rules, 4 * (len(rules) + len(relations)) + 100))

    def agrees(special: list[Words], target: Field) -> bool:
        other = complete(special, order, target, max_degree, bounded, verify=True)
        return other.reason != "limit" and lefts_of(other.unless_cut_short().rules) == lefts_of(rules)

    homogeneous = all(len({*map(order.weight, relation)}) < 2 for relation in relations)
    by_primes = found.method != "buchberger" and not field.characteristic
    exactly = not (by_primes and (homogeneous or found.error_probability))
    regular = partial(f4.regular, Problem(relations, order, field, max_degree, bounded)) if by_primes else None
    added = 0 if exactly or homogeneous else ERROR_PROBABILITY * len(found.divisors)
    kept = essential(found, relations, field, Trials(agrees, regular, homogeneous, exactly))
    return found._replace(divisors=kept, error_probability=found.error_probability + added)
