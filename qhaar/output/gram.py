"""A Gram matrix and its orthogonal basis, in each format."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from ..rewrite.fields.field import Coefficient, Field
from . import latex
from .results import FORMAT, csv_lines
from .style import Printer, Style

Rows = Sequence[Sequence[Coefficient]]


def gram(
    style: Style,
    field: Field,
    matrix: Rows,
    combinations: Rows,
    norms: Sequence[Coefficient],
    *,
    star_first: bool,
    min_n: int | None,
    inputs: Iterable[str],
) -> Iterator[str]:
    """Row i of `combinations` makes the i-th orthogonal element from the inputs, and norms[i] is its squared norm.

    LaTeX also names the `inputs`, so that it can be read alone.
    """
    printer = Printer(style, field)
    if style.format in ("text", "latex"):
        lines = _lines(printer, matrix, combinations, norms, star_first=star_first)
        if style.format == "latex":
            lines = chain(((True, f"x_{{{i}}} = {text}") for i, text in enumerate(inputs, 1)), lines)
            body = (latex.display(line) if is_formula else line + "\n" for is_formula, line in lines)
            yield from latex.document(body) if style.standalone else body
        else:
            yield from ("  " * is_formula + line + "\n" for is_formula, line in lines)
        return
    entries, rows, (squares,) = ([[*map(printer.scalar, row)] for row in m] for m in (matrix, combinations, [norms]))
    if style.format == "json":
        record = {"format": FORMAT, "matrix": entries, "combinations": rows, "norms": squares}
        record["dependent"] = [i for i, norm in enumerate(norms) if not norm]
        yield json.dumps(record | ({"min_n": min_n} if min_n else {}) | printer.legend()) + "\n"
    elif style.format == "csv":
        header = [f"{letter}{j + 1}" for letter in "xc" for j in range(len(matrix))]
        yield from csv_lines([*header, "norm"], ([*a, *b, c] for a, b, c in zip(entries, rows, squares)))
    elif style.format == "mathematica":
        # The matrix comes last, so that it is the value of the whole text.
        basis = f"combinations = {_nested(rows, '{', '}')};\nnorms = {{{', '.join(squares)}}};\n"
        yield from printer.script([_nested(entries, "{", "}") + "\n"], [basis])
    else:
        basis = f"combinations = matrix({_nested(rows, '[', ']')})\nnorms = [{', '.join(squares)}]\n"
        yield from printer.script([f"matrix({_nested(entries, '[', ']')})\n"], [basis])


def _nested(rows: list[list[str]], opening: str, closing: str) -> str:
    return opening + ",\n ".join(opening + ", ".join(row) + closing for row in rows) + closing


def _lines(
    printer: Printer, matrix: Rows, combinations: Rows, norms: Sequence[Coefficient], *, star_first: bool
) -> Iterator[tuple[bool, str]]:
    """Each with whether it is a formula."""

    def name(letter: str, index: int) -> str:
        return printer.notation.name(f"{letter}{index + 1}")

    def inner(letter: str, i: int, j: int) -> str:
        return f"h({name(letter, i)}{'^*' * star_first} {name(letter, j)}{'^*' * (not star_first)})"

    def combination(i: int) -> str:
        return printer.combination([(name("x", j), c) for j, c in enumerate(combinations[i]) if c][::-1])

    size, dependent = len(matrix), [i for i, norm in enumerate(norms) if not norm]
    pairs = [(i, j) for i in range(size) for j in range(i, size)]
    yield (
        False,
        f"Gram matrix, which is {'symmetric' if all(matrix[i][j] == matrix[j][i] for i, j in pairs) else 'Hermitian'}:",
    )
    yield from ((True, f"{inner('x', i, j)} = {printer.scalar(matrix[i][j])}") for i, j in pairs)
    yield False, "Orthogonal basis, with its squared norms:"
    for i, norm in enumerate(norms):
        if norm:
            yield True, f"{name('p', i)} = {combination(i)}"
            yield True, f"{inner('p', i, i)} = {printer.scalar(norm)}"
    if dependent:
        yield False, f"The input is linearly dependent, of rank {size - len(dependent)}:"
        yield from ((True, f"{combination(i)} = 0") for i in dependent)
