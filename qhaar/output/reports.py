"""The text of a trace, and of a check of rules."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from typing import Any

from ..grammar.errors import QhaarError
from ..rewrite.algebra.system import Step
from ..rewrite.groebner.confluence import Verdict
from ..rewrite.language.presentation import Presentation
from . import latex
from .results import FORMAT, Row, Writer, element_rows
from .style import Style


def trace(style: Style, presentation: Presentation, steps: Iterable[Step]) -> Iterator[str]:
    """Places count letters from 1."""
    writer, one = Writer(style, presentation), presentation.field.one
    if style.format == "json":
        records = [
            {"rule": s.rule, "word": next(writer.records([Row((s.word,), one)]))["monomial"]}
            | {"place": None if s.place is None else s.place + 1}
            | {"terms": list(writer.records(element_rows(presentation, s.result)))}
            for s in steps
        ]
        yield json.dumps({"format": FORMAT, "terms": records[-1]["terms"], "steps": records[1:]}) + "\n"
        return
    for number, step in enumerate(steps):
        formula = writer.formula(element_rows(presentation, step.result))
        word = writer.label(Row((step.word,), one))
        place = "on" if step.place is None else f"at letter {step.place + 1} of"
        if style.format == "latex":
            heading = f"Step {number}: {_escaped(step.rule)} {place} ${word}$.\n" if number else ""
            yield heading + latex.display("= " * bool(number) + formula)
        else:
            yield f"{number}. {step.rule} {place} {word}\n   = {formula}\n" if number else f"   {formula}\n"


def _escaped(label: str) -> str:
    """A rule's label holds letters, digits and _ - . ' only."""
    return label.replace("_", r"\_")


def verdict(style: Style, name: str, found: Verdict, engine: str | None) -> Iterator[str]:
    kinds = {failure.kind for failure in found.failures}
    confluent = None if found.ambiguities is None else not kinds
    if style.format == "json":
        failures = [
            {
                "kind": f.kind,
                "message": f.message,
                "file": f.span and f.span.source.name,
                "line": f.span and f.span.line,
            }
            for f in found.failures
        ]
        record = {"format": FORMAT, "algebra": name, "terminates": "termination" not in kinds, "confluent": confluent}
        record |= {"rules": found.rules, "ambiguities": found.ambiguities, "truncated": found.truncated}
        yield json.dumps(record | {"engine": engine, "failures": failures}) + "\n"
        return
    yield f"{name}: {counted(found.rules, 'rule')}" + (f", for the {engine} engine" if engine else "") + "\n"
    proved = f"ok, every rule decreases the {found.order} order"
    yield f"termination: {'FAILED' if 'termination' in kinds else proved}\n"
    if confluent:
        bound = "" if found.truncated is None else f" up to degree {found.truncated} (truncated)"
        central = f", {counted(found.central, 'central relation')}" if found.central else ""
        yield f"confluence: ok{bound}, {counted(found.ambiguities or 0, 'ambiguity')} joined{central}\n"
    else:
        yield f"confluence: {'not checked' if confluent is None else 'FAILED'}\n"
    yield from (f"\n{QhaarError(*failure[1:])}\n" for failure in found.failures)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun if count == 1 else noun[:-1] + 'ies' if noun.endswith('y') else noun + 's'}"


def gram(style: Style, found: Any, *, star_first: bool) -> Iterator[str]:
    from .gram import gram

    rows = ([[c._value for c in row] for row in m] for m in (found.matrix, found.combinations))
    norms = [norm._value for norm in found.norms]
    return gram(style, found.norms[0]._field, *rows, norms, star_first=star_first, min_n=found.min_n)  # type: ignore
