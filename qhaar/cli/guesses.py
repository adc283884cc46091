"""The command that guesses closed forms."""

from __future__ import annotations

import sys

from . import options as o
from .arguments import Argument, Given, takes, whole
from .terminal import note


@takes(
    o.EXPRESSION,
    Argument("--seconds", "N", "The most work for the search, in seconds of a typical machine.", 30, whole(1, 10**7)),
    *o.ALGEBRA,
    o.FORMAT,
    o.FILE,
    o.STANDALONE,
)
def guess(given: Given) -> None:
    """Guess a closed form in the free variables of a scalar expression, and try to prove it.

    Example:
      qhaar guess "haar((ceg)^m)"
    """
    job = o.Job(given)
    found = job.algebra.guess(o.text_of(given.expression, job.algebra.limits), seconds=given.seconds)
    job.show(found)
    if job.format.format not in ("text", "json"):
        note(found.evidence)
    if not found:
        sys.exit(1)
