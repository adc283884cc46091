"""Times one call of qhaar's library in a new process."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from statistics import median, median_low
from typing import NamedTuple

from .measure import measure

_SCRIPT = """
import resource, time, qhaar
qhaar.algebra("weyl")  # loads the library, which is part of the start
started = time.process_time()
A = qhaar.algebra({algebra})
result = {work}
print(time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
for after in {after!r}:
    started = time.process_time()
    exec(after)
    print(time.process_time() - started)
"""
# Each scalar as a number, with q = 1/2 and with a symbolic n as 7. Python hashes a fraction to its residue.
_DIGEST = """
point = {{name: value for name, value in (("q", "1/2"), ("n", 7)) if name in A._field.parameters}}
numbers = [number for scalar in {scalars} if (number := scalar.at(**point).to_fraction())]
assert numbers
print(hash(tuple(numbers)) % 2**50)
"""
_FEWEST, _MOST = 5, 60  # pairs of runs
_CLEAR, _PATIENCE = 1.3, 60  # more than the fewest run while the ratio is nearer to 1 than this, for so many seconds


class Timed(NamedTuple):
    """`after` has the seconds of each later statement, behind any number that it printed."""

    work: float
    mib: float
    after: list[float]


def timed(algebra: str, work: str, *after: str, repeat: int = 3, python: str = sys.executable) -> Timed:
    """The best of a few cold runs."""
    found = []
    for _ in range(repeat):
        script = _SCRIPT.format(algebra=algebra, work=work, after=after)
        run = measure([python, "script"], seconds=900, files={"script": script})
        if run.status:
            raise SystemExit(f"{work} failed: {run.errors}")
        seconds, mib, *rest = map(float, run.output.split())
        found.append(Timed(seconds, mib, rest))
    return min(found)


def with_q_fixed(rules: str, n: int | str | None, work: str, scalars: str) -> str:
    """Cells for the work with q symbolic, at q = 1/2, and their ratio. The `scalars` of both results must agree.

    The two take turns, and the ratio is the median over those pairs, so that a drift in the machine's speed cancels.
    """
    algebras = [f"{rules!r}, {n!r}, {q!r}" for q in (None, "1/2")]
    deadline = time.monotonic() + _PATIENCE
    pairs = [[timed(algebra, work, _DIGEST.format(scalars=scalars), repeat=1) for algebra in algebras]]
    if len({run.after[0] for run in pairs[0]}) > 1:
        raise SystemExit(f"{work} at q = 1/2 is not the symbolic result there")
    while True:
        ratio = median(symbolic.work / fixed.work for symbolic, fixed in pairs)
        is_close = 1 / _CLEAR < ratio < _CLEAR and time.monotonic() < deadline
        if len(pairs) >= (_MOST if is_close else _FEWEST):
            break
        pairs.append([timed(algebra, work, repeat=1) for algebra in algebras])
    cells = [f"{run.work:.3g}, {run.mib:.0f} MiB" for run in map(median_low, zip(*pairs))]
    return " | ".join([*cells, f"{ratio:.2f}"])


def heading(*names: str) -> Iterator[str]:
    yield f"\n| {' | '.join(names)} |"
    yield "|---" * len(names) + "|"
