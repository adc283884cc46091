"""How a result comes about: the steps to a normal form, and the relations behind a Haar value."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ...drawing.narration import Narration
from ...grammar.errors import QhaarError
from ...output import latex, reports
from ...output.style import Style
from ...rewrite.free.formal import Formal
from ...rewrite.free.spelling import Notation
from ..values.exports import Exportable, choice, export
from ..values.presented import Presented
from ..values.scalars import Scalar
from .integrands import integrand


class Rewriting(NamedTuple):
    """A rule applied to a word of the sum, at a place that counts letters from 1; `modulo` has no place."""

    rule: str
    word: str
    place: int | None
    result: str


class Trace(Exportable):
    """The steps of the plain engine. Words and results are text, since they are not in normal form."""

    def __init__(self, algebra: Presented, element: Formal) -> None:
        self._algebra, self._element = algebra, element

    def __iter__(self) -> Iterator[Rewriting]:
        system = self._algebra._system
        notation, steps = Notation(system.field, system.alphabet.short), system.trace(self._element)
        next(steps)  # it only multiplies out
        for rule, word, place, result in steps:
            where = None if place is None else place + 1
            yield Rewriting(rule, notation.monomial(word), where, notation.element(result, system.order))

    def _pieces(self, style: Style) -> Iterable[str]:
        choice("the format of --trace", style.format, ("text", "json", "latex"))
        steps = reports.trace(style, self._algebra._presentation, self._algebra._system.trace(self._element))
        return latex.document(steps) if style.standalone else steps

    def __repr__(self) -> str:
        return export(self)


class Explanation(Exportable):
    """The derivation of a Haar value, as text or LaTeX."""

    def __init__(self, algebra: Presented, expression: object, method: str) -> None:
        self._algebra = algebra
        reading = integrand(algebra, expression)
        self._narration = Narration(algebra._haar.derivation(reading.element, None, reading.bare_stars, method))

    @property
    def value(self) -> Scalar:
        return self._algebra._scalar(self._narration.value, field=self._narration.presentation.field)

    def _pieces(self, style: Style) -> Iterable[str]:
        as_latex = choice("the format of --explain", style.format, ("text", "latex")) == "latex"
        if style.q_integers or style.series is not None or style.digits is not None:
            raise QhaarError("--explain shows exact values", fix="leave out --factor, --series and --digits")
        pieces = self._narration.explanation(as_latex=as_latex)
        return latex.document(pieces) if style.standalone else pieces

    def __repr__(self) -> str:
        return export(self)
