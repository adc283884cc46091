"""Runs a batch, and gives its records in order, however they were computed."""

from __future__ import annotations

import time
from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path

from .cluster import Cluster, Remote
from .dispatch import Dispatcher, Task
from .journal import Journal
from .queries import Options, Query, Record, queries_of
from .sandbox import Sandbox

_WINDOW = 2048  # how far the workers may be ahead of the first query that is not done


def run(
    files: Sequence[Path], options: Options, *, jobs: int, address: str | None, journal: Journal | None
) -> Generator[Record | None, None, None]:
    """A None comes now and then while it waits."""
    with ExitStack() as stack:
        cluster = None if address is None else stack.enter_context(closing(Cluster(address, options)))
        dispatcher = stack.enter_context(closing(Dispatcher(lambda: Remote(cluster) if cluster else Sandbox(options))))
        dispatcher.grow(cluster.width() if cluster else jobs)
        tasks = enumerate(query for file in files for query in queries_of(file, options))
        ready: dict[int, tuple[Record, int]] = {}  # with their lines in the journal
        read = given = 0
        polled = time.monotonic()
        while True:
            while read - given < _WINDOW and (fresh := list(islice(tasks, 256))):
                read += len(fresh)
                dispatcher.submit([task for task in fresh if not _settle(task, options, journal, ready)])
            if given == read:
                break
            if given in ready:
                record, line = ready.pop(given)
                if journal:
                    journal.place(line, record)
                given += 1
                yield record
            elif result := dispatcher.result(timeout=0.2):
                (place, query), record = result
                ready[place] = _store(query, record, options, journal)
            else:
                yield None
            if cluster and time.monotonic() - polled > 1:
                dispatcher.grow(cluster.width())
                polled = time.monotonic()
    if journal:
        journal.finish(files)


def _store(query: Query, record: Record, options: Options, journal: Journal | None) -> tuple[Record, int]:
    record.setdefault("key", query.key(options, placed=record["status"] == "error" or "warnings" in record))
    return record, journal.append({k: v for k, v in record.items() if k != "text"}) if journal else -1


def _settle(task: Task, options: Options, journal: Journal | None, ready: dict[int, tuple[Record, int]]) -> bool:
    """Whether the query needs no worker: an earlier run has its result, or it could not be read."""
    place, query = task
    found = journal and (
        journal.stored(query.key(options, placed=False)) or journal.stored(query.key(options, placed=True))
    )
    if journal and found:
        line, record = found
        moved = record | {"file": query.recipe.name, "line": query.line}
        ready[place] = moved, line if moved == record else journal.append(moved)
    elif query.failure is not None:
        ready[place] = _store(query, query.record("error", {"error": query.failure}), options, journal)
    return place in ready
