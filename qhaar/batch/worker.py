"""The worker process. Its time and memory are limited from outside Python, so that a long FLINT call cannot escape."""

from __future__ import annotations

import ctypes
import faulthandler
import os
import pickle
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

from ..grammar import collector
from .answers import Answerer
from .queries import Options

_TIME_SLICE = 0.2  # seconds, after which the rest of a chunk goes back to be shared out again


def _limit_memory(allowed: int) -> None:
    """Limit the address space to `allowed` bytes on top of what an idle worker has mapped."""
    import resource

    idle = 0
    with suppress(OSError):
        idle = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (min(idle + allowed, hard if hard >= 0 else 1 << 62), hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def serve() -> None:
    """Read the options, and then chunks of queries.

    Write a record for each query, and None when the chunk or its time slice ends.
    """
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # FLINT prints there before it aborts
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG: do not outlive a run that is killed
    collector.relax()
    options: Options = pickle.load(requests)
    answerer = Answerer(options)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, which stops its workers itself
    if options.max_memory:
        faulthandler.dump_traceback_later(3600)  # so that the watchdog's stack is mapped before the limit is set
        faulthandler.cancel_dump_traceback_later()
        _limit_memory(options.max_memory)
    try:
        while True:
            chunk = pickle.load(requests)
            started = time.monotonic()
            for query in chunk:
                if options.timeout:
                    faulthandler.dump_traceback_later(options.timeout, exit=True)
                record = pickle.dumps(answerer.answer(query))
                if options.timeout:
                    faulthandler.cancel_dump_traceback_later()
                replies.write(record)
                replies.flush()
                if time.monotonic() - started > _TIME_SLICE:
                    break
            pickle.dump(None, replies)
            replies.flush()
    except EOFError:
        os._exit(0)
    except Exception:  # as a rule MemoryError; Python's own status for it would pass for TIMED_OUT
        os._exit(3)


if __name__ == "__main__":
    serve()
