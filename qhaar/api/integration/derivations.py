"""How a result comes about: the steps to a normal form, and the relations behind a Haar value."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ...drawing.narration import ExplanationDocument, Narration
from ...output.documents.formulas import TraceDocument
from ...rewrite.conditions import Conditions
from ...rewrite.free.spelling import Notation
from ..values.exports import Exportable
from ..values.presented import AlgebraBase, Reading
from ..values.scalars import Scalar
from .integrands import integrand


class Rewriting(NamedTuple):
    """A rule applied to a word of the sum, at a place that counts letters from 1; `modulo` has no place."""

    rule: str
    word: str
    place: int | None
    result: str


class Trace(Exportable):
    """The steps by which the plain engine reaches a normal form.

    Words and results are text, since they are not in normal form.
    """

    def __init__(self, algebra: AlgebraBase, reading: Reading) -> None:
        self._algebra, self._element, self._given = algebra, reading.element, reading.conditions

    @property
    def _conditions(self) -> Conditions:
        return self._given & self._algebra._conditions_of(self._element)

    def __iter__(self) -> Iterator[Rewriting]:
        system = self._algebra._system
        notation, steps = Notation(system.field, system.alphabet.short), system.trace(self._element)
        next(steps)  # it only multiplies out
        for rule, word, place, result in steps:
            where = None if place is None else place + 1
            yield Rewriting(rule, notation.monomial(word), where, notation.element(result, system.order))

    def _document(self) -> TraceDocument:
        system = self._algebra._system
        return TraceDocument(self._algebra._context, system.order, partial(system.trace, self._element))


class Explanation(Exportable):
    """The derivation of a Haar value, as text or LaTeX."""

    def __init__(self, algebra: AlgebraBase, expression: object, method: str) -> None:
        self._algebra = algebra
        reading = integrand(algebra, expression)
        self._narration = Narration(algebra._haar.derivation(reading.element, None, reading.bare_stars, method))
        self._given = reading.conditions & algebra._presentation.conditions

    @property
    def value(self) -> Scalar:
        return self._algebra._scalar(self._narration.value, self._given, self._narration.presentation.field)

    def _document(self) -> ExplanationDocument:
        return ExplanationDocument(self._narration)
