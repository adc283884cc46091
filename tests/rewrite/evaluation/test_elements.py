"""Commutators, functions, loops over generators, inverses and series."""

import pytest
from support import ROOT, algebra, write

import qhaar

FREE = "parameters q\ngenerators x, y, z\norder deglex\n"
HECKE = "parameters q\ngenerators T[i] for i in 1..2\norder deglex\n"
HECKE += "relation (T[i] - q)(T[i] + 1)\nrelation T1 T2 T1 = T2 T1 T2"


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        ("[x, y]", "x y - y x"),
        ("{x, y}", "x y + y x"),
        (r"\{x, y\}", "x y + y x"),
        ("{x + y} z", "x z + y z"),
        ("[x, y]_q", "x y - q y x"),
        ("[x, y]_{q^{-2}} z", "x y z - q^-2 y x z"),
        ("[x, y]_+ + [x, y]_-", "2 x y"),
        ("{x, y}_q", "x y + q y x"),
        ("[x, [y, z]] + [y, [z, x]] + [z, [x, y]]", "0"),
        ("[q, x]", "0"),
        ("sum([u, z] for u in [x, y])", "[x + y, z]"),
        ("sum(s[1] s[2] for s in [[x, y], [z, q]])", "x y + q z"),
        ("sum(u for i in 1..2, u in [x^i, i y])", "x + x^2 + 3 y"),
        ("sum(u v for u, v in [x, y])", "(x + y)^2"),
        ("sum(x^|i - j| for m in [2], i, j in 0..m if |i - j| > 1 or abs(i) == 1)", "1 + 2 x + 2 x^2"),
        ("[x, y]_{-q}^2", "(x y + q y x)^2"),
        ("ad(x, ad(y, z))", "[x, [y, z]]"),
        ("swap(y, x)", "x y^2"),
        ("power(x, y, 2)", "[x, [x, y]]"),
        ("twice^3(x)", "8 x"),
        ("x^fibonacci(6) [fibonacci(3)] + fibonacci(90)", "x^8 (1 + q^2) + 2880067194370816120"),
    ],
)
def test_an_algebra_as_on_paper(text, clean):
    A = qhaar.algebra(
        write(
            FREE + "let ad(u, v) = [u, v]\nlet swap(x, y) = y x^2\nlet twice(u) = 2 u\n"
            "let power(u, v, k) = v if k == 0\nlet power(u, v, k) = [u, power(u, v, k - 1)] if k > 0\n"
            "let fibonacci(k) = k if k < 2\nlet fibonacci(k) = fibonacci(k - 1) + fibonacci(k - 2)"
        )
    )
    assert A(text) == A(clean)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("f(x, y)", "takes one argument"),
        ("f", "is a function"),
        ("g(1)", "no case of g"),
        ("loop(x)", "depth of definitions"),
        ("[x, y, z]", "a list stands"),
        ("[1, 2]", "a list stands"),
        ("(x, y)", "a pair stands"),
        ("inv([[1], 2])", "numbers only"),
        ("sum(1 for s in " + "[" * 1500 + "1" + "]" * 1500 + ")", "nested too deeply"),
        ("exp(" * 1500 + "x" + ")" * 1500, "nested too deeply"),
        ("x^-1", "the relations give none"),
        ("exp(x)", "state a degree"),
        ("exp(1 + x, 3)", "no constant term"),
        ("log(x, 3)", "no constant term"),
        ("exp(x + y, 30)", "estimated number of terms"),
        ("log(q)", "not exact"),
        ("exp(1/(q + 1))", "only a polynomial"),
        ("exp(pi)", "root of unity"),
        ("x!", "needs a whole number"),
    ],
    ids=lambda value: value[:20],
)
def test_what_has_no_value_is_refused_with_its_cause(text, cause):
    A = qhaar.algebra(write(FREE + "let f(u) = u\nlet g(k) = 1 if k == 0\nlet loop(u) = loop(u + 1)"))
    with pytest.raises(qhaar.QhaarError, match=cause):
        A(text)


def test_the_relations_give_inverses():
    A = qhaar.algebra(write(HECKE))
    assert A("T1^-1") == A("(T1 - q + 1)/q")
    for text in ("T1 T2", "T1 + T2", "T1 T2 T1 + 3", "q T2^3"):
        assert A(f"({text})^-2 ({text})^2") == A(f"({text}) ({text})^-1") == 1
    with pytest.raises(qhaar.QhaarError, match="divisor of zero"):
        A("(T1 + 1)^-1")


def test_in_infinite_dimension_a_product_is_inverted_by_its_factors():
    A = qhaar.algebra(write("generators s, t\norder deglex\nrelation s^2 = s + 1\nrelation t^3 = 0"))
    assert A("(s (1 + t) s)^-1") == A("(s - 1)(1 - t + t^2)(s - 1)")


def test_the_series_of_a_nilpotent_element_ends():
    A = algebra("fermions")
    pairs = "(cdag1 c2 + cdag2 c3)"
    assert A(f"exp{pairs}") == A(f"1 + {pairs} + {pairs}^2/2 + {pairs}^3/6 + {pairs}^4/24")
    assert A(f"log(exp{pairs})") == A(pairs) and A(f"exp{pairs} exp(-{pairs})") == 1
    with pytest.raises(qhaar.QhaarError, match="not seen to end"):
        A("exp(cdag1 c1)")


def test_the_series_of_baker_campbell_and_hausdorff():
    A = qhaar.algebra(ROOT / "examples" / "bch.rules")
    assert A("Z[4]") == A("x + y + [x,y]/2 + [x,[x,y]]/12 - [y,[x,y]]/12 - [y,[x,[x,y]]]/24")
    # Goldberg's coefficients, and Dynkin's test that the part of degree 6 is a Lie polynomial.
    text = str(A("Z[6] - Z[5]"))
    assert "1/1440 x^4 y^2" in text and "1/360 x^3 y^3" in text and "1/60 x y x y x y" in text
    terms = [(str(c), "".join(name * power for name, power in m)) for m, c in A("Z[6] - Z[5]").terms()]
    nested = (f"({c}) {'[' * 5}{word[0]}{''.join(f', {letter}]' for letter in word[1:])}" for c, word in terms)
    assert A(" + ".join(nested)) == A("6 (Z[6] - Z[5])")


def test_a_degree_counts_the_letters_as_written_even_where_a_rule_lowers_it():
    assert algebra("weyl")("log(exp(d) exp(x), 7)") == algebra("weyl")("x + d + 1/2")
    assert algebra("sl2")("log(exp(e) exp(f), 3)") == algebra("sl2")("e + f + h/2 - e/6 - f/6")


def test_a_series_modulo_p_stops_before_it_divides_by_p():
    A = qhaar.algebra(write("field GF(3)\ngenerators x, y\norder deglex\nrelation y^3"))
    assert A("exp(y)") == A("1 + y + 2 y^2")
    with pytest.raises(qhaar.QhaarError, match="divides by 3"):
        A("exp(x, 3)")
