"""Relations that are completed as far as the queries need."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress

from ....grammar.errors import LimitError, QhaarError, warn
from ....grammar.limits import Limits
from ...algebra.system import System
from ...fields.field import Field
from ...free.formal import Formal, Known
from ...free.rule import Rule
from ...free.word import Terms, Words, combine, to_terms, to_words
from ...groebner.completion import complete
from ...groebner.result import Completion, Interrupted, Stopped
from ...progress import at_each_report
from .. import cache
from .arrangement import Arrangement

# Seconds spent on the chance that completion ends. Homogeneous relations give canonical forms even if it does not.
_GLANCE, PATIENCE, _PERSISTENCE = 0.3, 3.0, 60.0
_NEAR_THE_END = 5  # times the patience
_AHEAD = 24  # the degree up to which that chance is taken


def relations_of(rules: Sequence[Rule], field: Field) -> list[Words]:
    return [combine([(field.one, {rule.left: field.one}), (-field.one, rule.right)]) for rule in rules]


def joined(earlier: Completion | None, later: Completion) -> Completion:
    """A completion that went on from an earlier one assumes what that assumed, and is no more certain."""
    if earlier is None:
        return later
    assumptions = list(dict.fromkeys([*earlier.assumptions, *later.assumptions]))
    return later._replace(assumptions=assumptions, doubt=earlier.doubt + later.doubt)


@contextmanager
def for_at_most(seconds: float) -> Iterator[None]:
    """Leaves the work at its first report after that much CPU time, or at a limit."""
    end = time.process_time() + seconds

    def check() -> None:
        if time.process_time() > end:
            raise LimitError("the time for a trial has run out")

    with at_each_report(check), suppress(LimitError):
        yield


class GrowingSystem(System):
    """Its rules are always verified. `key` names the relations in the cache, and `grown` is called after new rules."""

    def __init__(
        self,
        relations: list[Words],
        arrangement: Arrangement,
        field: Field,
        limits: Limits,
        key: str,
        grown: Callable[[], None],
    ) -> None:
        super().__init__(*arrangement, field, [], limits, 0)
        self._given, self._key, self._grown = relations, key, grown
        self._lock = threading.RLock()
        weight = self.order.weight
        self._is_graded = all(len({*map(weight, relation)}) < 2 for relation in relations)
        self._has_grown = False
        self._found: Completion | None = None
        top = max((weight(word) for relation in relations for word in relation), default=1)
        self._ahead = min(max(_AHEAD, 2 * top), limits.degree)
        if (recalled := cache.recall_completion(key, field)) is not None:
            self._take(recalled)
        else:
            self._complete(max(min(top, limits.degree), 1))
            self._try_to_end(_GLANCE, self._ahead)
        self._is_new, self._has_grown = recalled is None, False

    def look_ahead(self, seconds: float) -> None:
        """Before any query, and only once for all runs."""
        if self._is_new and not self._is_graded:
            self._try_to_end(seconds, self._ahead, boost=_NEAR_THE_END)
            self._has_grown = False

    def so_far(self) -> Completion:
        assert self._found is not None
        return self._found._replace(rules=self.rules)

    def _take(self, found: Completion) -> None:
        self._found, self._has_grown = found, True
        self.adopt(list(found.rules), found.truncated)

    def _complete(self, degree: int) -> None:
        earlier = self._found
        relations = self._given if earlier is None else relations_of(self.rules, self.field)
        try:
            found = complete(
                relations, self.order, self.field, degree, self.limits, verify=True, known=self.truncated or 0
            )
        except (Stopped, Interrupted) as stop:
            if stop.finished and not stop.finished.doubt and (stop.finished.truncated or 0) > (self.truncated or 0):
                self._keep(joined(earlier, stop.finished))
            raise
        self._keep(joined(earlier, found))

    def _keep(self, found: Completion) -> None:
        self._take(found)
        cache.remember_completion(self._key, found._replace(rules=self.rules), self.field)

    def _try_to_end(self, seconds: float, degree: int, *, boost: float = 1) -> None:
        """The time is multiplied by `boost` while the last degree has brought no rule, as it does before the end."""
        started, reached = time.process_time(), 0
        while self.truncated is not None and reached < self.truncated < degree:
            reached = self.truncated
            is_quiet = all(self.order.weight(rule.left) < reached for rule in self.rules)
            if (left := seconds * (boost if is_quiet else 1) - (time.process_time() - started)) <= 0:
                return
            with for_at_most(left):
                self._complete(min(reached + 1 + reached // 4, degree))

    def finish(self) -> None:
        """Complete to the end, if that is in reach."""
        with self._lock:
            if self.truncated is not None:
                self._try_to_end(_PERSISTENCE, self.limits.degree)
                self._grown()
        if self.truncated is not None:
            raise QhaarError(
                f"this needs all the rules, and completing the relations has not ended at degree {self.truncated}",
                fix="give a degree; or look for an order in which it ends, with 'qhaar complete'",
            )

    def require_degree(self, degree: int) -> None:
        with self._lock:
            if self.truncated is not None and degree > self.truncated:
                if degree <= self.limits.degree:
                    self._complete(degree)
                else:
                    self._try_to_end(PATIENCE, self.limits.degree)
                self._grown()
        if self.truncated is None:
            return
        if not (self._is_graded or self._homogeneous):
            warn(
                "the completion of these relations has not ended, and they are not homogeneous: the result equals "
                "the input, but is not known to be canonical. A residual of 0 is a proof; any other is no disproof",
                fix="it may end for a smaller size, or in another order, which 'qhaar complete' looks for",
            )
        elif degree > self.truncated:
            raise self.limits.exceeded("degree", f"the degree {degree}, up to which the relations must be completed,")

    def _afresh(self, terms: Terms) -> Terms:
        """What was normal under fewer rules need not be now, unless the new ones are all of a higher degree."""
        if self._is_graded or not self._has_grown:
            return terms
        return to_terms(self.rewrite([to_words(terms)])[0])

    def product(self, factors: Sequence[Terms], *, reduce: bool = True) -> Terms:
        if self.truncated is not None and all(factors):
            self.require_degree(sum(max(map(self.order.degree, factor)) for factor in factors))
        return super().product([*map(self._afresh, factors)], reduce=reduce)

    def normal(self, element: Formal, *, reduce: bool = True) -> Terms:
        return self._afresh(element.terms) if isinstance(element, Known) else super().normal(element, reduce=reduce)
