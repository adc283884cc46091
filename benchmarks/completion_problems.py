"""Relations to complete, built from their definitions or read from a corpus. The order is deglex."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

Matrix = Sequence[Sequence[int]]


class Problem(NamedTuple):
    """Relations in a notation that qhaar and Singular both read. The letters go from the largest down."""

    letters: Sequence[str]
    relations: list[str]
    parameters: Sequence[str] = ()


def _letters(count: int) -> list[str]:
    return [f"x{k}" for k in range(1, count + 1)]


def cartan(size: int, bonds: str) -> Matrix:
    """Return a symmetric Cartan matrix. "12 23 23" has a simple bond and a double one."""
    pairs = [{int(bond[0]) - 1, int(bond[1]) - 1} for bond in bonds.split()]
    return [[2 if i == j else -pairs.count({i, j}) for j in range(size)] for i in range(size)]


def serre(matrix: Matrix, *, quantum: bool = False) -> Problem:
    """Return Serre's relations (ad e_i)^(1 - a_ij) e_j = 0, with q-commutators if `quantum`."""
    e, relations = _letters(len(matrix)), []
    for i, j in permutations(range(len(matrix)), 2):
        element = e[j]
        for k in range(1 - matrix[i][j]):
            scalar = f"q^({matrix[i][j] + 2 * k})*" if quantum else ""
            element = f"({e[i]}*{element} - {scalar}{element}*{e[i]})"
        relations += [element] * (i < j or matrix[i][j] < 0)
    return Problem(e, relations, "q" * quantum)


def nilpotent(letters: int, step: int) -> Problem:
    """Return the enveloping algebra of the free nilpotent Lie algebra: all brackets of step + 1 letters vanish."""
    x = _letters(letters)
    brackets = [f"({a}*{b} - {b}*{a})" for a, b in combinations(x, 2)]
    for _ in range(step - 1):
        brackets = [f"({bracket}*{a} - {a}*{bracket})" for bracket in brackets for a in x]
    return Problem(x, brackets)


def fomin_kirillov(n: int) -> Problem:
    x = {(i, j): f"x{i}{j}" for i, j in combinations(range(n), 2)}
    relations = [f"{a}*{a}" for a in x.values()]
    relations += [f"{x[a]}*{x[b]} - {x[b]}*{x[a]}" for a, b in combinations(x, 2) if not {*a} & {*b}]
    for i, j, k in combinations(range(n), 3):
        a, b, c = x[i, j], x[j, k], x[i, k]
        relations += [f"{a}*{b} - {b}*{c} - {c}*{a}", f"{b}*{a} - {c}*{b} - {a}*{c}"]
    return Problem([*x.values()], relations)


def _braids(t: Sequence[str], matrix: Matrix) -> Iterator[str]:
    for (i, a), (j, b) in combinations(enumerate(t), 2):
        yield f"{a}*{b}*{a} - {b}*{a}*{b}" if matrix[i][j] else f"{a}*{b} - {b}*{a}"


def hecke(matrix: Matrix) -> Problem:
    """Return the Hecke algebra of a simply laced Coxeter group, with (T - q)(T + 1) = 0."""
    t = _letters(len(matrix))
    return Problem(t, [*(f"({a} - q)*({a} + 1)" for a in t), *_braids(t, matrix)], "q")


def bmw(n: int) -> Problem:
    """Return the algebra of Birman, Murakami and Wenzl on n strands, with g - 1/g = z (1 - e) and z = q - 1/q."""
    g, z = _letters(n - 1), "(q - 1/q)"
    e = [f"(-r/{z})*({a}*{a} - {z}*{a} - 1)" for a in g]
    relations = [*_braids(g, cartan(n - 1, " ".join(f"{i}{i + 1}" for i in range(1, n - 1))))]
    relations += [f"{e[i]}*({g[i]} - 1/r)" for i in range(n - 1)]
    for i, j in permutations(range(n - 1), 2):
        if abs(i - j) == 1:
            relations += [f"{e[i]}*({g[j]}*{e[i]} - r)", f"{e[i]}*(({g[j]} + {z}*({e[j]} - 1))*{e[i]} - 1/r)"]
    return Problem(g, relations, "qr")


def quantum_permutations(n: int) -> Problem:
    """Return S_n^+, in which the rows and the columns are partitions of 1 into projections."""
    u = _letters(n * n)
    lines = [u[i * n : i * n + n] for i in range(n)] + [u[j::n] for j in range(n)]
    relations = [f"{a}*{a} - {a}" for a in u] + [" + ".join(line) + " - 1" for line in lines]
    return Problem(u[::-1], relations + [f"{a}*{b}" for line in lines for a, b in permutations(line, 2)])


def quantum_orthogonal(n: int, sign: int = 1) -> Problem:
    """Return O_q(n), or with sign -1 Sp_q(n), by Faddeev, Reshetikhin and Takhtajan.

    For an odd n, the parameter stands for q^(1/2).
    """
    places, half = range(n), n % 2 + 1
    z = f"(q^{half} - q^(-{half}))"
    u = {(i, j): f"u{i}{j}" for i in places for j in places}
    rho = [(n - 1 - sign - 2 * i) * half // 2 for i in range(n // 2)]
    c = [*(f"q^({-k})" for k in rho), *["1"] * (n % 2), *(f"({sign})*q^({k})" for k in reversed(rho))]
    braiding: dict[tuple[int, int], list[tuple[int, int, str]]] = {}
    for a, b in u:
        image = braiding[a, b] = [(b, a, f"q^({half * ((a == b) - (a + b == n - 1))})")] + [(a, b, z)] * (a < b)
        image += [(k, n - 1 - k, f"({-sign})*{z}*{c[a]}*{c[k]}") for k in range(b) if a + b == n - 1]
    sides = {(*upper, *lower): "0" for upper in u for lower in u}
    for ((a, b), image), (i, j) in product(braiding.items(), u):
        for k, m, value in image:
            sides[k, m, i, j] += f" + {value}*{u[a, i]}*{u[b, j]}"
            sides[i, j, a, b] += f" - {value}*{u[i, k]}*{u[j, m]}"
    relations = list(sides.values())
    for a, b in u:
        unit = f" - {c[a]}" * (a + b == n - 1)
        relations.append(" + ".join(f"{c[k]}*{u[a, k]}*{u[b, n - 1 - k]}" for k in places) + unit)
        relations.append(" + ".join(f"{c[k]}*{u[k, a]}*{u[n - 1 - k, b]}" for k in places) + unit)
    return Problem([*u.values()][::-1], relations, "q")


def hurwitz(power: int) -> Problem:
    """Return the group algebra of a^2 = b^3 = (a b)^7 = [a, b]^power = 1, with c the inverse of b."""
    return Problem("cba", ["a*a - 1", "b*b - c", "b*c - 1", "c*b - 1", "(a*b)^7 - 1", f"(a*b*a*c)^{power} - 1"])


def from_corpus(entry: dict[str, Any], degree: int | None = None) -> Problem:
    """Return a problem of the SymbolicData Project, without its relations beyond a degree if one is given.

    An entry has `generators` from the largest down, `parameters`, and `relations` as sums of products.
    """
    names = dict(zip(entry["generators"], _letters(len(entry["generators"]))))
    relations = [re.sub(r"[^-+*]+", lambda name: names.get(name[0], name[0]), text) for text in entry["relations"]]
    if degree:
        relations = [text for text in relations if all(term.count("x") <= degree for term in re.split("[-+]", text))]
    return Problem([*names.values()], relations, entry["parameters"])
