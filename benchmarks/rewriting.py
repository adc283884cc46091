"""Rewriting beside the peers: the same work, in the same run, with the answers compared."""

from __future__ import annotations

import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from statistics import geometric_mean
from types import ModuleType
from typing import NamedTuple

from .library import heading, with_q_fixed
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


Results = dict[tuple[str, str], Timing | str]  # by peer and way


def compare(work: Work, cap: float, smaller: Results | None = None) -> tuple[Timing, Results]:
    """Ours, and each way of each peer. A way is stopped once it is clearly behind the best so far.

    One that did not finish the `smaller` size, or took five times as long there as its peer's best way, is left out.
    """
    own = time_script(ours, *next(iter(ours.scripts(work).items())), 600)
    if isinstance(own, str) or own.value is None:
        raise SystemExit(f"qhaar did not finish {work.texts[0]}")
    found: Results = {}
    for peer in PEERS:
        earlier = _finished(smaller or {}, peer.NAME)
        for way, script in peer.scripts(work).items():
            if smaller and not any(t.way == way and t.work < 5 * min(earlier).work for t in earlier):
                before = smaller[peer.NAME, way]
                found[peer.NAME, way] = before if isinstance(before, str) else "not run"
                continue
            timing = found[peer.NAME, way] = time_script(peer, way, script, cap)
            if isinstance(timing, Timing) and timing.value is not None:
                if timing.value != own.value:
                    raise SystemExit(f"{peer.NAME}, {way}, disagrees with qhaar on {work.texts[0]}")
                cap = min(cap, 1.2 * timing.total + 2)
    return own, found


def _finished(results: Results, peer: str) -> list[Timing]:
    return [t for (name, _), t in results.items() if name == peer and isinstance(t, Timing) and t.value is not None]


def _best(results: Results, peer: str) -> Timing | str:
    own = [result for (name, _), result in results.items() if name == peer]
    timings = _finished(results, peer) or [result for result in own if isinstance(result, Timing)]
    return min(timings) if timings else own[0] if own else "-"


def report(names: Sequence[str], sizes: Sequence[str], cap: float) -> Iterator[str]:
    sys.set_int_max_str_digits(0)
    trivial = [compare(WORKS[name][0](2), cap)[1] for name in names]
    counts = (f"{peer.NAME} {sum(bool(_finished(found, peer.NAME)) for found in trivial)}" for peer in PEERS)
    yield f"\nWorks on which the answers agree at m = 2: {', '.join(counts)}."
    smaller: dict[str, Results] = {}
    for size in sizes:
        yield f"\n{size.capitalize()} sizes. CPU seconds of the work (with the program's start), and peak memory."
        yield from heading("work", "m", "qhaar", *(peer.NAME for peer in PEERS), "fastest peer", "ratio")
        ratios = []
        for name in names:
            make, small, large = WORKS[name]
            m = small if size == "small" else large
            own, smaller[name] = compare(make(m), cap, smaller.get(name))
            bests = {peer.NAME: _best(smaller[name], peer.NAME) for peer in PEERS}
            ran = [(timing, peer) for peer, timing in bests.items() if isinstance(timing, Timing)]
            verdict = "none | "
            if ran:
                finished = [pair for pair in ran if pair[0].value is not None]
                best, peer = min(finished or ran)
                ratios.append((best.work / own.work, min(t.total for t, _ in finished or ran) / own.total))
                verdict = f"{peer}, {best.way} | {'' if finished else '> '}{ratios[-1][0]:.1f} ({ratios[-1][1]:.1f})"
            yield f"| `{name}` | {m} | {own} | {' | '.join(map(str, bests.values()))} | {verdict} |"
        if ratios:
            means, least = ([f(column) for column in zip(*ratios)] for f in (geometric_mean, min))
            yield f"\nGeometric mean {means[0]:.1f} ({means[1]:.1f}); least {least[0]:.1f} ({least[1]:.1f})."


def at_fixed_q() -> Iterator[str]:
    """The works that have a q, beside themselves with q symbolic."""
    yield from heading("work", "m", "symbolic", "q = 1/2", "ratio")
    for name, (make, *sizes) in WORKS.items():
        for m, work in zip(sizes, map(make, sizes)):
            if work.rules not in ("weyl", "sl2"):
                call = f"[x for x in map(A, {work.texts!r}) if len(x)]"
                both = with_q_fixed(work.rules, work.n, call, "(c for x in result for _, c in x.terms())")
                yield f"| `{name}` | {m} | {both} |"
