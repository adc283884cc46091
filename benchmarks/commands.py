"""Whole commands: how long they keep a user waiting, batches, and refusals."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Iterator
from statistics import median

from .library import heading, timed
from .measure import GIB, QHAAR, Run, measure

_WAITS = (("haar aek", 21), ("table 30 -o table.txt", 1), ("table 10 --basis standard -o table.txt", 1))

_WORKS = (
    ("'mq'", "A('(kea)^14')"),
    ("'slq'", "A('(aek)^12')"),
    ("'slq', q='1/2'", "A('(aek)^12')"),
    ("'weyl'", "A('(d + x)^200')"),
    ("'uq-sl2'", "A('(E + F + K)^20')"),
    ("'slq'", "A.haar_table(24)"),
    ("'slq', 5", "A.haar_table(3)"),
    ("'slq'", "A.haar('(aek)^16')"),
    ("'slq', 'n'", "A.haar(\"x11 x22 x33 x44 x55 x11' x22' x33' x44' x55'\")"),
    ("'slq'", "A.haar_table(4, 'paper', 'standard')"),
)


def waiting(earlier: str | None) -> Iterator[str]:
    """Beside the qhaar of another Python, if one is given. The two take turns, and each counts its median."""
    yield from heading("the whole process", "CPU s", "MiB", "the earlier qhaar", "ratio")
    pythons = [sys.executable, *filter(None, [earlier])]
    for command, repeat in _WAITS:
        turns = [[_command(python, command) for python in pythons] for _ in range(repeat)]
        ours, *theirs = (median(run.cpu for run in runs) for runs in zip(*turns))
        beside = f"{theirs[0]:.2f} | {theirs[0] / ours:.1f}" if theirs else " | "
        yield f"| `qhaar {command.partition(' -o')[0]}` | {ours:.2f} | {turns[0][0].mib:.0f} | {beside} |"
    if earlier:
        yield from heading("algebra", "work", "CPU s", "the earlier qhaar", "ratio")
        for algebra, work in _WORKS:
            pairs = [[timed(algebra, work, repeat=1, python=python).work for python in pythons] for _ in range(3)]
            now, before = map(median, zip(*pairs))
            yield f"| `{algebra}` | `{work}` | {now:.2f} | {before:.2f} | {before / now:.1f} |"


def _command(python: str, command: str) -> Run:
    run = measure([python, "-I", "-m", "qhaar", *shlex.split(command)], seconds=300)
    if run.status:
        raise SystemExit(f"qhaar {command} failed: {run.errors}")
    return run


def _batch(text: str, *options: str) -> Run:
    run = measure([*QHAAR, "run", "batch.rules", "-o", "out.jsonl", *options], seconds=900, files={"batch.rules": text})
    if run.status:
        raise SystemExit(f"the batch failed: {run.output} {run.errors}")
    return run


def batch() -> Iterator[str]:
    def small(count: int) -> str:
        kinds = ("normalize {0} k e a", "haar {0} k e a", "check {0} ea == {0} ae - {0} (q - 1/q) bd")
        return "use slq\n" + "\n".join(kinds[i % 3].format(i + 1) for i in range(count))

    yield from heading("batch", "CPU s", "wall s", "MiB", "ratio")
    few, many = _batch(small(10_000)), _batch(small(100_000))
    heavy = "use slq\nhaar (aek)^7 (kea)^6 + m for m in 1..24"
    one, two = _batch(heavy), _batch(heavy, "--jobs", "2")
    for name, run, ratio in (
        ("10,000 small queries", few, ""),
        ("100,000 small queries", many, f"{many.cpu / few.cpu:.1f}"),
        ("24 heavy queries", one, ""),
        ("the same, `--jobs 2`", two, f"{one.wall / two.wall:.2f}"),
    ):
        yield f"| {name} | {run.cpu:.1f} | {run.wall:.1f} | {run.mib:.0f} | {ratio} |"


def limits() -> Iterator[str]:
    yield from heading("under a cap of 1 GiB", "outcome", "CPU s")
    files = {
        "nested": "(" * 100_000 + "a" + ")" * 100_000,
        "loop.rules": "use slq\nhaar a^m for m in 1..10^12",
    }
    for command in (
        "normalize a^999999999999",
        "normalize 2^2^2^2^2^2",
        "normalize '(a+e+k)^100000'",
        "haar '(a+e+k)^100000'",
        "normalize - < nested",
        "normalize 'x[1,1]' -n 100000",
        "normalize 'k^1000000 a^1000000'",
        "table 1000",
        "run loop.rules",
    ):
        run = measure(["sh", "-c", f"exec {shlex.join(QHAAR)} {command}"], seconds=60, memory=GIB, files=files)
        outcome = {0: "answered", 2: "refused"}.get(run.status, f"FAILED with status {run.status}")
        yield f"| `qhaar {command}` | {outcome} | {run.cpu:.2f} |"
