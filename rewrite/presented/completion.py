"""Completes the relations of an algebra for the command `complete`, in steps after each of which it can be saved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ...grammar.errors import LimitError
from ..budget import WORK_PER_SECOND, Budget
from ..conditions import Conditions, without_evident
from ..free.word import Words
from ..groebner import cache
from ..groebner.completion import complete
from ..groebner.confluence import verify
from ..groebner.f4.run import coefficients_of, lefts_of
from ..groebner.result import Completion
from .algebra import PresentedAlgebra
from .defining import DefiningRelations

# The work after which the next finished degree is saved. With parameters, lifting takes many times the counted run.
CHECKPOINT = 8 * WORK_PER_SECOND
_LIFTING = 8
_TRIAL_BUDGET = 4 * WORK_PER_SECOND  # for the chance that completion ends under `counting`


class CompletedStep(NamedTuple):
    """The state of a completion at a checkpoint, at its end, or where it was cut short."""

    defining: DefiningRelations
    relations: list[Words]  # those that are being completed
    found: Completion
    central: list[Words]  # the `modulo` relations that stay such
    conditions: Conditions  # of the rules, without those that they make evident
    max_degree: int


def completion_steps(
    algebra: PresentedAlgebra, max_degree: int, jobs: int, certain: bool, saved: PresentedAlgebra | None = None
) -> Iterator[CompletedStep]:
    """Return the state at each checkpoint, and then the last one. `saved` is a file that such a state was written to.

    With no `order` line the order is `counting` if completion soon ends under it, and else that of other commands.
    """
    construction, field, limits = algebra.construction, algebra.field, algebra.limits
    defining = construction.defining
    if defining is not construction.default and _ends_as_default(algebra, max_degree):
        defining = construction.default
    relations = [relation.words for relation in defining.relations(construction.equations.of_elements)]
    central = [relation.words for relation in defining.relations(construction.equations.central)]
    order, checkpoint = defining.arrangement.order, CHECKPOINT // (_LIFTING if field.parameters else 1)

    def run(relations: list[Words], start: Completion | None, name: str) -> Iterator[Completion]:
        key = f"{construction.key_of(defining.arrangement)}\n{name} {certain} {saved and saved.structure}"
        while True:
            key += f"\n{start and start.truncated}"
            if (found := cache.recall(key, field)[1]) is None or (found.truncated or 0) >= max_degree:
                source = relations if start is None else start
                found = complete(
                    source, order, field, max_degree, limits, jobs=jobs, verify=certain, checkpoint=checkpoint
                )
                if found.conditions.error_probability and start is None and _adds_nothing(found, defining):
                    found = complete(source, order, field, max_degree, limits, verify=True)
                if found.reason == "checkpoint":
                    cache.remember(key, 0, found, field, limits)
            yield (start := found) if found.truncated != 0 else found.unless_cut_short()
            if found.reason != "checkpoint":
                return

    def step(relations: list[Words], found: Completion, central: list[Words]) -> CompletedStep:
        shown = without_evident(construction.given & found.conditions, coefficients_of(found.rules), field)
        return CompletedStep(defining, relations, found, central, shown, max_degree)

    start = None if saved is None else _as_start(saved)
    if start is None and construction.is_sealed and not central:
        start = _as_start(algebra)
    if central and start is None:
        *_, found = run(relations, None, "elements")
        if found.unless_cut_short().truncated is None:
            base = defining.system(found.rules, None)
            if verify(base, defining.central_over(base)):
                yield step(relations, found, central)
                return
    yield from (step(relations + central, found, []) for found in run(relations + central, start, "all"))


def _adds_nothing(found: Completion, defining: DefiningRelations) -> bool:
    """Return whether a completion has ended with the left sides that were given, so that verifying it is quick."""
    return found.reason == "confluent" and {*lefts_of(found.rules)} == {rule.left for rule in defining.rules}


def _ends_as_default(algebra: PresentedAlgebra, max_degree: int) -> bool:
    default, equations, limits = algebra.construction.default, algebra.construction.equations, algebra.limits
    relations = [relation.words for relation in default.relations([*equations.of_elements, *equations.central])]
    with suppress(LimitError), Budget(_TRIAL_BUDGET * limits.effort):
        order, few = default.arrangement.order, replace(limits, rules=min(limits.rules, 20_000 + len(relations)))
        found = None if default.termination.failures else complete(relations, order, algebra.field, max_degree, few)
        return found is not None and found.unless_cut_short().truncated is None
    return False


def _as_start(file: PresentedAlgebra) -> Completion | None:
    """Return the rules of a truncated file as a completion to go on from."""
    construction = file.construction
    truncated = construction.equations.truncated
    if not truncated or not construction.is_sealed:
        return None
    return Completion(construction.default.rules, truncated, "degree", construction.given)
