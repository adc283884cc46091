"""The start, batches and refusals, each beside its target."""

from __future__ import annotations

import shlex
from collections.abc import Iterator

from .library import heading, timed
from .measure import GIB, QHAAR, Run, measure


def start() -> Iterator[str]:
    yield from heading("from a cold start", "target", "CPU s", "MiB")
    run = min((measure([*QHAAR, "haar", "aek"], seconds=60) for _ in range(5)), key=lambda run: run.cpu)
    yield f"| `qhaar haar aek`, the whole process | 0.5 s | {run.cpu:.2f} | {run.mib:.0f} |"
    power = timed("'mq'", "len(A('(kea)^10'))")
    yield f"| `(kea)^10` in `mq` | 1 s | {power.work:.2f} | {power.mib:.0f} |"


def _batch(text: str, *options: str) -> Run:
    run = measure([*QHAAR, "run", "batch.rules", "-o", "out.jsonl", *options], seconds=900, files={"batch.rules": text})
    if run.status:
        raise SystemExit(f"the batch failed: {run.output} {run.errors}")
    return run


def batch() -> Iterator[str]:
    def small(count: int) -> str:
        kinds = ("normalize {0} k e a", "haar {0} k e a", "check {0} ea == {0} ae - {0} (q - 1/q) bd")
        return "use slq\n" + "\n".join(kinds[i % 3].format(i + 1) for i in range(count))

    yield from heading("batch", "target", "CPU s", "wall s", "MiB", "ratio")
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
    yield from heading("under a cap of 1 GiB; target 2 s", "outcome", "CPU s")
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
    yield from heading("a sum of", "CPU s", "ratio")
    few, many = (timed("'slq'", f"A(' + '.join(f'{{i}} a b^{{i}}' for i in range({k})))").work for k in (10**4, 10**5))
    yield f"| 10,000 terms | {few:.2f} | |\n| 100,000 terms | {many:.2f} | {many / few:.1f} |"
