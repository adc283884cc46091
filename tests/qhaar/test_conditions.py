"""Conditions travel with values: arithmetic joins them, substitution checks them, and files keep them."""

import json
import pickle
from fractions import Fraction

import pytest
from support import algebra, write

import qhaar

DIVIDED = "parameters q\ngenerators x, y\nrelation (q - 3) y x = (q - 3) x y"


def test_arithmetic_joins_them():
    A = algebra(n="n")
    small, large = A.haar("x11 x11^*"), A.haar("x13 x13^*")
    root = algebra()("q^2 + q").coefficient(1) ** Fraction(1, 2)
    assert (small.conditions, large.conditions, root.conditions) == (["n >= 1"], ["n >= 3"], ["q > 0"])
    assert (small * root - large).conditions == ["n >= 3", "q > 0"]
    assert (large * A("x11")).haar().min_n == 3


@pytest.mark.parametrize(
    "derive",
    [
        lambda x: x,
        lambda x: x**2 - 1,
        lambda x: x @ x,
        lambda x: x.coefficient("x y"),
        lambda x: x.terms()[0][1] + 1,
        lambda x: pickle.loads(pickle.dumps(x)),
        lambda x: pickle.loads(pickle.dumps(x.coefficient("x y"))),
        lambda x: x.algebra.prove("y x = x y"),
        lambda x: x.algebra.centre(1),
        lambda x: x.algebra.hilbert_series(),
        lambda x: x.algebra.trace("y x"),
    ],
)
def test_whatever_is_derived_from_an_element_has_them(derive):
    assert derive(qhaar.algebra(text=DIVIDED)("y x")).conditions == ["q - 3 != 0"]


def test_substitution_checks_them():
    value = qhaar.algebra(text=DIVIDED)("y x").coefficient("x y")
    assert value.at(q=2).conditions == []
    with pytest.raises(qhaar.QhaarError, match="only where q - 3 != 0"):
        value.at(q=3)
    even = algebra("spq", "n").haar("x11 x11^*")
    assert even.at(n=4) == algebra("spq", 4).haar("x11 x11^*")
    with pytest.raises(qhaar.QhaarError, match="an even n"):
        even.at(n=5)


@pytest.mark.parametrize(("format", "opening"), [("latex", "%"), ("sage", "#"), ("mathematica", "(*")])
def test_a_program_or_a_formula_has_them_in_a_comment(cli, format, opening):
    shown = cli("normalize", "y x", "--rules", write(DIVIDED), "--format", format).out
    assert f"{opening} holds for q - 3 != 0" in shown
    A = qhaar.algebra("test.rules")
    assert format != "latex" or A(shown) == A("x y")


def test_json_has_them_as_a_list_and_text_on_standard_error(cli):
    command = "normalize", "y x", "--rules", write(f"{DIVIDED}\nnormalize y x")
    assert json.loads(cli(*command, "--format", "json").out)["conditions"] == ["q - 3 != 0"]
    assert cli(*command) == (0, "x y\n", "holds for q - 3 != 0\n")
    assert cli(*command, "--format", "csv")[1:] == ("monomial,coefficient\nx y,1\n", "holds for q - 3 != 0\n")
    assert [record["conditions"] for record in qhaar.run("test.rules")] == [["q - 3 != 0"]]
    assert cli(*command, "--q", 2) == (0, "x y\n", "")


def test_an_equation_for_a_symbolic_n_holds_from_the_n_that_it_names():
    equation = "x11 x12 = q x12 x11"
    assert algebra("spq", "n").prove(equation).conditions == ["n >= 4", "n % 2 == 0"]
    assert [algebra("spq", n).prove(equation).holds for n in (2, 4)] == [False, True]


def test_a_module_names_what_it_divided_by():
    text = "parameters t\ngenerators a, b\nrelation b a = (t + 2) a b\nvector v\nrelation a v = 0"
    found = qhaar.algebra(text=text)("a b v")
    assert found == 0 and found.conditions == ["t + 2 != 0"]
    assert qhaar.algebra(text=text, parameters={"t": -2})("a b v") != 0


def test_completion_in_steps_assumes_what_one_run_does():
    path = write("parameters t\ngenerators a, b\norder deglex\nrelation t b a = a b\nrelation b^3 = b")
    stepwise = qhaar.complete(write(qhaar.complete(path, max_degree=3).text, "part.rules"), max_degree=8)
    assert stepwise.assumed_nonzero == qhaar.complete(path, max_degree=8).assumed_nonzero == ("t", "t^2 - 1")


@pytest.mark.parametrize("field", ["QQ", "GF(7)"])
def test_a_file_that_was_completed_modulo_p_is_refused_elsewhere(field):
    done = write(qhaar.complete(write("field GF(5)\ngenerators a, b\nrelation b a = a b + 5")).text, "done.rules")
    assert qhaar.algebra(done)("b a").conditions == ["characteristic 5"]
    with pytest.raises(qhaar.QhaarError, match="need characteristic 5"):
        qhaar.algebra(done, field=field)
