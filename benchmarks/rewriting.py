"""Rewriting beside the peers: the same work, in the same run, with the answers compared."""

from __future__ import annotations

import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from statistics import geometric_mean
from types import ModuleType
from typing import NamedTuple

from .measure import measure
from .peers import form, naive, ours, sage, singular
from .works import PRIME, WORKS, Work

PEERS = (singular, form, sage, naive)


class Timing(NamedTuple):
    """`work` leaves out the start of the program, and `total` has it. With no `value`, both are lower bounds."""

    work: float
    total: float
    mib: float
    way: str
    value: int | None

    def __str__(self) -> str:
        return (
            f"> {self.total:.2g}" if self.value is None else f"{self.work:.3g} ({self.total:.3g}), {self.mib:.0f} MiB"
        )


def time_script(program: ModuleType, way: str, script: str, cap: float) -> Timing | str:
    """Or why there is none."""
    if not shutil.which(program.COMMAND[0]):
        return "missing"
    run = measure(program.COMMAND, seconds=cap, files={program.COMMAND[-1]: script})
    if run.timed_out and "TIME" in run.output:  # it was the comparison that needed more time
        run = measure(program.COMMAND, seconds=20 * cap, files={program.COMMAND[-1]: script})
    if "ModuleNotFoundError" in run.errors:
        return "missing"
    times = re.search(r"TIME (\S+) (\S+)", run.output)
    value = re.search(r"VALUE([-+]?\d+)(?:/(-?\d+))?", re.sub(r"\\\n *| ", "", run.output))
    if not times or not value:
        if not run.timed_out:
            print(f"{program.NAME}, {way}, stopped: {(run.errors or run.output)[-200:].strip()}", file=sys.stderr)
            return "failed"
        return Timing(run.cpu, run.cpu, run.mib, way, None)
    number = int(value[1]) * pow(int(value[2] or 1), -1, PRIME) % PRIME
    return Timing(max(float(times[2]) - float(times[1]), 0.001), float(times[2]), run.mib, way, number)


def compare(work: Work, cap: float, peers: Iterable[ModuleType] = PEERS) -> tuple[Timing, dict[str, Timing | str]]:
    """Ours, and each peer's best way. A way is stopped once it is far behind the best peer so far."""
    sys.set_int_max_str_digits(0)
    own = time_script(ours, *next(iter(ours.scripts(work).items())), 600)
    if isinstance(own, str) or own.value is None:
        raise SystemExit(f"qhaar did not finish {work.texts[0]}")
    found: dict[str, Timing | str] = {}
    for peer in peers:
        timings = []
        for way, script in peer.scripts(work).items():
            timings.append(timing := time_script(peer, way, script, cap))
            if isinstance(timing, Timing) and timing.value is not None:
                if timing.value != own.value:
                    raise SystemExit(f"{peer.NAME}, {way}, disagrees with qhaar on {work.texts[0]}")
                cap = min(cap, 2 * timing.total + 5)
        ran = [timing for timing in timings if isinstance(timing, Timing)]
        best = min(ran, key=lambda t: (t.value is None, t.work), default=None)
        found[peer.NAME] = best or (timings[0] if timings else "-")
    return own, found


def report(names: Iterable[str], sizes: Iterable[str], cap: float) -> Iterator[str]:
    for size in sizes:
        yield f"\n{size.capitalize()} sizes. CPU seconds of the work (with the program's start), and peak memory.\n"
        yield f"| work | m | qhaar | {' | '.join(peer.NAME for peer in PEERS)} | fastest peer | ratio |"
        yield "|---" * (len(PEERS) + 5) + "|"
        ratios = []
        for name in names:
            make, small, large = WORKS[name]
            m = small if size == "small" else large
            own, found = compare(make(m), cap)
            ran = [(timing, peer) for peer, timing in found.items() if isinstance(timing, Timing)]
            verdict = "none | "
            if ran:
                finished = [pair for pair in ran if pair[0].value is not None]
                best, peer = min(finished or ran)
                ratios.append((best.work / own.work, min(t.total for t, _ in finished or ran) / own.total))
                verdict = f"{peer}, {best.way} | {'' if finished else '> '}{ratios[-1][0]:.1f} ({ratios[-1][1]:.1f})"
            yield f"| `{name}` | {m} | {own} | {' | '.join(map(str, found.values()))} | {verdict} |"
        if ratios:
            means, least = ([f(column) for column in zip(*ratios)] for f in (geometric_mean, min))
            yield f"\nGeometric mean {means[0]:.1f} ({means[1]:.1f}); least {least[0]:.1f} ({least[1]:.1f})."
