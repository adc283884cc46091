"""Rewriting over Q(q) beside the peers, and beside itself at q = 1/2."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

from .checksum import POINT, PRIME, checksum
from .measure import Command, Run, agreeing, fastest, qhaar, timed
from .peers import form, python, singular
from .tables import Options, Ratios, heading, row
from .works import WORKS, Work

PEERS = {"Singular": singular.commands, "FORM": form.commands, "Sage": python.sage, "SymPy": python.sympy}
HALF = POINT | {"q": pow(2, -1, PRIME)}


def _ours(work: Work, options: str = "", point: Mapping[str, int] = POINT) -> Command:
    def read(output: str) -> int:
        return checksum("+".join(re.findall(r"(?m)^  = (.*)", output)) or output, work.letters(), point)

    options += f" -n {work.n}" if work.n else ""
    if len(work.texts) == 1:
        return qhaar(f'normalize "{work.texts[0]}" --rules {work.rules} {options}', read=read)
    lines = [f"use {work.rules}", *(f"normalize {text}" for text in work.texts)]
    return qhaar(f"run words.rules {options}", {"words.rules": "\n".join(lines)}, read)


def _compare(work: Work, peers: Sequence[str], cap: float) -> tuple[Run, dict[str, tuple[Run, str]]]:
    """Return the run of qhaar, and the best way of each peer that runs. One that is clearly behind is stopped."""
    ours = _ours(work)
    own, found = timed(ours), {}
    answer = ours.read(own.output)
    for peer in peers:
        if best := fastest(PEERS[peer](work), answer, cap):
            found[peer] = best[0], f"{peer}, {best[1]}"
            cap = min(cap, 1.2 * best[0].wall + 2)
    return own, found


def beside_peers(options: Options) -> Iterator[str]:
    works, cap = options.chosen(WORKS), options.cap or 40
    counts = []
    for peer in PEERS:  # each alone, so that a faster one does not stop it
        trivial = [_compare(make(2), [peer], min(cap, 5))[1] for _, (make, _, _) in works]
        counts.append(f"{peer} on {sum(not run.capped for found in trivial for run, _ in found.values())}")
    yield f"\nOf {len(works)} works at m = 2, these agree with qhaar: {', '.join(counts)}."
    for size, peers in ("small", list(PEERS)), ("large", ["Singular", "FORM"]):
        yield heading("work", f"{size} m", "qhaar", *peers, "fastest peer", "ratio")
        ratios = Ratios()
        for name, (make, small, large) in works:
            m = small if size == "small" else large
            own, found = _compare(make(m), peers, cap)
            best = min(found.values(), key=lambda pair: (pair[0].capped, pair[0].cpu), default=None)
            runs = (found[peer][0] if peer in found else "-" for peer in peers)
            yield row(f"`{name}`", m, own, *runs, *ratios.cells(own, best)[1:])
        yield from ratios.summary()


def scaling(options: Options) -> Iterator[str]:
    """Plot time against m. Each program goes on until it takes a third of the cap."""
    from matplotlib.figure import Figure

    cap, name = options.cap or 15, "(kea)^m"
    times: dict[str, dict[int, float]] = {program: {} for program in ("Sage", "FORM", "Singular", "qhaar")}
    running = set(times)
    for m in range(4, 41, 2):
        work = WORKS[name][0](m)
        ours = _ours(work)
        own = timed(ours)
        answer = ours.read(own.output) if running - {"qhaar"} else None
        for program in sorted(running):
            best = (own, "") if program == "qhaar" else fastest(PEERS[program](work), answer, cap)
            if best and not best[0].capped:
                times[program][m] = best[0].cpu
            if times[program].get(m, cap) > cap / 3:
                running.remove(program)
        if not running:
            break
    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.subplots()
    for program, points in times.items():
        axes.semilogy(list(points), list(points.values()), "o-", label=program + " (missing)" * (not points))
    axes.set(xlabel="m", ylabel="CPU seconds of the whole command", title=f"{name} in mq, symbolic in q")
    axes.grid(alpha=0.3)
    axes.legend()
    assert options.plot
    figure.savefig(options.plot, metadata={"Date": None} if options.plot.suffix == ".svg" else None)
    yield f"\n![CPU time against m for {name}]({options.plot.name})"


def at_fixed_q(options: Options) -> Iterator[str]:
    yield heading("work", "m", "symbolic", "q = 1/2", "ratio")
    for name, (make, *sizes) in options.chosen(WORKS):
        for m, work in zip(sizes, map(make, sizes)):
            if work.rules not in ("weyl", "sl2"):
                symbolic, fixed = agreeing(_ours(work, "", HALF), _ours(work, "--q 1/2"))
                yield row(f"`{name}`", m, symbolic, fixed, f"{symbolic.cpu / fixed.cpu:.2f}")


def samples() -> dict[str, Command]:
    sizes = {"(kea)^m": 13, "(aek)^m in slq": 11, "200 words of length m": 20, "(d + x)^m": 250, "(E + F)^m": 26}
    found = {f"`{name}`, m = {m}": _ours(WORKS[name][0](m)) for name, m in sizes.items()}
    return found | {"`(kea)^m` at q = 1/2, m = 16": _ours(WORKS["(kea)^m"][0](16), "--q 1/2")}
