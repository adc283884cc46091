"""Progress reports from long computations, which go to the current `watcher` if there is one."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Watcher = Callable[[str, float, float | None], None]  # what is going on, how much is done, and of how much

watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def report(task: str, done: float, total: float | None = None) -> None:
    """Tell the watcher how much of a task is done."""
    if (listen := watcher.get()) is not None:
        listen(task, done, total)


def watched(task: str, items: Collection[Item]) -> Iterator[Item]:
    """Yield the items, and report the progress before each one."""
    listen = watcher.get()
    for done, item in enumerate(items):
        if listen is not None:
            listen(task, done, len(items))
        yield item
