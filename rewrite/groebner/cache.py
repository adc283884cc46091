"""Remembers on disk which rules passed their check, and what relations completed to.

The cache only saves time. An entry records the work that it cost, which is charged again when it is reused, so that
no result depends on what the cache holds.
"""

from __future__ import annotations

import marshal
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

from ...grammar.cache import cache_folder, read_checked, write_checked
from ...grammar.limits import Limits
from ..budget import Budget, OutOfWork, remaining, spend
from ..conditions import Conditions, Constraint
from ..engines.choice import has_kernel
from ..fields.field import Field
from ..free.rule import Rule
from .result import Completion

WORTH_REMEMBERING = 50  # rules; fewer are checked in a moment
_MIN_STORED_WORK = 20_000_000  # work that is done again as fast as it is read
_FOLDER = f"completed-2.{marshal.version}"
_BLOCK = 4096  # the least room that a file takes
_FAULTS = OSError, RuntimeError  # without a cache, the work is just done again


def _path(key: str) -> Path:
    return cache_folder() / _FOLDER / sha256(f"{has_kernel()} {key}".encode()).hexdigest()


def _read(key: str) -> bytes | None:
    """Return an entry and mark it as used, or return None if it is missing or damaged."""
    with suppress(*_FAULTS):
        data = read_checked(path := _path(key))
        with suppress(OSError):
            os.utime(path)
        return data
    return None


def _write(key: str, data: bytes, limits: Limits) -> None:
    """Store an entry, and then drop the least recently used ones until the cache is within its limit."""
    with suppress(*_FAULTS):
        (path := _path(key)).parent.mkdir(parents=True, exist_ok=True)
        write_checked(path, data)
        entries = (entry for kind in ("completed", "proved") for entry in path.parents[1].glob(f"{kind}-[0-9]*/*"))
        room = limits.cache << 20
        for status, entry in sorted(((entry.stat(), entry) for entry in entries), key=lambda x: -x[0].st_mtime_ns):
            if (size := max(status.st_size, _BLOCK)) > limits.cache << 20 or (room := room - size) < 0:
                entry.unlink()


def is_proved(key: str, rules: int, check: Callable[[], bool], limits: Limits) -> bool:
    """Return whether rules pass a check, which is skipped if they are many and have passed it before."""
    if rules > WORTH_REMEMBERING and _read(f"proved {key}") is not None:
        return True
    if (passes := check()) and rules > WORTH_REMEMBERING:
        _write(f"proved {key}", b"", limits)
    return passes


def remember(key: str, work: int, found: Completion | None, field: Field, limits: Limits) -> None:
    """Store a completion with its cost, or store only that it costs at least so much."""
    plain = None
    if found is not None:
        rules = [(rule.left, [(word, field.plain(c)) for word, c in rule.right.items()]) for rule in found.rules]
        constraints = [(each.scalar, each.relation, each.frozen) for each in found.conditions.constraints]
        plain = rules, found.truncated, found.reason, constraints, found.conditions.error_probability
    _write(key, marshal.dumps((work, plain)), limits)


def recall(key: str, field: Field) -> tuple[int, Completion | None]:
    """Return what `remember` has stored, or no cost and no completion."""
    work, plain = marshal.loads(data) if (data := _read(key)) else (0, None)
    if plain is None:
        return work, None
    listed, truncated, reason, constraints, error_probability = plain
    rules = [
        Rule(f"r{number}", left, {word: field.build(*value) for word, value in right})
        for number, (left, right) in enumerate(listed, 1)
    ]
    rebuilt = tuple(Constraint(text, relation, field.descriptor, frozen) for text, relation, frozen in constraints)
    conditions = Conditions(constraints=rebuilt, error_probability=error_probability)
    return work, Completion(rules, truncated, reason, conditions)


class Completions:
    """The completions that one algebra has needed, kept in memory and on disk."""

    def __init__(self, field: Field, limits: Limits) -> None:
        self._field, self._limits = field, limits
        self._known: dict[str, tuple[int, Completion | None]] = {}

    def get(self, key: str, compute: Callable[[], Completion]) -> Completion:
        """Return the completion that a key names. Its work is charged, whether it is computed or reused."""
        field, limits = self._field, self._limits
        key = f"{key}\n{replace(limits, effort=0, cache=0)}"
        work, found = self._known[key] = self._known.get(key) or recall(key, field)
        if found is not None or work > remaining():
            spend(work)
        if found is None:
            try:
                with Budget() as meter:
                    found = compute().unless_cut_short()
                    found = found._replace(rules=list(found.rules))
            except OutOfWork:
                self._keep(key, meter.spent, None)
                raise
            self._keep(key, meter.spent, found)
        return found

    def _keep(self, key: str, work: int, found: Completion | None) -> None:
        self._known[key] = work, found
        if work > _MIN_STORED_WORK:
            remember(key, work, found, self._field, self._limits)
