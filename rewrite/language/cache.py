"""Remembers on disk, by content, which rules passed their check and what relations completed to."""

from __future__ import annotations

import marshal
import os
import secrets
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from ..fields.field import Field
from ..free.rule import Rule
from ..groebner.result import Completion

WORTH_REMEMBERING = 50  # rules; fewer are checked in a moment

# The markers in proved-1 were keyed by a hash that could be equal for two algebras, and are not read.
_PROVED, _COMPLETED = "proved-2", f"completed-1.{marshal.version}"
_FAULTS = OSError, RuntimeError  # without a cache, the work is just done again


def _path(folder: str, key: str) -> Path:
    cache = os.environ.get("QHAAR_CACHE") or Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "qhaar"
    return Path(cache) / folder / sha256(key.encode()).hexdigest()


def _write(folder: str, key: str, data: bytes) -> None:
    with suppress(*_FAULTS):
        path = _path(folder, key)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{secrets.token_hex(4)}")
        try:
            partial.write_bytes(data)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


def is_proved(key: str, rules: int) -> bool:
    with suppress(*_FAULTS):
        return rules > WORTH_REMEMBERING and _path(_PROVED, key).is_file()
    return False


def remember_proof(key: str, rules: int) -> None:
    if rules > WORTH_REMEMBERING:
        _write(_PROVED, key, b"")


def remember_completion(key: str, found: Completion, field: Field) -> None:
    rules = [(rule.left, [(word, field.plain(value)) for word, value in rule.right.items()]) for rule in found.rules]
    data = marshal.dumps((rules, found.truncated, [*map(field.plain, found.assumptions)], found.doubt))
    _write(_COMPLETED, key, sha256(data).digest() + data)


def recall_completion(key: str, field: Field) -> Completion | None:
    """None also if the file is damaged."""
    try:
        stored = _path(_COMPLETED, key).read_bytes()
    except _FAULTS:
        return None
    if sha256(stored[32:]).digest() != stored[:32]:
        return None
    listed, truncated, assumptions, doubt = marshal.loads(stored[32:])
    rules = [
        Rule(f"r{number}", left, {word: field.build(*value) for word, value in right})
        for number, (left, right) in enumerate(listed, 1)
    ]
    return Completion(rules, truncated, [field.build(*value) for value in assumptions], doubt)
