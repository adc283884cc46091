"""The commands of the Haar state."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..api.algebras import BASES
from ..api.scalars import exact_number
from ..drawing import plot as plotting
from ..drawing.derivation import Derivation
from ..drawing.dot import FOLD_ABOVE
from ..drawing.render import DATA, extra, render, require_format
from ..grammar.errors import QhaarError
from ..output import latex, reports, results
from ..output.saving import require_writable
from ..solver.state import METHODS
from . import options as o
from .terminal import emit, note

SolvingMethod = Annotated[str, Option("--method", metavar="METHOD", help="auto, ladder or paper.")]


def _state_validity(min_n: int | None) -> None:
    if min_n is not None:
        note(f"holds for n >= {min_n}")


def haar(
    expression: o.Expression,
    rules: o.Rules = "slq",
    n: o.Size = None,
    q: o.Q = None,
    method: o.Method = "auto",
    explain: Annotated[bool, Option("--explain", help="Show the derivation, relation by relation.")] = False,
    format: o.Format = None,
    output: o.Output = None,
    factor: o.Factor = None,
    series: o.Series = None,
    digits: o.Digits = None,
    standalone: o.Standalone = False,
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """Compute the Haar state of an expression.

    \b
    Example:
      qhaar haar "a e a^* e^*"
    """
    style, q = o.style_of(format, output, q, factor, series, digits, standalone)
    algebra = o.open_algebra(rules, n, q, settings, limits)
    state, algebra._method = algebra._haar, o.choice("--method", method, METHODS)
    element, bare_stars, min_n = algebra._read(o.text_of(expression, algebra.limits), unwrap_h=True)
    if explain:
        as_latex = o.choice("the format of --explain", style.format, ("text", "latex")) == "latex"
        if (factor, series, digits) != (None, None, None):
            raise QhaarError("--explain shows exact values", fix="leave out --factor, --series and --digits")
        pieces = Derivation(state, algebra._method, element, None, bare_stars).explanation(as_latex=as_latex)
        emit(latex.document(pieces) if standalone else pieces, output)
        return
    value = algebra._integrate(element, bare_stars, min_n, algebra._method)
    emit(results.scalar(style, algebra._field, value._value, value.min_n), output)
    _state_validity(value.min_n)


def table(
    order: Annotated[int, Argument(metavar="ORDER", help="The sum of each row and column of the counting matrices.")],
    rules: o.Rules = "slq",
    n: o.Size = None,
    q: o.Q = None,
    basis: o.Basis = "ordered",
    method: SolvingMethod = "auto",
    format: o.Format = None,
    output: o.Output = None,
    factor: o.Factor = None,
    series: o.Series = None,
    digits: o.Digits = None,
    standalone: o.Standalone = False,
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """List the Haar value of every monomial of an order.

    \b
    Example:
      qhaar table 2 --basis standard
    """
    style, q = o.style_of(format, output, q, factor, series, digits, standalone)
    algebra = o.open_algebra(rules, n, q, settings, limits)
    found = algebra.haar_table(order, method.lower(), o.choice("--basis", basis, BASES))
    writer = results.Writer(style, algebra._presentation)
    emit(writer.table(algebra._group.n, order, found.basis, found._values), output)


def graph(
    expression: Annotated[str | None, Argument(metavar="[EXPR]", help="Draw only what this value needs.")] = None,
    order: Annotated[int | None, Option("--order", metavar="M", help="Draw a whole order.")] = None,
    method: SolvingMethod = "auto",
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="FILE", help="svg, png, pdf, html, dot, graphml or json.")
    ] = None,
    format: Annotated[str | None, Option("--format", metavar="FORMAT", help="In place of the file's suffix.")] = None,
    fold: Annotated[
        int, Option("--fold", metavar="N", help="Fold a picture of more than N nodes by stage.")
    ] = FOLD_ABOVE,
    rules: o.Rules = "slq",
    n: o.Size = None,
    q: o.Q = None,
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """Show which linear relations are solved when.

    \b
    Example:
      qhaar graph --order 2 --method paper -o order2.html
    """
    kind = (format or (output.suffix[1:] if output else "text")).lower()
    kind = {"txt": "text", "gv": "dot", "htm": "html"}.get(kind, kind)
    require_format(kind)
    if output is None:
        o.choice("the format of a graph with no -o", kind, ("text", "svg", "html", *DATA))
    else:
        require_writable(output)
    algebra = o.open_algebra(rules, n, q, settings, limits)
    state = algebra._haar
    element, bare_stars = (None, ()) if expression is None else algebra._read(o.text_of(expression, algebra.limits))[:2]
    derivation = Derivation(state, method.lower(), element, order, bare_stars)
    emit(render(derivation.graph(formulas=kind in ("json", "graphml", "html")), kind, fold), output)


def gram(
    expressions: o.Expressions,
    star_last: Annotated[bool, Option("--star-last", help="Take h(x_i x_j^*) in place of h(x_i^* x_j).")] = False,
    rules: o.Rules = "slq",
    n: o.Size = None,
    q: o.Q = None,
    method: o.Method = "auto",
    format: o.Format = None,
    output: o.Output = None,
    factor: o.Factor = None,
    series: o.Series = None,
    digits: o.Digits = None,
    standalone: o.Standalone = False,
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """Compute a Gram matrix, and an orthogonal basis with its norms.

    \b
    Example:
      qhaar gram -n 2 1 "c^* c" "(c^* c)^2"
    """
    style, q = o.style_of(format, output, q, factor, series, digits, standalone)
    algebra = o.open_algebra(rules, n, q, settings, limits)
    found = algebra.gram(o.texts_of(expressions, algebra.limits), star_first=not star_last, method=method.lower())
    emit(reports.gram(style, found, star_first=not star_last), output)
    _state_validity(found.norms[0].min_n)


def plot(
    expressions: o.Expressions,
    output: Annotated[Path, Option("-o", "--output", metavar="FILE", help="svg, png or pdf.")],
    first: Annotated[str, Option("--from", metavar="Q", help="The least q.")] = "0",
    last: Annotated[str, Option("--to", metavar="Q", help="The largest q.")] = "2",
    rules: o.Rules = "slq",
    n: o.Size = None,
    method: o.Method = "auto",
    settings: o.Settings = None,
    limits: o.LimitSettings = None,
) -> None:
    """Draw Haar values against q.

    \b
    Example:
      qhaar plot "a a^*" "a^* a" -o values.svg
    """
    kind = o.choice("the suffix of a plot", output.suffix[1:], plotting.FORMATS)
    require_writable(output)
    extra("matplotlib", "viz", "a plot")
    start, end = exact_number(first, "--from"), exact_number(last, "--to")
    if not -(10**100) < start < end < 10**100:
        raise QhaarError("the range of q is empty or too wide", fix="give a --from below --to")
    algebra = o.open_algebra(rules, n, None, settings, limits)
    if algebra._field.parameters != ("q",):
        raise QhaarError("a plot needs q to be the only symbol", fix="give n a number, and other parameters --set")
    curves = [(text, algebra.haar(text, method.lower())) for text in o.texts_of(expressions, algebra.limits)]
    emit([plotting.plot(curves, start, end, kind)], output)
