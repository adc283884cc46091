"""Tries other orders, and tells of those in which completion does far better."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ...free.order import Order
from ...groebner.completion import complete
from ...groebner.result import Completion, Interrupted
from ..presentation import Presentation
from ..relations.growing import for_at_most
from ..relations.orders import Arrangement
from .run import Completed

_SECONDS = 2.0  # for a trial, or as long as the completion itself took


def advice_on(presentation: Presentation, completed: Completed) -> Iterator[str]:
    written, found = completed.written, completed.found
    used, declared = written.arrangement, written.equations.alphabet
    if written is not presentation.canonical.default:
        yield f"the rules name no order, and do not decrease counting; so qhaar takes {used.quoted(declared)}"
    has_grown = found.truncated is not None or len(found.rules) > len(written.rules)
    if isinstance(completed.stop, Interrupted) or not has_grown:
        return
    if used.order.name == "counting":
        deglex = Arrangement(used.alphabet, Order("deglex", used.order.weights))
        if (other := _better(presentation, completed, deglex)) is not None:
            yield f"'order deglex' does far better: {_outcome(other)}; add that line to the file"


def _better(presentation: Presentation, completed: Completed, arrangement: Arrangement) -> Completion | None:
    """The completion in that order, if it ends where the given one did not, or has at most half its rules.

    Ctrl-C ends only the trial, so that the finished result is not lost.
    """
    found, source = completed.found, completed.written.arrangement.alphabet
    relations = [arrangement.translate(words, source) for words in completed.relations]
    limits = replace(presentation.limits, rules=2 * (len(found.rules) + len(relations)))
    with suppress(KeyboardInterrupt), for_at_most(max(_SECONDS, completed.seconds)):
        other = complete(relations, arrangement.order, presentation.field, completed.max_degree, limits)
        if other.truncated is None and found.truncated is not None:
            return other
        if 2 * len(other.rules) <= len(found.rules) and (other.truncated is None or found.truncated is not None):
            return other
    return None


def _outcome(found: Completion) -> str:
    count = f"{len(found.rules)} rule{'s' * (len(found.rules) != 1)}"
    return f"it ends, with {count}" if found.truncated is None else f"{count} up to degree {found.truncated}"
