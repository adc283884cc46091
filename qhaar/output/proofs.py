"""The text of a proof."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ..grammar.errors import shorten
from ..rewrite.fields.field import Coefficient
from ..rewrite.free.word import Runs, Terms
from ..rewrite.language.presentation import Presentation
from . import latex
from .loops import heading, verbatim
from .results import FORMAT, Row, Writer, element_rows
from .style import Style

_LEGEND = ("symbols", "field")
_AT_THE_TOP = ("residual", "value", "written", *_LEGEND)


class Cofactor(NamedTuple):
    """coefficient * left * relation * right, where the relation is one of the file's, and has this name."""

    coefficient: Coefficient
    left: Runs
    relation: Terms
    right: Runs
    name: str


class Shown(NamedTuple):
    """One step. Its `residual` is in the format asked for, unless it is `as_written`; None if the step holds."""

    equation: str
    variables: Mapping[str, Any]
    residual: str | None
    as_written: bool
    presentation: Presentation | None
    certificate: Sequence[Cofactor] | None


def record(style: Style, steps: Sequence[Shown], rules: Mapping[str, int] | None, min_n: int | None) -> dict[str, Any]:
    """At the top stand the residual of the first step that fails, and the certificate of a single step."""
    records = [_step_record(style, step) for step in steps]
    failed = [found for found in records if not found["holds"]]
    top = {key: value for key, value in (failed or records)[0].items() if key in _AT_THE_TOP}
    top |= {"certificate": records[0].pop("certificate")} if len(records) == 1 and "certificate" in records[0] else {}
    head = {"format": FORMAT, "holds": not failed}
    return head | top | {"rules": rules, "steps": records} | ({"min_n": min_n} if min_n else {})


def _step_record(style: Style, step: Shown) -> dict[str, Any]:
    found: dict[str, Any] = {"equation": step.equation, "variables": step.variables, "holds": step.residual is None}
    if step.residual is not None and step.as_written:
        found["written"] = step.residual
    elif step.residual is not None:
        parts = json.loads(step.residual)
        found |= {"residual": parts["terms"]} if "terms" in parts else {"value": parts["value"]}
        found |= {key: parts[key] for key in _LEGEND if key in parts}
    if step.certificate is not None:
        found["certificate"] = []
    if step.certificate and (presentation := step.presentation):
        writer = Writer(style, presentation)
        found |= writer.printer.legend()
        for coefficient, left, relation, right, name in step.certificate:
            first, last = writer.records([Row((left,), coefficient), Row((right,), coefficient)])
            terms = list(writer.records(element_rows(presentation, relation)))
            part = {"coefficient": first["coefficient"], "left": first["monomial"], "relation": terms}
            found["certificate"].append(part | {"right": last["monomial"], "name": name})
    return found


def report(style: Style, steps: Sequence[Shown], rules: Mapping[str, int] | None, min_n: int | None) -> Iterator[str]:
    if style.format == "json":
        yield json.dumps(record(style, steps, rules, min_n)) + "\n"
        return
    lines = _lines(style, steps, rules)
    if style.format == "text":
        yield from (f"  {line}\n" if is_formula else f"{line}\n" for is_formula, line in lines)
        return
    body = (
        f"\\[\n{line}\n\\]\n" if is_formula else f"\\texttt{{{verbatim(line)}}}\\par\n" for is_formula, line in lines
    )
    yield from latex.document(body) if style.standalone else body


def _lines(style: Style, steps: Sequence[Shown], rules: Mapping[str, int] | None) -> Iterator[tuple[bool, str]]:
    failed = sum(step.residual is not None for step in steps)
    for number, step in enumerate(steps, 1):
        if len(steps) > 1 and (step.residual is not None or step.certificate):
            values = f" [{heading(step.variables)}]" if step.variables else ""
            verb = "holds" if step.residual is None else "FAILED"
            yield False, f"step {number} {verb}{values}: {shorten(step.equation, 200)}"
        if step.residual is not None:
            yield False, "FAILED, with the residual" if len(steps) == 1 else "with the residual"
            yield True, step.residual
        elif step.certificate and step.presentation:
            yield False, "LHS - RHS is the sum of"
            yield from ((True, _product(style, step.presentation, part)) for part in step.certificate)
    if len(steps) > 1:
        yield False, f"{failed} of {len(steps)} steps FAILED" if failed else f"all {len(steps)} steps hold"
    elif not failed:
        yield False, "holds"
    if rules:
        counts = (name if name == "modulo" else f"{name} ({count})" for name, count in rules.items())
        yield False, f"rules used: {', '.join(counts)}"


def _product(style: Style, presentation: Presentation, part: Cofactor) -> str:
    writer, one = Writer(style, presentation), presentation.field.one
    notation = writer.printer.notation
    relation = notation.bracket(writer.formula(element_rows(presentation, part.relation)))
    left, right = ([writer.label(Row((word,), one))] if word else [] for word in (part.left, part.right))
    return notation.sum([notation.term(part.coefficient, " ".join([*left, relation, *right]))])
