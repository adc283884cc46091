"""The commands of the Haar state."""

from __future__ import annotations

from . import options as o
from .arguments import Argument, Given, takes, whole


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
    compute = job.algebra.explain if given.explain else job.algebra.haar
    job.show(compute(o.text_of(given.expression, job.algebra.limits), given.method))


@takes(
    Argument("order", "ORDER", "The sum of each row and column of the counting matrices.", convert=whole()),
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
    job = o.Job(given)
    job.show(job.algebra.haar_table(given.order, given.method, given.basis))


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
    job.show(job.algebra.gram(texts, star_first=not given.star_last, method=given.method))
