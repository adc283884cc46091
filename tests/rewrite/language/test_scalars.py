"""The field that a file and its settings give."""

import pytest
from support import write

import qhaar


def test_a_relation_gives_the_imaginary_unit():
    A = qhaar.algebra(write("parameters hbar, i\ngenerators x, p\nrelation i^2 = -1\nrelation [x, p] = i hbar"))
    assert A("p^2 x^2") == A("x^2 p^2 - 4 i hbar x p - 2 hbar^2") and A("x p") != A("p x")


@pytest.mark.parametrize(("line", "field"), [("relation 3 = 0", None), ("field GF(3)", None), ("field QQ", "GF(3)")])
def test_there_are_three_ways_to_a_finite_field(line, field):
    assert str(qhaar.algebra(write(f"generators x\n{line}\nrelation x^2 = 1"), field=field)("(1 + x)^3")) == "x + 1"


def test_the_taft_algebra_has_dimension_nine():
    text = "parameters w\ngenerators g, x\nrelation w^2 + w + 1\nrelation g^3 = 1\nrelation x^3\nrelation x g = w g x"
    assert sum(qhaar.algebra(write(text)).dimensions()) == 9


def test_a_relation_may_hold_other_parameters_and_earlier_roots():
    A = qhaar.algebra(write("parameters q, w, z\ngenerators x\nrelation w^2 = 1 + q^2\nrelation z^2 = w"))
    assert A("(z x)^4") == A("(1 + q^2) x^4") and A("1/w") == A("w/(1 + q^2)")


@pytest.mark.parametrize(
    ("line", "settings", "cause"),
    [
        ("relation w^2 = 1", {}, r"\(w - 1\) \(w \+ 1\)"),
        ("relation 6 = 0", {}, r"2 \* 3"),
        ("relation 1 = 0", {}, "zero algebra"),
        ("relation w^2 + w + 1 = 0", {"parameters": {"w": 2}}, "does not hold for w = 2"),
        ("relation w^2 = 2\nrelation w^2 = 5", {}, "zero algebra"),
        ("relation 3 = 0", {"parameters": {"w": "1/3"}}, "w cannot be 1/3"),
        ("field QQ(i)\ngenerators i", {}, "also a number of the field"),
    ],
)
def test_scalars_that_form_no_field_are_refused(line, settings, cause):
    with pytest.raises(qhaar.QhaarError, match=cause):
        qhaar.algebra(write(f"parameters w\ngenerators x\n{line}"), **settings)


def test_at_a_fifth_root_of_unity_a_fifth_power_is_central():
    related = qhaar.algebra(write("use mq with n = 2\nrelation q^4 + q^3 + q^2 + q + 1 = 0"))
    for A in related, qhaar.algebra("mq", 2, "exp(2 pi i/5)"):
        assert A("d a^5") == A("a^5 d") and A("d a^4") != A("a^4 d")


@pytest.mark.parametrize("lines", ["field QQ(i)\nlet w = i", "parameters w\nrelation w^2 = -1", "let w = sqrt(-1)"])
def test_adjoining_a_scalar_keeps_the_haar_state(lines):
    A = qhaar.algebra(write(f"use slq with n = 2\n{lines}"))
    assert A("haar((w c)^* (w c))") == A("1/(1 + q^2)") and A("w^2") == -1


def test_a_root_in_a_rule_is_adjoined():
    A = qhaar.algebra(
        write("parameters q\ngenerators x[i] for i in 0..2\nrule x[i] x[0] -> q^(i/2) x[0] x[i] if i > 0")
    )
    assert A("x1^2 x0") == A("q x0 x1^2") and A("x2 x0") == A("q x0 x2")


def test_the_imaginary_unit_yields_to_an_index_variable():
    A = qhaar.algebra(write("field QQ(i)\ngenerators x[i] for i in 1..3\nrule x[j] x[i] -> -x[i] x[j] if i < j"))
    assert A("i x2 x1 i") == A("x1 x2") and A("i sum(x[i] for i in 1..2)") == A("i x1 + i x2")


def test_q_may_be_zero_where_nothing_divides_by_it():
    assert str(qhaar.algebra("oscillator", q=0)("A B^2")) == "t B"
    with pytest.raises(qhaar.QhaarError, match="q cannot be 0"):
        qhaar.algebra("slq", q=0)


@pytest.mark.parametrize("q", ["t^5", "s t^7", "2/3"])
def test_any_monomial_may_stand_for_q_at_a_symbolic_n(q):
    path = write(f"parameters s, t\nuse slq with q = {q}")
    general, special = (qhaar.algebra(path, n).haar("x[1,2]^* x[1,2]") for n in ("n", 3))
    assert general.at(n=3) == special


def test_another_ground_field_keeps_the_imaginary_unit_of_the_files():
    assert str(qhaar.algebra("pauli", field="GF(7)")("8 X Y")) == "i Z"
    with pytest.raises(qhaar.QhaarError, match="no one root of -1"):
        qhaar.algebra("pauli", field="GF(5)")


def test_where_a_value_makes_a_relation_factor_the_root_is_asked_for():
    path = write("parameters q, w\nrelation w^2 = 1 + q^2")
    with pytest.raises(qhaar.QhaarError, match="with --set"):
        qhaar.algebra(path, q="3/4")
    assert qhaar.algebra(path, q="3/4", parameters={"w": "5/4"})("4 w") == 5
