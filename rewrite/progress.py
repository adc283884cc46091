"""How long computations tell whoever watches how far they are."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Watcher = Callable[[str, float, float | None], None]  # what is going on, how much is done, and of how much

watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def report(task: str, done: float, total: float | None = None) -> None:
    if (listen := watcher.get()) is not None:
        listen(task, done, total)


def watched(task: str, items: Collection[Item]) -> Iterator[Item]:
    """The items, with a report before each."""
    listen = watcher.get()
    for done, item in enumerate(items):
        if listen is not None:
            listen(task, done, len(items))
        yield item
