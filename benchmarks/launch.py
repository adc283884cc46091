"""Runs `python launch.py SECONDS BYTES COMMAND...` under those caps, and writes what it used to the file `usage`.

Linux counts the memory of a parent in the peak of its child. So the parent is this small process, and not the
benchmark, which holds large answers.
"""

import os
import resource
import signal
import sys
import time
from contextlib import suppress


def main(seconds: str, memory: str, *arguments: str) -> None:
    def kill(*_: object) -> None:
        with suppress(ProcessLookupError):
            os.killpg(child, signal.SIGKILL)

    resource.setrlimit(resource.RLIMIT_AS, (int(memory), int(memory)))
    started = time.monotonic()
    child = os.posix_spawnp(arguments[0], arguments, os.environ, setpgroup=0)
    signal.signal(signal.SIGALRM, kill)
    signal.setitimer(signal.ITIMER_REAL, float(seconds))
    try:
        _, status, usage = os.wait4(child, 0)
    finally:
        kill()
    cpu, wall = usage.ru_utime + usage.ru_stime, time.monotonic() - started
    with open("usage", "w") as file:
        print(os.waitstatus_to_exitcode(status), cpu, wall, usage.ru_maxrss / 1024, file=file)


if __name__ == "__main__":
    main(*sys.argv[1:])
