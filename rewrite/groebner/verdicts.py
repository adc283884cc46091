"""Remembers on disk which rule files passed their check, by content, so that a large one is checked once."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

_WORTH_IT = 50  # rules; fewer are checked in a moment


def _marker(digest: str) -> Path:
    cache = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(os.environ.get("QHAAR_CACHE") or Path(cache) / "qhaar") / "proved-1" / digest


def is_proved(digest: str, rules: int) -> bool:
    with suppress(OSError, RuntimeError):
        return rules > _WORTH_IT and _marker(digest).is_file()
    return False


def remember(digest: str, rules: int) -> None:
    if rules > _WORTH_IT:
        with suppress(OSError, RuntimeError):  # without a cache, the check just runs again
            _marker(digest).parent.mkdir(parents=True, exist_ok=True)
            _marker(digest).touch()
