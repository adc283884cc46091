"""Runs the benchmarks, and prints their tables as Markdown."""

from __future__ import annotations

import argparse
from pathlib import Path

from . import haar, rewriting, scaling, targets
from .works import WORKS

PARTS = {
    "fixed": rewriting.at_fixed_q,
    "start": targets.start,
    "haar": haar.haar,
    "paper": haar.paper,
    "batch": targets.batch,
    "limits": targets.limits,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"rewriting, {', '.join(PARTS)}; all by default")
    parser.add_argument("--work", action="append", choices=list(WORKS), help="only this rewriting work")
    parser.add_argument("--size", choices=["small", "large"], help="only this size of the rewriting works")
    parser.add_argument("--cap", type=float, default=40, help="the seconds that a peer may take (default 40)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw time against m, and run only the parts named")
    options = parser.parse_args()
    if unknown := set(options.parts) - {"rewriting", *PARTS}:
        parser.error(f"there is no part {min(unknown)}")
    for part in options.parts or ([] if options.plot else ["rewriting", *PARTS]):
        sizes = [options.size] if options.size else ["small", "large"]
        lines = (
            rewriting.report(options.work or list(WORKS), sizes, options.cap) if part == "rewriting" else PARTS[part]()
        )
        for line in lines:
            print(line, flush=True)
    if options.plot:
        scaling.plot(options.plot, options.cap)


if __name__ == "__main__":
    main()
