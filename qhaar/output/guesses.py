"""A guess in each format, with the evidence for it."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from ..grammar.errors import shorten
from ..rewrite.fields.field import Field
from ..solver.guess.recurrences import Recurrence
from ..solver.guess.samples import Point
from ..solver.guess.search import TRIED, Finding
from ..solver.guess.spelling import Speller, Words
from ..solver.guess.terms import ClosedForm
from . import latex
from .notations import NOTATIONS
from .results import FORMAT, csv_lines
from .style import Printer, Style

WORDS = {
    "text": Words(),
    "latex": Words(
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
    "mathematica": Words(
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
    "sage": Words(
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


class Report:
    """`taken` are the names of the algebra. `remarks` say what the guess rests on, and `provisos` where it ends."""

    def __init__(
        self,
        finding: Finding,
        field: Field,
        variables: Sequence[str],
        taken: Collection[str],
        remarks: Sequence[str],
        provisos: Sequence[str] = (),
    ) -> None:
        self.finding, self.variables = finding, variables
        self._field, self._taken, self._remarks, self.provisos = field, taken, remarks, provisos

    def _speller(self, format: str) -> Speller:
        return Speller(
            NOTATIONS[format](self._field), WORDS[format], self.variables, self._taken if format == "text" else ()
        )

    @property
    def name(self) -> str:
        """Of the expression, in a recurrence."""
        return self._speller("text").unused("fyzw")

    def _spelt(self, speller: Speller) -> str | None:
        if isinstance(found := self.finding.found, Recurrence):
            return f"{speller.recurrence(found, self.name)} {'=' if speller.words is WORDS['latex'] else '=='} 0"
        return None if found is None else speller.closed_form(found)

    def formula(self) -> str | None:
        return self._spelt(self._speller("text")) if isinstance(self.finding.found, ClosedForm) else None

    def recurrence(self) -> str | None:
        return self._spelt(self._speller("text")) if isinstance(self.finding.found, Recurrence) else None

    @property
    def conditions(self) -> list[str]:
        """Where it holds."""
        found, bounds = self.finding.found, [f"{m} >= {least}" for m, least in zip(self.variables, self.finding.start)]
        if isinstance(found, ClosedForm):
            bounds += [" >= ".join(self._speller("text").within(found).sides_of(form)) for form in found.conditions]
        return bounds

    def _point(self, point: Point) -> str:
        return ", ".join(f"{name} = {entry}" for name, entry in zip(self.variables, point))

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
        finding = self.finding
        if finding.found is None:
            lines = [f"Nothing fits the values at {self._points(finding.fitted)}. Tried:", *(f"- {t}" for t in TRIED)]
            if finding.refusal is not None:
                point, error = finding.refusal
                reason = (
                    f"{error.message} (--limit raises it)" if error else "too large for the time (--seconds gives more)"
                )
                lines.append(f"The case {self._point(point)} was left out: {shorten(reason, 200)}.")
        else:
            kind = "A guess" if isinstance(finding.found, ClosedForm) else "No closed form fits. A guessed recurrence"
            lines = [
                f"{kind} for {', '.join([*self.conditions, *self.provisos])}, not a proof.",
                f"Fitted on {self._points(finding.fitted)}; then tested on {self._points(finding.tested)}.",
            ]
        return "\n".join([*lines, *self._remarks])

    def _record(self) -> dict[str, object]:
        finding = self.finding
        record: dict[str, object] = {"format": FORMAT, "formula": self.formula(), "recurrence": self.recurrence()}
        record |= {"guess": True, "variables": self.variables, "fitted": finding.fitted, "tested": finding.tested}
        if finding.found is None:
            return record | {"tried": TRIED, "evidence": self.evidence}
        record |= {"from": dict(zip(self.variables, finding.start)), "conditions": self.conditions}
        record["provisos"] = self.provisos
        return record | {"latex": self._spelt(self._speller("latex")), "evidence": self.evidence}

    def pieces(self, style: Style) -> Iterator[str]:
        format = style.format
        text = self._spelt(self._speller(format if format in WORDS else "text"))
        if format == "json":
            yield json.dumps(self._record()) + "\n"
        elif format == "text":
            yield "".join(f"{line}\n" for line in (text, self.evidence) if line)
        elif format == "csv":
            yield from csv_lines(
                ("guess", "conditions"), [(text, ", ".join([*self.conditions, *self.provisos]))] if text else []
            )
        elif text and format == "latex":
            yield from latex.document([latex.display(text)]) if style.standalone else [latex.inline(text) + "\n"]
        elif text and style.standalone:
            printer = Printer(style, self._field)
            speller = Speller(printer.notation, WORDS[format], self.variables)
            names = [self.name] * (self.formula() is None) + [*map(printer.notation.name, self.variables)]
            yield from printer.script([f"lambda {', '.join(names)}: {self._spelt(speller)}\n"], [_SAGE_IMPORTS])
        elif text:
            yield text + "\n"
