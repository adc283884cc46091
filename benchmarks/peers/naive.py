"""SymPy with noncommutative symbols: substitute the relations and expand, until nothing changes."""

from __future__ import annotations

import sys

from ..works import POINT, Q, Work

NAME = "SymPy"
COMMAND = [sys.executable, "script"]

_RULES = {
    "weyl": "{y[1]*y[0]: y[0]*y[1] + 1}",
    "sl2": "{y[1]*y[0]: y[0]*y[1] - y[2], y[2]*y[0]: y[0]*y[2] + 2*y[0], y[2]*y[1]: y[1]*y[2] - 2*y[1]}",
    "mq": """{
    y[j*n + l]*y[i*n + k]: y[i*n + k]*y[j*n + l] / (q if i == j or k == l else 1)
    - (q - 1/q)*y[i*n + l]*y[j*n + k] * int(i < j and k < l)
    for (i, k), (j, l) in combinations(product(range(n), repeat=2), 2)
}""",
}


def scripts(work: Work) -> dict[str, str]:
    if work.rules not in _RULES:
        return {}
    ways = {"from the right": ("factors", "p * factor"), "from the left": ("factors[::-1]", "factor * p")}
    return {
        name: f"""
import time
from itertools import combinations, product
from sympy import Integer, Mul, Symbol, expand, symbols
started = time.process_time()
n, q, y, results = {work.n}, Symbol("q"), symbols("y:16", commutative=False), []
rules = {_RULES[work.rules]}
for parts in {work.products!r}:
    factors = [sum((-q) ** k * Mul(*(y[g] for g in word)) for k, word in factor) for factor in parts] * {work.power}
    p = Integer(1)
    for factor in {factors}:
        p = expand({step})
        while (new := expand(p.subs(rules))) != p:
            p = new
    results.append(p)
print("TIME", started, time.process_time(), flush=True)
print("VALUE", sum(p.xreplace(dict(zip([q, *y], map(Integer, [{Q}, *{POINT}])))) for p in results))
"""
        for name, (factors, step) in ways.items()
    }
