"""The options that every part gets, and the Markdown in which it reports."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import TypeVar

from .measure import Run

Case = TypeVar("Case")


@dataclass(frozen=True)
class Options:
    """The options of the command line, which `python -m benchmarks --help` explains."""

    only: list[str]
    cap: float | None
    against: str | None
    corpus: Path | None
    paper: Path | None
    plot: Path | None

    def chosen(self, cases: Mapping[str, Case]) -> list[tuple[str, Case]]:
        """Return the cases that `--only` selects, with their names."""
        return [(name, case) for name, case in cases.items() if any(text in name for text in self.only or [""])]


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def heading(*names: str) -> str:
    return f"\n{row(*names)}\n{'|---' * len(names)}|"


class Ratios(list[float]):
    """The ratios of a peer's time to qhaar's in one table."""

    def cells(self, own: Run, best: tuple[Run, str] | None) -> tuple[object, str, str]:
        """Note one ratio, and return the cells for the peer's run, for its way and for the ratio."""
        if best is None:
            return "-", "-", "-"
        run, way = best
        self.append(run.cpu / own.cpu)
        return (run, "-", f"> {self[-1]:.1f}") if run.capped else (run, way, f"{self[-1]:.1f}")

    def summary(self) -> Iterator[str]:
        if self:
            yield f"\nThe ratios have the geometric mean **{geometric_mean(self):.1f}**. The least is {min(self):.1f}."
