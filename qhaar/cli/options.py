"""The options that commands share, and what they mean."""

from __future__ import annotations

import re
import sys
from dataclasses import fields
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..api.algebras import Algebra, algebra
from ..grammar.errors import QhaarError, shorten, suggestion
from ..grammar.lexer import canonical
from ..grammar.limits import Limits
from ..grammar.rulefile import decode
from ..output.decimals import complex_point
from ..output.notations import NOTATIONS
from ..output.saving import require_writable
from ..output.style import Style

Expression = Annotated[str, Argument(metavar="EXPR", help="An expression, or - for standard input.")]
Expressions = Annotated[
    list[str], Argument(metavar="EXPR...", help="Expressions; - reads one from each line of input.")
]
Rules = Annotated[str, Option("--rules", metavar="NAME|FILE", help="A shipped algebra, or a rule file.")]
RulesArgument = Annotated[str, Argument(metavar="RULES", help="A shipped algebra, or a rule file.")]
Size = Annotated[
    str | None, Option("-n", "--n", metavar="N", help="The size; 3 in the shipped files. n leaves it symbolic.")
]
Q = Annotated[str | None, Option("--q", metavar="VALUE", help="A value for q, such as 1/2. Complex with --digits.")]
Settings = Annotated[list[str] | None, Option("--set", metavar="NAME=VALUE", help="A value for another parameter.")]
LimitSettings = Annotated[
    list[str] | None, Option("--limit", metavar="NAME=N", help="Change a limit, as in terms=50000000.")
]
Format = Annotated[
    str | None, Option("--format", metavar="FORMAT", help="text, json, latex, mathematica, sage or csv.")
]
PlainFormat = Annotated[str, Option("--format", metavar="FORMAT", help="text or json.")]
Output = Annotated[
    Path | None, Option("-o", "--output", metavar="FILE", help="Write to a file; its suffix picks the format.")
]
Method = Annotated[str, Option("--method", metavar="METHOD", help="auto, ladder, paper or hecke.")]
Basis = Annotated[str, Option("--basis", metavar="BASIS", help="ordered, or standard for the paper's monomials.")]
Factor = Annotated[str | None, Option("--factor", metavar="qint", help="Show values as products of q-integers.")]
Series = Annotated[
    int | None, Option("--series", metavar="N", min=0, max=1000, help="Expand at q = 1, up to (q - 1)^N.")
]
Digits = Annotated[int | None, Option("--digits", metavar="N", min=1, max=100_000, help="Give N significant digits.")]
Standalone = Annotated[bool, Option("--standalone", help="Make the LaTeX a whole document.")]

_SUFFIXES = {
    ".json": "json",
    ".tex": "latex",
    ".csv": "csv",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".sage": "sage",
}


def choice(option: str, value: str, allowed: tuple[str, ...]) -> str:
    if value.lower() not in allowed:
        fix = suggestion(value, allowed) or f"take {', '.join(allowed)}"
        raise QhaarError(f"{option} cannot be '{shorten(value)}' here", fix=fix)
    return value.lower()


def pairs(option: str, settings: list[str] | None) -> dict[str, str]:
    found = {}
    for setting in settings or ():
        name, equals, value = setting.partition("=")
        if not equals:
            raise QhaarError(f"cannot read {option} {shorten(setting)}", fix=f"write {option} NAME=VALUE")
        found[canonical(name.strip())] = value.strip()
    return found


def limits_of(settings: list[str] | None) -> Limits:
    values = {}
    for name, text in pairs("--limit", settings).items():
        choice("the name after --limit", name, tuple(field.name for field in fields(Limits)))
        if not (match := re.fullmatch(r"([0-9]{1,18})(?:e([0-9]|1[0-8]))?", text.replace("_", ""))):
            raise QhaarError(f"the limit {name} cannot be '{shorten(text)}'", fix="give a whole number, such as 5e7")
        values[name.lower()] = int(match[1]) * 10 ** int(match[2] or 0)
    return Limits(**values)


def open_algebra(
    rules: str, n: str | None, q: str | None, settings: list[str] | None, limits: list[str] | None
) -> Algebra:
    if q is not None and complex_point(q):
        raise QhaarError("a complex q gives only decimals", fix="add --digits 15, with normalize, haar, table or gram")
    return algebra(rules, n, q, parameters=pairs("--set", settings), limits=limits_of(limits))


def style_of(
    format: str | None,
    output: Path | None,
    q: str | None,
    factor: str | None,
    series: int | None,
    digits: int | None,
    standalone: bool,
) -> tuple[Style, str | None]:
    """The style, and the q to compute with: a complex one is put in only at the end."""
    if output is not None:
        require_writable(output)
    default = _SUFFIXES.get(output.suffix.lower() if output else "", "latex" if standalone else "text")
    format = choice("--format", format or default, tuple(NOTATIONS))
    if factor is not None:
        choice("--factor", factor, ("qint",))
    if sum(option is not None for option in (factor, series, digits)) > 1:
        raise QhaarError("--factor, --series and --digits exclude each other", fix="keep one of them")
    if standalone and format != "latex":
        raise QhaarError("--standalone is for LaTeX", fix="add --format latex")
    point = complex_point(q) if q is not None and digits is not None else None
    return Style(format, factor is not None, series, digits, point, standalone), None if point else q


def text_of(expression: str, limits: Limits) -> str:
    if expression != "-":
        return expression[1:] if expression.startswith(" -") else expression  # see main.protect
    if sys.stdin is None:
        raise QhaarError("there is no standard input", fix="give the expression as an argument")
    data = sys.stdin.buffer.read(limits.input + 1)
    limits.require("input", len(data), "the length of the input")
    return decode(data, "standard input")


def texts_of(expressions: list[str], limits: Limits) -> list[str]:
    texts = []
    for expression in expressions:
        text = text_of(expression, limits)
        texts += [line for line in text.splitlines() if line.split("#")[0].strip()] if expression == "-" else [text]
    if not texts:
        raise QhaarError("the input holds no expression", fix="give one on each line")
    return texts
