"""Relations that are completed as far as the queries need."""

from __future__ import annotations

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from ...grammar.errors import LimitError, QhaarError
from ...grammar.limits import Limits
from ..algebra.system import Residual, System
from ..budget import WORK_PER_SECOND, Budget
from ..conditions import Conditions
from ..fields.field import Field
from ..free.arrangement import Arrangement
from ..free.formal import Formal, Known
from ..free.word import Terms, Words, to_terms, to_words
from . import shortcuts
from .cache import Completions
from .completion import complete
from .result import Completion

# The budgets for the chance that completion ends. Homogeneous relations give canonical forms even if it does not.
_FIRST_BUDGET = 0.3 * WORK_PER_SECOND
LOOK_AHEAD_BUDGET = 3 * WORK_PER_SECOND
_DECISION_BUDGET = 15 * WORK_PER_SECOND
_FINISHING_BUDGET = 60 * WORK_PER_SECOND
_QUIET_BOOST = 5  # times the budget, while the last degree has brought no rule
_LOOK_AHEAD_DEGREE = 24


class GrowingSystem(System):
    """A system whose rules are completed further, and always verified, when a query needs a higher degree.

    The rules at any moment depend only on the relations, which `key` names, and on the degrees that were asked for
    since the start or the last `rewind`. `given` holds the conditions of the relations themselves.
    """

    def __init__(
        self,
        relations: list[Words],
        arrangement: Arrangement,
        field: Field,
        limits: Limits,
        key: str,
        given: Conditions,
    ) -> None:
        super().__init__(*arrangement, field, [], limits, 0)
        self._relations, self._key, self._given = relations, key, given
        self._lock = threading.RLock()
        self._completions = Completions(field, limits)
        self._is_graded = all(len({*map(self.order.weight, relation)}) < 2 for relation in relations)
        self._completion = Completion([], 0, "degree")
        top = max((self.order.weight(word) for relation in relations for word in relation), default=1)
        if top < shortcuts.DEGREE:  # since the higher degrees go on from rules
            self._relations = relations + [words for words, _ in shortcuts.shortcuts(relations, len(self.alphabet))]
        self._look_ahead_degree = min(max(_LOOK_AHEAD_DEGREE, 2 * top), limits.degree)
        self._complete(max(min(top, limits.degree), 1))
        self._try_to_end(_FIRST_BUDGET, self._look_ahead_degree)
        self._start = self._key, self._completion, self.engines

    @property
    def is_canonical(self) -> bool:
        return self._is_graded or super().is_canonical

    @property
    def _further(self) -> str:
        """The option that lets completion go on."""
        return (
            f"--limit degree={4 * self.limits.degree}"
            if (self.truncated or 0) >= self.limits.degree
            else f"--limit effort={10 * self.limits.effort}"
        )

    @property
    def _advice(self) -> str:  # type: ignore[override]
        return f"add {self._further}; or try another order, which 'qhaar complete' looks for; or add known consequences"

    def look_ahead(self, work: float) -> None:
        """Try to end the completion before any query, unless the relations are homogeneous."""
        if not self._is_graded:
            self._try_to_end(work, self._look_ahead_degree, boost=_QUIET_BOOST)
            self._start = self._key, self._completion, self.engines

    def rewind(self) -> bool:
        if self._key == self._start[0] or self._is_graded and not self.field.parameters:
            return False
        self._adopt_completion(*self._start[:2])
        self.engines = self._start[2]
        return True

    def _complete(self, degree: int) -> None:
        source, key = self._completion if self.truncated else self._relations, f"{self._key}\n{degree}"
        step = partial(complete, source, self.order, self.field, degree, self.limits, verify=True)
        self._adopt_completion(key, self._completions.get(key, step))

    def _adopt_completion(self, key: str, found: Completion) -> None:
        self._key, self._completion = key, found
        self.adopt(list(found.rules), found.truncated, self._given & found.conditions)

    def _try_to_end(self, work: float, degree: int, *, boost: int = 1) -> None:
        """Complete to ever higher degrees, until the rules are confluent or `work` or `degree` is reached."""
        with Budget() as total:
            while (reached := self.truncated) is not None and reached < degree:
                is_quiet = all(self.order.weight(rule.left) < reached for rule in self.rules)
                with Budget(work * self.limits.effort * (boost if is_quiet else 1) - total.spent), suppress(LimitError):
                    self._complete(min(reached + 1 + reached // 4, degree))
                if self.truncated == reached:
                    return

    def finish(self) -> None:
        with self._lock:
            self._try_to_end(_FINISHING_BUDGET, self.limits.degree)
        if self.truncated is not None:
            raise QhaarError(
                f"this needs all the rules, and completing the relations has not ended at degree {self.truncated}",
                fix=f"give a degree; or add {self._further}; or look for an order in which it ends, with "
                "'qhaar complete'",
            )

    def settled(self, residual: Callable[[], Residual]) -> Residual:
        with self._lock:
            work = _DECISION_BUDGET * self.limits.effort
            while True:
                key, found = self._key, residual()
                if not len(found):
                    return found
                if key != self._key:  # the rules grew on the way, and parts of the residual are out of date
                    continue
                if self.is_canonical or (self.truncated or 0) >= self.limits.degree:
                    return found
                with Budget(work) as step, suppress(LimitError):
                    self._complete((self.truncated or 0) + 1)
                if key == self._key:
                    return found
                work -= step.spent

    def require_degree(self, degree: int) -> None:
        with self._lock:
            if self.truncated is not None and degree > self.truncated:
                if degree <= self.limits.degree:
                    self._complete(degree)
                else:
                    self._try_to_end(LOOK_AHEAD_BUDGET, self.limits.degree)
        if self.truncated is not None and degree > self.truncated and self.is_canonical:
            raise self.limits.exceeded("degree", f"the degree {degree}, up to which the relations must be completed,")

    def _renormalize(self, terms: Terms) -> Terms:
        """Reduce a normal form of earlier rules. Homogeneous ones gain only rules of a higher degree."""
        if self._is_graded or self._key == self._start[0]:
            return terms
        return to_terms(self.rewrite([to_words(terms)])[0])

    def product(self, factors: Sequence[Terms], *, reduce: bool = True) -> Terms:
        if self.truncated is not None and all(factors):
            self.require_degree(sum(max(map(self.order.degree, factor)) for factor in factors))
        return super().product([*map(self._renormalize, factors)], reduce=reduce)

    def normal(self, element: Formal, *, reduce: bool = True) -> Terms:
        if isinstance(element, Known):
            return self._renormalize(element.terms)
        return super().normal(element, reduce=reduce)
