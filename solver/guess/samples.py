"""The values of a function of whole numbers, computed level by level for as long as they can be afforded."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations, pairwise
from math import inf

from ...grammar.errors import LimitError, QhaarError
from ...rewrite.budget import Budget, spend
from ...rewrite.fields.field import Coefficient, Field, NeedsRoot
from ...rewrite.progress import report

Point = tuple[int, ...]
Function = Callable[[Point], Coefficient]
Values = dict[Point, Coefficient]  # in the order of their levels

_NOISE = 2_000_000  # the work below which costs tell nothing of their growth
_STEEPEST = 12  # a greater jump in work is taken for something that is built once, such as rules
_MOST_BITS = 20_000_000  # of one value


class NoScalar(QhaarError):
    """An error that ends the search. Other errors only mean that there is no value at one point."""


def level(arity: int, total: int) -> Iterator[Point]:
    """Yield the points without negative coordinates whose sum is `total`."""
    for cuts in combinations(range(total + arity - 1), arity - 1):
        yield tuple(b - a - 1 for a, b in pairwise((-1, *cuts, total + arity - 1)))


def step(point: Point, variable: int, amount: int = 1) -> Point:
    """Return the point with an amount added to one coordinate."""
    return (*point[:variable], point[variable] + amount, *point[variable + 1 :])


def _extrapolated(history: list[float], noise: float, steepest: float) -> float:
    """Predict the next cost from earlier ones, given the latest first. Their rate of growth may itself grow."""
    growths = [later / max(earlier, noise) for later, earlier in pairwise(history)] or [2]
    faster = growths[0] / growths[1] if len(growths) > 1 and growths[1] > 1.5 else 1
    return history[0] * min(max(growths[0], 1) * max(faster, 1.3), steepest)


class Samples:
    """The values of a function that have been computed so far, within a total amount of `work`."""

    def __init__(self, function: Function, arity: int, field: Field, work: float) -> None:
        self._function, self.arity, self._field = function, arity, field
        self.meter = Budget()  # which the search opens around all that it does
        self._work = work
        self.values: Values = {}
        self.errors: dict[Point, QhaarError] = {}  # where the function has no value
        self.refusal: tuple[Point, QhaarError | None] | None = None  # the first case that was too large
        self._refused: set[Point] = set()
        self._costs: dict[Point, tuple[int, int]] = {}  # the work and the bits of each value

    @property
    def work_left(self) -> float:
        return self._work - self.meter.spent

    def fetch(self, point: Point, allowance: float = inf) -> bool:
        """Compute the value at a point, and return whether it is now known, or known not to exist.

        It is not started if it may take more work than `allowance`, or than is left.
        """
        if point in self.values or point in self.errors:
            return True
        before = [step(point, i, -1) for i in range(self.arity) if point[i]]
        work, bits = self._forecast(point)
        if point in self._refused or not all(other in self.values or other in self.errors for other in before):
            return False
        if work > self.work_left or bits > _MOST_BITS:
            return self._refuse(point, None)
        if work > allowance:
            return False
        report("computing values", len(self.values))
        try:
            with Budget(self.work_left) as budget:
                value = self._function(point)
                spend(100_000 + 20 * (bits := self._field.bits(value)))  # beside what the function charges
        except (NeedsRoot, NoScalar):
            raise
        except LimitError as error:
            return self._refuse(point, error)
        except QhaarError as error:
            self.errors[point] = error
        else:
            if budget.is_exhausted:
                return self._refuse(point, None)
            self.values[point] = value
            self._costs[point] = budget.spent, bits
        return True

    def _refuse(self, point: Point, error: QhaarError | None) -> bool:
        self._refused.add(point)
        self.refusal = self.refusal or (point, error)
        return False

    def _forecast(self, point: Point) -> tuple[float, float]:
        """Predict the work and the bits of a value from those before it along each axis.

        Values that are 0 are passed over if there are others, since they often cost nothing.
        """
        work = bits = 0.0
        for i in range(self.arity):
            line = [other for k in range(1, point[i] + 1) if (other := step(point, i, -k)) in self.values]
            if line := ([other for other in line[:12] if self.values[other]] or line)[:3]:
                work = max(work, _extrapolated([self._costs[other][0] for other in line], _NOISE, _STEEPEST))
                bits = max(bits, _extrapolated([self._costs[other][1] for other in line], 1000, _MOST_BITS))
        return work, bits
