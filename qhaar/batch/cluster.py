"""Runs chunks of queries on dask.distributed. Each thread of a dask worker keeps a sandbox of its own."""

from __future__ import annotations

import logging
import threading
from collections.abc import Iterator, Sequence
from typing import Any

from ..drawing.render import extra
from ..grammar.errors import QhaarError, warn
from .queries import Options, Query, Record
from .sandbox import Sandbox

_remote = threading.local()


def answer_remotely(options: Options, chunk: Sequence[Query]) -> tuple[str, list[Record]]:
    import distributed

    sandbox: Sandbox | None = getattr(_remote, "sandbox", None)
    if sandbox is None or sandbox.options != options:
        if sandbox is not None:
            sandbox.close()
        sandbox = _remote.sandbox = Sandbox(options)
    return distributed.get_worker().address, list(sandbox.answers(list(chunk)))


class Cluster:
    def __init__(self, address: str, options: Options) -> None:
        distributed = extra("distributed", "cluster", "--cluster")
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        self.options = options
        try:
            self.client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            fix = "start one with 'dask scheduler', and give its address, as in tcp://127.0.0.1:8786"
            raise QhaarError(f"no dask scheduler answers at {address}: {error}", fix=fix) from None
        if not self.client.nthreads():
            warn("the cluster has no worker yet, so the run waits for one", fix=f"start one: dask worker {address}")

    def width(self) -> int:
        """How many chunks it can work on now. Workers may come and go."""
        try:
            return max(1, sum(self.client.nthreads().values()))
        except Exception as error:  # dask has many kinds for a lost connection
            raise _lost(error) from None

    def close(self) -> None:
        self.client.close(timeout=5)


class Remote:
    """One seat on the cluster. It goes back to the worker that it had last, where its algebra is built already."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._placement: dict[str, Any] = {}

    def answers(self, chunk: Sequence[Query]) -> Iterator[Record]:
        cluster = self._cluster
        try:
            # If a worker dies, the scheduler gives its chunk to another.
            future = cluster.client.submit(
                answer_remotely, cluster.options, _Sealed(chunk), pure=False, **self._placement
            )
            worker, records = future.result()
        except Exception as error:
            raise _lost(error) from None
        self._placement = {"workers": [worker], "allow_other_workers": True}
        return iter(records)

    def close(self) -> None:
        self._placement = {}


class _Sealed(Sequence[Query]):
    """dask looks into lists and tuples for tasks of its own, but leaves this alone."""

    def __init__(self, chunk: Sequence[Query]) -> None:
        self._chunk = chunk

    def __len__(self) -> int:
        return len(self._chunk)

    def __getitem__(self, place: Any) -> Any:
        return self._chunk[place]


def _lost(error: Exception) -> QhaarError:
    fix = "check that the cluster runs, with this version of qhaar on every worker; then run again with --resume"
    return QhaarError(f"the cluster failed: {type(error).__name__}: {error}", fix=fix)
