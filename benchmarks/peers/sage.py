"""Sage's QuantumMatrixCoordinateAlgebra. Set SAGE_PYTHON to a Python that has passagemath or Sage."""

from __future__ import annotations

import os
import sys

from ..works import POINT, PRIME, Q, Work

NAME = "Sage"
COMMAND = [os.environ.get("SAGE_PYTHON", sys.executable), "script"]


def scripts(work: Work) -> dict[str, str]:
    if work.rules != "mq":
        return {}
    ways = {"from the right": ("factors", "p * factor"), "from the left": ("factors[::-1]", "factor * p")}
    return {
        name: f"""
import time
try:
    import sage.all__sagemath_combinat, sage.all__sagemath_modules
except ImportError:
    import sage.all
from sage.algebras.quantum_matrix_coordinate_algebra import QuantumMatrixCoordinateAlgebra
started = time.process_time()
A = QuantumMatrixCoordinateAlgebra({work.n})
q, y, results = A.q(), A.gens(), []
for product in {work.products!r}:
    factors = [sum((-q) ** k * A.prod(y[g] for g in word) for k, word in factor) for factor in product] * {work.power}
    p = A.one()
    for factor in {factors}:
        p = {step}
    results.append(p)
print("TIME", started, time.process_time(), flush=True)

total = 0
for p in results:
    for monomial, value in p:
        term = sum(int(c) * pow({Q}, int(k), {PRIME}) for k, c in value.dict().items())
        for (i, j), power in monomial._sorted_items():
            term *= pow({POINT}[(i - 1) * {work.n} + j - 1], int(power), {PRIME})
        total += term
print("VALUE", total)
"""
        for name, (factors, step) in ways.items()
    }
