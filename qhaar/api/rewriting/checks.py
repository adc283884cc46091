"""The check of an algebra's rules and of its declared structure."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ...output import structure
from ...output.style import Style
from ...rewrite.groebner.confluence import RulesError, Verdict
from ...solver.hopf.axioms import audit
from ..values.exports import Exportable, choice
from ..values.presented import Presented


@dataclass
class Report(Verdict, Exportable):
    """It is true if all holds. `proved` names the maps that respect the relations and their axioms."""

    algebra: str = ""
    engine: str | None = None
    proved: Sequence[str] = ()
    notes: Sequence[str] = ()

    def _pieces(self, style: Style) -> Iterable[str]:
        as_json = choice("the format of a check", style.format, ("text", "json")) == "json"
        return structure.verdict(self, self.algebra, self.engine, self.proved, self.notes, as_json=as_json)


def check(algebra: Presented) -> Report:
    presentation = algebra._presentation
    report = Report(**vars(presentation.verdict()), algebra=presentation.name)
    if not report and algebra._structure.images.claimed() and all(f.kind == "confluence" for f in report.failures):
        with suppress(RulesError):  # relations are completed for the sake of the structure, but rules are not
            _ = presentation.system
            report.proved, notes, failures = audit(algebra._structure)
            report.notes, report.failures = notes, failures + report.failures
    elif report:
        report.engine = presentation.system.engines.name
        report.proved, notes, report.failures = audit(algebra._structure)
        queries = ["this checks the rules; 'qhaar run' evaluates the file's queries"]
        report.notes = notes + queries * any(line.query for line in presentation.root.lines)
    return report
