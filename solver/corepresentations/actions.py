"""The two actions of U_q(gl_n) on sorted monomials: from the left on their columns, from the right on their rows.

    E_k x[i,k+1] = x[i,k]     F_k x[i,k] = x[i,k+1]     K_k x[i,k] = q x[i,k]
    x[k,j] E_k = x[k+1,j]     x[k+1,j] F_k = x[k,j]     x[k,j] K_k = q x[k,j]

A sorted monomial is the product of its rows, and equally the product of its columns. So neither action needs rewriting.
"""

from __future__ import annotations

from functools import lru_cache
from math import prod

from ...grammar.limits import Limits
from ...rewrite.fields.field import Coefficient, q_integer
from ...rewrite.free.word import Runs, Terms, add_term
from .patterns import Weight

_FACTORS_KEPT = 1 << 12


def weights_of(monomial: Runs, n: int) -> tuple[Weight, Weight, int]:
    """Return a monomial's row sums, its column sums, and its power of the inverse of Dq."""
    rows, columns, inverse = [0] * n, [0] * n, 0
    for generator, power in monomial:
        if generator < n * n:
            rows[generator // n] += power
            columns[generator % n] += power
        else:
            inverse = power
    return tuple(rows), tuple(columns), inverse


class Actions:
    """The left and right actions on sorted monomials. The caller must apply the relation Dq = 1."""

    def __init__(self, n: int, q: Coefficient) -> None:
        self.n, self.q = n, q
        self._factor = lru_cache(_FACTORS_KEPT)(lambda exponent, k: q**exponent * q_integer(k, q))

    def act(self, name: str, k: int, terms: Terms, *, right: bool = False) -> Terms:
        """Apply E_k, F_k, K_k or Kinv_k, as `name` says, to a sum of sorted monomials."""
        if name in ("E", "F"):
            return self._move(k, terms, right=right, raising=name == "E")
        image: Terms = {}
        for monomial, value in terms.items():
            rows, columns, inverse = weights_of(monomial, self.n)
            exponent = (rows if right else columns)[k - 1] - inverse
            image[monomial] = value * self.q ** (exponent if name == "K" else -exponent)
        return image

    def _move(self, k: int, terms: Terms, *, right: bool, raising: bool) -> Terms:
        n = self.n
        pairs = [((k - 1) * n + s, k * n + s) if right else (s * n + k - 1, s * n + k) for s in range(n)]
        image: Terms = {}
        for monomial, value in terms.items():
            counts = dict(monomial)
            passed = 0  # K stands before the factor on which E acts, and its inverse after the one on which F acts
            for first, second in pairs if raising else reversed(pairs):
                a, b = counts.get(first, 0), counts.get(second, 0)
                source, target = (first, second) if raising == right else (second, first)
                own = a - b if raising else b - a
                if power := counts.get(source, 0):
                    scale = self._factor(passed + 1 - power + (0 if right else own + 1), power)
                    changed = counts | {source: power - 1, target: counts.get(target, 0) + 1}
                    if scale:
                        add_term(image, tuple(sorted(run for run in changed.items() if run[1])), value * scale)
                passed += own
        return image

    def norm(self, monomial: Runs) -> Coefficient:
        """Return the squared norm of a sorted monomial.

        The form is the one for which both actions are unitary and the sorted monomials orthogonal: see docs/proofs.md.
        """
        factors = (self._factor(2 - 2 * k, k) for _, power in monomial for k in range(2, power + 1))
        return prod(factors, start=self.q**0)


def monomials_of(rows: Weight, columns: Weight, limits: Limits) -> list[Runs]:
    """Return the sorted monomials with these row and column sums, the largest first."""
    n = len(rows)
    found: list[Runs] = []
    places = [(i, j) for i in range(n) if rows[i] for j in range(n) if columns[j]]
    stack: list[tuple[int, Runs, int, Weight]] = [(0, (), 0, columns)] if sum(rows) == sum(columns) else []
    while stack:
        place, monomial, used, rest = stack.pop()
        if place == len(places):
            found.append(monomial)
            limits.require("span", len(found), "the dimension of this weight space")
            continue
        i, j = places[place]
        due = rows[i] - (used if place and places[place - 1][0] == i else 0)
        for power in range(max(due - sum(rest[j + 1 :]), 0), min(due, rest[j]) + 1):
            longer = (*monomial, (i * n + j, power)) if power else monomial
            stack.append((place + 1, longer, rows[i] - due + power, (*rest[:j], rest[j] - power, *rest[j + 1 :])))
    return found
