"""Whole numbers, a symbolic n, and the q-functions."""

from math import comb

import pytest
from support import algebra, write

import qhaar
from qhaar.rewrite.affine import Affine, N
from qhaar.rewrite.evaluation.scalars import Arithmetic


def test_a_size_is_linear_and_compares_as_a_large_number():
    assert 2 * N + 3 - N == N + 3 == Affine({"n": 1}, 3)
    assert N - N == 0 and type(N + 1 - N) is int
    assert 10**100 < N - 10**100 < N < 2 * N - 1
    for refused in (lambda: N * N, lambda: range(N)):
        with pytest.raises(qhaar.QhaarError, match="symbolic"):
            refused()


@pytest.mark.parametrize(
    ("text", "value"),
    [("sum(i for i in [10^40])", 10**40), ("binomial(100, 50)", comb(100, 50)), ("max(10^50, 1)", 10**50)],
)
def test_no_large_number_is_taken_for_a_symbolic_n(text, value):
    assert algebra("slq", "n").haar(text) == value


@pytest.mark.parametrize(
    "text",
    ["inv([n, 5])", "min(n, 5)", "n % 2", "q^(n n)", "delta(n, 5)", "sum(1 for i in [1] if n > 5)", "n!", "S(x[n,1])"],
)
def test_what_depends_on_the_value_of_a_symbolic_n_is_refused(text):
    with pytest.raises(qhaar.QhaarError, match="needs the value of n"):
        algebra("slq", "n").haar(text)


@pytest.mark.parametrize("setting", ["t^5", "t^-7", "t^24"])
def test_powers_that_hold_n_follow_a_replaced_q(setting):
    path = write(f"parameters t\nuse slq with q = {setting}\nlet m = 2n + 1")
    text = "q^n [n] q^m x11^* x11"
    assert qhaar.algebra(path, "n").haar(text).at(n=4) == qhaar.algebra(path, 4).haar(text)


def test_powers_that_hold_n_follow_a_fixed_q():
    assert algebra("slq", "n", "2/3").haar("(q^-11)^n qnumber(n)").at(n=4) == algebra("slq", 4, "2/3").haar(
        "q^-44 qnumber(4)"
    )


def test_whole_numbers_are_not_reduced_modulo_p():
    A = qhaar.algebra(write("field GF(7)\nparameters q\ngenerators x\nlet m = 9\nlet w[i] = i + 7\nlet f(k) = k + m"))
    for text, exponent in [
        ("m", 9),
        ("w[1]", 8),
        ("sum(i for i in 1..4)", 10),
        ("f(5)", 14),
        ("4!", 24),
        ("(14/7)", 2),
    ]:
        assert A(f"x^({text})") == A("x") ** exponent
    assert A("m x + sum(1 for i in 1..m)") == A("2 x + 2")
    assert A("[m]") == A("sum(q^(2i) for i in 0..8)")
    for text, cause in [("1/7", "division by zero"), ("x^q", "characteristic 0")]:
        with pytest.raises(qhaar.QhaarError, match=cause):
            A(text)


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        ("qnumber(3)", "(q^3 - q^-3)/(q - 1/q)"),
        ("qnumber(-2)", "-q - 1/q"),
        ("[3]!", "[2][3]"),
        ("[3]_{q^2}!", "qfactorial(3)"),
        ("[3]_q", "1 + q + q^2"),
        ("epsilon(2, 3, 1) + 2 ε(2, 1, 3) + 4 epsilon(1, 1, 2) + 8 ε(a)", "7"),
        ("4! + factorial(0)", "25"),
        ("(q^2;q^2)_3", "(1 - q^2)(1 - q^4)(1 - q^6)"),
        ("qpochhammer(b, q, 2)", "(1 - b)(1 - q b)"),
        ("qpochhammer(2, q, -1)", "1/(1 - 2/q)"),
        (r"delta(1, 1) + 2 delta(1, 2) + \delta_{22}", "2"),
        (r"{4 \choose 2} + \binom{3}{1}", "9"),
        ("[sum(i for i in 1..2)]", "[3]"),
        (r"sqrt(4 q^2) + \sqrt[3]{8} + (q^4)^(3/2)", "2 q + 2 + q^6"),
        ("exp(pi i) + exp(0) + log(1)", "0"),
    ],
)
def test_the_scalar_functions(text, clean):
    assert algebra()(text) == algebra()(clean)


def test_the_symmetric_convention_holds_in_its_own_file_only():
    write("use uq-sl2\nconvention symmetric\nlet two = [2]\nlet six = [3]!\nlet b = qbinomial(4, 2)", "centred.rules")
    A = qhaar.algebra(write("use centred\nlet f = qfactorial(2)"))
    assert [A(name) for name in ("two", "six", "b", "f")] == [
        A(text) for text in ("q + 1/q", "qnumber(2) qnumber(3)", "qnumber(4) qnumber(3)/qnumber(2)", "1 + q^2")
    ]


def test_a_binomial_is_a_polynomial_also_where_its_factorials_vanish():
    A = qhaar.algebra(write("parameters q\nrelation q^4 + q^3 + q^2 + q + 1 = 0\ngenerators x"))
    assert [A(f"qbinomial({m}, {k})") for m, k in [(5, 2), (10, 5), (11, 6)]] == [0, 2, 2]  # by the q-Lucas theorem


def test_roots_and_roots_of_unity_enlarge_the_field():
    A = qhaar.algebra(write("parameters q\ngenerators x\nlet w = exp(2 pi i/5)\nlet r = q^(1/2) sqrt(2)"))
    assert A("w^5") == 1 and A("sum(w^k for k in 0..4)") == 0 and A("exp(-4 pi i/5)") == A("w^3")
    assert A("r^2") == A("2 q")


@pytest.mark.parametrize("text", ["qpochhammer(q, q, 100000)", "(2; 3)_{100000}", "[100000]!", "(10^7)!"])
def test_a_huge_product_is_refused_before_its_first_factor(text, monkeypatch):
    monkeypatch.setattr(Arithmetic, "product", None)
    with pytest.raises(qhaar.LimitError):
        algebra()(text)
