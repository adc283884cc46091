"""The search for a guess: compute more values, fit all but the last ones, and test on these and on new ones."""

from __future__ import annotations

from contextlib import suppress
from itertools import count, product
from math import inf
from operator import ge
from typing import NamedTuple

from ...grammar.errors import QhaarError
from ...rewrite.budget import WORK_PER_SECOND, Budget, spend
from ...rewrite.fields.field import Coefficient, Field
from ...rewrite.progress import report, watched
from .fitting import MOST_ORDER, MOST_TERMS, PERIODS, Fitter
from .recurrences import Recurrence
from .samples import Function, Point, Samples, Values, level
from .terms import ClosedForm
from .tidying import tidied

MOST_VARIABLES = 4
TRIED = (
    "products of signs, powers, factorials and Pochhammer symbols, times a rational function",
    f"sums of up to {MOST_TERMS} such products, and in one variable their reciprocals",
    f"these on each residue class modulo {', '.join(map(str, PERIODS))}, and on diagonals",
    "in one variable, values that repeat with a longer period",
    f"linear recurrences up to order {MOST_ORDER}, with polynomial coefficients",
)

_MOST_LEVELS = 72
_MOST_POINTS = 400
_TESTS = 32  # values for each variable, on which a candidate is tested if they are cheap
_TEST_WORK = 1.5 * WORK_PER_SECOND  # for the tests beyond those that a guess must pass
_LAST_FIT_WORK = 3 * WORK_PER_SECOND  # for the last fit, when no more values can be afforded
_LEAST_BITS = 12
_MOST_EXCEPTIONS = 4
_FEWEST_FITTED = 5  # values, for a product that only one more can test


class Finding(NamedTuple):
    """The result of a search: the guess, if any, and the points on which it was fitted and tested.

    `start` has the least value of each variable for which it holds. `refusal` is the first case that was too large,
    with the limit that it met, unless that was the search's own.
    """

    found: ClosedForm | Recurrence | None
    start: Point
    fitted: list[Point]
    tested: list[Point]
    values: Values
    refusal: tuple[Point, QhaarError | None] | None


class _Search:
    def __init__(self, samples: Samples, field: Field, q: Coefficient | None) -> None:
        self.samples, self.field, self.q = samples, field, q
        self.fitter = Fitter(field, samples.arity)
        self.fallback: Finding | None = None  # a recurrence, while a closed form may still turn up
        self.is_last_try = False  # whether the values have ended, so that one test must do

    def run(self) -> Finding:
        samples, due, tried = self.samples, 4, 0
        for top in count():
            settled = [samples.fetch(point) for point in level(samples.arity, top)]
            known = {p: samples.values[p] for p in sorted(samples.values, key=lambda p: (sum(p), p)) if sum(p) <= top}
            if not samples.values and samples.errors and (top > 12 or not any(settled)):
                raise next(reversed(samples.errors.values()))
            last = not any(settled) or top >= _MOST_LEVELS or len(known) >= _MOST_POINTS
            last |= samples.work_left < 0
            if len(known) >= due or last and len(known) > tried:
                tried, due = len(known), len(known) + 1 + len(known) // 8
                if finding := self._attempt(_without_last(known)):
                    return finding
            if last or self.fallback and len(known) > 2 * len(self.fallback.fitted) + 12:
                break
        if samples.refusal and not self.fallback and len(known) > _FEWEST_FITTED and samples.arity == 1:
            self.is_last_try = True
            if finding := self._attempt(dict(list(known.items())[:-1])):
                return finding
        if not samples.values and samples.refusal and samples.refusal[1]:
            raise samples.refusal[1]
        return self.fallback or Finding(None, (), list(known), [], samples.values, samples.refusal)

    def _attempt(self, values: Values) -> Finding | None:
        """Return a closed form that passes the tests, or None. A recurrence that does is kept as the fallback."""
        report("fitting", len(values))
        if len(values) < 2:
            return None
        with Budget(max(self.samples.work_left + _LAST_FIT_WORK, 0)):
            for formula in self.fitter.closed_forms(values):
                if finding := self._test(tidied(formula, self.q), values):
                    return _with_exceptions(finding)
            for recurrence in self.fitter.recurrences(values) if self.fallback is None else ():
                if finding := self._test(recurrence, values):
                    self.fallback = finding
                    break
        return None

    def _start(self, candidate: ClosedForm | Recurrence, values: Values) -> Point | None:
        """Return the lowest corner beyond which the candidate matches all values, if that leaves enough of them."""
        verdicts = {}
        for point in watched("comparing", list(values)[::-1]):
            spend(100_000 + 5 * self.field.bits(values[point]))
            verdicts[point] = candidate.agrees(point, values)
            if verdicts[point] is False and len(point) == 1:
                break
        wrong = [point for point, verdict in verdicts.items() if verdict is False]
        right = [point for point, verdict in verdicts.items() if verdict]
        low = [min(column) for column in zip(*values)]
        reach = (max(map(sum, values)) - sum(low)) // 2 if len(low) == 1 else 3
        corners = product(*(range(entry, entry + reach + 1) for entry in low))
        kept = {
            corner: sum(all(map(ge, point, corner)) for point in right)
            for corner in corners
            if not any(all(map(ge, point, corner)) for point in wrong)
        }
        best = max(kept, key=kept.__getitem__, default=None)
        return best if best is not None and kept[best] else None

    def _test(self, candidate: ClosedForm | Recurrence, fitted: Values) -> Finding | None:
        """Test a candidate on values that the fit has not seen. One mismatch refutes it."""
        samples = self.samples
        tested: list[Point] = []
        if (start := self._start(candidate, fitted)) is None:
            return None
        until, first = samples.meter.spent + _TEST_WORK, max(map(sum, fitted))
        for top in range(first, first + 4 * _TESTS):
            settled = top == first
            for point in level(samples.arity, top):
                spare = until - samples.meter.spent if self._convinces(candidate, tested, fitted) else inf
                if point in fitted or spare < 0 or not samples.fetch(point, spare):
                    continue
                settled = True
                if point in samples.values and all(map(ge, point, start)):
                    spend(100_000 + 5 * self.field.bits(samples.values[point]))
                    if (verdict := candidate.agrees(point, samples.values)) is False:
                        return None
                    tested += [point] if verdict else []
            if not settled or len(tested) >= _TESTS * samples.arity and self._convinces(candidate, tested, fitted):
                break
        if not self._convinces(candidate, tested, fitted):
            return None
        return Finding(candidate, start, list(fitted), tested, samples.values, None)

    def _convinces(self, candidate: ClosedForm | Recurrence, tested: list[Point], fitted: Values) -> bool:
        """Decide whether the tests passed are enough. Small numbers agree by chance, so more of them are needed."""
        values = [value for point in tested if (value := self.samples.values[point])]
        sizes = [len(branch.terms) for branch in candidate.branches] if isinstance(candidate, ClosedForm) else None
        parts = 1 if sizes is None else sum(map(bool, sizes))
        bits = sum(self.field.bits(value) for value in values)
        if self.is_last_try and sizes == [1]:
            return bits >= _LEAST_BITS // 2 and all(fitted.values())
        return len(values) >= 2 * parts and (bits >= _LEAST_BITS or len(tested) > len(fitted))


def _with_exceptions(finding: Finding) -> Finding:
    """Let a formula in one variable start earlier, if it has values there and only a few of them need a correction."""
    formula, (first, *others), values = finding.found, finding.start, finding.values
    if others or not isinstance(formula, ClosedForm):
        return finding
    exceptions = []
    with suppress(ArithmeticError):
        while (point := (first - 1,)) in values:
            if amount := values[point] - formula.at(point):
                exceptions.append((first - 1, amount))
            first -= 1
    if len(exceptions) > _MOST_EXCEPTIONS:
        return finding
    return finding._replace(found=formula._replace(exceptions=tuple(exceptions[::-1])), start=(first,))


def _without_last(values: Values) -> Values:
    """Hold back the last levels for testing: enough to have two values other than 0, unless those all come early."""
    points = list(values)
    late = [point for point in points[len(points) // 2 :] if values[point]]
    cut = sum((late if len(late) > 1 else points)[-2:][0]) if points else 0
    return {point: value for point, value in values.items() if sum(point) < cut}


def guess(
    function: Function, arity: int, field: Field, *, q: Coefficient | None = None, work: float = 30 * WORK_PER_SECOND
) -> Finding:
    """Search for a closed form or a recurrence of a function of `arity` whole numbers, each from 0.

    The function raises a QhaarError where it has no value. `q` is the base of the q-integers [k], if they may be used.
    `work` is the budget of the search.
    """
    samples = Samples(function, arity, field, work)
    with samples.meter:
        return _Search(samples, field, q).run()
