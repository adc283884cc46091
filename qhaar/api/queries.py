"""The queries of a rule file: `normalize`, `haar` and `check`."""

from __future__ import annotations

import json
import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from ..grammar import statements
from ..grammar.errors import Source, located
from ..grammar.lines import Line, split_lines
from ..grammar.rulefile import parse_statement
from ..output.style import Style
from ..rewrite.algebra.tensor import TensorSum
from ..rewrite.free.formal import Formal, as_formal
from .algebras import Algebra
from .rewriting.loops import Variables, turns_of
from .rewriting.proofs import decide
from .values.elements import Element
from .values.exports import pieces_of
from .values.presented import Turn
from .values.scalars import Scalar

Fields = dict[str, Any]  # of a record; docs/formats.md lists them


def turns(algebra: Algebra, line: Line) -> Iterator[Variables]:
    """The values of the loop variables of a query."""
    if not re.search(r"(?i)for|if", line.span.text):
        return iter([{}])
    with warnings.catch_warnings(action="ignore"):  # they are reported with each answer
        return turns_of(algebra, _parse(algebra, line)[0].clauses)


def _parse(algebra: Algebra, line: Line) -> tuple[Any, Any]:
    return parse_statement(line, algebra._presentation.root.vocabulary, algebra.limits)


def answer(
    algebra: Algebra, query: Source, variables: Mapping[str, Any], *, method: str, style: Style, trace: bool
) -> Fields:
    """The result as JSON has it, and its "text" in the style. A false check has a "residual"."""
    (line,) = split_lines(query, algebra._presentation.root.vocabulary.functions)
    statement, bare_stars = _parse(algebra, line)
    with located(statement.span):
        algebra._presentation.announce()
        if not isinstance(statement, statements.Check):
            turn = Turn(statement.expression, bare_stars, variables)
            if statement.function is not None:
                return _fields(algebra.haar(turn, method), style)
            return _fields(algebra.trace(turn) if trace else _value(algebra, turn, method, scalar=False), style)
        sides = [Turn(side, bare_stars, variables) for side in (statement.left, statement.right)]
        equation = decide(algebra, sides[0], sides[1], method)
        least = {"min_n": equation.min_n} if equation.min_n else {}
        if isinstance(equation.residual, Element) and not equation.residual._reachable:
            return {"terms": []} | least if equation.holds else {"residual": str(equation.residual)}
        if equation.holds and style.format == "text":
            return _record(equation.residual, style) | least
        fields = _fields(equation.residual, style)
        text = fields.pop("text")
        if equation.holds:
            return fields | least
        is_scalar = isinstance(equation.residual, Scalar)
        left, right = (_text(_value(algebra, side, method, scalar=is_scalar), style) for side in sides)
        return fields | {"left": left, "right": right, "residual": text}


def _value(algebra: Algebra, turn: Turn, method: str, *, scalar: bool) -> Any:
    def value_in(algebra: Algebra) -> Any:
        value, _ = turn.evaluate(algebra._presentation, method)
        if isinstance(value, Formal | TensorSum):
            return algebra._wrap(value)
        return algebra._scalar(value) if scalar else algebra._wrap(as_formal(value))

    return algebra._enlarging(value_in)


def _text(result: Any, style: Style) -> str:
    return "".join(pieces_of(result, style)).rstrip("\n")


def _record(result: Any, style: Style) -> Fields:
    fields: Fields = json.loads(_text(result, style._replace(format="json")))
    del fields["format"]
    return fields


def _fields(result: Any, style: Style) -> Fields:
    fields, text = _record(result, style), _text(result, style)
    return fields | ({} if style.format == "text" else {style.format: text}) | {"text": text}
