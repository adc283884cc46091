"""The commands that draw."""

from __future__ import annotations

from pathlib import Path

from ..api.integration.pictures import graph_format, plot_format
from ..api.values.exports import choice
from ..drawing.dot import FOLD_ABOVE
from ..drawing.render import DATA
from ..grammar.errors import QhaarError
from . import options as o
from .arguments import Argument, Given, takes, whole
from .terminal import emit


@takes(
    Argument("expression", "EXPR", "Draw only what this value needs.", number="?"),
    Argument("--order", "M", "Draw a whole order.", convert=whole()),
    o.METHOD,
    Argument("-o --output", "FILE", "svg, png, pdf, html, dot, graphml or json.", convert=Path),
    Argument("--format", "FORMAT", "In place of the file's suffix."),
    Argument("--fold", "N", "Fold a picture of more than N nodes by stage.", FOLD_ABOVE, whole()),
    *o.ALGEBRA,
)
def graph(given: Given) -> None:
    """Show which linear relations are solved when.

    Example:
      qhaar graph --order 2 --method paper -o order2.html
    """
    kind = graph_format(given.format, given.output)
    if given.output is None:
        choice("the format of a graph with no -o", kind, ("text", "svg", "html", *DATA))
    algebra = o.open_algebra(given)
    text = None if given.expression is None else o.text_of(given.expression, algebra.limits)
    emit(algebra.drawing(text, order=given.order, method=given.method).render(kind, given.fold), given.output)


@takes(
    o.EXPRESSIONS,
    Argument("-o --output", "FILE", "svg, png or pdf.", convert=Path),
    Argument("--from", "Q", "The least q.", "0"),
    Argument("--to", "Q", "The largest q.", "2"),
    *o.ALGEBRA,
    o.METHOD,
)
def plot(given: Given) -> None:
    """Draw Haar values against q.

    Example:
      qhaar plot "a a^*" "a^* a" -o values.svg
    """
    if given.output is None:
        raise QhaarError("a plot needs a file", fix="add -o values.svg")
    plot_format(given.output)
    algebra = o.open_algebra(given)
    texts = o.texts_of(given.expressions, algebra.limits)
    algebra.plot(texts, getattr(given, "from"), given.to, given.method).save(given.output)
