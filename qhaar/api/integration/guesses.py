"""The public class for guessed closed forms, and the search for one from the text of an expression."""

from __future__ import annotations

import re
import warnings
from contextlib import suppress
from dataclasses import replace
from numbers import Real
from operator import ge

from ...grammar import tree
from ...grammar.errors import LimitError, QhaarError
from ...grammar.parser import free_variables, parse_chain
from ...output.document import Document, Postponed
from ...output.documents.guesses import GuessDocument, point_text
from ...output.printer import Style
from ...output.writers import WRITERS, writer_for
from ...rewrite.budget import WORK_PER_SECOND, Budget
from ...rewrite.fields.field import Coefficient, NeedsRoot
from ...rewrite.presented.algebra import PresentedAlgebra
from ...solver.guess import search
from ...solver.guess.samples import NoScalar, Point
from ..rewriting.proofs import prove
from ..values.exports import Exportable, export
from ..values.presented import AlgebraBase

_MOST_ROOTS = 6
_PROOF_WORK = WORK_PER_SECOND // 2
_PROOF_SIZE = 5000  # of rules, loops and terms, since building rules and expanding minors is not counted as work


class Guess(Exportable):
    """A guessed closed form or recurrence, with the evidence for it.

    A guess is true if it has a `formula`, or else a `recurrence`. Both are text that a `check` reads. It holds from
    `start` on, under the `conditions` and `provisos`. `fitted` and `tested` list values of the `variables`.
    It is `proved` if it was shown for all these values. A candidate that fails at a `counterexample` is no guess.
    """

    conditions: tuple[str, ...] = ()  # type: ignore[assignment]
    proved = False
    counterexample: dict[str, int] | None = None

    def __init__(self, report: GuessDocument) -> None:
        finding = report.finding
        self.variables = tuple(report.variables)
        self.formula, self.recurrence = report.formula(), report.recurrence()
        self.proved = report.proved
        self.counterexample = dict(zip(self.variables, report.counterexample or ())) or None
        self.start = dict(zip(self.variables, finding.start))
        self.conditions, self.provisos = (*report.bounds, *report.conditions.texts()), tuple(report.provisos)
        self._given = report.conditions
        self.fitted, self.tested = tuple(finding.fitted), tuple(finding.tested)
        self.evidence = report.evidence
        # Spelt at once, so that it is plain data, which pickles.
        styles = [*map(Style, WRITERS), Style("latex", standalone=True), Style("sage", standalone=True)]
        self._texts = {
            (style.format, style.standalone): "".join(writer_for(style).write(report))
            * (bool(self) or style.format in ("text", "json", "csv"))
            for style in styles
        }

    def __bool__(self) -> bool:
        return self.formula is not None or self.recurrence is not None

    def _document(self) -> Document:
        return Postponed(None, self._texts)

    def to_latex(self) -> str:
        return export(self, "latex")

    def _repr_latex_(self) -> str | None:
        return rf"$\text{{{'proved' if self.proved else 'guess'}: }} {self.to_latex()}$" if self else None


class _Expression:
    """A text as a function of its free variables."""

    def __init__(self, presentation: PresentedAlgebra, text: str) -> None:
        self.presentation, self.scope = presentation, presentation.evaluator().scope
        self.variables = free_variables(text, self.scope.vocabulary, presentation.limits, state=True)
        if not 1 <= len(self.variables) <= search.MOST_VARIABLES:
            message = f"a guess needs 1 to {search.MOST_VARIABLES} free variables, and this has {len(self.variables)}"
            raise QhaarError(message, fix='leave a name without a value, as m in "haar((ceg)^m)"')
        parsed = parse_chain(text, self.scope.vocabulary, presentation.limits, state=True, bound=self.variables)
        if len(parsed.tree.sides) > 1 or parsed.tree.clauses:
            raise QhaarError("a guess takes one expression, with no = and no loop", fix="it chooses the values itself")
        (self._tree,), self._bare_stars = parsed.tree.sides, parsed.bare_stars
        self.text = text  # as it reads inside an equation
        if re.search(r"h\s*(\\left)?\(", text[: self._tree.span.start]):  # the parser drops an h(...) around all of it
            self.text = text.replace("h", "haar", 1)
            self._tree = tree.Call(self._tree.span, "haar", [self._tree], [])
        self.conditions = presentation.conditions  # of all values so far, apart from their least n
        self._min_n: dict[Point, int] = {}
        self._undefined: list[Point] = []

    def __call__(self, point: Point) -> Coefficient:
        evaluator = self.presentation.evaluator(None, self._bare_stars)
        try:
            value = evaluator.value(self._tree, dict(zip(self.variables, point)))
        except QhaarError as error:
            self._undefined += [] if isinstance(error, LimitError | NeedsRoot) else [point]
            raise
        try:
            scalar = evaluator.as_scalar(value, self._tree.span)
        except LimitError:
            raise
        except QhaarError:
            raise NoScalar("only a scalar can be guessed", self._tree.span, "put haar(...) around it") from None
        self._min_n[point] = evaluator.conditions.min_n
        self.conditions &= replace(evaluator.conditions, min_n=0)
        return scalar

    def provisos(self, finding: search.Finding) -> list[str]:
        """Return the restrictions on a guess beyond its bounds: a large enough n, and points with no value."""
        provisos = []
        if self.presentation.symbolic and (least := max(self._min_n.values(), default=0)):
            last = max(self._min_n, key=self._min_n.__getitem__)
            is_steady = all(self._min_n[point] == least for point in finding.tested) and last in finding.fitted
            growing = f"n large enough for each case (n >= {least} at {point_text(self.variables, last)})"
            provisos.append(f"n >= {least}" if is_steady else growing)
        if gaps := [point for point in self._undefined if all(map(ge, point, finding.start))]:
            provisos.append(f"where the expression has a value (it has none at {point_text(self.variables, gaps[0])})")
        return provisos

    @property
    def q(self) -> Coefficient | None:
        """The parameter in the q-integers [k], if these are the usual ones."""
        field = self.presentation.field
        if "q" not in field.parameters or self.scope.symmetric:
            return None
        return field.parameter("q") if self.scope.scalar("q") == field.parameter("q") else None


def _with_symbols(presentation: PresentedAlgebra) -> PresentedAlgebra | None:
    """Return the algebra with the parameters free that the user has fixed at values other than 0 and 1.

    Return None if there are no such parameters.
    """
    settings = presentation.settings
    kept = {name: value for name, value in settings.fixed.items() if value in (0, 1) or name not in presentation.fixed}
    if len(kept) == len(settings.fixed):
        return None
    return presentation.with_settings(replace(settings, fixed=kept, over=None, values={}))


def _try_to_prove(report: GuessDocument, algebra: AlgebraBase, expression: str) -> None:
    """Enter in the report a proof with its conditions, or a counterexample, if a little work finds either.

    If the attempt is refused or runs out, the guess stands as it is. Its warnings were given by the search.
    """
    presentation, limits = algebra._presentation, algebra._presentation.limits
    most = int(_PROOF_SIZE * limits.effort)
    limits = replace(limits, rules=min(limits.rules, most), loop=min(limits.loop, most), terms=min(limits.terms, most))
    with Budget(_PROOF_WORK * limits.effort), suppress(QhaarError), warnings.catch_warnings(action="ignore"):
        anew = type(algebra)(presentation.with_settings(replace(presentation.settings, limits=limits)))
        proof = prove(anew, report.claim(expression), certificate=False, method="auto")
        if proof.holds:
            report.conditions &= replace(proof._conditions, ranges=())
            report.proved = True
        elif proof.counterexample:
            report.counterexample = tuple(proof.counterexample[name] for name in report.variables)


def _report(
    algebra: AlgebraBase, presentation: PresentedAlgebra, text: str, seconds: float, remarks: list[str]
) -> GuessDocument:
    """Search for a guess with a presentation, and try to prove it in the algebra.

    The search starts again over a larger field whenever a value needs a root.
    """
    for _ in range(_MOST_ROOTS):
        expression = _Expression(presentation, text)
        try:
            work = seconds * WORK_PER_SECOND * presentation.limits.effort
            finding = search.guess(expression, len(expression.variables), presentation.field, q=expression.q, work=work)
        except NeedsRoot as needed:
            presentation = presentation.over(needed)
            continue
        taken = {entry.name for entry in expression.scope.vocabulary.entries.values()}
        provisos = expression.provisos(finding)
        report = GuessDocument(finding, presentation.field, expression.variables, taken, remarks, provisos)
        report.conditions = expression.conditions
        if finding.found is not None:
            _try_to_prove(report, algebra, expression.text)
        return report
    raise QhaarError("the values need ever new roots", fix="guess their square instead")


def guess(algebra: AlgebraBase, expression: str, seconds: float) -> Guess:
    """Guess a closed form in the free variables of a scalar expression, and try to prove it.

    The seconds are turned into work at a fixed rate. The algebra is built anew, since what earlier queries have left in
    its memo tables would change the count.
    """
    if not isinstance(expression, str):
        raise QhaarError("a guess needs the text of an expression", fix='write A.guess("haar((ceg)^m)")')
    if not isinstance(seconds, Real) or not 0 < seconds < 10**8:
        raise QhaarError("the seconds must be a positive number", fix="write seconds=60")
    presentation = algebra._presentation
    if (symbolic := _with_symbols(presentation)) is not None:
        names = ", ".join(sorted(presentation.fixed.keys() - symbolic.fixed.keys()))
        remark = f"It was found with {names} as a symbol, and applies where no denominator vanishes."
        if (report := _report(algebra, symbolic, expression, seconds / 2, [remark])).finding.found is not None:
            with suppress(QhaarError):  # the values may lie outside the region in which a root was taken
                report.conditions.at(presentation.fixed, presentation.limits)
                return Guess(report)
        seconds /= 2
    return Guess(_report(algebra, presentation.with_settings(presentation.settings), expression, seconds, []))
