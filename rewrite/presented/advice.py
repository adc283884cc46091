"""Tries other orders, and tells of those in which completion does far better."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...grammar.errors import LimitError
from ..budget import WORK_PER_SECOND, Budget
from ..free.order import Order
from ..free.spelling import Notation
from ..free.word import to_monomial
from ..groebner.completion import complete
from ..groebner.families import Family, better_order, family
from ..groebner.orders import rearranged
from ..groebner.result import Completion
from .algebra import PresentedAlgebra
from .completion import CompletedStep

_TRIAL_BUDGET = 2 * WORK_PER_SECOND  # for trying another order
_BUDGET_PER_RULE = 200_000  # added for each rule of the result
_REDUCED_SHARE = 0.07  # of that, for other sequences of generators, if the user chose a degree and expects no end


def advice_on(presentation: PresentedAlgebra, completed: CompletedStep, *, expects_an_end: bool) -> Iterator[str]:
    """Yield notes on the order of a completion: which was chosen, and which other would do far better."""
    defining, found = completed.defining, completed.found
    used, declared = defining.arrangement, defining.equations.alphabet
    if defining is not presentation.construction.default:
        why = (
            "do not decrease counting"
            if presentation.construction.default.termination.failures
            else "do not end under counting"
        )
        yield f"the rules name no order, and {why}; so qhaar takes {used.quoted(declared)}"
    has_grown = found.truncated is not None or len(found.rules) > len(defining.rules)
    if found.reason in ("interrupt", "checkpoint") or not has_grown:
        return
    if used.order.name == "counting" and (other := _better_in_deglex(presentation, completed)) is not None:
        yield f"'order deglex' does far better: {_outcome(other)}; add that line to the file"
        return
    if found.truncated is not None and (endless := family(found.rules)) is not None:
        yield from _on_family(presentation, completed, endless, 1 if expects_an_end else _REDUCED_SHARE)


def _on_family(
    presentation: PresentedAlgebra, completed: CompletedStep, endless: Family, share: float
) -> Iterator[str]:
    used, field = completed.defining.arrangement, presentation.field
    notation = Notation(field, used.alphabet.short)
    before, middle, after = (notation.monomial(to_monomial(word)) for word in endless[:3])
    power = f"{middle}^m" if middle.isalnum() or middle.endswith("]") and len(endless.middle) == 1 else f"({middle})^m"
    spelt = " ".join([before] * bool(endless.before) + [power] + [after] * bool(endless.after))
    yield f"the left sides hold the family {spelt}, for m = {endless.least} to {endless.most}, which may never end"
    better = None
    with suppress(KeyboardInterrupt, LimitError), Budget(share * _trial_budget(completed)):
        better = better_order(completed.relations, used.order, field, completed.found, presentation.limits)
    if better is None:
        yield "another order or sequence of the generators may end it, or a new generator for a word that recurs"
    else:
        lines = rearranged(used, better[0]).quoted(completed.defining.equations.alphabet)
        yield f"with {lines} {_outcome(better[1])}"


def _better_in_deglex(presentation: PresentedAlgebra, completed: CompletedStep) -> Completion | None:
    """Return the completion in deglex if it ends where the given one did not, or has at most half its rules.

    Ctrl-C ends only the trial, so that the finished result is not lost.
    """
    found, relations = completed.found, completed.relations
    deglex = Order("deglex", completed.defining.arrangement.order.weights)
    limits = replace(presentation.limits, rules=2 * (len(found.rules) + len(relations)))
    with suppress(KeyboardInterrupt, LimitError), Budget(_trial_budget(completed)):
        other = complete(relations, deglex, presentation.field, completed.max_degree, limits).unless_cut_short()
        if other.truncated is None and found.truncated is not None:
            return other
        if 2 * len(other.rules) <= len(found.rules) and (other.truncated is None or found.truncated is not None):
            return other
    return None


def _trial_budget(completed: CompletedStep) -> int:
    return (_TRIAL_BUDGET + _BUDGET_PER_RULE * len(completed.found.rules)) * completed.defining.equations.limits.effort


def _outcome(found: Completion) -> str:
    count = f"{len(found.rules)} rule{'s' * (len(found.rules) != 1)}"
    return f"it ends, with {count}" if found.truncated is None else f"{count} up to degree {found.truncated}"
