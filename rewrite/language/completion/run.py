"""Completes the relations of a presentation, going on from earlier work where there is any."""

from __future__ import annotations

import time
from typing import NamedTuple

from ...fields.field import Coefficient
from ...free.word import Words
from ...groebner.completion import complete
from ...groebner.confluence import verify
from ...groebner.result import Completion, Interrupted, Stopped
from .. import cache
from ..presentation import Presentation
from ..relations import assumptions
from ..relations.canonical import PROBABLE
from ..relations.growing import joined, relations_of
from ..relations.written import Written


class Completed(NamedTuple):
    """With `stop`, the work was cut short, and `found` holds the degrees that were finished."""

    written: Written
    relations: list[Words]  # that were completed
    found: Completion
    central: list[Words]  # the `modulo` relations that stay such
    assumed: list[Coefficient]
    max_degree: int
    seconds: float
    stop: Stopped | Interrupted | None


def complete_presentation(presentation: Presentation, max_degree: int, *, jobs: int, verify: bool) -> Completed:
    """With no `order` line the order is `counting`, unless a `rule` does not decrease it and another order serves."""
    canonical, field = presentation.canonical, presentation.field
    written = canonical.written if canonical.default.termination.failures else canonical.default
    relations = [relation.words for relation in written.relations(canonical.equations.of_elements)]
    central = [relation.words for relation in written.relations(canonical.equations.central)]
    run = _Run(presentation, written, max_degree, jobs, verify)
    known = (canonical.equations.truncated or 0) if canonical.is_sealed else 0
    started = time.process_time()
    found, stop = run(relations, known, "elements")
    if central and (stop or found.truncated is not None or not _stay_central(written, found)):
        if stop is not None:  # what is finished lacks the modulo relations
            raise stop
        relations, central = relations + central, []
        found, stop = run(relations, 0, "modulo")
    doubt = sum(
        float(m[1]) for file in presentation.names.closure if (m := PROBABLE.search(file.source.text, 0, 10_000))
    )
    divided = assumptions.factors(found.assumptions, field)
    assumed = [*canonical.stated, *assumptions.hidden(divided, lambda: (rule.right for rule in found.rules), field)]
    found, seconds = found._replace(doubt=found.doubt + doubt), time.process_time() - started
    return Completed(written, relations, found, central, assumed, max_degree, seconds, stop)


class _Run(NamedTuple):
    presentation: Presentation
    written: Written
    max_degree: int
    jobs: int
    verify: bool

    def __call__(
        self, relations: list[Words], known: int, what: str
    ) -> tuple[Completion, Stopped | Interrupted | None]:
        """Only a run that is cut short leaves anything in the cache, for the next one."""
        field, order = self.presentation.field, self.written.arrangement.order
        key = f"{self.presentation.canonical.key_of(self.written.arrangement)}\n{what}, cut short"
        earlier = cache.recall_completion(key, field)
        if earlier and known < (earlier.truncated or 0) <= self.max_degree and not (self.verify and earlier.doubt):
            relations, known = relations_of(earlier.rules, field), earlier.truncated or 0
        else:
            earlier = None
        try:
            found = complete(
                relations,
                order,
                field,
                max(self.max_degree, known),
                self.presentation.limits,
                jobs=self.jobs,
                verify=self.verify,
                known=known,
            )
        except (Stopped, Interrupted) as stop:
            if (finished := joined(earlier, stop.finished) if stop.finished else earlier) is None:
                raise
            cache.remember_completion(key, finished, field)
            return finished, stop
        return joined(earlier, found), None


def _stay_central(written: Written, found: Completion) -> bool:
    """Whether the `modulo` relations pass their check over the completed rules."""
    base = written.system(found.rules, None)
    return bool(verify(base, written.central_over(base)))
