"""The numbered equations of docs/proofs.md. Haar values come from the definition, so that nothing here is circular."""

from functools import cache
from itertools import permutations, product
from math import prod

import pytest
from support import algebra

from qhaar.rewrite.fields.choice import FORMAL
from qhaar.rewrite.fields.echelon import Echelon, dependencies
from qhaar.rewrite.fields.field import q_integer
from qhaar.rewrite.free.word import combine

q, ONE, ZERO = FORMAL.parameter("q"), FORMAL.one, FORMAL.zero
SIZES = [(2, 3), (3, 2), (4, 1)]  # n, and the order


def factorial(k):
    return prod((q_integer(j, q) for j in range(1, k + 1)), start=ONE)


@cache
def haar(n, text):
    return algebra("slq", n).haar(text, "definition")._value


def word(rows, columns):
    return " ".join(f"x[{i},{j}]" for i, j in zip(rows, columns))


def sequences(n, k):
    return list(product(range(1, n + 1), repeat=k))


def T(t, vector):
    """On the places t and t + 1, from 1."""
    parts = []
    for sequence, c in vector.items():
        a, b = sequence[t - 1 : t + 1]
        swapped = (*sequence[: t - 1], b, a, *sequence[t + 1 :])
        parts += [(c * q if a == b else c, {swapped: ONE}), (c * (q - 1 / q) * (a < b), {sequence: ONE})]
    return combine(parts)


def apply(letters, vector):
    for t in reversed(letters):
        vector = T(t, vector)
    return vector


def reduced_words(k):
    return [sum(parts, ()) for parts in product(*([tuple(range(t, i, -1)) for i in range(t + 1)] for t in range(1, k)))]


def omega(n, t, vector):
    murphy = apply([*range(t - 1, 0, -1), *range(1, t)], vector)
    return combine([(1 / (1 - q * q), vector), (-(q ** (2 * n)) / (1 - q * q), murphy)])


def central(n, k, vector):
    for t in range(1, k + 1):
        vector = omega(n, t, vector)
    return vector


def weight(sequence):
    return q ** (2 * sum(j - 1 for j in sequence))


def unit(k):
    """A vector on which the Hecke algebra acts as on itself, with T_w e orthogonal to e for w other than 1."""
    return tuple(range(k, 0, -1))


def test_1_the_hecke_generator_commutes_with_the_matrix():
    A = algebra("mq", 3)
    for rows, columns in product(sequences(3, 2), repeat=2):
        left = combine((c, A(word(other, columns))._terms) for other, c in T(1, {rows: ONE}).items())
        assert left == combine((c, A(word(rows, other))._terms) for other, c in T(1, {columns: ONE}).items())
        assert T(1, {rows: ONE}).get(columns) == T(1, {columns: ONE}).get(rows)


@pytest.mark.parametrize(("rules", "n"), [("slq", 2), ("glq", 3), ("slq", 4)])
def test_2_the_weighted_trace_is_invariant(rules, n):
    A = algebra(rules, n)
    for j, l in sequences(n, 2):
        assert A(f"sum(q^(2(i-1)) x[i,{j}] x[i,{l}]^* for i in 1..n)") == A(f"{int(j == l)} q^{2 * (j - 1)}")


@pytest.mark.parametrize(("n", "k"), [(1, 3), (2, 3), (3, 3), (2, 4)])
def test_3_to_5_the_weighted_trace_is_the_coefficient_of_1_in_omega_times_y(n, k):
    e = {unit(k): ONE}
    transpositions = [apply([*range(i, k), *range(k - 2, i - 1, -1)], e) for i in range(1, k)]
    assert omega(n, k, e) == combine([(q_integer(n, q), e), *((q ** (2 * n - 1), own) for own in transpositions)])
    for letters in reduced_words(k):
        trace = sum((weight(J) * apply(letters, {J: ONE}).get(J, ZERO) for J in sequences(n, k)), ZERO)
        assert trace == central(n, k, apply(letters, e)).get(unit(k), ZERO)
        for other in reduced_words(k):
            assert apply(other[::-1] + letters, e).get(unit(k), ZERO) == int(other == letters)
    for a in range(1, n + 1):
        assert sum((weight([b]) * T(1, {(a, b): ONE}).get((a, b), ZERO) for b in range(1, n + 1)), ZERO) == q ** (
            2 * n - 1
        )


@pytest.mark.parametrize(
    ("n", "rows", "columns"), [(2, (1, 2), (2, 1)), (3, (1, 3), (2, 3)), (2, (1, 2, 1), (2, 2, 1)), (1, (1, 1), (1, 1))]
)
def test_6_the_hecke_formula_holds_also_for_more_letters_than_n(n, rows, columns):
    k, basis = len(rows), sorted({*permutations(rows)})
    (relation,) = dependencies([*(central(n, k, {I: ONE}) for I in basis), {rows: -ONE}], ONE)
    inverse = {basis[place]: c for place, c in relation.items() if place < len(basis)}
    for I, J in product(basis, {*permutations(columns)}):
        terms = (apply(w, inverse).get(I, ZERO) * apply(w, {columns: ONE}).get(J, ZERO) for w in reduced_words(k))
        assert haar(n, f"{word(rows, columns)} ({word(I, J)})^*") == weight(columns) * sum(terms, ZERO)


@pytest.mark.parametrize(("n", "m"), SIZES)
def test_7_9_10_the_antidiagonal_follows_from_a_moment_on_the_sphere(n, m):
    def antidiagonal(size):
        return haar(size, f"({word(range(1, size + 1), range(size, 0, -1))})^{m}")

    moment = haar(n, f"x[1,n]^{m} (x[1,n]^*)^{m}")
    assert moment == q ** (2 * m * (n - 1)) * factorial(m) * factorial(n - 1) / factorial(m + n - 1)
    block = f"minor({[*range(2, n + 1)]}, {[*range(1, n)]})"
    assert algebra("slq", n)("x[1,n]^*") == algebra("slq", n)(f"(-q)^(n-1) {block}")
    assert antidiagonal(n) == haar(n, f"x[1,n]^{m} {block}^{m}") * antidiagonal(n - 1)
    quotients = (factorial(m) * factorial(i) / factorial(m + i) for i in range(n))
    assert antidiagonal(n) == prod(quotients, start=(-q) ** (m * n * (n - 1) // 2))


def matrices(rows, columns):
    """With these sums, as tuples of rows."""
    choices = [[row for row in product(*(range(c + 1) for c in columns)) if sum(row) == total] for total in rows]
    return [M for M in product(*choices) if [*map(sum, zip(*M))] == list(columns)]


def monomial(M):
    return " ".join(f"x[{i},{j}]^{k}" for i, row in enumerate(M, 1) for j, k in enumerate(row, 1))


def rungs(n, m):
    """Each j and N, with the N_s, t, a and b of its rows."""
    for j in range(n - 1):
        for N in matrices([m] * n, [m + (k == j + 1) - (k == j) for k in range(n)]):
            terms = []
            for s, row in enumerate(N):
                a, b = row[j : j + 2]
                moved = (*N[:s], (*row[:j], a + 1, b - 1, *row[j + 2 :]), *N[s + 1 :])
                terms += [(moved, sum(own[j] - own[j + 1] for own in N[:s]), a, b)] * (b > 0)
            yield j, N, terms


@pytest.mark.parametrize(("n", "m"), SIZES)
def test_8_invariance_gives_the_relations_and_they_determine_an_order(n, m):
    A, echelon = algebra("mq", n), Echelon()
    for j, N, terms in rungs(n, m):
        letters = [(i, k) for i, row in enumerate(N, 1) for k, times in enumerate(row, 1) for _ in range(times)]
        derived, passed = [], 0
        for place, (i, k) in enumerate(letters):
            if k == j + 2:
                derived.append((q**passed, A(word(*zip(*letters[:place], (i, k - 1), *letters[place + 1 :])))._terms))
            passed += (k == j + 1) - (k == j + 2)
        relation = {M: q ** (t + a - 2 * b + 2) * q_integer(b, q) for M, t, a, b in terms}
        assert combine(derived) == combine((c, A(monomial(M))._terms) for M, c in relation.items())
        assert not sum((c * haar(n, monomial(M)) for M, c in relation.items()), ZERO)
        echelon.add(relation)
    assert len(echelon) == len(matrices([m] * n, [m] * n)) - 1


@pytest.mark.parametrize(("n", "m"), SIZES)
def test_11_12_the_haar_values_are_the_coefficients_of_a_power_of_the_determinant(n, m):
    power = algebra("mq", n)(f"Dq^{m}")

    def c(M):
        return power.coefficient(monomial(M))._value

    def w(M):
        return prod((q ** (-k * k) * factorial(k) for row in M for k in row), start=ONE)

    for _, N, terms in rungs(n, m):
        assert not sum((q ** (t - a + 1) * q_integer(a + 1, q) * c(M) for M, t, a, _ in terms), ZERO)
        for M, _, a, b in terms:
            assert w(M) / w(N) == q ** (2 * b - 2 * a - 2) * q_integer(a + 1, q) / q_integer(b, q)
    scale = prod((factorial(i) / factorial(m + i) for i in range(n)), start=q ** (n * m * m))
    for M in matrices([m] * n, [m] * n):
        assert haar(n, monomial(M)) == scale * c(M) * w(M)
