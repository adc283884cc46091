"""Equations for all values of whole variables: a proof, a counterexample, or the values at which they were tried."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

from ...grammar.errors import LimitError, QhaarError
from ...output.document import heading
from ...rewrite.budget import WORK_PER_SECOND, Budget, spend
from ...rewrite.conditions import ALWAYS
from ...rewrite.progress import report
from ...solver.symbolic.statements import NoValue, Point, Ranges
from ..values.presented import AlgebraBase, LoopCase
from ..values.symbolic import at_point, no_value, placed, range_conditions

_FIRST_POINTS = 2  # that are tried before any proof, for the errors and warnings of the text
_MOST_POINTS = 50  # for each variable
_TRYING = 3 * WORK_PER_SECOND
_CONFIRMING = 30 * WORK_PER_SECOND


def decide_for_all(
    algebra: AlgebraBase, left: LoopCase, right: LoopCase, decide: Callable[..., Any], *, certificate: bool
) -> dict[str, Any]:
    """Return the fields of the verdict on an equation with variables. `decide` gives the verdict at one point."""
    ranges, effort = Ranges(algebra._presentation, left.ranges, left.variables), algebra._presentation.limits.effort
    tried: list[Point] = []
    conditions = ALWAYS

    def refuted(points: Any, work: int) -> dict[str, Any] | None:
        nonlocal conditions
        with suppress(LimitError), Budget(work * effort):
            for point in (point for point in points if point not in tried):
                report("trying values", len(tried))
                spend(2_000_000)
                try:
                    equation = decide(at_point(left, ranges, point), at_point(right, ranges, point))
                except LimitError:
                    raise
                except QhaarError as error:
                    if ranges.free:  # which may start later
                        errors.append(placed(error, point))
                        continue
                    raise placed(error, point) from None
                if equation.holds is False:
                    return vars(equation) | {"sides": (left, right), "counterexample": point}
                if equation.holds:
                    tried.append(point)
                    conditions &= equation._conditions
        return None

    errors: list[QhaarError] = []
    if (start := next(ranges.points(), None)) is None:
        raise QhaarError("this loop has no turn, so there is nothing to prove", left.ranges[0].span, "widen it")
    if not ranges.free and (found := refuted(islice(ranges.points(), _FIRST_POINTS), _TRYING // 6)):
        return found
    try:
        larger, attempt = algebra._enlarging(
            lambda over: (
                over,
                Ranges(over._presentation, left.ranges, left.variables).attempt(
                    left.node, right.node, certificate=certificate
                ),
            )
        )
    except NoValue as error:
        raise no_value(algebra, (left, right), ranges, error.point) from None
    region = attempt.regions[0] if len(attempt.regions) == 1 else None
    points = (point for point in ranges.points() if region is None or not region.substituted(point).is_empty)
    if attempt.is_proved:
        if found := refuted(islice(points, _FIRST_POINTS), _TRYING // 6):
            return found
        stated = range_conditions(algebra, region, ranges) if region else replace(ALWAYS, ranges=(_loops_of(left),))
        fields = {"holds": True, "_conditions": stated & conditions & attempt.conditions}
        return fields | {"residual": larger._scalar(larger._field.zero), "_telescoping": attempt.telescoping}
    found = attempt.suspect and refuted([attempt.suspect], _CONFIRMING)
    if found := found or refuted(islice(points, _MOST_POINTS * len(ranges.names)), _TRYING):
        return found
    if errors and not tried:
        raise errors[0]
    values = (
        f"it holds at the {len(tried)} values tried, from {heading(tried[0])} to {heading(tried[-1])}"
        if tried
        else f"no value could be tried, not even {heading(start)}"
    )
    fix = "a loop such as 'for m in 1..20' decides more single values"
    reason = str(QhaarError(f"there is no proof for all values: {attempt.reason}; {values}", fix=fix))
    return {"holds": None, "residual": None, "reason": reason, "_conditions": conditions, "tried": tuple(tried)}


def _loops_of(case: LoopCase) -> str:
    return ", ".join(" ".join(clause.span.text.split()) for clause in case.ranges)
