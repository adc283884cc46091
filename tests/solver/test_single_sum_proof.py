"""The steps of docs/proofs.md for the single sum and for symbolic exponents. Its tables are read from the page."""

import re
from collections import defaultdict
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import factorial, prod

import pytest
from support import ROOT, algebra, write

import qhaar

q = Fraction(2, 3)
PAGE = (ROOT / "docs" / "proofs.md").read_text(encoding="utf-8")
SEGMENTS = list(permutations(range(3)))  # the column in each row; all indices here start at 0
INVERSIONS = [sum(a > b for a, b in combinations(own, 2)) for own in SEGMENTS]
UNITS = [tuple(int(u == v) for v in range(6)) for u in range(6)]


def integer(k, p=q * q):
    return sum(p**i for i in range(k))


@cache
def fact(k, p=q * q):
    return prod((integer(i, p) for i in range(1, k + 1)), start=Fraction(1))


def binomial(m, k, p):
    return fact(m, p) / fact(k, p) / fact(m - k, p) if 0 <= k <= m else 0


def lists(m, length=6):
    return [k for k in product(range(m + 1), repeat=length) if sum(k) == m]


def plus(k, u):
    return tuple(a + b for a, b in zip(k, UNITS[u]))


def matrix(k):
    return tuple(tuple(sum(n for n, own in zip(k, SEGMENTS) if own[i] == j) for j in range(3)) for i in range(3))


def moved(M, s, j, step):
    """With `step` units moved from (s, j + 1) to (s, j)."""
    row = (*M[s][:j], M[s][j] + step, M[s][j + 1] - step, *M[s][j + 2 :])
    return (*M[:s], row, *M[s + 1 :])


def above(M, s, j):
    return sum(row[j] - row[j + 1] for row in M[:s])


def monomial(M):
    return " ".join(f"x[{i},{j}]^{k}" for i, row in enumerate(M, 1) for j, k in enumerate(row, 1))


def T(k):
    exponent = -2 * sum(a * b for a, b in combinations(k, 2)) - k[0] * k[3] - k[0] * k[4] - k[3] * k[4]
    return (-q) ** sum(i * n for i, n in zip(INVERSIONS, k)) * q**exponent * fact(sum(k)) / prod(map(fact, k))


def C(m):
    sums = defaultdict(int)
    for k in lists(m):
        sums[matrix(k)] += T(k)
    return sums


def haar_value(M, c):
    n, m, entries = len(M), sum(M[0]), sum(M, ())
    below = prod(fact(m + i) / fact(i) for i in range(n))
    return q ** (n * m * m - sum(k * k for k in entries)) * c * prod(map(fact, entries)) / below


def other(u, j):
    """The second segment through the place where u meets column j."""
    return next(v for v in range(6) if v != u and SEGMENTS[v].index(j) == SEGMENTS[u].index(j))


def epsilon(u, l):
    return 0 if INVERSIONS[u] % 2 else l[0] + l[3] + l[4] - l[u]


def phi(u, j, l):
    t, v = above(matrix(l), SEGMENTS[u].index(j), j), other(u, j)
    return t + l[u] - l[v] if INVERSIONS[u] % 2 else t + l[u] + l[v] - epsilon(u, l)


def table(header):
    lines = PAGE[PAGE.index(header) :].split("\n\n")[0].splitlines()[2:]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines]


def form(text):
    """The coefficients of a linear form in l."""
    found = {"₁₂₃₄₅₆".index(u): int(f"{'-' * bool(s)}{k or 1}") for s, k, u in re.findall(r"(− )?(\d )?l(.)", text)}
    return [found.get(u, 0) for u in range(6)]


PAIRS = [(int(j) - 1, int(u) - 1, int(v) - 1, form(text)) for j, u, v, text in table("| j | u | u′ |")]


def total(A, terms):
    return A(" + ".join(f"({c}) * {word}" for c, word in terms) or "0")


@pytest.mark.parametrize("lowering", [True, False])
@pytest.mark.parametrize("j", range(3))
def test_the_triangular_matrices_behind_f_and_e_respect_the_relations(j, lowering):
    def times(x, y):
        return x[0] * y[0], x[0] * y[1] + x[1] * y[2], x[2] * y[2]

    rho = defaultdict(lambda: (0, 0, 0), {(i, i): (1, 0, 1) for i in range(4)})
    rho[j, j], rho[j + 1, j + 1] = [(1, 0, 1 / q), (1, 0, q)] if lowering else [(q, 0, 1), (1 / q, 0, 1)]
    rho[(j + 1, j) if lowering else (j, j + 1)] = 0, 1, 0
    for x, y in combinations(product(range(4), repeat=2), 2):
        scale = q if x[0] == y[0] or x[1] == y[1] else 1
        assert times(rho[x], rho[y]) == tuple(scale * c for c in times(rho[y], rho[x]))
        assert not (x[0] < y[0] and x[1] > y[1] and any(times(rho[x], rho[y])))


@pytest.mark.parametrize("j", range(2))
def test_11_has_the_coefficients_of_f_on_a_sorted_monomial(j):
    A = algebra("mq", 3, "2/3")
    for M in C(3):
        letters = [(i, k) for i in range(3) for k in range(3) for _ in range(M[i][k])]
        derived = []
        for place, (i, k) in enumerate(letters):
            if k == j:
                later = letters[place + 1 :]
                word = " ".join(f"x[{a + 1},{b + 1}]" for a, b in [*letters[:place], (i, j + 1), *later])
                derived.append((q ** sum((b == j + 1) - (b == j) for _, b in later), word))
        images = [(s, moved(M, s, j, -1)) for s in range(3) if M[s][j]]
        stated = [(q ** (above(N, s, j) - N[s][j] + 1) * integer(N[s][j] + 1), monomial(N)) for s, N in images]
        assert total(A, derived) == total(A, stated)


@pytest.mark.parametrize("m", range(5))
def test_13_14_the_sum_is_the_power_of_the_determinant(m):
    A = algebra("mq", 3, "2/3")
    assert A(f"Dq^{m}") == total(A, ((c, monomial(M)) for M, c in C(m).items()))
    assert C(m)[(0, 0, m), (0, m, 0), (m, 0, 0)] == (-q) ** (3 * m)
    for k in lists(m):
        (a, b, c), (_, e, _), (_, _, last) = matrix(k)
        assert k[1:] == (a - k[0], last - k[0], b - k[2], c - k[5], e - k[0])


@pytest.mark.parametrize(("rules", "m"), [("slq", 2), ("glq", 1)])
def test_12_14_give_the_values_of_the_definition(rules, m):
    A = algebra(rules, 3, "2/3")
    for M, c in C(m).items():
        assert A.haar(monomial(M) + f" Dq^-{m}" * (rules == "glq"), "definition") == A(str(haar_value(M, c)))


@pytest.mark.parametrize("m", range(1, 5))
def test_15_to_18_the_terms_of_relation_11_cancel_in_pairs(m):
    def term(u, j, l):
        """The N of a segment and a list, and their term on the left side of (11)."""
        k, s, v = plus(l, u), SEGMENTS[u].index(j), other(u, j)
        N = moved(matrix(k), s, j, -1)
        odd, even = (u, v) if INVERSIONS[u] % 2 else (v, u)
        parts = {odd: integer(k[odd]), even: q ** (2 * k[odd]) * integer(k[even])}
        assert integer(N[s][j] + 1) == sum(parts.values())
        return N, q ** (above(N, s, j) - N[s][j] + 1) * parts[u] * T(k)

    for l in lists(m - 1):
        scales = [q ** (2 - 2 * m) * integer(m) * T(l) * (-q) ** i for i in INVERSIONS]
        for u in range(6):
            assert integer(l[u] + 1) * T(plus(l, u)) == scales[u] * q ** (2 * l[u] - epsilon(u, l))
        for j, u, v, _ in PAIRS:
            (N, first), (same, second) = term(u, j, l), term(v, j, l)
            assert N == same and first + second == 0
            assert (first, second) == (q * scales[u] * q ** phi(u, j, l), -q * scales[u] * q ** phi(v, j, l))


def test_the_tables_hold_for_all_lists():
    """Their entries are linear in l, so the unit lists decide."""
    names, inversions = table("| u | 1 |")
    assert names[1:] == ["".join("abcdefghk"[3 * i + j] for i, j in enumerate(own)) for own in SEGMENTS]
    assert [*map(int, inversions[1:])] == INVERSIONS
    rows = [(*(int(cell) - 1 for cell in cells), form(text)) for *cells, text in table("| j | Row |")]
    assert [row[:2] for row in rows] == [*product(range(2), range(3))]
    for j, s, odd, even, t in rows:
        assert SEGMENTS[odd][s] == SEGMENTS[even][s] == j and (INVERSIONS[odd] % 2, INVERSIONS[even] % 2) == (1, 0)
        assert t == [above(matrix(l), s, j) for l in UNITS]
    assert sorted((j, u) for j, *pair, _ in PAIRS for u in pair) == [*product(range(2), range(6))]
    for j, u, v, value in PAIRS:
        assert SEGMENTS[v] == tuple({j: j + 1, j + 1: j}.get(k, k) for k in SEGMENTS[u])
        assert SEGMENTS[u].index(j) < SEGMENTS[v].index(j) and INVERSIONS[v] == INVERSIONS[u] + 1
        assert value == [phi(u, j, l) for l in UNITS] == [phi(v, j, l) for l in UNITS]


@pytest.mark.parametrize("m", range(5))
def test_19_two_by_two(m):
    A, group, terms = algebra("mq", 2, "2/3"), algebra("slq", 2, "2/3"), []
    for i, r in lists(m, 2):
        M, c = ((i, r), (r, i)), (-q) ** r * q ** (-2 * i * r) * fact(m) / fact(i) / fact(r)
        value = (-q) ** r * q ** (2 * i * r) * fact(i) * fact(r) / fact(m + 1)
        assert c == C(m)[(i, r, 0), (r, i, 0), (0, 0, m)] and value == haar_value(M, c)
        assert group.haar(monomial(M), "definition") == group(str(value))
        terms.append((c, monomial(M)))
    assert A(f"Dq^{m}") == total(A, terms)


def presented(generators, *rules):
    """Its elements have numbers as exponents, so that ordinary rewriting judges the lemmas."""
    lines = ["algebra lemma", f"generators {generators}", *(f"rule r{k}: {rule}" for k, rule in enumerate(rules))]
    return qhaar.algebra(str(write("\n".join(lines) + "\n").resolve()))


def test_20_21_a_letter_past_a_power():
    A = presented("x, y, t, h", "y x -> 3 x y + t", "h x -> 2 x h + 5 x")
    for m in range(5):
        assert A(f"h x^{m}") == A(f"x^{m} ({2**m} h + {5 * integer(m, 2)})")
        right, left = (
            [(3**i, text.format(i, m - 1 - i)) for i in range(m)] for text in ("x^{} t x^{}", "y^{1} t y^{0}")
        )
        assert A(f"y x^{m}") == total(A, [(3**m, f"x^{m} y"), *right])
        assert A(f"y^{m} x") == total(A, [(3**m, f"x y^{m}"), *left])


RATE = ["u x -> 2 x u", "y u -> 2 u y"]
CASES = {
    "one rate": (3, 2, "u", ["y x -> 3 x y + u", *RATE]),
    "two rates": (
        3,
        2,
        "u + (3/2)^({}) v",
        ["y x -> 3 x y + u + v", *RATE, "v x -> 9/2 x v", "y v -> 9/2 v y", "v u -> u v"],
    ),
    "a shift": (1, 1, "u + ({}) 5/2", ["y x -> x y + u", "u x -> x u + 5 x", "y u -> u y + 5 y"]),
}


@pytest.mark.parametrize("case", CASES)
def test_22_to_24_two_powers(case):
    c, alpha, text, rules = CASES[case]
    A, t, p = presented("x, u, v, y", *rules), f"({text})".format, Fraction(c, alpha)

    def coefficient(m, r, k):
        powers = Fraction(c) ** ((m - k) * (r - k)) * Fraction(alpha) ** (k * (m + r) - k * (3 * k + 1) // 2)
        return powers * binomial(m, k, p) * binomial(r, k, p) * fact(k, p)

    for i, d, k in product(range(3), repeat=3):
        assert A(f"{t(i)} x") == A(f"{alpha} x {t(i + 2)}") and A(f"y {t(i)}") == A(f"{alpha} {t(i + 2)} y")
        right = [(integer(d, p), t(i + d + k)), (p**d * integer(k, p), t(i))]
        assert total(A, [(integer(d + k, p), t(i + d))]) == total(A, right)
    for m, r in product(range(5), repeat=2):
        middles = [" ".join(t(m + r - 2 * k + j) for j in range(k)) for k in range(min(m, r) + 1)]
        terms = [(coefficient(m, r, k), f"x^{r - k} {own} y^{m - k}") for k, own in enumerate(middles)]
        assert A(f"y^{m} x^{r}") == total(A, terms)
        last = [(c**r, f"x^{r} y"), *([(alpha ** (r - 1) * integer(r, p), f"x^{r - 1} {t(r - 1)}")] if r else [])]
        assert m != 1 or A(f"y x^{r}") == total(A, last)
        for k in range(1, min(m + 1, r) + 1):
            n, d, new = m + r - 2 * k, m + 1 - k, coefficient(m + 1, r, k)
            kept = c ** (r - k) * alpha**k * coefficient(m, r, k)
            used = alpha ** (r - k) * integer(r - k + 1, p) * coefficient(m, r, k - 1)
            assert total(A, [(new, t(n + 1))]) == total(A, [(kept, t(n + k + 1)), (used, t(r - k))])
            assert [own * integer(m + 1, p) / new for own in (kept, used)] == [integer(d, p), p**d * integer(k, p)]


def test_25_to_27_letters_that_commute_up_to_a_scalar():
    swaps = "y x -> 2 x y", "z x -> 3 x z", "z y -> 5 y z", "h x -> x h + x", "h y -> y h", "h z -> z h"
    A = presented("x, y, z, h", *swaps)
    for m in range(5):
        scale, shifted = (2**2 * 3**6 * 5**3) ** (m * (m - 1) // 2), " ".join(f"(h + {2 * i})" for i in range(m))
        assert A(f"(x^2 y z^3 h)^{m}") == A(f"{scale} x^{2 * m} y^{m} z^{3 * m} {shifted}")
        assert A(f"(x + y)^{m}") == total(A, [(binomial(m, k, 2), f"x^{m - k} y^{k}") for k in range(m + 1)])
        terms = [((-1) ** k * 2 ** (k * (k - 1) // 2) * binomial(m, k, 2), f"z^{k}") for k in range(m + 1)]
        assert A("1 " + " ".join(f"(1 - {2**j} z)" for j in range(m))) == total(A, terms)
        for k in range(m + 2):
            old, lower = binomial(m, k, 2), binomial(m, k - 1, 2)
            assert binomial(m + 1, k, 2) == 2**k * old + lower == old + 2 ** (m + 1 - k) * lower


def test_28_29_a_minor_and_a_number_as_commutator():
    A = presented("x, v, y", "y x -> 3 x y + v", "v x -> 2 x v", "y v -> 2 v y")
    D, weyl = "(5 x y + 5 v)", presented("u, v", "v u -> u v + 3")
    assert A(f"{D} x") == A(f"3 x {D}")  # so that α = 3, λ = 5 and p = 2/3
    for m in range(5):
        scales = [(binomial(m, k, q) * 5**i * 3 ** (i * (i - 1) // 2 + i * k), i, k) for i, k in lists(m, 2)]
        assert A(f"{D}^{m}") == total(A, [(c, f"x^{i} (5 v)^{k} y^{i}") for c, i, k in scales])
        triples = [(i, j, k) for i, j, k in product(range(m + 1), repeat=3) if i + j + 2 * k == m]
        scales = [Fraction(3, 2) ** own[2] * factorial(m) / prod(map(factorial, own)) for own in triples]
        assert weyl(f"(u + v)^{m}") == total(weyl, [(c, f"u^{i} v^{j}") for c, (i, j, _) in zip(scales, triples)])
