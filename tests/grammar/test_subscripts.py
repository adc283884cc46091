"""A sign in the subscript of a bracket is read as it is meant, or refused."""

import pytest
from support import write

import qhaar

FREE = "parameters q\ngenerators a, b, c\norder deglex\nlet t = q^2\nlet z = a c\n"
MEANT = {
    "a b + b a": "[a,b]_+; [a,b]_{+}; [a,b]₊; [a,b]_{-1}; [a,b]_{ - 1 }; [a,b]_(-1); [a,b]₋₁; [a,b]_{−1}; {a,b}_{+1}",
    "a b - b a": "[a,b]_-; [a,b]_{-}; [a,b]_1; [a,b]_{+1}; {a,b}_{-1}; [a,b]_{-}1; [a,b]_- * 1",
    "a b + q^-1 b a": "[a,b]_{-q^-1}; [a,b]_{-q^{-1}}; [a,b]_{-1/q}; {a,b}_{q^-1}",
    "(a b - b a) c": r"[a,b]_-c; [a,b]_- c; [a,b]_-(c); [a,b]_-\,c; [a,b]₋c",
    "(a b + b a) a c": "[a,b]_+z; [a,b]_+ac; [a,b]_+[a c]",
    "(a b + b a) (a c - c a)": "[a,b]_+[a,c]_-",
    "q (a b - b a)": "[a,b]_- q; [a,b]_-*q; [a,b]_{-}q",
    "a b + b a - 1": "[a,b]_+ - 1; [a,b]_+-1",
}


@pytest.mark.parametrize(("text", "meant"), [(text, meant) for meant in MEANT for text in MEANT[meant].split("; ")])
def test_a_clear_sign_is_read_as_it_is_meant(text, meant):
    A = qhaar.algebra(write(FREE))
    assert A(text) == A(meant)


@pytest.mark.parametrize("bracket", ["[a,b]", "{a,b}", r"\{a,b\}", "[3]"])
@pytest.mark.parametrize("sign", ["_-", "_+", "_−", "₋"])
def test_a_scalar_after_a_bare_sign_is_refused(bracket, sign):
    A = qhaar.algebra(write(FREE))
    for scalar in ("1", " 1", r"\,1", "0.5", "1/q", "q", "qc", "q^2", "t", "(1)", "{q}", "[2]", r"\frac12", "sqrt(q)"):
        with pytest.raises(qhaar.QhaarError, match="two readings: a subscript with a sign"):
            A(bracket + sign + scalar)


@pytest.mark.parametrize("line", ["relation [a,b]_-1 = 0", "let f(u, v, s) = [u,v]_-s", "let y = [a,b]_-t"])
def test_a_rule_file_is_refused_in_the_same_way(line):
    with pytest.raises(qhaar.QhaarError, match="two readings: a subscript with a sign"):
        qhaar.algebra(write(FREE + line))


@pytest.mark.parametrize("text", ["[a,b]_ -1", "[a,b] _ - 1", "[a,b]_-₁", "[a,b]_q^-1", "{a,b}_q^-2"])
def test_a_sign_that_has_left_its_subscript_is_refused(text):
    with pytest.raises(qhaar.QhaarError, match="subscript|cannot stand here"):
        qhaar.algebra(write(FREE))(text)
