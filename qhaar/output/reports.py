"""The steps of a normalisation, one rule at a time."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator

from ..rewrite.algebra.system import Step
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
        result = {"terms": records[-1]["terms"], "steps": records[1:]}
        yield json.dumps({"format": FORMAT} | writer.printer.legend() | result) + "\n"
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


def counted(count: int, noun: str) -> str:
    return f"{count} {noun if count == 1 else noun[:-1] + 'ies' if noun.endswith('y') else noun + 's'}"
