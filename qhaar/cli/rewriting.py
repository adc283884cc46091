"""The commands that work in any algebra."""

from __future__ import annotations

import json
import sys
from typing import Annotated

from typer import Argument, Option

from ..api.algebras import BASES
from ..grammar.errors import QhaarError
from ..grammar.rulefile import QUERIES
from ..output import latex, reports
from ..output.results import FORMAT, Row, Writer, element_rows, standard_row
from ..output.style import Style
from ..rewrite.algebra.tensor import TensorSum
from ..rewrite.free.formal import as_formal
from . import options as o
from .terminal import emit, note


def normalize(
    expression: o.Expression,
    rules: o.Rules = "slq",
    n: o.Size = None,
    q: o.Q = None,
    basis: o.Basis = "ordered",
    trace: Annotated[bool, Option("--trace", help="Show each step: its rule, its place and its result.")] = False,
    format: o.Format = None,
    output: o.Output = None,
    factor: o.Factor = None,
    series: o.Series = None,
    digits: o.Digits = None,
    standalone: o.Standalone = False,
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """Bring an expression to its normal form.

    \b
    Example:
      qhaar normalize "k e a" --rules mq
    """
    style, q = o.style_of(format, output, q, factor, series, digits, standalone)
    standard = o.choice("--basis", basis, BASES) == "standard"
    algebra = o.open_algebra(rules, n, q, settings, limits)
    presentation, text = algebra._presentation, o.text_of(expression, algebra.limits)
    if trace:
        o.choice("the format of --trace", style.format, ("text", "json", "latex"))
        if standard:
            raise QhaarError("--trace ends in ordered monomials", fix="leave out --trace or --basis")
        element = algebra._read(text)[0]
        steps = reports.trace(style, presentation, algebra._system.trace(element))
        emit(latex.document(steps) if standalone else steps, output)
        return
    if standard:
        terms = algebra._system.normal(algebra._read(text)[0])
        coordinates = algebra._standard.express(terms, lift=algebra._is_special)
        rows = [standard_row(counts, coordinates[counts]) for counts in sorted(coordinates, reverse=True)]
    else:
        value, _ = presentation.read(text)
        rows = element_rows(
            presentation, value if isinstance(value, TensorSum) else algebra._system.normal(as_formal(value))
        )
    emit(Writer(style, presentation).element(rows), output)


def check(
    rules: o.RulesArgument,
    n: o.Size = None,
    q: o.Q = None,
    format: o.PlainFormat = "text",
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """Prove that rules terminate, and check that they are confluent.

    \b
    Example:
      qhaar check slq -n 4
    """
    style = Style(o.choice("--format", format, ("text", "json")))
    algebra = o.open_algebra(rules, n, q, settings, limits)
    presentation, verdict = algebra._presentation, algebra.check()
    engine = presentation.base.quotient(presentation.relations).engine.name if verdict else None
    emit(reports.verdict(style, algebra.name, verdict, engine))
    if not verdict:
        sys.exit(1)
    if algebra._is_group:
        _ = algebra._group
    if any(line.keyword in QUERIES for line in presentation.root.lines):
        note("note: this checks the rules; 'qhaar run' evaluates the file's queries")


def basis(
    file: Annotated[str | None, Argument(metavar="[RULES]", help="The same as --rules.")] = None,
    degree: Annotated[
        int | None, Option("--degree", metavar="D", min=0, help="Up to this degree; not needed in finite dimension.")
    ] = None,
    count: Annotated[bool, Option("--count", help="Count them, degree by degree.")] = False,
    rules: o.Rules = "slq",
    n: o.Size = None,
    q: o.Q = None,
    format: o.PlainFormat = "text",
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """List or count the normal words.

    \b
    Example:
      qhaar basis --rules quantum-plane --degree 2
    """
    style = Style(o.choice("--format", format, ("text", "json")))
    algebra = o.open_algebra(file or rules, n, q, settings, limits)
    counts, writer = algebra.dimensions(degree), Writer(style, algebra._presentation)
    rows = [] if count else [Row((*word._terms,), algebra._field.one) for word in algebra.basis(degree)]
    if style.format == "json":
        words = {} if count else {"words": [record["monomial"] for record in writer.records(rows)]}
        emit([json.dumps({"format": FORMAT, "counts": counts, "total": sum(counts)} | words) + "\n"])
    elif count:
        emit([*(f"degree {d}: {number}\n" for d, number in enumerate(counts)), f"total: {sum(counts)}\n"])
    else:
        emit(writer.label(row) + "\n" for row in rows)
