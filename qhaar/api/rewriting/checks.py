"""The check of an algebra's rules and of its declared structure."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ...grammar.errors import QhaarError
from ...output.documents.algebras import CheckDocument
from ...rewrite.conditions import ALWAYS, Conditions
from ...rewrite.groebner.confluence import RulesError, Verdict
from ...rewrite.presented.algebra import PresentedAlgebra
from ...solver.hopf.axioms import audit
from ...solver.hopf.structure import Structure
from ..values.exports import Exportable
from ..values.presented import AlgebraBase


@dataclass
class Report(Verdict, Exportable):
    """The outcome of a check, which is true if everything is proved.

    `proved` names the maps that respect the relations and their axioms. `undecided` names those that are neither
    proved nor refuted, each with the reason.
    """

    algebra: str = ""
    engine: str | None = None
    proved: Sequence[str] = ()
    notes: Sequence[str] = ()
    _undecided: Sequence[tuple[str, str]] = ()
    _given: Conditions = ALWAYS
    _scope: str = ""

    @property
    def undecided(self) -> Mapping[str, str]:
        return dict(self._undecided)

    @property
    def holds(self) -> bool | None:
        """The verdict, which is False if anything is refuted, else None if anything is undecided, else True."""
        return False if self.failures else None if self._undecided else True

    def __bool__(self) -> bool:
        return bool(self.holds)

    def _document(self) -> CheckDocument:
        return CheckDocument(self, self.algebra, self.engine, self.proved, self.undecided, self.notes, self._scope)


def _for_every_size(presentation: PresentedAlgebra) -> Report:
    from ...solver.indexed.confluence import check_every_size, star_failures  # which is slow to load

    verdict, proof = presentation.cached(check_every_size)
    report = Report(**vars(verdict), algebra=presentation.name, _given=presentation.conditions)
    report._scope = "for every n" if presentation.symbolic else "for all indices"
    claimed = presentation.cached(Structure).images.claimed()
    if proof and "star" in claimed and (failures := star_failures(presentation)) is not None:
        claimed.remove("star")
        report.failures, report.proved = failures, ["star"] * (not failures)
    report.notes = [proof] if proof else []
    report.notes += [f"these are not checked for all indices: {', '.join(claimed)}"] * bool(claimed)
    if verdict and not proof:
        cause = (
            "the rules do not just compare their indices, nor are they those of a Lie algebra, and no failure was found"
        )
        report._undecided = [("confluence", str(QhaarError(cause, fix="check them at a given n")))]
    return report


def check(algebra: AlgebraBase) -> Report:
    """Check the rules of an algebra as they are written, and then the structure that its files declare."""
    presentation = algebra._presentation
    if presentation.symbolic or presentation.names.endless:
        return _for_every_size(presentation)
    report = Report(**vars(presentation.verdict()), algebra=presentation.name, _given=presentation.conditions)
    lacks_only_confluence = all(failure.kind == "confluence" for failure in report.failures)
    if not report and not (algebra._structure.images.claimed() and lacks_only_confluence):
        return report
    # Relations are completed for the sake of the structure, but rules are not.
    with suppress(*[RulesError] * (not report)):
        engine, audited = presentation.system.engine_name, audit(algebra._structure)
        queries = ["this checks the rules; 'qhaar run' evaluates the file's queries"]
        report.engine = engine if report else None
        report.notes = audited.notes + queries * (bool(report) and any(line.query for line in presentation.root.lines))
        report.proved, report.failures = audited.proved, audited.failures + report.failures
        report._undecided, report._given = [*audited.undecided.items()], algebra._conditions_of()
    return report
