"""Relations to complete, built from their definitions or read from a corpus. The order is deglex."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, permutations, product
from pathlib import Path
from typing import Any, NamedTuple

from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.fields.field import Field
from qhaar.rewrite.free.word import Words, combine


class Problem(NamedTuple):
    letters: int
    field: Field
    relations: list[Words]


class Free:
    """An element of the free algebra. Scalars stand on its right."""

    def __init__(self, terms: dict[tuple[int, ...], Any]) -> None:
        self.terms = terms

    def __add__(self, other: Any) -> Free:
        right: dict[tuple[int, ...], Any] = other.terms if isinstance(other, Free) else {(): other} if other else {}
        return Free(combine([(1, self.terms), (1, right)]))

    def __sub__(self, other: Any) -> Free:
        return self + other * -1

    def __mul__(self, other: Any) -> Free:
        right = other.terms if isinstance(other, Free) else {(): other}
        return Free(combine((c, {u + v: a for u, a in self.terms.items()}) for v, c in right.items()))

    def __pow__(self, exponent: int) -> Free:
        return self if exponent == 1 else self * self ** (exponent - 1)


ZERO = Free({})


def _letters(count: int) -> list[Free]:
    """From the largest down."""
    return [Free({(letter,): 1}) for letter in reversed(range(count))]


def _problem(letters: int, relations: Iterable[Free], parameters: Sequence[str] = ()) -> Problem:
    field = field_of(parameters)
    return Problem(letters, field, [{w: field.one * c for w, c in r.terms.items()} for r in relations if r.terms])


def cartan(size: int, bonds: str) -> list[list[int]]:
    """A symmetric Cartan matrix. "12 23 23" has a simple bond and a double one."""
    pairs = [{int(bond[0]) - 1, int(bond[1]) - 1} for bond in bonds.split()]
    return [[2 if i == j else -pairs.count({i, j}) for j in range(size)] for i in range(size)]


def serre(matrix: Sequence[Sequence[int]], *, quantum: bool = False) -> Problem:
    """The positive part of the enveloping algebra: (ad e_i)^(1 - a_ij) e_j = 0, with q-commutators if `quantum`."""
    e, q = _letters(len(matrix)), field_of("q").parameter("q") if quantum else 1
    relations = []
    for i, j in permutations(range(len(matrix)), 2):
        element = e[j]
        for k in range(1 - matrix[i][j]):
            element = e[i] * element - element * e[i] * (q ** (matrix[i][j] + 2 * k) if quantum else 1)
        relations += [element] * (i < j or matrix[i][j] < 0)
    return _problem(len(matrix), relations, "q" * quantum)


def nilpotent(letters: int, step: int) -> Problem:
    """The enveloping algebra of the free nilpotent Lie algebra: all brackets of step + 1 letters vanish."""
    x = _letters(letters)
    brackets = [a * b - b * a for a, b in combinations(x, 2)]
    for _ in range(step - 1):
        brackets = [bracket * a - a * bracket for bracket in brackets for a in x]
    return _problem(letters, brackets)


def fomin_kirillov(n: int) -> Problem:
    pairs = list(combinations(range(n), 2))
    x = dict(zip(pairs, _letters(len(pairs))))
    relations = [x[a] * x[a] for a in pairs]
    relations += [x[a] * x[b] - x[b] * x[a] for a, b in combinations(pairs, 2) if not {*a} & {*b}]
    for i, j, k in combinations(range(n), 3):
        a, b, c = x[i, j], x[j, k], x[i, k]
        relations += [a * b - b * c - c * a, b * a - c * b - a * c]
    return _problem(len(pairs), relations)


def _braids(t: Sequence[Free], matrix: Sequence[Sequence[int]]) -> Iterator[Free]:
    for i, j in combinations(range(len(t)), 2):
        yield t[i] * t[j] * t[i] - t[j] * t[i] * t[j] if matrix[i][j] else t[i] * t[j] - t[j] * t[i]


def hecke(matrix: Sequence[Sequence[int]], q: int | None = None) -> Problem:
    """Of a simply laced Coxeter group, with (T - q)(T + 1) = 0."""
    t, value = _letters(len(matrix)), q or field_of("q").parameter("q")
    return _problem(len(t), [*((a - value) * (a + 1) for a in t), *_braids(t, matrix)], "" if q else "q")


def bmw(n: int) -> Problem:
    """The algebra of Birman, Murakami and Wenzl on n strands, with g - 1/g = z (1 - e) and z = q - 1/q."""
    q, r = map(field_of("qr").parameter, "qr")
    g, z = _letters(n - 1), q - 1 / q
    e = [(a * a - a * z - 1) * (-r / z) for a in g]
    relations = [*_braids(g, cartan(n - 1, " ".join(f"{i}{i + 1}" for i in range(1, n - 1))))]
    relations += [e[i] * g[i] - e[i] * (1 / r) for i in range(n - 1)]
    for i, j in permutations(range(n - 1), 2):
        if abs(i - j) == 1:
            relations += [e[i] * g[j] * e[i] - e[i] * r, e[i] * (g[j] + (e[j] - 1) * z) * e[i] - e[i] * (1 / r)]
    return _problem(n - 1, relations, "qr")


def quantum_permutations(n: int) -> Problem:
    """S_n^+: the rows and the columns are partitions of 1 into projections."""
    u = _letters(n * n)[::-1]
    lines = [u[i * n : i * n + n] for i in range(n)] + [u[j::n] for j in range(n)]
    relations = [a * a - a for a in u] + [sum(line, ZERO) - 1 for line in lines]
    return _problem(n * n, relations + [a * b for line in lines for a, b in permutations(line, 2)])


def quantum_orthogonal(n: int, sign: int = 1) -> Problem:
    """O_q(n), or with sign -1 Sp_q(n), by Faddeev, Reshetikhin and Takhtajan. For an odd n the parameter is q^(1/2)."""
    s, places = field_of("q").parameter("q"), range(n)
    half = n % 2 + 1
    q, letters = s**half, _letters(n * n)[::-1]
    u = {(i, j): letters[i * n + j] for i in places for j in places}
    rho = [(n - 1 - sign - 2 * i) * half // 2 for i in range(n // 2)]
    c = [*(s**-k for k in rho), *[s**0] * (n % 2), *(sign * s**k for k in reversed(rho))]
    braiding: dict[tuple[int, int], list[tuple[int, int, Any]]] = {}
    for a, b in product(places, repeat=2):
        image = braiding[a, b] = [(b, a, q ** ((a == b) - (a + b == n - 1)))] + [(a, b, q - 1 / q)] * (a < b)
        image += [(k, n - 1 - k, -sign * (q - 1 / q) * c[a] * c[k]) for k in range(b) if a + b == n - 1]
    sides = {(*upper, *lower): ZERO for upper in braiding for lower in braiding}
    for ((a, b), image), (i, j) in product(braiding.items(), braiding):
        for k, m, value in image:
            sides[k, m, i, j] += u[a, i] * u[b, j] * value
            sides[i, j, a, b] -= u[i, k] * u[j, m] * value
    relations = list(sides.values())
    for a, b in braiding:
        unit = c[a] * (a + b == n - 1)
        relations.append(sum((u[a, k] * u[b, n - 1 - k] * c[k] for k in places), ZERO) - unit)
        relations.append(sum((u[k, a] * u[n - 1 - k, b] * c[k] for k in places), ZERO) - unit)
    return _problem(n * n, relations, "q")


def hurwitz(power: int) -> Problem:
    """The group algebra of a^2 = b^3 = (a b)^7 = [a, b]^power = 1, with c the inverse of b."""
    c, b, a = _letters(3)
    return _problem(3, [a * a - 1, b * b - c, b * c - 1, c * b - 1, (a * b) ** 7 - 1, (a * b * a * c) ** power - 1])


def corpus(path: Path) -> dict[str, dict[str, Any]]:
    """Problems of the SymbolicData Project, in JSON: for each its `generators` from the largest down, `parameters`,
    `relations` as sums of products, `degree_bound`, and perhaps `rules_by_singular`."""
    entries: dict[str, dict[str, Any]] = json.loads(path.read_text(encoding="utf-8"))
    return entries


def from_corpus(entry: dict[str, Any]) -> Problem:
    field = field_of(entry["parameters"])
    places = {name: place for place, name in enumerate(reversed(entry["generators"]))}

    def term(sign: str, text: str) -> tuple[Any, Words]:
        value, word = field.number(int(sign + "1")), []
        for factor in text.split("*"):
            if factor in places:
                word.append(places[factor])
            else:
                value *= int(factor) if factor.isdigit() else field.parameter(factor)
        return value, {tuple(word): field.one}

    relations = [combine(term(*part) for part in re.findall(r"([+-]?)([^+-]+)", text)) for text in entry["relations"]]
    return Problem(len(places), field, relations)
