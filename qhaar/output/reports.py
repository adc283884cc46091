"""The text of a trace, of a check of rules, and of a Gram matrix."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator

from ..api.grams import Gram
from ..grammar.errors import QhaarError
from ..rewrite.algebra.system import Step
from ..rewrite.groebner.confluence import Verdict
from ..rewrite.language.presentation import Presentation
from . import latex
from .results import FORMAT, Row, Writer, csv_lines, element_rows
from .style import Printer, Style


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


def gram(style: Style, found: Gram, *, star_first: bool) -> Iterator[str]:
    printer = Printer(style, found.norms[0]._field)
    matrix, combinations = (
        [[printer.scalar(c._value) for c in row] for row in m] for m in (found.matrix, found.combinations)
    )
    norms = [printer.scalar(norm._value) for norm in found.norms]
    if style.format == "json":
        record = {"format": FORMAT, "matrix": matrix, "combinations": combinations, "norms": norms}
        least = found.norms[0].min_n
        yield json.dumps(record | {"dependent": found.dependent} | ({"min_n": least} if least else {})) + "\n"
    elif style.format == "csv":
        yield from csv_lines([f"x{j + 1}" for j in range(len(matrix))], matrix)
    elif style.format in ("mathematica", "sage"):
        form, inner = ("{{{}}}\n", "{{{}}}") if style.format == "mathematica" else ("matrix([{}])\n", "[{}]")
        yield form.format(",\n ".join(inner.format(", ".join(row)) for row in matrix))
    else:
        lines = _gram_lines(printer, found, matrix, norms, star_first=star_first)
        if style.format == "latex":
            body = (latex.display(line) if is_formula else line + "\n" for is_formula, line in lines)
            yield from latex.document(body) if style.standalone else body
        else:
            yield from ("  " * is_formula + line + "\n" for is_formula, line in lines)


def _gram_lines(
    printer: Printer, found: Gram, matrix: list[list[str]], norms: list[str], *, star_first: bool
) -> Iterator[tuple[bool, str]]:
    def name(letter: str, index: int) -> str:
        return printer.notation.name(f"{letter}{index + 1}")

    def inner(letter: str, i: int, j: int) -> str:
        return f"h({name(letter, i)}{'^*' * star_first} {name(letter, j)}{'^*' * (not star_first)})"

    def combination(i: int) -> str:
        return printer.combination([(name("x", j), c._value) for j, c in enumerate(found.combinations[i]) if c][::-1])

    size = len(matrix)
    yield False, "Gram matrix, which is symmetric:"
    yield from ((True, f"{inner('x', i, j)} = {matrix[i][j]}") for i in range(size) for j in range(i, size))
    yield False, "Orthogonal basis, with its squared norms:"
    for i in range(size):
        if i not in found.dependent:
            yield True, f"{name('p', i)} = {combination(i)}"
            yield True, f"{inner('p', i, i)} = {norms[i]}"
    if found.dependent:
        yield False, f"The input is linearly dependent, of rank {size - len(found.dependent)}:"
        yield from ((True, f"{combination(i)} = 0") for i in found.dependent)
