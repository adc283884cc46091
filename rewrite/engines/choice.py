"""Which engine does a job: the first that accepts the rules, and is able to."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

from ..free.word import TensorTerms, Terms, Words
from ..kernel.errors import Unable
from ..progress import watched
from .central import CentralRelation, divided
from .engine import Engine, RuleSet
from .pbw import PbwEngine

# The engines in the order in which they are asked. The compiled ones are missing where there was no C++ compiler.
try:
    from .compiled.pbw import CompiledPbwEngine
    from .compiled.words import CompiledWordEngine

    ENGINES: list[type[Engine]] = [CompiledPbwEngine, CompiledWordEngine, PbwEngine]
except ImportError:
    ENGINES = [PbwEngine]

Result = TypeVar("Result")


def has_kernel() -> bool:
    """Return whether the compiled engines are installed."""
    return ENGINES != [PbwEngine]


class Engines:
    """The engines of one set of rules, with the plain one as the last resort.

    They take one job at a time: a job keeps pointers into the memo tables, which another would move.
    """

    def __init__(self, rules: RuleSet) -> None:
        self.rules = rules
        self._lock = threading.RLock()
        self._made: dict[type[Engine], Engine | None] = {}

    def __iter__(self) -> Iterator[Engine]:
        """Yield the engines that accept the rules. Each is built on demand: the rules may not be known to terminate."""
        for kind in ENGINES:
            if kind not in self._made:
                self._made[kind] = kind(self.rules) if kind.accepts(self.rules) else None
            if (engine := self._made[kind]) is not None:
                yield engine

    def product(self, factors: Sequence[Terms], relations: Sequence[CentralRelation] = ()) -> Terms:
        def fallback() -> Terms:
            if not relations:
                return self.rules.plain.product(factors)
            return divided(self.product(factors) if len(factors) > 1 else factors[0], relations, self.product)

        return self._run(lambda engine: engine.product(factors, relations), fallback)

    def tensor_product(
        self,
        factors: Sequence[TensorTerms],
        relations: Sequence[CentralRelation],
        rank: int,
        fallback: Callable[[], TensorTerms],
    ) -> TensorTerms:
        return self._run(lambda engine: engine.multiply(factors, relations, rank), fallback)

    def reduce(self, elements: Sequence[Words]) -> list[Words]:
        return self._run(
            lambda engine: engine.reduce(elements),
            lambda: [*map(self.rules.plain.normalize, watched("reducing", elements))],
        )

    def _run(self, job: Callable[[Engine], Result], fallback: Callable[[], Result]) -> Result:
        """Give the job to the first engine that is able to do it, or else call `fallback`."""
        with self._lock:
            for engine in self:
                with suppress(Unable):
                    return job(engine)
            return fallback()
