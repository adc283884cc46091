"""The values of a function of whole numbers, computed level by level for as long as they can be afforded."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import combinations, pairwise
from time import process_time

from ...grammar.errors import LimitError, QhaarError
from ...rewrite.fields.field import Coefficient, Field, NeedsRoot
from ...rewrite.progress import at_each_report, report

Point = tuple[int, ...]
Values = dict[Point, Coefficient]  # in the order of their levels
Clock = Callable[[], float]

_NOISE = 0.002  # seconds, below which times tell nothing of their growth
_STEEPEST = 12  # a greater jump in time is taken for something that is built once, such as rules
_MOST_BITS = 20_000_000  # of one value


class NoScalar(QhaarError):
    """Ends the search, where any other error only means that there is no value at one point."""


class OutOfTime(Exception):
    pass


@contextmanager
def ending(clock: Clock, deadline: float) -> Iterator[None]:
    """Work that outruns its forecast is given up at its first report after the deadline."""

    def check() -> None:
        if clock() > deadline:
            raise OutOfTime

    with at_each_report(check):
        yield


def level(arity: int, total: int) -> Iterator[Point]:
    """The points without negative coordinates that have this sum."""
    for cuts in combinations(range(total + arity - 1), arity - 1):
        yield tuple(b - a - 1 for a, b in pairwise((-1, *cuts, total + arity - 1)))


def step(point: Point, variable: int, amount: int = 1) -> Point:
    return (*point[:variable], point[variable] + amount, *point[variable + 1 :])


def _extrapolated(history: list[float], noise: float, steepest: float) -> float:
    """The next of some costs, the last of which comes first. Their growth may itself grow."""
    growths = [later / max(earlier, noise) for later, earlier in pairwise(history)] or [2]
    faster = growths[0] / growths[1] if len(growths) > 1 and growths[1] > 1.5 else 1
    return history[0] * min(max(growths[0], 1) * max(faster, 1.3), steepest)


class Samples:
    def __init__(
        self, function: Callable[[Point], Coefficient], arity: int, field: Field, seconds: float, clock: Clock | None
    ) -> None:
        self._function, self.arity, self._field = function, arity, field
        self.clock = clock or process_time
        self.deadline = self.clock() + seconds
        self.values: Values = {}
        self.errors: dict[Point, QhaarError] = {}  # where the function has no value
        self.refusal: tuple[Point, QhaarError | None] | None = None  # the first case that was too large
        self._refused: set[Point] = set()
        self._costs: dict[Point, tuple[float, int]] = {}

    def fetch(self, point: Point, seconds: float | None = None) -> bool:
        """Whether the case is settled now. It is not started if it may take longer than `seconds`, or than is left."""
        if point in self.values or point in self.errors:
            return True
        before = [step(point, i, -1) for i in range(self.arity) if point[i]]
        time, bits = self._forecast(point)
        if point in self._refused or not all(other in self.values or other in self.errors for other in before):
            return False
        if time > self.deadline - self.clock() or bits > _MOST_BITS:
            return self._refuse(point, None)
        if seconds is not None and time > seconds:
            return False
        report("computing values", len(self.values))
        started = self.clock()
        try:
            with ending(self.clock, self.deadline):
                value = self._function(point)
        except (NeedsRoot, NoScalar):
            raise
        except (LimitError, OutOfTime) as error:
            return self._refuse(point, error if isinstance(error, LimitError) else None)
        except QhaarError as error:
            self.errors[point] = error
        else:
            self.values[point] = value
            self._costs[point] = self.clock() - started, self._field.bits(value)
        return True

    def _refuse(self, point: Point, error: QhaarError | None) -> bool:
        self._refused.add(point)
        self.refusal = self.refusal or (point, error)
        return False

    def _forecast(self, point: Point) -> tuple[float, float]:
        """Seconds and bits, from the cases before it along each axis. Those with the value 0 are often free."""
        time = bits = 0.0
        for i in range(self.arity):
            line = [other for k in range(1, point[i] + 1) if (other := step(point, i, -k)) in self.values]
            if line := ([other for other in line[:12] if self.values[other]] or line)[:3]:
                time = max(time, _extrapolated([self._costs[other][0] for other in line], _NOISE, _STEEPEST))
                bits = max(bits, _extrapolated([self._costs[other][1] for other in line], 1000, _MOST_BITS))
        return time, bits
