"""Equations for all values of symbolic indices: a proof, a counterexample, or the values at which they were tried."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import chain, islice
from typing import Any

from ...grammar.errors import LimitError, QhaarError
from ...output.document import heading
from ...rewrite.budget import WORK_PER_SECOND, Budget, spend
from ...rewrite.conditions import ALWAYS
from ...rewrite.indexed.terms import Term, Unsupported
from ...rewrite.progress import report
from ...rewrite.symbolic.regions import Region, variable
from ...solver.indexed.confluence import check_every_size
from ...solver.indexed.statements import Point, Statement
from ..values.indexed import Indexed, at_point, conditions_of
from ..values.presented import AlgebraBase, LoopCase
from ..values.symbolic import placed

_MOST_POINTS = 2000
_LARGEST_SIZE = 6  # beyond the least one
_LARGEST_SUSPECT = 200  # a size at which a term is left over
_TRYING = 5 * WORK_PER_SECOND


def decide_for_indices(
    algebra: AlgebraBase, left: LoopCase, right: LoopCase, decide: Callable[..., Any]
) -> dict[str, Any]:
    """Return the fields of the verdict on an equation. `decide` gives the verdict at one point, in its algebra."""

    def attempt(larger: AlgebraBase) -> tuple[AlgebraBase, Statement, list[Term], Unsupported | None]:
        statement = Statement(larger._presentation, left.ranges, left.variables)
        try:
            return larger, statement, statement.normal(left.node, right.node), None
        except Unsupported as error:
            statement.restrict_by_letters(left.node, right.node)
            if not statement.names and not larger._presentation.symbolic:
                raise
            return larger, statement, [], error

    larger, statement, terms, obstacle = algebra._enlarging(attempt)
    presentation, stated = algebra._presentation, conditions_of(statement, left)
    proved = {"holds": True, "residual": larger._scalar(larger._field.zero), "_conditions": stated}
    if not terms and not obstacle:
        return proved
    if not statement.names and not presentation.symbolic:
        verdict, proof = presentation.cached(check_every_size)
        reason = QhaarError("the relations are not shown to be confluent", fix="see what 'qhaar check' says of them")
        fields = {"holds": False} if verdict and proof else {"holds": None, "reason": str(reason)}
        return fields | {"residual": Indexed(larger, statement, terms, left), "_conditions": stated}

    sizes = Region().where(*[stated.min_n + _LARGEST_SIZE - variable("n")] * presentation.symbolic)
    suspects = (point for term in terms[:20] for point in islice(statement.points(term.guard, 40), 40))
    tried, conditions, is_exhausted = list[Point](), ALWAYS, False
    with suppress(LimitError), Budget(_TRYING * presentation.limits.effort):
        points = [*statement.points(sizes, _MOST_POINTS)]
        for point in chain(points[:30], islice(suspects, 200), points[30:]):
            if point in tried or point.get("n", 0) > _LARGEST_SUSPECT:
                continue
            report("trying values", len(tried))
            spend(1_000_000)
            (sized, first), (_, second) = (at_point(algebra, side, point) for side in (left, right))
            try:
                equation = decide(sized, first, second)
            except LimitError:
                raise
            except QhaarError as error:
                raise placed(error, point) from None
            if equation.holds is False:
                return vars(equation) | {"sides": (left, right), "counterexample": point}
            tried += [point] * bool(equation.holds)
            conditions &= equation._conditions
        is_exhausted = statement.is_finite(_MOST_POINTS) and all(point in tried for point in points)
    if is_exhausted:
        return proved | {"_conditions": stated & conditions}
    cause = obstacle.message if obstacle else "the rules for pairs of letters do not reduce the difference to 0"
    values = (
        f"it holds at the {len(tried)} values tried, up to {heading(tried[-1])}" if tried else "no value was decided"
    )
    reason = QhaarError(f"there is no proof for all values: {cause}; {values}", fix="give n and the indices values")
    return {"holds": None, "residual": None, "reason": str(reason), "_conditions": conditions, "tried": tuple(tried)}
