"""Runs one process under a cap on time and memory."""

from __future__ import annotations

import os
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

GIB = 1 << 30
QHAAR = [sys.executable, "-m", "qhaar"]


class Run(NamedTuple):
    """`cpu` counts the process and its children. `mib` is the peak of the largest of them."""

    status: int
    cpu: float
    wall: float
    mib: float
    output: str
    errors: str
    timed_out: bool


def measure(
    command: Sequence[str], *, seconds: float, memory: int = 8 * GIB, files: Mapping[str, str] | None = None
) -> Run:
    """In an empty folder with the given files, and with no cache on disk."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in (files or {}).items():
            (folder / file).write_text(text, encoding="utf-8")
        with (folder / ".out").open("w+") as output, (folder / ".err").open("w+") as errors:
            started = time.monotonic()
            process = subprocess.Popen(
                command,
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                env=os.environ | {"QHAAR_CACHE": str(folder / ".cache"), "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (memory, memory)),
            )
            timer = threading.Timer(seconds, _kill, [process.pid])
            timer.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            finally:
                timer.cancel()
                timer.join()
                _kill(process.pid)
            process.returncode = os.waitstatus_to_exitcode(status)
            wall = time.monotonic() - started
            output.seek(0)
            errors.seek(0)
            cpu, mib = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
            return Run(process.returncode, cpu, wall, mib, output.read(1 << 20), errors.read(4000), wall >= seconds)


def _kill(group: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(group, signal.SIGKILL)
