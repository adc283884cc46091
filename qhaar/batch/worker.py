"""The worker process. The operating system holds it to its time and memory, so that a long FLINT call cannot escape."""

from __future__ import annotations

import ctypes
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

_TURN = 0.2  # seconds, after which the rest of a chunk goes back to be shared out again


def _limit_memory(allowed: int) -> None:
    """On top of what an idle worker has mapped."""
    import resource

    idle = 0
    with suppress(OSError):
        idle = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    hard = resource.getrlimit(resource.RLIMIT_AS)[1]
    resource.setrlimit(resource.RLIMIT_AS, (min(idle + allowed, hard if hard >= 0 else 1 << 62), hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def serve() -> None:
    """Read the options, and then chunks of queries. Write a record for each query, and None at the end of a turn."""
    requests, replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # FLINT prints there before it aborts
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG: do not outlive a run that is killed
    collector.relax()
    options: Options = pickle.load(requests)
    answerer = Answerer(options)
    if options.timeout:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
    if options.max_memory:
        _limit_memory(options.max_memory)
    try:
        while True:
            chunk = pickle.load(requests)
            started = time.monotonic()
            for query in chunk:
                if options.timeout:
                    signal.setitimer(signal.ITIMER_REAL, options.timeout)
                record = pickle.dumps(answerer.answer(query))
                if options.timeout:
                    signal.setitimer(signal.ITIMER_REAL, 0)
                replies.write(record)
                replies.flush()
                if time.monotonic() - started > _TURN:
                    break
            pickle.dump(None, replies)
            replies.flush()
    except EOFError:
        os._exit(0)
    except MemoryError:
        os._exit(3)


if __name__ == "__main__":
    serve()
