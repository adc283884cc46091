from collections import defaultdict
from itertools import product
from math import prod

import pytest
from support import algebra


def spins(first, second, key):
    """Twice j1, m1, j2, m2, j and m."""
    (total, _), _, k, i, j = key
    return first, first - 2 * (i - 1), second, second - 2 * (j - 1), total, total - 2 * (k - 1)


@pytest.mark.parametrize(("first", "second"), [(1, 1), (2, 1), (2, 2), (3, 4)])
def test_at_q_1_the_coefficients_are_sympy_s(first, second):
    from sympy import Rational
    from sympy.physics.wigner import clebsch_gordan

    found = algebra("slq", 2, "1").corepresentation([first]).clebsch_gordan([second])
    for total in range(abs(first - second), first + second + 1, 2):
        for k, i, j in product(range(1, total + 2), range(1, first + 2), range(1, second + 2)):
            key = (total, 0), 1, k, i, j
            j1, m1, j2, m2, spin, m = (Rational(twice, 2) for twice in spins(first, second, key))
            assert (found[key].to_sympy() if key in found else 0) == clebsch_gordan(j1, j2, spin, m1, m2, m)


@pytest.mark.parametrize(("first", "second"), [(1, 1), (2, 1), (2, 3)])
def test_for_n_2_the_coefficients_are_those_of_kirillov_and_reshetikhin(first, second):
    A = algebra("slq", 2)
    q = A("q").coefficient(1)

    def number(k):
        return (q**k - q**-k) / (q - 1 / q)

    def factorials(*twice):
        return prod((number(k) for own in twice for k in range(1, own // 2 + 1)), start=q**0)

    found = A.corepresentation([first]).clebsch_gordan([second])
    assert len({key[:3] for key in found}) == (first + 1) * (second + 1)
    for key, value in found.items():
        j1, m1, j2, m2, j, m = spins(first, second, key)
        total = 0
        for z in range(0, j1 + j2 + 1, 2):
            arguments = z, j1 + j2 - j - z, j1 - m1 - z, j2 + m2 - z, j - j2 + m1 + z, j - j1 - m2 + z
            if min(arguments) >= 0:
                total += (-1) ** (z // 2) * q ** (z * (j1 + j2 + j + 2) // 4) / factorials(*arguments)
        square = factorials(j1 + j2 - j, j1 - j2 + j, j2 - j1 + j) / factorials(j1 + j2 + j + 2) * number(j + 1)
        square *= factorials(j1 + m1, j1 - m1, j2 + m2, j2 - m2, j + m, j - m)
        square /= q ** (((j1 + j2 - j) * (j1 + j2 + j + 2) + 2 * (j1 * m2 - j2 * m1)) // 4)
        assert value**2 == square * total**2
        assert float(value.at(q=2)) * float(total.at(q=2)) > 0


@pytest.mark.parametrize(
    ("rules", "n", "q", "first", "second"),
    [("slq", 3, None, [1], [1, 1]), ("glq", 2, None, [1, -1], [2, 1]), ("slq", 3, "1/2", [2, 1], [2, 1])],
    ids=str,
)
def test_the_coefficients_without_roots_intertwine(rules, n, q, first, second):
    A = algebra(rules, n, q)
    s, t = A.corepresentation(first), A.corepresentation(second)
    vectors = defaultdict(dict)
    for (weight, copy, k, i, j), value in s.clebsch_gordan(t, unitary=False).items():
        vectors[weight, copy, k][i, j] = value
    assert len(vectors) == s.dimension * t.dimension
    for (weight, copy, k), vector in list(vectors.items())[:: 1 + len(vectors) // 12]:
        part = A.corepresentation(weight)
        for a, b in [(1, 1), (2, 2)]:
            column = (vectors[weight, copy, l].get((a, b), 0) * part[l, k] for l in range(1, part.dimension + 1))
            assert sum(s[a, i] * t[b, j] * c for (i, j), c in vector.items()) == sum(column)


def test_with_a_multiplicity_the_vectors_are_still_orthonormal():
    found = algebra("slq", 3, "2").corepresentation([2, 1]).clebsch_gordan([2, 1], [2, 1])
    vectors = defaultdict(dict)
    for (weight, copy, k, i, j), value in found.items():
        vectors[weight, copy, k][i, j] = float(value)
    assert len(vectors) == 16
    for (one, x), (other, y) in product(vectors.items(), repeat=2):
        assert sum(c * y.get(pair, 0) for pair, c in x.items()) == pytest.approx(int(one == other), abs=1e-12)
