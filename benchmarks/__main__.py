"""Runs the benchmarks, and prints their tables as Markdown."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from pathlib import Path

from . import commands, completion, definition, groups, haar, harmonic, loading, pasted, products, rewriting, scaling
from .works import WORKS

PARTS: dict[str, Callable[[argparse.Namespace], Iterator[str]]] = {
    "rewriting": lambda given: rewriting.report(given.work or list(WORKS), given.size or ["small", "large"], given.cap),
    "fixed": lambda _: rewriting.at_fixed_q(),
    "fields": lambda _: products.over_fields(),
    "words": lambda _: products.under_any_rules(),
    "completion": lambda given: completion.completion(given.corpus),
    "loading": lambda _: loading.loading(),
    "pasted": lambda given: pasted.pasted(given.paper),
    "haar": lambda _: haar.haar(),
    "paper": lambda _: haar.paper(),
    "definition": lambda _: definition.definition(),
    "groups": lambda _: groups.groups(),
    "harmonic": lambda _: harmonic.harmonic(),
    "waiting": lambda given: commands.waiting(given.earlier),
    "batch": lambda _: commands.batch(),
    "limits": lambda _: commands.limits(),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; all by default")
    parser.add_argument("--work", action="append", choices=list(WORKS), help="only this rewriting work")
    parser.add_argument("--size", action="append", choices=["small", "large"], help="only this size of those works")
    parser.add_argument("--cap", type=float, default=40, help="the seconds that a peer may take on one (default 40)")
    parser.add_argument("--earlier", metavar="PYTHON", help="a Python with an earlier qhaar, for the part 'waiting'")
    parser.add_argument("--corpus", type=Path, metavar="FILE", help="problems of SymbolicData, for 'completion'")
    parser.add_argument("--paper", type=Path, metavar="FILE", help="the LaTeX source of Lu's paper, for 'pasted'")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw time against m, and run only the parts named")
    given = parser.parse_args()
    if unknown := set(given.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    for part in given.parts or ([] if given.plot else PARTS):
        for line in PARTS[part](given):
            print(line, flush=True)
    if given.plot:
        scaling.plot(given.plot, given.cap)


if __name__ == "__main__":
    main()
