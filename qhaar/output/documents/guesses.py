"""A guess in each format, with the evidence for it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ...grammar.errors import shorten
from ...rewrite.fields.field import Field
from ...solver.guess.recurrences import Recurrence
from ...solver.guess.samples import Point
from ...solver.guess.search import TRIED, Finding
from ...solver.guess.spelling import Speller, Words
from ...solver.guess.terms import ClosedForm
from ..document import Block, Cells, Context, Document, Lines, heading
from ..notations.latex import Latex
from ..notations.mathematica import Mathematica
from ..notations.sage import Sage
from ..notations.script import Script
from ..notations.text import Program, Text
from ..printer import Printer, Record

WORDS: dict[type[Text], Words] = {
    Text: Words(),
    Latex: Words(
        power="{}^{{{}}}",
        grouped_power="{}^{{{}}}",
        factorial="{1}!",
        q_factorial="[{}]!",
        binomial=r"\binom{{{}}}{{{}}}",
        q_binomial=r"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{}}}{{{}}}",
        pochhammer="({}; {})_{{{}}}",
        rising="({start})_{{{length}}}",
        delta=r"\delta_{{{},{}}}",
        residue=r"{} \bmod {}",
        quotient=r"\lfloor {}/{} \rfloor",
        multiple="",
        before_number=r"\cdot ",
        value="{}({})",
    ),
    Mathematica: Words(
        q_integer="QBinomial[{}, 1, q^2]",
        factorial="Factorial[{0}]",
        q_factorial="QFactorial[{}, q^2]",
        binomial="Binomial[{}, {}]",
        q_binomial="QBinomial[{}, {}, q^2]",
        pochhammer="QPochhammer[{}, {}, {}]",
        rising="Pochhammer[{start}, {length}]",
        delta="KroneckerDelta[{}, {}]",
        residue="Mod[{}, {}]",
        quotient="Floor[{}/{}]",
        multiple="",
        before_number="",
    ),
    Sage: Words(
        q_integer="q_int({}, q^2)",
        q_factorial="q_factorial({}, q^2)",
        q_binomial="q_binomial({}, {}, q^2)",
        pochhammer="q_pochhammer({2}, {0}, {1})",
        rising="rising_factorial({start}, {length})",
        delta="Integer({} == {})",
        quotient="({}//{})",
        before_number="",
        value="{}({})",
    ),
}
_SAGE_IMPORTS = """\
from sage.arith.misc import binomial, factorial, rising_factorial
from sage.combinat.q_analogues import q_binomial, q_factorial, q_pochhammer
"""


def point_text(variables: Sequence[str], point: Point) -> str:
    """Return the values of the variables at a point, as in "m = 1, k = 2"."""
    return heading(dict(zip(variables, point)))


@dataclass
class GuessDocument(Document):
    """A guess with its evidence.

    `taken` are the names that the algebra uses. `remarks` say what the guess rests on, and `provisos` restrict it.
    """

    finding: Finding
    field: Field
    variables: Sequence[str]
    taken: Collection[str]
    remarks: Sequence[str]
    provisos: Sequence[str]

    def __post_init__(self) -> None:
        self.context, self._text = Context(self.field), Text(self.field)

    def _speller(self, notation: Text) -> Speller:
        words = next(WORDS[kind] for kind in type(notation).__mro__ if kind in WORDS)
        return Speller(notation, words, self.variables, self.taken if type(notation) is Text else ())

    @property
    def name(self) -> str:
        """The name by which a recurrence refers to the expression."""
        return self._speller(self._text).unused("fyzw")

    def _spelt(self, notation: Text) -> str | None:
        speller = self._speller(notation)
        if isinstance(found := self.finding.found, Recurrence):
            return f"{speller.recurrence(found, self.name)} {'=' if speller.words is WORDS[Latex] else '=='} 0"
        return None if found is None else speller.closed_form(found)

    def formula(self) -> str | None:
        return self._spelt(self._text) if isinstance(self.finding.found, ClosedForm) else None

    def recurrence(self) -> str | None:
        return self._spelt(self._text) if isinstance(self.finding.found, Recurrence) else None

    @property
    def bounds(self) -> list[str]:
        """The inequalities in the variables under which the guess holds."""
        found, bounds = self.finding.found, [f"{m} >= {least}" for m, least in zip(self.variables, self.finding.start)]
        if isinstance(found, ClosedForm):
            bounds += [" >= ".join(self._speller(self._text).within(found).sides_of(form)) for form in found.conditions]
        return bounds

    def _points(self, points: Sequence[Point]) -> str:
        if len(self.variables) > 1:
            low, high = min(map(sum, points)), max(map(sum, points))
            total = " + ".join(self.variables)
            return f"{len(points)} points with {total} = {low}" + f"..{high}" * (high > low)
        entries = sorted(entry for (entry,) in points)
        cuts = [0, *(place for place, (a, b) in enumerate(pairwise(entries), 1) if b > a + 1), len(entries)]
        runs = (str(entries[a]) + f"..{entries[b - 1]}" * (b > a + 1) for a, b in pairwise(cuts))
        return f"{self.variables[0]} = {', '.join(runs)}"

    @property
    def evidence(self) -> str:
        """A text that says where the guess was fitted and tested, or what was tried if nothing fits."""
        finding = self.finding
        if finding.found is None:
            lines = [f"Nothing fits the values at {self._points(finding.fitted)}. Tried:", *(f"- {t}" for t in TRIED)]
            if finding.refusal is not None:
                point, error = finding.refusal
                reason = (
                    f"{error.message} (--limit raises it)" if error else "too large for the time (--seconds gives more)"
                )
                lines.append(f"The case {point_text(self.variables, point)} was left out: {shorten(reason, 200)}.")
        else:
            kind = "A guess" if isinstance(finding.found, ClosedForm) else "No closed form fits. A guessed recurrence"
            lines = [
                f"{kind} for {', '.join([*self.bounds, *self.provisos])}, not a proof.",
                f"Fitted on {self._points(finding.fitted)}; then tested on {self._points(finding.tested)}.",
            ]
        return "\n".join([*lines, *self.remarks])

    def record(self, printer: Printer[Text]) -> Record:
        finding = self.finding
        record: Record = {"formula": self.formula(), "recurrence": self.recurrence()}
        record |= {"guess": True, "variables": self.variables, "fitted": finding.fitted, "tested": finding.tested}
        if finding.found is None:
            return record | {"tried": TRIED, "evidence": self.evidence}
        record["from"] = dict(zip(self.variables, finding.start))
        record["conditions"] = [*self.bounds, *self.conditions.texts()]
        record["provisos"] = self.provisos
        return record | {"latex": self._spelt(Latex(self.field)), "evidence": self.evidence}

    def lines(self, printer: Printer[Text]) -> Lines:
        text = self._spelt(printer.notation)
        return [Block("formula", text or "")] * bool(text) + [Block("remark", self.evidence)]

    def cells(self, printer: Printer[Text]) -> Cells:
        text = self.formula() or self.recurrence()
        return ["guess", "conditions"], [[text, ", ".join([*self.bounds, *self.provisos])]] if text else []

    def definitions(self, printer: Printer[Program]) -> Iterable[str]:
        return [_SAGE_IMPORTS] if isinstance(printer.notation, Script) else []

    def code(self, printer: Printer[Program]) -> Iterable[str]:
        text = self._spelt(printer.notation) or ""
        names = [self.name] * (self.formula() is None) + [*map(printer.notation.name, self.variables)]
        return [f"lambda {', '.join(names)}: {text}" if isinstance(printer.notation, Script) else text]
