"""Names with marks and accents, and new words that yield to the names of a file."""

import pytest
from support import algebra, write

import qhaar
from qhaar.grammar.limits import Limits
from qhaar.grammar.parser import free_variables


@pytest.mark.parametrize(
    ("declared", "shown", "others"),
    [
        ("a†", "a†", ["a^*", "a'", r"a^\dagger", r"a^{\dag}"]),
        ("a^*", "a^*", ["a†"]),
        ("J_+", "J_+", ["J_{+}", "J₊"]),
        ("J_{-}", "J_-", ["J₋"]),
        ("E^+", "E^+", ["E^{+}", "E⁺"]),
        ("a^{-1}", "a^-1", ["a⁻¹", "a^(-1)"]),
        ("ħ", "ħ", [r"\hbar", "hbar", "ℏ"]),
        (r"\hbar", r"\hbar", ["ħ"]),
        (r"\hat x", r"\hat{x}", [r"\widehat{x}", "x̂"]),
        (r"\hat{\psi}_1†", r"\hat{\psi}_1†", [r"\hat\psi_{1}^*"]),
        (r"\bar{a}", r"\bar{a}", [r"\overline{a}"]),
    ],
)
def test_a_name_is_kept_as_declared_and_read_in_every_spelling(declared, shown, others):
    A = qhaar.algebra(write(f"generators a, {declared}\norder deglex"))
    assert str(A(declared)) == shown
    assert all(A(other) == A(declared) for other in others)
    element = A(declared) ** 12 * A("2 + a") - A(declared)
    assert A(str(element)) == element


def test_marks_go_with_indices():
    A = qhaar.algebra(
        write(
            "generators c_i† for i in 1..2\ngenerators c[i] for i in 1..2\n"
            "relation {c[i], c[j]†} = delta(i, j)\nrelation {c_i, c_j}\nrelation {c†[i], c†[j]}"
        )
    )
    assert A("c1 c1†") == A(r"1 - c_1^\dagger c_1") == A("1 - c†[1]c[1]") == A("1 - c^*_{1} c1")
    assert A.dimensions() == [1, 4, 6, 4, 1]


def test_new_keywords_and_functions_yield_to_declared_names():
    A = qhaar.algebra(
        write(
            "parameters exp, delta\ngenerators map, vector, field, star, u, log\norder deglex\n"
            "let w = map +\n  vector map\n  field\n  star u\nlet v = exp(u) + log(delta)"
        )
    )
    assert A("w") == A("map + vector * map * field * star * u")
    assert A("v") == A("exp * u + delta * log")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("generators x1..x3", "dots do not list names"),
        ("generators γ^0, γ^1", "a superscript is a power"),
        (r"generators K^{\pm 1}", "write both"),
        ("generators x, y\nrelation x y = y x, x^2 = 1", "one expression or equation at a time"),
        ("generators x\nx x = 1", "relation LHS = RHS"),
        ("generators x, y\nrelation [x, y] = i", r"field QQ\(i\)"),
        ("generators x\nrule x^-1 -> 1", r"generators K, K\^-1"),
        ("generators x, y\nrule y x = x y", "a rule takes ->"),
        ("generators a†\nrelation a", "did you mean a†"),
        ("parameters q, q^-1", "needs no declaration"),
        ("generators x\nlet f(u, u) = u", "different names"),
        ("generators x\nmap F x -> x", "a name and a colon"),
        ("generators x, y\ncommute always", "only 'otherwise'"),
    ],
)
def test_a_first_try_is_told_its_real_cause(text, cause):
    with pytest.raises(qhaar.QhaarError, match=cause):
        qhaar.algebra(write(text)).dimensions(1)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("haar((ceg)^m)", "m"),
        ("q^(lm) (cdh)^l", "lm"),
        ("haar((aek)^k)", "k"),
        ("sum(a^i for i in 1..m) Dq^n", "m"),
        ("aek", ""),
    ],
)
def test_the_free_variables_of_an_expression(text, names):
    assert free_variables(text, algebra()._presentation.root.vocabulary, Limits()) == [*names]


def test_an_index_i_is_never_taken_silently_for_the_imaginary_unit():
    head = "field QQ(i)\nparameters hbar\ngenerators x[i], p[i] for i in 1..2\ncommute otherwise\n"
    with pytest.raises(qhaar.QhaarError, match="i has two readings"):
        qhaar.algebra(write(head + "relation [x[i], p[j]] = i hbar delta(i, j)"))("p2 x2")
    A = qhaar.algebra(write(head + r"relation [x_j, p_k] = i \hbar \delta_{jk}"))
    assert A("sum(p[i] x[i] for i in [2]) + sum(2 i for i in 1..3)") == A("x2 p2 - i hbar + 12")
    with pytest.warns(qhaar.QhaarWarning, match="as the variable"):
        assert A("sum(i x[i] for i in 1..2)") == A("x1 + 2 x2")


@pytest.mark.parametrize(
    ("text", "cause"), [("tr(AUBU^*)", "--matrices A"), ("(tr(U) + tr(U*))^6", "looks like a star")]
)
def test_a_first_trace_is_told_its_real_cause(text, cause):
    with pytest.raises(qhaar.QhaarError, match=cause):
        algebra("unitary").haar(text)
