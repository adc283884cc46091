"""Which engine does a job: the first that accepts the rules, and is able to."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache, cached_property
from typing import TypeVar

from ...grammar.errors import warn
from ..free.word import TensorTerms, Terms, Words
from ..kernel.errors import Unable
from ..progress import watched, watcher
from .central import Relation, divided
from .engine import Engine, RuleSet
from .pbw import PbwEngine

COMPILED: list[type[Engine]] = []
try:
    from .compiled.pbw import CompiledPbwEngine
    from .compiled.words import CompiledWordEngine

    COMPILED = [
        CompiledPbwEngine,
        CompiledWordEngine,
    ]
except ImportError:  # installed without a C++ compiler
    pass

INTERPRETED: list[type[Engine]] = [
    PbwEngine,
]

_PATIENCE = 3.0  # seconds

Result = TypeVar("Result")


class Engines:
    """The engines of one set of rules, with the plain one as the last resort.

    They take one job at a time: a job keeps pointers into the memo tables, which another would move.
    """

    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self._lock = threading.RLock()
        self._spent = 0.0

    @cached_property
    def chosen(self) -> list[Engine]:
        """Only on demand: the choice rewrites, and the rules may not have been proved to terminate yet."""
        return [kind(self.rules) for kind in (*COMPILED, *INTERPRETED) if kind.accepts(self.rules)]

    @property
    def name(self) -> str:
        """As `qhaar check` prints it. It tells the kind of rules, whether or not the kernel is there."""
        return "plain" if self.rules.pairs is None else "fast"

    def product(self, factors: Sequence[Terms], relations: Sequence[Relation] = ()) -> Terms:
        def plainly() -> Terms:
            if not relations:
                return self.rules.plain.product(factors)
            return divided(self.product(factors) if len(factors) > 1 else factors[0], relations, self.product)

        return self._run(lambda engine: engine.product(factors, relations), plainly)

    def tensor_product(
        self,
        factors: Sequence[TensorTerms],
        relations: Sequence[Relation],
        rank: int,
        plainly: Callable[[], TensorTerms],
    ) -> TensorTerms:
        return self._run(lambda engine: engine.tensor_product(factors, relations, rank), plainly)

    def reduce(self, elements: Sequence[Words]) -> list[Words]:
        return self._run(
            lambda engine: engine.reduce(elements),
            lambda: [*map(self.rules.plain.normalize, watched("reducing", elements))],
        )

    def _run(self, job: Callable[[Engine], Result], plainly: Callable[[], Result]) -> Result:
        with self._lock:
            if COMPILED:
                return self._first_able(job, plainly)
            with self._timed():
                return self._first_able(job, plainly)

    def _first_able(self, job: Callable[[Engine], Result], plainly: Callable[[], Result]) -> Result:
        for engine in self.chosen:
            try:
                return job(engine)
            except Unable:
                continue
        return plainly()

    @contextmanager
    def _timed(self) -> Iterator[None]:
        """Listens to the reports of a job, to speak up while it still runs."""
        started, listen = time.process_time() - self._spent, watcher.get()

        def overhear(task: str, done: float, total: float | None) -> None:
            if time.process_time() - started > _PATIENCE:
                _miss_the_kernel()
            if listen is not None:
                listen(task, done, total)

        token = watcher.set(overhear)
        try:
            yield
        finally:
            watcher.reset(token)
            self._spent = time.process_time() - started


@cache
def _miss_the_kernel() -> None:
    warn(
        "qhaar was installed without its compiled kernel, which makes long jobs such as this one many times faster",
        fix="install a C++ compiler, and then install qhaar again",
    )
