"""Completes a file of relations, and writes the result as a rule file."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..grammar.errors import warn
from ..grammar.limits import Limits
from ..output import latex
from ..output.results import FORMAT, Row, Writer, csv_lines, element_rows
from ..output.style import Style
from ..rewrite.free.word import to_monomial, to_terms
from ..rewrite.language.completion.advice import advice_on
from ..rewrite.language.completion.run import Completed, complete_presentation
from ..rewrite.language.completion.writer import chance, text_of
from ..rewrite.language.presentation import Presentation, from_text
from ..rewrite.language.relations.assumptions import spelt
from ..rewrite.language.relations.canonical import ZERO_ALGEBRA
from ..rewrite.language.settings import Settings
from ..solver.functions import FUNCTIONS
from .algebras import algebra
from .values.exports import Exportable, require_whole

DEFAULT_DEGREE = 12


@dataclass(frozen=True)
class CompletedRules(Exportable):
    """`text` is a rule file that passes the check. It holds where none of the `assumed_nonzero` vanishes.

    If completion did not end, `truncated` is the degree up to which the rules serve. `doubt` is the chance of an error,
    and 0 if the rules are certain. `advice` names other orders that do better.
    """

    text: str
    rules: int
    truncated: int | None
    assumed_nonzero: tuple[str, ...]
    doubt: float = 0.0
    advice: tuple[str, ...] = field(default=(), compare=False)

    @property
    def summary(self) -> str:
        count = f"{self.rules} rule{'s' * (self.rules != 1)}"
        lines = [f"complete, with {count}"]
        if self.truncated is not None:
            lines = [
                f"truncated, with {count}: they serve only up to degree {self.truncated}; --max-degree goes further"
            ]
        if self.doubt:
            lines.append(f"probable: the chance of an error is below {chance(self.doubt)}; --verify makes it certain")
        if self.assumed_nonzero:
            lines.append(f"assumed nonzero: {', '.join(self.assumed_nonzero)}")
        return "\n".join([*lines, *self.advice])

    def _presentation(self) -> Presentation:
        limits = Limits(input=4 * len(self.text), rules=max(self.rules, Limits().rules))
        return from_text(self.text, Settings(limits=limits), FUNCTIONS)

    def _pieces(self, style: Style) -> Iterable[str]:
        if style.format == "text":
            return [self.text]
        presentation = self._presentation()
        writer, one = Writer(style, presentation), presentation.field.one
        sides = [
            (Row((to_monomial(r.left),), one), element_rows(presentation, to_terms(r.right)))
            for r in presentation.rules
        ]
        central = [
            element_rows(presentation, to_terms(r.words))
            for r in presentation.written_relations()
            if r.name == "modulo"
        ]
        if style.format == "json":
            return [json.dumps(self._record(writer, sides, central)) + "\n"]
        pairs = [(writer.label(left), writer.formula(right)) for left, right in sides]
        return _listing(style, pairs + [(writer.formula(rows), "0") for rows in central])

    def _record(self, writer: Writer, sides: list[tuple[Row, list[Row]]], central: list[list[Row]]) -> dict[str, Any]:
        rules = [{"left": next(writer.records([a]))["monomial"], "right": [*writer.records(b)]} for a, b in sides]
        known = {"truncated": self.truncated, "assumed_nonzero": self.assumed_nonzero, "doubt": self.doubt}
        modulo = [[*writer.records(rows)] for rows in central]
        return {"format": FORMAT, **known, "advice": self.advice, "rules": rules, "modulo": modulo, "text": self.text}


def _listing(style: Style, pairs: list[tuple[str, str]]) -> Iterator[str]:
    if style.format == "csv":
        yield from csv_lines(("left", "right"), pairs)
    elif style.format == "latex":
        yield from (latex.display(f"{left} = {right}") for left, right in pairs)
    elif style.format == "mathematica":
        yield "{" + ",\n ".join(f"{left} -> {right}" for left, right in pairs) + "}\n"
    else:
        yield "[" + ",\n ".join(f"({left}, {right})" for left, right in pairs) + "]\n"


def complete(
    rules: str | os.PathLike[str],
    n: int | str | None = None,
    q: object = None,
    *,
    max_degree: int = DEFAULT_DEGREE,
    limits: Limits | None = None,
    parameters: Mapping[str, object] | None = None,
    field: str | None = None,
    matrices: str | Iterable[str] | None = None,
    jobs: int = 1,
    verify: bool = False,
) -> CompletedRules:
    """Add rules until every ambiguity joins, or at least every one up to `max_degree`.

    `verify` makes a result that was lifted from primes certain. At a limit or Ctrl-C, the exception has the degrees
    that were finished as its `completed`, and the same call goes on from them.
    """
    require_whole("the maximal degree", max_degree, 1)
    require_whole("the number of jobs", jobs, 1)
    given = algebra(rules, n, q, parameters=parameters, limits=limits, field=field, matrices=matrices)._presentation
    completed = complete_presentation(given, max_degree, jobs=jobs, verify=verify)
    result = _result(given, completed)
    if completed.stop is not None:
        completed.stop.completed, completed.stop.finished = result, None  # type: ignore[union-attr]
        raise completed.stop
    return result


def _result(presentation: Presentation, completed: Completed) -> CompletedRules:
    found, assumed = completed.found, tuple(spelt(completed.assumed, presentation.field))
    if len(found.rules) == 1 and not found.rules[0].left or any([*words] == [()] for words in completed.central):
        warn(*ZERO_ALGEBRA)
    advice = tuple(advice_on(presentation, completed, expects_an_end=completed.max_degree == DEFAULT_DEGREE))
    return CompletedRules(
        text_of(presentation, completed), len(found.rules), found.truncated, assumed, found.doubt, advice
    )
