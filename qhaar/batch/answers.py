"""Computes one query. This runs in a worker process."""

from __future__ import annotations

import warnings
from functools import lru_cache
from typing import Any

from ..api.algebras import Algebra
from ..api.presented import Reading
from ..grammar.errors import QhaarError, QhaarWarning, Source, located
from ..grammar.rulefile import parse_statement, split_lines
from ..grammar.tree import Statement
from ..output.results import Writer, element_rows
from ..output.style import Printer, Style
from ..rewrite.algebra.tensor import TensorSum
from ..rewrite.evaluation.evaluate import Evaluator, Value
from ..rewrite.free.formal import Formal, as_formal
from ..rewrite.free.word import combine
from ..rewrite.language.presentation import Presentation
from .queries import Options, Query, Recipe, Record

_TEXT, _JSON = Style("text"), Style("json")


class Answerer:
    """Keeps the algebra of the last query. Files that use one algebra share its memo tables."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self._recipe: Recipe | None = None
        self._algebra: Algebra | None = None

    def _algebra_of(self, recipe: Recipe) -> Algebra:
        last, options = self._recipe, self.options
        if self._algebra is None or last is None or last[:2] != recipe[:2]:
            twin = self._algebra if last is not None and last.structure == recipe.structure else None
            with warnings.catch_warnings(action="ignore"):  # those of the file are reported once, when it is read
                presentation = Presentation(recipe.files, options.settings, {}, twin and twin._presentation)
            self._recipe, self._algebra = recipe, Algebra(presentation)
        return self._algebra

    def answer(self, query: Query) -> Record:
        """The key "text" is for the terminal, and is not stored."""
        with warnings.catch_warnings(record=True, action="always", category=QhaarWarning) as caught:
            try:
                algebra = self._algebra_of(query.recipe)
                (line,) = split_lines(Source(query.text, query.recipe.name, query.line))
                presentation = algebra._presentation
                statement, bare_stars = parse_statement(line, presentation.root.vocabulary, presentation.limits)
                with located(statement.span):
                    fields = _compute(
                        algebra,
                        statement,
                        presentation.evaluator(None, bare_stars),
                        query,
                        self.options.method,
                    )
                status = "failed" if "residual" in fields else "ok"
            except QhaarError as error:
                status, fields = "error", {"error": str(error)}
        notes = list(dict.fromkeys(str(warning.message) for warning in caught or ()))
        return query.record(status, fields | ({"warnings": notes} if notes else {}))


def _compute(algebra: Algebra, statement: Statement, evaluator: Evaluator, query: Query, method: str) -> Record:
    if statement.keyword == "haar":
        _ = algebra._haar
        element = evaluator.element(statement.parts[0], query.variables)
        value = algebra._integrate(Reading(element, evaluator.bare_stars, evaluator.min_n), method)
        return _fields(algebra, value._value) | ({"min_n": value.min_n} if value.min_n else {})
    values: list[Any] = [evaluator.value(part, query.variables) for part in statement.parts]
    if statement.keyword == "normalize":
        return _fields(algebra, _normal(algebra, values[0]))
    one = algebra._field.one
    if not any(isinstance(value, Formal | TensorSum) for value in values):
        left, right = values
        residual = left - right
    elif tensors := [value for value in values if isinstance(value, TensorSum)]:
        left, right = (tensors[0].times(one * 0).plus(value) for value in values)
        residual = left.plus(right.times(-one))
    else:
        left, right = (_normal(algebra, value) for value in values)
        residual = combine([(one, left), (-one, right)])
    fields = _fields(algebra, residual)
    if (text := fields.pop("text")) == "0":
        return fields
    return fields | {"left": _fields(algebra, left)["text"], "right": _fields(algebra, right)["text"], "residual": text}


def _normal(algebra: Algebra, value: Value) -> Any:
    return value if isinstance(value, TensorSum) else algebra._system.normal(as_formal(value))


@lru_cache(2)
def _writer(style: Style, presentation: Presentation) -> Writer:
    return Writer(style, presentation)


def _fields(algebra: Algebra, value: Any) -> Record:
    presentation = algebra._presentation
    if not isinstance(value, dict | TensorSum):
        return Printer(_JSON, algebra._field).record("value", value) | {
            "text": Printer(_TEXT, algebra._field).scalar(value)
        }
    rows = element_rows(presentation, value)
    return {
        "terms": list(_writer(_JSON, presentation).records(rows)),
        "text": _writer(_TEXT, presentation).formula(rows),
    }
