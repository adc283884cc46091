"""Which engine does a job: the first that accepts the rules, and is able to."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from typing import TypeVar

from ...grammar.errors import warn
from ..free.word import TensorTerms, Terms, Words
from ..kernel.errors import Unable
from ..progress import at_each_report, watched
from .central import Relation, divided
from .engine import Engine, RuleSet

# In the order in which they are asked. Each is loaded only when those before it have left a job.
ENGINES = [
    "compiled.pbw.CompiledPbwEngine",
    "compiled.words.CompiledWordEngine",
    "pbw.PbwEngine",
]

_PATIENCE = 3.0  # seconds

Result = TypeVar("Result")


@cache
def _kind(place: str) -> type[Engine] | None:
    module, _, name = place.rpartition(".")
    try:
        kind: type[Engine] = getattr(import_module(f".{module}", __package__), name)
    except ImportError:  # installed without a C++ compiler
        return None
    return kind


def has_kernel() -> bool:
    return any(place.startswith("compiled.") and _kind(place) for place in ENGINES)


class Engines:
    """The engines of one set of rules, with the plain one as the last resort.

    They take one job at a time: a job keeps pointers into the memo tables, which another would move.
    """

    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self._lock = threading.RLock()
        self._spent = 0.0
        self._is_compiled = has_kernel()
        self._made: dict[str, Engine | None] = {}

    def __iter__(self) -> Iterator[Engine]:
        """Those that accept the rules. Only on demand: the rules may not have been proved to terminate yet."""
        for place in ENGINES:
            if place not in self._made:
                kind = _kind(place)
                self._made[place] = kind(self.rules) if kind and kind.accepts(self.rules) else None
            if (engine := self._made[place]) is not None:
                yield engine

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
            if self._is_compiled:
                return self._first_able(job, plainly)
            with self._timed():
                return self._first_able(job, plainly)

    def _first_able(self, job: Callable[[Engine], Result], plainly: Callable[[], Result]) -> Result:
        for engine in self:
            try:
                return job(engine)
            except Unable:
                continue
        return plainly()

    @contextmanager
    def _timed(self) -> Iterator[None]:
        """Listens to the reports of a job, to speak up while it still runs."""
        started = time.process_time() - self._spent

        def check() -> None:
            if time.process_time() - started > _PATIENCE:
                _miss_the_kernel()

        try:
            with at_each_report(check):
                yield
        finally:
            self._spent = time.process_time() - started


@cache
def _miss_the_kernel() -> None:
    warn(
        "qhaar was installed without its compiled kernel, which makes long jobs such as this one many times faster",
        fix="install a C++ compiler, and then install qhaar again",
    )
