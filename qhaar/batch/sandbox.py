"""A worker process, seen from outside. When it dies, the query at hand gets an error line, and a new one takes over."""

from __future__ import annotations

import pickle
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import inf

from ..grammar.errors import QhaarError, warn
from ..output.printer import Record
from .queries import BatchQuery, Options

TIMED_OUT = 1  # the exit status that the watchdog of `faulthandler` gives


class Sandbox:
    """A worker that answers queries in a process of its own, within the limits on time and memory."""

    def __init__(self, options: Options) -> None:
        if options.max_memory and sys.platform != "linux":
            if sys.platform == "win32":
                raise QhaarError(
                    "--max-memory does not work on Windows", fix="leave it out; --limit result=MIB is near"
                )
            warn("only Linux is known to enforce --max-memory", fix="--limit result=MIB works everywhere")
        self.options = options
        self._process: subprocess.Popen[bytes] | None = None
        self.closed = False

    def answers(self, chunk: Sequence[BatchQuery]) -> Iterator[Record]:
        """Yield the records of the first queries of a chunk: at least one, and as many as fit in a time slice."""
        for last_try in (False, True):
            done, started = 0, time.monotonic()
            with suppress(EOFError, OSError, pickle.UnpicklingError):
                for record in self._exchange(chunk):
                    yield record
                    done += 1
                return
            status = self._stop()
            if self.closed or done == len(chunk):
                return
            timed_out = status == TIMED_OUT and time.monotonic() - started >= (self.options.timeout or inf)
            if timed_out or last_try:
                yield chunk[done].record("error", self._cause_of_death(status, timed_out=timed_out))
                return
            # The memo tables of earlier queries may have been what filled the memory, so try once more alone.
            chunk = chunk[done : done + 1]

    def _exchange(self, chunk: Sequence[BatchQuery]) -> Iterator[Record]:
        requests: list[object] = [chunk]
        if self._process is None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "qhaar.batch.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
            requests.insert(0, self.options)
        process = self._process
        if self.closed:  # by another thread, while the process started
            process.kill()
        assert process.stdin is not None and process.stdout is not None
        process.stdin.write(b"".join(map(pickle.dumps, requests)))
        process.stdin.flush()
        while (record := pickle.load(process.stdout)) is not None:
            yield record

    def _cause_of_death(self, status: int, *, timed_out: bool) -> Record:
        """Return the fields of the error record for a query on which the process died."""
        options = self.options
        if timed_out:
            return _error(f"the query passed the time limit of {options.timeout:g} s", "raise --timeout")
        if options.max_memory and status not in (-signal.SIGKILL, -signal.SIGTERM):
            limit = f"{options.max_memory / 2**20:g} MiB"
            return _error(f"the query passed the memory limit of {limit}", "raise --max-memory")
        fix = "if memory ran out, ask for less; otherwise run the query alone with qhaar normalize or haar"
        return _error(f"the worker died twice on this query, with status {status}", fix) | {"key": None}

    def _stop(self) -> int:
        process, self._process = self._process, None
        if process is None:
            return 0
        with suppress(OSError), process:  # closes its pipes, on which an idle worker ends
            with suppress(subprocess.TimeoutExpired):
                process.wait(1)
            process.kill()
        return process.wait()

    def close(self) -> None:
        """Kill the process. This may be called from another thread."""
        self.closed = True
        if (process := self._process) is not None:
            process.kill()
            process.wait()


def _error(message: str, fix: str) -> Record:
    return {"error": str(QhaarError(message, fix=fix))}
