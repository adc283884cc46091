"""Runs chunks of queries on dask.distributed. Each thread of a dask worker keeps a sandbox of its own."""

from __future__ import annotations

import logging
import pickle
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING

from .. import grammar, rewrite, rules, solver
from ..drawing.render import import_extra
from ..grammar.errors import QhaarError, shorten, warn
from ..output.printer import Record
from .queries import BatchQuery, Options
from .sandbox import Sandbox

if TYPE_CHECKING:
    from distributed.worker_state_machine import TaskState

_LOGGERS = ("distributed", "tornado", "asyncio")  # they print tracebacks of what reaches us as an exception anyway
_remote = threading.local()


@cache
def fingerprint() -> str:
    """Return a hash of the code that computes and prints. A version number would not tell two commits apart."""
    folders = [Path(package.__path__[0]) for package in (grammar, rewrite, rules, solver)]
    folders += [Path(__file__).parents[1] / name for name in ("api", "batch", "output")]
    files = [path for folder in folders for path in folder.rglob("*") if path.suffix in (".py", ".lark", ".rules")]
    return sha256("".join(sorted(path.read_text(encoding="utf-8") for path in files)).encode()).hexdigest()


def answer_if_alike(version: str, request: bytes) -> tuple[str, list[Record] | None]:
    """Answer a chunk on a dask worker, and return the worker's address with the records.

    The records are None if the worker has another version of qhaar. The request stays pickled until the versions are
    known to agree, since another version might misread it.
    """
    import distributed

    worker = distributed.get_worker()
    if version != fingerprint():
        return worker.address, None
    options, chunk = pickle.loads(request)
    sandbox: Sandbox | None = getattr(_remote, "sandbox", None)
    if sandbox is None or sandbox.closed or sandbox.options != options:
        if sandbox is not None:
            sandbox.close()
        sandbox = _remote.sandbox = Sandbox(options)
    done = threading.Event()
    task = worker.state.tasks[worker.get_current_task()]
    threading.Thread(target=_stop_if_cancelled, args=(task, sandbox, done), daemon=True).start()
    try:
        return worker.address, list(sandbox.answers(chunk))
    finally:
        done.set()


def _stop_if_cancelled(task: TaskState, sandbox: Sandbox, done: threading.Event) -> None:
    """Close the sandbox if its task is cancelled. When a run ends, dask cancels its tasks but cannot stop them."""
    while not done.wait(0.2):
        if task.state == "cancelled":
            sandbox.close()
            return


class Cluster:
    """A connection to a dask scheduler."""

    def __init__(self, address: str, options: Options) -> None:
        distributed = import_extra("distributed", "cluster", "--cluster")
        for name in [*_LOGGERS, *(name for name in logging.root.manager.loggerDict if name.startswith(_LOGGERS))]:
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self.options = options
        try:
            self.client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            fix = "start one with 'dask scheduler', and give its address, as in tcp://127.0.0.1:8786"
            raise QhaarError(f"no dask scheduler answers at {address}: {error}", fix=fix) from None
        if not self.client.nthreads():
            warn("the cluster has no worker yet, so the run waits for one", fix=f"start one: dask worker {address}")

    def width(self) -> int:
        """Return how many chunks the cluster can work on now. Workers may come and go."""
        try:
            if self.client.status != "running":
                raise ConnectionError("the scheduler has closed")
            return max(1, sum(self.client.nthreads().values()))
        except Exception as error:  # dask has many kinds for a lost connection
            raise _lost(error) from None

    def close(self) -> None:
        with suppress(Exception):  # the scheduler may be gone
            self.client.close(timeout=5)


class Remote:
    """A worker that sends its chunks to the cluster.

    It prefers the dask worker that it had last, where its algebra is built already.
    """

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._placement: dict[str, object] = {}

    def answers(self, chunk: Sequence[BatchQuery]) -> Iterator[Record]:
        cluster = self._cluster
        request = pickle.dumps((cluster.options, chunk))
        try:
            # If a worker dies, the scheduler gives its chunk to another.
            future = cluster.client.submit(answer_if_alike, fingerprint(), request, pure=False, **self._placement)
            worker, records = future.result()
        except QhaarError:
            raise
        except Exception as error:
            raise _lost(error) from None
        if records is None:
            fix = "install this one there, and start the worker anew; then run again with --resume"
            raise QhaarError(f"the worker at {worker} has another version of qhaar", fix=fix)
        self._placement = {"workers": [worker], "allow_other_workers": True}
        return iter(records)

    def close(self) -> None:
        self._placement = {}


def _lost(error: Exception) -> QhaarError:
    cause = shorten(" ".join(str(error).split()), 200)
    fix = "check that the scheduler and its workers run, each with this version of qhaar; then run again with --resume"
    return QhaarError(f"the cluster failed: {type(error).__name__}: {cause}", fix=fix)
