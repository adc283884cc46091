"""Runs a batch, and gives its records in order, however they were computed."""

from __future__ import annotations

import os
import time
from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import ExitStack, closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..api.settings import settings_of
from ..api.values.exports import checked_format, choice, require_whole
from ..grammar.errors import QhaarError
from ..output.printer import Record
from ..rewrite.progress import watcher
from ..solver.choice import METHODS
from .caps import bytes_of, seconds_of
from .cluster import Cluster, Remote
from .dispatch import Dispatcher, Task
from .journal import Journal
from .queries import BatchQuery, Options, inputs_of, queries_of, rule_files, stored_fields
from .sandbox import Sandbox

PathName = str | os.PathLike[str]
_WINDOW = 2048  # how far the workers may be ahead of the first query that is not done


def run(
    paths: PathName | Iterable[PathName],
    *,
    jobs: int = 1,
    cluster: str | None = None,
    output: PathName | None = None,
    resume: bool = False,
    overwrite: bool = False,
    timeout: float | str | None = None,
    max_memory: int | str | None = None,
    method: str = "auto",
    trace: bool = False,
    verbose: bool = False,
    shown: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Generator[Record, None, None]:
    """Yield the records of the queries in rule files and folders, in order, as they are computed.

    As numbers, `timeout` is seconds and `max_memory` bytes.
    `shown` holds options of `export` for the "text" of each record.
    With `verbose`, a record has "notes" on what was done on the way.
    The other settings are those of `algebra`.
    """
    require_whole("the number of jobs", jobs, 1)
    if resume and (output is None or overwrite):
        raise QhaarError("--resume needs a file of results to keep", fix="add -o FILE.jsonl, and leave out --overwrite")
    style = checked_format(**shown or {}).style()
    caps = seconds_of(timeout), bytes_of(max_memory)
    options = Options(settings_of(**settings), choice("--method", method, METHODS), *caps, style, trace, verbose)
    named = [Path(paths)] if isinstance(paths, str | os.PathLike) else [*map(Path, paths)]
    files = rule_files(named)
    if output is not None and Path(output).is_file():
        used = (path for file in files for path in inputs_of(file, options))
        if any(Path(output).samefile(path) for path in chain(map(str, files), used) if os.path.exists(path)):
            raise QhaarError(f"{output} is one of the rule files", fix="name another file for the results")
    bar = watcher.get()
    total = sum(1 for file in files for _ in queries_of(file, options)) if bar else None
    with ExitStack() as stack:
        journal = None if output is None else Journal(Path(output), resume=resume, overwrite=overwrite)
        if journal:
            stack.callback(journal.close)
        done = 0
        for record in stack.enter_context(
            closing(_records(files, options, jobs=jobs, address=cluster, journal=journal))
        ):
            if record is not None:
                done += 1
                yield record
            if bar:
                bar("queries", done, total)
        if journal:
            journal.finish([*named, *files])


def _records(
    files: Sequence[Path], options: Options, *, jobs: int, address: str | None, journal: Journal | None
) -> Generator[Record | None, None, None]:
    """Yield the records in order, and None now and then while waiting, so that the caller can show progress."""
    with ExitStack() as stack:
        cluster = None if address is None else stack.enter_context(closing(Cluster(address, options)))
        dispatcher = stack.enter_context(closing(Dispatcher(lambda: Remote(cluster) if cluster else Sandbox(options))))
        dispatcher.grow(cluster.width() if cluster else jobs)
        tasks = enumerate(query for file in files for query in queries_of(file, options))
        ready: dict[int, tuple[Record, int]] = {}  # with their lines in the journal
        read = yielded = 0
        polled = time.monotonic()
        while True:
            while read - yielded < _WINDOW and (fresh := list(islice(tasks, 256))):
                read += len(fresh)
                dispatcher.submit([task for task in fresh if not _answer_without_worker(task, options, journal, ready)])
            if yielded == read:
                break
            if yielded in ready:
                record, line = ready.pop(yielded)
                if journal:
                    journal.place(line, record)
                yielded += 1
                yield record
            elif result := dispatcher.result(timeout=0.2):
                (place, query), record = result
                ready[place] = _store(query, record, options, journal)
            else:
                yield None
            if cluster and time.monotonic() - polled > 1:
                dispatcher.grow(cluster.width())
                polled = time.monotonic()


def _store(query: BatchQuery, record: Record, options: Options, journal: Journal | None) -> tuple[Record, int]:
    """Give a record its key and append it to the journal. Return it with its line number, or -1 with no journal."""
    record.setdefault(
        "key", query.key(options, placed=record["status"] in ("error", "undecided") or "warnings" in record)
    )
    return record, journal.append(stored_fields(record)) if journal else -1


def _answer_without_worker(
    task: Task, options: Options, journal: Journal | None, ready: dict[int, tuple[Record, int]]
) -> bool:
    """Put a task's record in `ready` if it needs no worker, and return whether it did.

    A query needs no worker if an earlier run has its result, or if it could not be read.
    """
    place, query = task
    stored = journal and (
        journal.stored(query.key(options, placed=False)) or journal.stored(query.key(options, placed=True))
    )
    if journal and stored:
        line, record = stored
        moved = record | {"file": query.recipe.name, "line": query.line}
        ready[place] = moved, line if moved == record else journal.append(moved)
    elif query.failure is not None:
        ready[place] = _store(query, query.record("error", {"error": query.failure}), options, journal)
    return place in ready
