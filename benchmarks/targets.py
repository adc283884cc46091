"""The Haar state, batches and refusals, each beside its target or its baseline."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Iterator
from typing import NamedTuple

from .measure import GIB, Run, measure

QHAAR = [sys.executable, "-m", "qhaar"]
_SCRIPT = """
import resource, time, qhaar
from fractions import Fraction
qhaar.algebra("weyl")
started = time.process_time()
A = qhaar.algebra({algebra})
result = {work}
print(time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
for after in {after!r}:
    started = time.process_time()
    exec(after)
    print(time.process_time() - started)
"""
_DISTINCT = "{id(value): value for value in result._values.values()}.values()"
_COPY = f"copy = dict(result._values), [type(value.rest)(value.rest) for value in {_DISTINCT}]"
_CANCEL = f"for value in {_DISTINCT}: value.cancelled()"


class Timed(NamedTuple):
    work: float
    mib: float
    after: list[float]


def _library(algebra: str, work: str, *after: str, repeat: int = 3) -> Timed:
    """The best of a few cold runs."""
    found = []
    for _ in range(repeat):
        script = _SCRIPT.format(algebra=algebra, work=work, after=after)
        run = measure([sys.executable, "script"], seconds=900, files={"script": script})
        if run.status:
            raise SystemExit(f"{work} failed: {run.errors}")
        seconds, mib, *rest = map(float, run.output.split())
        found.append(Timed(seconds, mib, rest))
    return min(found)


def _table(*header: str) -> Iterator[str]:
    yield f"\n| {' | '.join(header)} |"
    yield "|---" * len(header) + "|"


def start() -> Iterator[str]:
    yield from _table("from a cold start", "target", "CPU s", "MiB")
    run = min((measure([*QHAAR, "haar", "aek"], seconds=60) for _ in range(5)), key=lambda run: run.cpu)
    yield f"| `qhaar haar aek`, the whole process | 0.5 s | {run.cpu:.2f} | {run.mib:.0f} |"
    timed = _library("'mq'", "len(A('(kea)^10'))")
    yield f"| `(kea)^10` in `mq` | 1 s | {timed.work:.2f} | {timed.mib:.0f} |"


def haar() -> Iterator[str]:
    yield from _table("table", "target", "CPU s", "MiB", "at q = 1/2", "to copy it", "to cancel it")
    for n, order, target in ((3, 10, 0.3), (3, 20, 3), (3, 30, 5), (4, 5, 2), (4, 6, 3), (5, 3, 3)):
        work = f"A.haar_table({order})"
        timed = _library(f"'slq', {n}", work, _COPY, _CANCEL, repeat=2)
        fixed = _library(f"'slq', {n}, Fraction(1, 2)", work, repeat=2)
        copy, cancel = timed.after
        cells = f"{timed.work:.2f} | {timed.mib:.0f} | {fixed.work:.2f} | {copy:.3f} | {cancel:.2f}"
        yield f"| n = {n}, order {order} | {target} s | {cells} |"
    yield from _table("value, as text", "n", "target", "CPU s", "MiB", "at q = 1/2")
    for text, size, aim in (
        ("(aek)^20", 3, "10 s"),
        ("(ceg)^1000", 3, "1 s"),
        ("a^50 (a^*)^50", 3, "10 s"),
        ("(a+e+k)^12", 3, "5 s"),
        *(("x22' x22 x22' x22' x22 x22 x22' x22", n, "2 s") for n in (5, 50, "n")),
        *(("x11' x22 x33' x44 x11 x22' x33 x44'", n, "2 s") for n in (5, 50, "n")),
        *(("x11 x22 x33 x44 x55 x66 x11' x22' x33' x44' x55' x66'", n, "60 s") for n in (6, 50, "n")),
    ):
        timed, fixed = (_library(f"'slq', {size!r}, {q}", f"str(A.haar({text!r}))") for q in ("None", "Fraction(1, 2)"))
        yield f"| `{text}` | {size} | {aim} | {timed.work:.3f} | {timed.mib:.0f} | {fixed.work:.3f} |"


def paper() -> Iterator[str]:
    yield from _table(
        "order", "target", "paper, CPU s", "MiB", "auto, same table", "ratio", "auto, ordered table", "ratio"
    )
    for order, target in ((3, ""), (4, ""), (5, ""), (6, "30 s"), (8, "600 s")):
        work = f"A.haar_table({order}, basis='standard')"
        agree = f"assert dict(result) == dict({work})"
        slow = _library("'slq'", f"A.haar_table({order}, 'paper', 'standard')", agree, repeat=1)
        same, ordered = _library("'slq'", work), _library("'slq'", f"A.haar_table({order})")
        ratios = " | ".join(f"{fast.work:.3f} | {slow.work / fast.work:.0f}" for fast in (same, ordered))
        yield f"| {order} | {target} | {slow.work:.2f} | {slow.mib:.0f} | {ratios} |"


def _batch(text: str, *options: str) -> Run:
    run = measure([*QHAAR, "run", "batch.rules", "-o", "out.jsonl", *options], seconds=900, files={"batch.rules": text})
    if run.status:
        raise SystemExit(f"the batch failed: {run.output} {run.errors}")
    return run


def batch() -> Iterator[str]:
    def small(count: int) -> str:
        kinds = ("normalize {0} k e a", "haar {0} k e a", "check {0} ea == {0} ae - {0} (q - 1/q) bd")
        return "use slq\n" + "\n".join(kinds[i % 3].format(i + 1) for i in range(count))

    yield from _table("batch", "target", "CPU s", "wall s", "MiB", "ratio")
    few, many = _batch(small(10_000)), _batch(small(100_000))
    heavy = "use slq\nhaar (aek)^7 (kea)^6 + m for m in 1..24"
    one, two = _batch(heavy), _batch(heavy, "--jobs", "2")
    for name, target, run, ratio in (
        ("10,000 small queries", "10 s", few, ""),
        ("100,000 small queries", "10 times as long", many, f"{many.cpu / few.cpu:.1f}"),
        ("24 heavy queries", "", one, ""),
        ("the same, `--jobs 2`", "1.6 times as fast", two, f"{one.wall / two.wall:.2f}"),
    ):
        yield f"| {name} | {target} | {run.cpu:.1f} | {run.wall:.1f} | {run.mib:.0f} | {ratio} |"


def limits() -> Iterator[str]:
    yield from _table("under a cap of 1 GiB; target 2 s", "outcome", "CPU s")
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
        "table 1000",
        "run loop.rules",
    ):
        run = measure(["sh", "-c", f"exec {shlex.join(QHAAR)} {command}"], seconds=60, memory=GIB, files=files)
        outcome = {0: "answered", 2: "refused"}.get(run.status, f"FAILED with status {run.status}")
        yield f"| `qhaar {command}` | {outcome} | {run.cpu:.2f} |"
    yield from _table("a sum of", "CPU s", "ratio")
    few, many = (
        _library("'slq'", f"A(' + '.join(f'{{i}} a b^{{i}}' for i in range({k})))").work for k in (10**4, 10**5)
    )
    yield f"| 10,000 terms | {few:.2f} | |\n| 100,000 terms | {many:.2f} | {many / few:.1f} |"
