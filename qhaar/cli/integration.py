"""The commands of the Haar state."""

from __future__ import annotations

import re
from functools import partial

from ..api.rewriting.loops import Results
from ..grammar.errors import QhaarError, shorten
from . import options as o
from .arguments import Argument, Given, takes


@takes(
    o.EXPRESSION,
    *o.ALGEBRA,
    o.METHOD,
    Argument("--explain", None, "Show the derivation, relation by relation."),
    *o.OUTPUT,
)
def haar(given: Given) -> None:
    """Compute the Haar state of an expression.

    Example:
      qhaar haar "a e a^* e^*"
    """
    job = o.Job(given)
    compute = partial(job.algebra.explain if given.explain else job.algebra.haar, method=given.method)
    job.show_integrals(job.algebra.each(o.text_of(given.expression, job.algebra.limits), compute, state=True))


@takes(
    Argument("order", "ORDER", "The sum of each row and column of the counting matrices, or a range such as 2..4."),
    *o.ALGEBRA,
    o.BASIS,
    o.METHOD,
    *o.OUTPUT,
)
def table(given: Given) -> None:
    """List the Haar value of every monomial of an order.

    Example:
      qhaar table 2 --basis standard
    """
    if not (match := re.fullmatch(r"\s*([-+]?[0-9]{1,18})(?:\s*\.\.\.?\s*([0-9]{1,18}))?\s*", given.order)):
        raise QhaarError(f"the order cannot be '{shorten(given.order)}'", fix="give one such as 3, or a range, 2..4")
    job, first = o.Job(given), int(match[1])
    table = partial(job.algebra.haar_table, method=given.method, basis=given.basis)
    if match[2] is None:
        job.show(table(first))
        return
    if not 0 <= int(match[2]) - first < job.algebra.limits.loop:
        raise QhaarError(f"the range {shorten(given.order)} is empty or too long", fix="write it as 2..4")
    job.show(Results(({"order": m} for m in range(first, int(match[2]) + 1)), lambda case: table(case["order"])))


@takes(
    o.EXPRESSIONS,
    Argument("--star-last", None, "Take h(x_i x_j^*) in place of h(x_i^* x_j)."),
    *o.ALGEBRA,
    o.METHOD,
    *o.OUTPUT,
)
def gram(given: Given) -> None:
    """Compute a Gram matrix, and an orthogonal basis with its norms.

    Example:
      qhaar gram -n 2 1 "c^* c" "(c^* c)^2"
    """
    job = o.Job(given)
    texts = o.texts_of(given.expressions, job.algebra.limits)
    job.show_integrals(job.algebra.gram(texts, star_first=not given.star_last, method=given.method))
