"""Control of Python's cycle collector, which rescans a growing tree and so makes reading a long text superlinear."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_LONG = 20_000  # characters


def relax() -> None:
    """Make the collector run rarely. Use it only in qhaar's own processes, which make many objects and few cycles."""
    gc.freeze()
    gc.set_threshold(100_000)


@contextmanager
def paused_for(length: int) -> Iterator[None]:
    """Switch the collector off while a text of this length is read, if it is long."""
    pause = length > _LONG and gc.isenabled()
    if pause:
        gc.disable()
    try:
        yield
    finally:
        if pause:
            gc.enable()
