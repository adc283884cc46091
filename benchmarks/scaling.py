"""A plot of time against m."""

from __future__ import annotations

from pathlib import Path

from .peers import form, ours, sage, singular
from .rewriting import Timing, time_script
from .works import WORKS

_WORK = "(kea)^m"


def plot(path: Path, cap: float) -> None:
    """Each program goes on until its best way passes the cap, and drops the ways that fall far behind."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.subplots()
    for program in (sage, form, singular, ours):
        points: dict[int, float] = {}
        ways = set(program.scripts(WORKS[_WORK][0](2)))
        for m in range(4, 41, 2):
            scripts = program.scripts(WORKS[_WORK][0](m))
            timings = [time_script(program, way, scripts[way], cap) for way in sorted(ways)]
            done = [timing for timing in timings if isinstance(timing, Timing) and timing.value is not None]
            if not done:
                break
            points[m] = min(done).work
            ways = {timing.way for timing in done if timing.work < 1.5 * points[m] + 0.1}
            if points[m] > cap / 3:
                break
        axes.semilogy(list(points), list(points.values()), "o-", label=program.NAME + " (missing)" * (not points))
    axes.set(xlabel="m", ylabel="CPU seconds", title=f"The normal form of {_WORK} in mq, symbolic in q")
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)
