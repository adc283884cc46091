"""The peers that rewrite in Python: Sage's QuantumMatrixCoordinateAlgebra, and SymPy's noncommutative symbols."""

from __future__ import annotations

import os
import sys
from functools import partial

from ..checksum import checksum
from ..measure import Command
from ..works import Work

_SAGE = """
try:
    import sage.all__sagemath_combinat, sage.all__sagemath_modules
except ImportError:
    import sage.all
from sage.algebras.quantum_matrix_coordinate_algebra import QuantumMatrixCoordinateAlgebra
A = QuantumMatrixCoordinateAlgebra({n})
q, y, one, times, normal = A.q(), A.gens(), A.one(), A.prod, lambda p: p
"""
_SYMPY = """
from itertools import combinations, product
from sympy import Integer, Symbol, expand, prod as times, symbols
n, q, y, one = {n}, Symbol("q"), symbols("y:16", commutative=False), Integer(1)
rules = {rules}
def normal(p):
    p = expand(p)
    while (new := expand(p.subs(rules))) != p:
        p = new
    return p
"""
_SYMPY_RULES = {
    "weyl": "{y[1]*y[0]: y[0]*y[1] + 1}",
    "sl2": "{y[1]*y[0]: y[0]*y[1] - y[2], y[2]*y[0]: y[0]*y[2] + 2*y[0], y[2]*y[1]: y[1]*y[2] - 2*y[1]}",
    "mq": """{
    y[j*n + l]*y[i*n + k]: y[i*n + k]*y[j*n + l] / (q if i == j or k == l else 1)
    - (q - 1/q)*y[i*n + l]*y[j*n + k] * int(i < j and k < l)
    for (i, k), (j, l) in combinations(product(range(n), repeat=2), 2)
}""",
}
_PRODUCTS = """
for parts in {work.products!r}:
    factors = [sum((-q) ** k * times(y[g] for g in word) for k, word in factor) for factor in parts] * {work.power}
    p = one
    for factor in {factors}:
        p = normal({step})
    print("+", p)
"""
_WAYS = {"from the right": ("factors", "p * factor"), "from the left": ("factors[::-1]", "factor * p")}


def _commands(python: str, start: str, work: Work, letters: list[str]) -> dict[str, Command]:
    read = partial(checksum, letters=letters)
    scripts = {way: _PRODUCTS.format(work=work, factors=factors, step=step) for way, (factors, step) in _WAYS.items()}
    return {way: Command([python, "script"], {"script": start + script}, read) for way, script in scripts.items()}


def sage(work: Work) -> dict[str, Command]:
    """Return Sage's commands, if SAGE_PYTHON names a Python that has passagemath or Sage."""
    if work.rules != "mq" or "SAGE_PYTHON" not in os.environ:
        return {}
    return _commands(os.path.abspath(os.environ["SAGE_PYTHON"]), _SAGE.format(n=work.n), work, work.entries())


def sympy(work: Work) -> dict[str, Command]:
    """Return SymPy's commands, which substitute the relations and expand until nothing changes."""
    if work.rules not in _SYMPY_RULES:
        return {}
    start = _SYMPY.format(n=work.n, rules=_SYMPY_RULES[work.rules])
    return _commands(sys.executable, start, work, [f"y{g}" for g in range(16)])
