"""Python's cycle collector walks a growing tree again and again, which makes reading a long text worse than linear."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_LONG = 20_000  # characters


def relax() -> None:
    """For a process of our own. It makes very many objects and hardly any cycles."""
    gc.freeze()
    gc.set_threshold(100_000)


@contextmanager
def paused_for(length: int) -> Iterator[None]:
    pause = length > _LONG and gc.isenabled()
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()
