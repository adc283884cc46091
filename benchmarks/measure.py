"""Times whole commands under a cap on time and memory, and compares their answers."""

from __future__ import annotations

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

GIB = 1 << 30
OWN_CAP = 900  # the seconds that a command of qhaar may take
_LAUNCH = [sys.executable, "-I", "-S", str(Path(__file__).with_name("launch.py"))]
_PARSERS = TemporaryDirectory()  # all runs share this part of the cache, which users have warm

Reader = Callable[[str], object]


class Command(NamedTuple):
    """A command, with the files that it reads. The file `input` is its standard input.

    `read` turns its output into an answer that can be compared with that of another program.
    """

    arguments: Sequence[str]
    files: Mapping[str, str] = {}
    read: Reader = str
    status: int = 0
    memory: int = 8 * GIB


class Run(NamedTuple):
    """What a command used and printed. `cpu` counts its children too, and `mib` is the peak of the largest process."""

    cpu: float
    wall: float
    mib: float
    status: int
    capped: bool
    output: str
    errors: str

    def __str__(self) -> str:
        return f"> {self.cpu:.2f}" if self.capped else f"{self.cpu:.2f}, {self.mib:.0f} MiB"


def qhaar(line: str, files: Mapping[str, str] = {}, read: Reader = str, status: int = 0) -> Command:
    """Return the command `qhaar LINE` of this Python. The line is split as a shell would split it."""
    return Command([sys.executable, "-I", "-m", "qhaar", *shlex.split(line)], files, read, status)


def measure(command: Command, seconds: float = OWN_CAP) -> Run:
    """Run a command once, in a new folder, and with nothing in qhaar's cache but the parser."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        for file, text in {"input": "", **command.files}.items():
            (folder / file).write_text(text, encoding="utf-8")
        (folder / "cache").mkdir()
        (folder / "cache" / "parser").symlink_to(_PARSERS.name)
        variables = os.environ | {"QHAAR_CACHE": str(folder / "cache"), "OPENBLAS_NUM_THREADS": "1"}
        launch = [*_LAUNCH, str(seconds), str(command.memory), *command.arguments]
        with (folder / "input").open() as source, (folder / "output").open("w") as sink:
            done = subprocess.run(launch, cwd=folder, env=variables, stdin=source, stdout=sink, stderr=subprocess.PIPE)
        errors = done.stderr.decode(errors="replace")
        if done.returncode:
            raise SystemExit(f"{command.arguments[0]} could not be started: {errors}")
        status, cpu, wall, mib = map(float, (folder / "usage").read_text().split())
        output = (folder / "output").read_text(encoding="utf-8")
        return Run(cpu, wall, mib, int(status), status < 0 and wall >= seconds, output, errors)


def least(command: Command, seconds: float = OWN_CAP) -> Run:
    """Return the fastest of three runs, or of fewer once they have taken three seconds together."""
    runs = [measure(command, seconds)]
    while len(runs) < 3 and sum(run.wall for run in runs) < 3 and runs[-1].status == command.status:
        runs.append(measure(command, seconds))
    return min(runs, key=lambda run: (run.capped, run.cpu))


def timed(command: Command) -> Run:
    """Time a command of qhaar, and end the benchmark if it fails."""
    run = least(command)
    if run.status != command.status:
        raise SystemExit(f"{shlex.join(command.arguments)} ended with status {run.status}: {run.errors[-500:]}")
    return run


def agreeing(first: Command, second: Command) -> tuple[Run, Run]:
    """Time two commands of qhaar, and end the benchmark unless they give the same answer."""
    one, other = timed(first), timed(second)
    if first.read(one.output) != second.read(other.output):
        raise SystemExit(f"the answers differ: {shlex.join(first.arguments)}, and {shlex.join(second.arguments)}")
    return one, other


def fastest(ways: Mapping[str, Command], answer: object, seconds: float) -> tuple[Run, str] | None:
    """Return the fastest way of a peer with its name, or None if no way runs. All that finish must give the answer.

    A way is stopped once it is clearly behind the best so far.
    """
    found = []
    for way, command in ways.items():
        if not shutil.which(command.arguments[0]):
            continue
        run = least(command, seconds)
        if run.status and not run.capped:
            reason = (run.errors or run.output).strip().rpartition("\n")[2]
            print(f"{command.arguments[0]}, {way}, failed: {reason[-200:]}", file=sys.stderr)
            continue
        if not run.capped:
            if command.read(run.output) != answer:
                raise SystemExit(f"{command.arguments[0]}, {way}, disagrees with qhaar: {run.output[:300]}")
            seconds = min(seconds, 1.2 * run.wall + 1)
        found.append((run._replace(output=""), way))
    return min(found, key=lambda pair: (pair[0].capped, pair[0].cpu), default=None)
