"""O_q(n) and Sp_q(n)."""

import random
from itertools import product

import pytest
import sympy
from support import algebra, balanced_word

import qhaar

SIZES = [("oq", 1), ("oq", 2), ("oq", 3), ("oq", 4), ("oq", 5), ("spq", 2), ("spq", 4)]


@pytest.mark.parametrize(
    ("rules", "n", "q", "k"),
    [("oq", 2, "2/3", 3), ("oq", 3, "4/9", 2), ("spq", 2, None, 3), ("symplectic", 2, None, 2)],
)
def test_it_equals_the_definition(rules, n, q, k):
    A, generator = algebra(rules, n, q), random.Random(n)
    for word in [balanced_word(generator, n, size) for size in (1, k, k)]:
        assert A.haar(word) == A.haar(word, "definition"), word


@pytest.mark.parametrize(("rules", "n"), SIZES)
def test_the_state_vanishes_on_the_relations_of_the_file(rules, n):
    A, generator = algebra(rules, n), random.Random(n)
    for size in (1, 1, 2, 2):
        a, b, c, d = (generator.randint(1, n) for _ in range(4))
        b = generator.choice([b, n + 1 - a])
        others = f"x[{b},{c}]^* x[{a},{d}]^* {balanced_word(generator, n, size - 1)}".split()
        generator.shuffle(others)
        cut = generator.randrange(len(others))
        left, right = " ".join(others[:cut]), " ".join(others[cut:])
        sides = (A.haar(f"{left} braided_{side}[{a},{b},{c},{d}] {right}") for side in ("rows", "columns"))
        assert next(sides) == next(sides)
        row = f"sum(x[{a},k] x[{a},k]^* for k in 1..{n})"
        word = balanced_word(generator, n, size)
        assert A.haar(f"{row} {word}") == A.haar(word)


def test_degree_8_where_the_gram_matrix_is_singular():
    generator = random.Random(8)
    for word in [balanced_word(generator, 2, 4) for _ in range(2)]:
        assert algebra("spq", 2).haar(word) == algebra("slq-squared", 2).haar(word)


@pytest.mark.parametrize(("rules", "n"), [("oq", 2), ("oq", 3), ("spq", 2), ("spq", 4)])
def test_at_q_1_it_is_the_classical_group(rules, n):
    """O_q(n) is written in a basis of null vectors, which has z_i = e_i + i e_(n+1-i) up to sqrt(2)."""
    generator = random.Random(n)
    for word in [balanced_word(generator, n, k) for k in (1, 2, 2, 3 if rules == "spq" else 2)]:
        value = algebra(rules, n).haar(word).at(q=1)
        assert value == algebra(rules, n, 1).haar(word)
        if rules == "spq":
            assert value == algebra("symplectic", n).haar(word)
            continue

        def null(i, sign):
            low, high = sorted((i, n + 1 - i))
            return (
                [(i, "1")]
                if low == high
                else [(low, "1/sqrt(2)"), (high, f"({sign if i == low else -sign}) i/sqrt(2)")]
            )

        lets = "".join(
            f"let z[{i},{j}] = "
            + " + ".join(f"({a}) ({b}) x[{r},{c}]" for r, a in null(i, 1) for c, b in null(j, -1))
            + "\n"
            for i, j in product(range(1, n + 1), repeat=2)
        )
        real = qhaar.algebra(f"use orthogonal\nfield QQ(i)\n{lets}", n)
        assert real.haar(word.replace("x", "z")).to_fraction() == value


@pytest.mark.parametrize(
    ("rules", "q"), [("oq", None), ("spq", None), ("spq", "2/3"), ("oq", "1"), ("symplectic", None)]
)
def test_a_symbolic_n_gives_every_n_from_the_stated_one(rules, q):
    generator = random.Random(9)
    for top, k in ((1, 3), (2, 2), (2, 3)):
        word = balanced_word(generator, top, k)
        formula = algebra(rules, "n", q).haar(word)
        assert formula.min_n <= 2 * top
        for n in range(formula.min_n, 7, 1 if rules == "oq" else 2):
            assert formula.at(n=n).to_sympy().equals(algebra(rules, n, q).haar(word).to_sympy()), (word, n)


@pytest.mark.parametrize(
    ("rules", "n"), [("oq", 1), ("oq", 3), ("spq", 2), ("spq", 4), ("symplectic", 2), ("symplectic", 4)]
)
def test_the_weingarten_function_inverts_the_gram_matrix(rules, n):
    """The tensors of degree 4 are built here from the cup and the braiding."""
    sign, q = 1 if rules == "oq" else -1, sympy.Rational(1 if rules == "symplectic" else 4, 1)
    rho = {i: sympy.Rational(n + 1 - sign, 2) - i for i in range(1, n // 2 + 1)}
    c = {(n + 1) // 2: 1} | {i: q ** -rho[i] for i in rho} | {n + 1 - i: sign * q ** rho[i] for i in rho}

    def braid(place, tensor):
        image = dict.fromkeys(product(c, repeat=4), 0)
        for indices, value in tensor.items():
            a, b = indices[place : place + 2]
            terms = [((b, a), q ** ((a == b) - (a + b == n + 1))), ((a, b), int(a < b) * (q - 1 / q))]
            terms += [((s, n + 1 - s), -sign * (q - 1 / q) * c[a] * c[s]) for s in range(1, b) if a + b == n + 1]
            for pair, factor in terms:
                image[indices[:place] + pair + indices[place + 2 :]] += factor * value
        return image

    cups = {(a, n + 1 - a, b, n + 1 - b): c[a] * c[b] for a in c for b in c}
    tensors = {((1, 2), (3, 4)): cups, ((1, 3), (2, 4)): braid(1, cups), ((1, 4), (2, 3)): braid(2, braid(1, cups))}
    G = sympy.Matrix([[sum(v[i] * w.get(i, 0) for i in v) for w in tensors.values()] for v in tensors.values()])
    values = algebra(rules, n, None if q == 1 else 4).weingarten(2)
    W = sympy.Matrix([[values[p, r].to_sympy() for r in tensors] for p in tensors])
    assert G * W * G == G


def test_a_root_of_unity_gives_the_value_of_the_rational_function_or_a_pole():
    assert algebra("spq", 2, "exp(2 pi i/5)").haar("(1 + q^4) x11 x11^*") == 1
    with pytest.raises(qhaar.QhaarError, match="pole"):
        algebra("spq", 2, "exp(2 pi i/8)").haar("x11 x11^*")


@pytest.mark.parametrize("rules", ["spq", "symplectic"])
def test_an_odd_size_is_refused(rules):
    with pytest.raises(qhaar.QhaarError, match="even"):
        algebra(rules, 3).haar("x11 x11^*")
