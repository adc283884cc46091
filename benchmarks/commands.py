"""Batches of queries, and the refusal of input that is too large."""

from __future__ import annotations

from collections.abc import Iterator

from .measure import GIB, Command, measure, qhaar, timed
from .tables import Options, heading, row

_HEAVY = {"batch.rules": "use slq\nhaar (aek)^7 (kea)^6 + m for m in 1..24"}
_LARGE_FILES = {"input": "(" * 100_000 + "a" + ")" * 100_000, "loop.rules": "use slq\nhaar a^m for m in 1..10^12"}
_LARGE = (
    "normalize a^999999999999",
    "normalize 2^2^2^2^2^2",
    "normalize '(a+e+k)^100000'",
    "haar '(a+e+k)^100000'",
    "normalize -",
    "normalize 'x[1,1]' -n 100000",
    "normalize 'k^1000000 a^1000000'",
    "table 1000",
    "run loop.rules",
)


def _small_queries(count: int) -> Command:
    kinds = ("normalize {0} k e a", "haar {0} k e a", "check {0} ea == {0} ae - {0} (q - 1/q) bd")
    text = "use slq\n" + "\n".join(kinds[i % 3].format(i + 1) for i in range(count))
    return qhaar("run batch.rules", {"batch.rules": text})


def batch(options: Options) -> Iterator[str]:
    cases = {f"{count:,} small queries": _small_queries(count) for count in (10_000, 100_000)}
    cases |= {f"24 heavy queries, `--jobs {jobs}`": qhaar(f"run batch.rules --jobs {jobs}", _HEAVY) for jobs in (1, 2)}
    yield heading("batch", "qhaar", "wall seconds")
    for name, command in options.chosen(cases):
        run = timed(command)
        yield row(name, run, f"{run.wall:.2f}")


def limits(options: Options) -> Iterator[str]:
    yield heading("under a cap of 1 GiB", "outcome", "qhaar")
    for name, line in options.chosen({f"`qhaar {line}`": line for line in _LARGE}):
        run = measure(qhaar(line, _LARGE_FILES)._replace(memory=GIB), 60)
        yield row(name, {0: "answered", 2: "refused"}.get(run.status, f"FAILED with status {run.status}"), run)


def samples() -> dict[str, Command]:
    nested = qhaar("normalize -", _LARGE_FILES, status=2)
    return {"1,500 small queries": _small_queries(1500), "100,000 nested brackets, refused": nested}
