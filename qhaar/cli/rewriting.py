"""The commands that work in any algebra."""

from __future__ import annotations

import json
import sys

from ..api.algebras import BASES
from ..api.elements import Element
from ..api.exports import choice
from ..grammar.errors import QhaarError
from ..output import reports
from ..output.results import FORMAT
from ..output.style import Style
from . import options as o
from .arguments import Argument, Given, takes, whole
from .terminal import emit, note

TRACE = Argument("--trace", None, "Show each step: its rule, its place and its result.")


@takes(o.EXPRESSION, *o.ALGEBRA, o.BASIS, TRACE, *o.OUTPUT)
def normalize(given: Given) -> None:
    """Bring an expression to its normal form.

    Example:
      qhaar normalize "k e a" --rules mq
    """
    standard = choice("--basis", given.basis, BASES) == "standard"
    if given.trace and standard:
        raise QhaarError("--trace ends in ordered monomials", fix="leave out --trace or --basis")
    job = o.Job(given)
    text = o.text_of(given.expression, job.algebra.limits)
    result = (job.algebra.trace if given.trace else job.algebra)(text)
    if standard and not isinstance(result, Element):
        raise QhaarError("a tensor has no standard monomials", fix="leave out --basis")
    job.show(result.standard() if standard else result)


@takes(*o.NAMED_ALGEBRA, o.PLAIN_FORMAT)
def check(given: Given) -> None:
    """Prove that rules terminate, and check that they are confluent.

    Example:
      qhaar check slq -n 4
    """
    style = Style("json" if o.wants_json(given) else "text")
    algebra = o.open_algebra(given)
    verdict = algebra.check()
    emit(reports.verdict(style, algebra.name, verdict, algebra.engine if verdict else None))
    if not verdict:
        sys.exit(1)
    if algebra.has_queries:
        note("note: this checks the rules; 'qhaar run' evaluates the file's queries")


@takes(
    o.RULE_FILE,
    Argument("--degree", "D", "Up to this degree; not needed in finite dimension.", convert=whole(0)),
    Argument("--count", None, "Count them, degree by degree."),
    *o.ALGEBRA,
    o.PLAIN_FORMAT,
)
def basis(given: Given) -> None:
    """List or count the normal words.

    Example:
      qhaar basis --rules quantum-plane --degree 2
    """
    as_json, algebra = o.wants_json(given), o.open_algebra(given)
    counts = algebra.dimensions(given.degree)
    words = [] if given.count else algebra.basis(given.degree)
    if as_json:
        listed = {} if given.count else {"words": [word.terms()[0][0] for word in words]}
        emit([json.dumps({"format": FORMAT, "counts": counts, "total": sum(counts)} | listed) + "\n"])
    elif given.count:
        emit([*(f"degree {d}: {number}\n" for d, number in enumerate(counts)), f"total: {sum(counts)}\n"])
    else:
        emit(f"{word}\n" for word in words)
