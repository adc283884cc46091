"""A sample of the commands of every other part, by this qhaar and by another one in turns."""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Iterator
from statistics import geometric_mean

from . import commands, completion, groups, haar, harmonic, products, reading, rewriting
from .measure import Command, Run, measure, qhaar
from .tables import Options, heading, row

_CAP = 30  # the seconds of one run
_PATIENCE = 6  # the seconds after which a command gets no more than its fewest turns
_START = 0.1  # the seconds that the start may take longer
_SLOWER, _NOISE = 1.1, 0.05  # a command is clearly slower if it loses by this factor, and by these seconds


def _in_turns(command: Command, other: str, fewest: int, most: int) -> list[Run]:
    """Return the fastest run of this qhaar and that of the other. They alternate, and so does which goes first."""
    sides = [command, command._replace(arguments=[other, *command.arguments[1:]])]
    runs: list[list[Run]] = [[], []]
    deadline = time.monotonic() + _PATIENCE
    for turn in range(most):
        for side in (1, 0) if turn % 2 else (0, 1):
            runs[side].append(measure(sides[side], _CAP))
        if any(side[-1].status != command.status for side in runs):
            return [side[-1] for side in runs]
        if turn + 1 >= fewest and time.monotonic() > deadline:
            break
    return [min(side) for side in runs]


def _fault(command: Command, own: Run, theirs: Run) -> str:
    """Say why two runs cannot be compared, or return an empty text if they can."""
    for who, run in ("this qhaar", own), ("the other qhaar", theirs):
        if run.status != command.status:
            return f"{who} {'passes the cap' if run.capped else f'ends with status {run.status}'}"
    is_same = own.output == theirs.output or command.read(own.output) == command.read(theirs.output)
    return "" if is_same else "the answers differ"


def release(options: Options) -> Iterator[str]:
    """Compare the times beyond the start, and end with status 1 if a command fails, differs or is clearly slower."""
    if not (found := shutil.which(options.against or "")):
        raise SystemExit(f"{options.against} is no program; --against takes the path of a Python")
    other = os.path.abspath(found)  # a resolved link would lead out of its virtual environment
    modules = completion, products, rewriting, haar, groups, harmonic, reading, commands
    cases = {f"{m.__name__.rpartition('.')[2]}: {name}": case for m in modules for name, case in m.samples().items()}
    if not (chosen := options.chosen(cases)):
        raise SystemExit("\n".join(["--only matches none of these:", *cases]))
    bare = qhaar("normalize x --rules weyl")
    start, their_start = _in_turns(bare, other, 15, 15)
    if fault := _fault(bare, start, their_start):
        raise SystemExit(f"at the start, {fault}: {start.errors}{their_start.errors}")
    yield heading("command", "this qhaar", "the other", "ratio beyond the start", "remark")
    yield row("the start: `normalize x --rules weyl`", f"{start.cpu:.3f}", f"{their_start.cpu:.3f}", "-", "")
    ratios, faults = [], ["the start: slower"] * (start.cpu > their_start.cpu + _START)
    for name, command in chosen:
        own, theirs = _in_turns(command, other, 3, 7)
        now, before = own.cpu - start.cpu, theirs.cpu - their_start.cpu
        fault, ratio = _fault(command, own, theirs), "-"
        if own.status == theirs.status == command.status and min(now, before) > _NOISE:
            ratios.append(before / now)
            ratio = f"{ratios[-1]:.2f}"
        is_slower = own.status == theirs.status and now > max(_SLOWER * before, before + _NOISE)
        remarks = [fault] * bool(fault) + ["slower"] * is_slower
        faults += [f"{name}: {remark}" for remark in remarks]
        remarks += ["same answer, other text"] * (not fault and own.output != theirs.output)
        yield row(name, own, theirs, ratio, "; ".join(remarks))
    if ratios:
        yield f"\nThe ratios have the geometric mean **{geometric_mean(ratios):.2f}**. The least is {min(ratios):.2f}."
    if faults:
        raise SystemExit("\n- ".join(["\nThese commands need a look:", *faults]))
    yield "\nAll answers agree, and no command is clearly slower."
