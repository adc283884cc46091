"""qhaar, through its library."""

from __future__ import annotations

import sys

from ..works import POINT, PRIME, Q, Work

NAME = "qhaar"
COMMAND = [sys.executable, "script"]


def scripts(work: Work) -> dict[str, str]:
    return {
        "as typed": f"""
import time, qhaar
qhaar.algebra("weyl")  # builds the parser, which is part of the start, as loading a library is for the peers
started = time.process_time()
A = qhaar.algebra({work.rules!r}, n={work.n})
results = [A(text) for text in {work.texts!r}]
terms = sum(map(len, results))
print("TIME", started, time.process_time(), flush=True)

from flint import fmpq, nmod
from qhaar.rewrite.fields.choice import RATIONALS
point = [nmod(p, {PRIME}) for p in {POINT}]
if A.name == "uq-sl2":
    point[3] = 1 / point[2]
total = 0
for result in results:
    for monomial, value in result._terms.items():
        number = A._field.substitute(value, [fmpq({Q})], RATIONALS) if A._field.parameters else value
        term = nmod(number.p, {PRIME}) / nmod(number.q, {PRIME})
        for generator, power in monomial:
            term *= point[generator] ** power
        total += term
print("VALUE", total)
"""
    }
