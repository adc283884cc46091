"""Runs a batch, and gives its records in order, however they were computed."""

from __future__ import annotations

import os
import time
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

from ..api.settings import settings_of
from ..api.values.exports import checked_format, choice, require_whole
from ..grammar.errors import QhaarError
from ..output.printer import Record
from ..rewrite.progress import report, watcher
from ..solver.choice import METHODS
from .caps import bytes_of, seconds_of
from .cluster import Cluster, Remote
from .dispatch import Dispatcher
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
    total = sum(1 for file in files for _ in queries_of(file, options)) if watcher.get() else None
    if output is None:
        yield from _records(files, options, jobs, cluster, None, total)
        return
    with closing(Journal(Path(output), resume=resume, overwrite=overwrite)) as journal:
        yield from _records(files, options, jobs, cluster, journal, total)
        journal.finish([*named, *files])


def _records(
    files: Sequence[Path], options: Options, jobs: int, address: str | None, journal: Journal | None, total: int | None
) -> Iterator[Record]:
    """Yield the records in order, and report how many of the `total` are done, also while waiting."""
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
                ready |= {place: found for place, query in fresh if (found := _without_worker(query, options, journal))}
                dispatcher.submit([(place, query) for place, query in fresh if place not in ready])
            if yielded == read:
                break
            if yielded in ready:
                record, line = ready.pop(yielded)
                if journal:
                    journal.place(line, record)
                yielded += 1
                yield record
                report("queries", yielded, total)
            elif result := dispatcher.result(timeout=0.2):
                (place, query), record = result
                ready[place] = _store(query, record, options, journal)
            else:
                report("queries", yielded, total)
            if cluster and time.monotonic() - polled > 1:
                dispatcher.grow(cluster.width())
                polled = time.monotonic()


def _store(query: BatchQuery, record: Record, options: Options, journal: Journal | None) -> tuple[Record, int]:
    """Give a record its key and append it to the journal. Return it with its line number, or -1 with no journal."""
    placed = record["status"] in ("error", "undecided") or "warnings" in record
    record.setdefault("key", query.key(options, placed=placed))
    return record, journal.append(stored_fields(record)) if journal else -1


def _without_worker(query: BatchQuery, options: Options, journal: Journal | None) -> tuple[Record, int] | None:
    """Return a record and its line number if an earlier run has the query's result, or if it could not be read."""
    for placed in (False, True):
        if journal and (stored := journal.stored(query.key(options, placed=placed))):
            line, record = stored
            moved = record | {"file": query.recipe.name, "line": query.line}
            return moved, line if moved == record else journal.append(moved)
    if query.failure is None:
        return None
    return _store(query, query.record("error", {"error": query.failure}), options, journal)
