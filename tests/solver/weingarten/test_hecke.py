import random
from fractions import Fraction
from itertools import permutations

import pytest
import sympy
from support import algebra, balanced_word, write

import qhaar
from qhaar.solver.weingarten.linear import starred
from qhaar.solver.weingarten.linear.hecke import Hecke


@pytest.mark.parametrize(
    ("rules", "n", "q", "k"),
    [
        ("slq", 1, None, 2),
        ("slq", 2, None, 5),
        ("slq", 2, "1", 7),
        ("slq", 3, None, 4),
        ("glq", 3, "-1", 4),
        ("slq", 4, None, 3),
        ("slq-inverse", 3, None, 3),
    ],
)
def test_it_equals_the_ladder_on_words_in_any_order(rules, n, q, k):
    A, generator = algebra(rules, n, q), random.Random(n)
    for size in [*range(1, k + 1)] * 4:
        word = balanced_word(generator, n, size)
        assert A.haar(word, "hecke") == A.haar(word, "ladder") == A.haar(word, "weingarten"), word


@pytest.mark.parametrize(
    ("rules", "n", "word"),
    [
        ("slq", 3, "kea"),
        ("slq", 3, "c^* e^* g^*"),
        ("slq", 3, "a a^* bfg"),
        ("slq", 2, "d b a c"),
        ("slq", 2, "a^* b^* d^* c^* a a^*"),
        ("slq", 4, "x12 x21 x44 x33 x11^* x11"),
        ("glq", 3, "k Dinv e a"),
    ],
)
def test_a_word_with_uneven_stars_need_not_vanish(rules, n, word):
    A = algebra(rules, n)
    assert A.haar(word, "hecke") == A.haar(word, "ladder") == A.haar(word) != 0


def test_a_symbolic_n_gives_every_n_from_the_stated_one():
    generator = random.Random(7)
    words = [balanced_word(generator, n, k) for n in (1, 2, 3) for k in (1, 2, 3, 3)]
    for word in [*words, "x11 x22", "x11 x22 x11^* x12^*", "x11^* x11 x11^* x11 x11^* x11 x11^* x11"]:
        formula = algebra("slq", "n").haar(word)
        for n in range(formula.min_n, 5):
            method = "ladder" if n < 4 else "hecke"
            assert formula.at(n=n) == algebra("slq", n).haar(word, method), (word, n)
        assert algebra("slq", "n", "2/3").haar(word).at(n=50) == algebra("slq", 50, "2/3").haar(word)
    for q in (None, 1):
        with pytest.raises(qhaar.QhaarError, match="at least 3"):
            algebra("slq", "n", q).haar("x11 x22").at(n=2)


def test_a_haar_value_used_as_a_coefficient_keeps_its_least_n(cli):
    inner = "x11 x22 x33 x11' x22' x33'"  # at q = 1 its value has poles at n = 1 and 2
    A = qhaar.algebra(write(f"use slq\nlet w = haar({inner})\nlet v = 2 w\nhaar v x11 x11'"), "n", 1)
    x, value = A("x11 x11'"), A.haar(inner)
    for text in (f"haar({inner}) x11 x11'", "v x11 x11'", "w"):
        assert A.haar(text).min_n == A(text).haar().min_n == A.gram([text]).norms[0].min_n == 3
    for element in (value * x, x / value, x + value, A(value), (A("w") * x).star() ** 2):
        assert element.haar().min_n == A.haar(element).min_n == 3
    assert A.haar("x11 x11'").min_n == x.haar().min_n == 1
    assert cli("haar", f"haar({inner})", "-n", "n").err == "holds for n >= 3\n"
    assert "holds for n >= 3" in cli("run", "test.rules", "-n", "n").out


@pytest.mark.parametrize(("n", "q"), [(1, "2/3"), (2, "-1"), (3, "2/3"), ("n", "2/3"), ("n", "1")])
def test_plain_numbers_in_the_hecke_algebra_leave_it_as_scalars_of_the_field(n, q):
    A, plain = qhaar.algebra(write("use slq\nparameters t"), n, q), algebra("slq", n, q)
    for text in ("1", "x11' x11", "x11' x11 x11 x11'"):
        assert A.haar(f"t {text}", "hecke") == plain.haar(text, "hecke") * A.haar("t")
    for k in (1, 2, 3):
        assert A.weingarten(k) == plain.weingarten(k)


def test_at_q_1_it_equals_haarpy():
    haarpy = pytest.importorskip("haarpy")
    generator, n = random.Random(8), sympy.Symbol("n")
    for k in (1, 2, 2, 3, 3, 3, 4, 4):
        word = balanced_word(generator, 3, k)
        sides = [[letter for letter in word.split() if ("*" in letter) == starred] for starred in (False, True)]
        indices = [tuple(tuple(int(letter[place]) - 1 for letter in side) for place in (2, 4)) for side in sides]
        assert (
            sympy.cancel(algebra("slq", "n", 1).haar(word).to_sympy() - haarpy.haar_integral_unitary(*indices, n)) == 0
        )
        assert algebra("glq", 6).haar(word).at(1) == Fraction(haarpy.haar_integral_unitary(*indices, 6))


@pytest.mark.parametrize("n", [2, 5])
def test_the_weingarten_function_at_q_1_is_the_classical_one(n):
    haarpy = pytest.importorskip("haarpy")
    values = algebra("slq", n).weingarten(3)
    if n == 2:  # the pseudo-inverse, from the characters of S_3
        assert [values[w].at(1) for w in ((1, 2, 3), (2, 1, 3), (2, 3, 1))] == [Fraction(c, 144) for c in (17, 1, -7)]
    for w in permutations(range(3)) if n > 2 else ():
        expected = haarpy.weingarten_unitary(sympy.combinatorics.Permutation(w), n)
        assert values[tuple(i + 1 for i in w)].at(1) == Fraction(expected)


def test_the_weingarten_function_is_central_and_gives_haar_values():
    A = algebra("slq", "n")
    values = A.weingarten(3)
    hecke = Hecke(A._group, A._group.n, A._field)
    element = {tuple(4 - i for i in w): value._value for w, value in values.items()}
    assert hecke._omega(3, element) == {(3, 2, 1): 1}
    for w, value in values.items():
        stars = " ".join(f"x[{4 - w[t]},{3 - t}]^*" for t in (2, 1, 0))
        assert A.haar(f"q^-6 x33 x22 x11 {stars}") == value


def test_high_moments_of_one_entry():
    assert algebra("slq", 50).haar("x11^30 (x11^*)^30", "hecke") == algebra("slq", 50).haar("1/qbinomial(79, 30)")


@pytest.mark.parametrize(("n", "q"), [(2, None), (5, None), (4, "-1"), ("n", None), ("n", "2/3")])
def test_a_word_in_an_outer_row_or_column_needs_no_hecke_algebra(n, q, monkeypatch):
    A, generator, words = algebra("glq", n, q), random.Random(3), []
    for fixed in (1, 1 if n == "n" else n):
        for form in ("x[{0},{1}]", "x[{1},{0}]") * 2:
            letters = [form.format(fixed, generator.randint(1, 5 if n == "n" else n)) for _ in range(3)]
            a, b, c = generator.sample(letters, 3)
            words += ["{} {}^* {} {} {}^* {}^*".format(letters[0], a, *letters[1:], b, c)]
    expected = [A.haar(word, "hecke") for word in words]
    monkeypatch.delattr(starred.HeckeMethod, "balanced")
    assert [A.haar(word) for word in words] == expected


@pytest.mark.parametrize("pair", ["ab", "cd", "ac", "bd"])
def test_every_short_word_in_a_row_or_column_equals_the_ladder(pair):
    A, (x, y) = algebra("slq", 2, "2/3"), pair
    for letters in ([x, f"{x}^*", y, f"{y}^*"], [x, f"{x}^*", x, f"{x}^*", y, f"{y}^*"]):
        for word in map(" ".join, set(permutations(letters))):
            assert A.haar(word, "weingarten") == A.haar(word, "ladder"), word


def test_high_moments_on_the_sphere():
    assert algebra("slq", "n").haar("(x11 x11^*)^12").at(n=3) == algebra("slq", 3).haar("(a a^*)^12", "weingarten")
    assert algebra("slq", "n").haar("(x11 x11^*)^12").at(n=2) == algebra("slq", 2).haar("(a d)^12")


def test_the_limit_memo_may_be_infinite():
    A = qhaar.algebra("slq", 4, limits=qhaar.Limits(memo=float("inf")))
    assert A.haar("x[2,2] x[2,2]^*", method="hecke") == A.haar("x[2,2] x[2,2]^*", method="ladder")
