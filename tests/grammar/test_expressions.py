import pytest
from support import algebra, cases

import qhaar

SAME = [
    ("ae^2", "a e e"),
    ("a*e*k", "aek"),
    ("kbecda^2", "k*b*e*c*d*a*a"),
    ("k/q b e c d a'", "(1/q)*k*b*e*c*d*(a')"),
    ("k^n e d c b a", "k*k*k*e*d*c*b*a"),
    ("k * -edcba + hgf", "h*g*f - k*e*d*c*b*a"),
    ("a * e", "ae"),
    ("a**2", "a a"),
    ("-a^2", "-(a a)"),
    ("2^3^2", "512"),
    ("q^-2^2", "1/(q q q q)"),
    ("a/2/3", "(1/6) a"),
    ("a'", "a^*"),
    ("a^{*}", "a^*"),
    ("a^*^2", "a^* a^*"),
    ("(ab)^*", "b^* a^*"),
    ("a^* b", "star(a) b"),
    ("[3]", "1 + q^2 + q^4"),
    ("[a + b] c", "ac + bc"),
    ("qbinomial(4, 2)", "[4][3]/[2]"),
    ("sum(x[i,i] for i in 1..n)", "a + e + k"),
    ("prod(x[i,j] for i in 1..2, j in i..2 if i + j > 2)", "b e"),
    ("minor([1,2], [2,3])", "bf - q ce"),
    ("a h(b + c)", "a h b + a h c"),
    ("h * (a)", "h a"),
    # LaTeX
    (r"x_{11}^2", "a^2"),
    (r"x^2_{11}", "a^2"),
    (r"x^*_{12} x_{1,2}", "b^* b"),
    (r"x_{11}^{*2}", "(a^*)^2"),
    (r"q^{-1}x_{12}x_{21}", "q^-1 b d"),
    (r"\frac12 a", "a/2"),
    (r"\dfrac{a}{q}\,b", "q^-1 a b"),
    (r"\left[ a+b \right] \times c", "ac + bc"),
    (r"\bigl(a+b\bigr)^{2}", "(a+b)(a+b)"),
    (r"\begin{aligned} & a \\ & \quad + b \end{aligned}", "a + b"),
    (r"$$ D_{q} a. $$", "a"),
    (r"a^{\dagger} a^\ast", "a^* a^*"),
    (r"x_{11}^{10}", "a^10"),
    # Sage, Singular and Mathematica
    ("x11^2*x22", "a a e"),
    ("(q^2-1)/(q)*x12", "(q - 1/q) b"),
    ("x[1,1]^2 ** x[2,2] ** (x[1,2] + 1)", "a a e (b + 1)"),
    ("q**-1*x11**2", "q^-1 a a"),
    # From a PDF or a chat
    ("a² − q⁻¹·b∗c × d", "a^2 - q^-1 b c d"),
    ("x₁₁\u00a0x₂₂\u200b", "a e"),
    ("𝑎𝑒𝑘", "aek"),
    ("a¹²", "a^12"),
    ("0.125 a + .5", "a/8 + 1/2"),
]


@pytest.mark.parametrize(("typed", "clean"), SAME)
def test_each_spelling_gives_the_clean_form(typed, clean):
    assert algebra()(typed) == algebra()(clean)


@pytest.mark.parametrize("case", cases("typed"), ids=lambda case: ascii(case["typed"]))
def test_the_reference_spellings(case):
    if case["clean"] is None:
        with pytest.raises(qhaar.QhaarError, match="fix:"):
            algebra()(case["typed"])
    else:
        assert algebra()(case["typed"]) == algebra()(case["clean"])


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("a z", 3, "unknown name 'z'"),
        ("aez", 3, "unknown name 'z' in"),
        ("a x[1,4]", 3, "out of range"),
        ("x[1]", 1, "2 indices"),
        ("(a + b", 1, "never closed"),
        ("a + b)", 6, "closes no bracket"),
        ("(a]", 3, "closed by"),
        ("a/(q - q)", 3, "division by zero"),
        ("a/b", 3, "not a scalar"),
        ("0^-1", 1, "division by zero"),
        ("b a^-1", 3, "needs an inverse"),
        ("a^(1/2)", 3, "not a whole number"),
        ("a^q", 1, "q stands in an exponent"),
        ("a +", 4, "missing"),
        ("a ? b", 3, "no meaning"),
        ("aea*e*", 6, "looks like a star"),
        ("a* a", 2, "looks like a star"),
        ("h(aek) + 1", 1, "two readings"),
        ("2 h(aek)", 3, "two readings"),
        ("0,5 a", 1, "two readings"),
        ("$a^23$", 4, "two readings"),
        ("a2", 1, "a power or a factor"),
        ("A e", 1, "did you mean a"),
        ("DQ", 1, "did you mean Dq"),
        ("har(aek)", 1, "did you mean haar"),
        (r"\foo a", 1, "unknown LaTeX command"),
        ("sum(k for k in 1..2)", 5, "both a loop variable"),
        ("a @ b + a", 1, "legs"),
        ("minor([2,1], [1,2])", 1, "must ascend"),
    ],
)
def test_bad_input_has_its_place_its_cause_and_a_fix(text, column, cause):
    with pytest.raises(qhaar.QhaarError, match=cause) as caught:
        algebra()(text)
    _, place, _, caret, fix = str(caught.value).splitlines()
    assert place == f"  at column {column}"
    assert caret.index("^") == 3 + column
    assert fix.startswith("  fix: ")


def test_packed_indices_are_cut_by_their_ranges():
    assert algebra("slq", 10).haar("x110 x110^*") == algebra("slq", 10).haar("x[1,10] x[1,10]^*")
    with pytest.raises(qhaar.QhaarError, match=r"two readings: x\[1,11\], or x\[11,1\]"):
        algebra("slq", 11).haar("x111")


def test_a_divisor_that_touches_a_factor_is_read_by_the_rule_with_a_warning():
    with pytest.warns(qhaar.QhaarWarning, match=r"read as \(1/2\) a"):
        assert algebra()("1/2a") == algebra()("a/2")


def test_what_looks_like_scientific_notation_gets_a_warning():
    with pytest.warns(qhaar.QhaarWarning, match="not with a power of ten"):
        assert algebra()("2e-3") == algebra()("2 e - 3")


def test_a_value_that_vanishes_by_degree_warns_of_a_bare_star():
    with pytest.warns(qhaar.QhaarWarning, match="0 by degree"):
        assert algebra().haar("a*a") == 0
    assert algebra().haar("a*e*k") == algebra().haar("aek")


def test_greek_names_read_in_every_spelling():
    A = algebra("woronowicz")
    assert A(r"\alpha\gamma") == A("αγ") == A("alpha gamma") == A("a c")


def test_deep_and_long_input_needs_no_recursion():
    A = algebra("mq")
    assert A("(" * 9000 + "a" + ")" * 9000) == A("a")
    assert A("(1 + " * 3000 + "a" + ")" * 3000) == A("a + 3000")
    assert A("ba" * 3000) == A(f"q^-{3000 * 3001 // 2} a^3000 b^3000")
    assert A("e^3000 a") == A("a e^3000 + q (q^-6000 - 1) b d e^2999")
    assert algebra()("a" + "^*" * 2000) == algebra()("a")
