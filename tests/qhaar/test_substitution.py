"""Putting in a value before or after a computation gives the same result, wherever both are defined."""

from fractions import Fraction
from functools import cache
from random import Random

import pytest
from support import balanced_word, random_word, write

import qhaar
from qhaar import QhaarError

pytestmark = pytest.mark.filterwarnings("ignore::qhaar.QhaarWarning")

# A value of q in each kind of field, with the ground field.
POINTS = [(2, None), ("-3/2", None), (-1, None), ("i", None), ("exp(2 pi i/5)", None), ("sqrt(2)", None), (3, "GF(7)")]
QUANTUM_PLANE = "parameters q, t\ngenerators x, y\nrelation y x = q x y + t\nstar x = y, y = x"
MODULE = "parameters q\ngenerators u, d\nrelation d u = q u d + 1\nvector v\nrelation d v = 0"
# Its rules divide by q - 2, so that one of the points is refused.
DIVIDED = "parameters q\ngenerators x, y\norder deglex\nrelation (q - 2) y x y = x y x"


@cache
def in_steps():
    first = qhaar.complete(write(DIVIDED), max_degree=5)
    return qhaar.complete(write(first.text), max_degree=8).text


def element(A, random, length=3):
    scalars = ["1", "-2", "q", "q^-2", "(q + 3)", "1/(q^2 + 1)", "1/(q - 3)", "[3]"]
    return " + ".join(f"{random.choice(scalars)} * {random_word(A, random, length)}" for _ in range(2))


def vector(A, random):
    return f"(q + 3) {' '.join(random.choices('ud', k=4))} u^2 v + d u^3 v/(q + 5)"


FEATURES = {
    "product": ("use slq with n = 2", lambda A, r: f"({element(A, r)}) ({element(A, r)})"),
    "parameters": (QUANTUM_PLANE, lambda A, r: f"({element(A, r)})^2"),
    "vector": (MODULE, vector),
    "tensor": ("use uq-sl2", lambda A, r: f"coproduct({element(A, r, 2)}) (E @ F)"),
    "antipode": ("use glq with n = 2", lambda A, r: f"S({element(A, r, 2)})"),
    "series": (QUANTUM_PLANE, lambda A, r: f"log(exp({element(A, r, 1)}) exp({element(A, r, 1)}), 3)"),
    "steps": (in_steps, lambda A, r: element(A, r, 6)),
}


def attempt(work):
    try:
        return work()
    except QhaarError:
        return None


@pytest.mark.parametrize(("q", "field"), POINTS)
@pytest.mark.parametrize("feature", FEATURES)
def test_a_value_of_q_commutes_with_normalizing(feature, q, field):
    rules, make = FEATURES[feature]
    rules, random, compared = rules() if callable(rules) else rules, Random(f"{feature} {q}"), 0
    general, special = qhaar.algebra(text=rules), attempt(lambda: qhaar.algebra(text=rules, q=q, field=field))
    if feature == "steps" and (q == 2 or field) or feature == "tensor" and q == -1:  # the rules may divide by 0
        assert attempt(lambda: special and special("1") * special(make(general, random))) is None
        return
    for _ in range(12):
        text = make(general, random)
        result = general(text)
        if (before := attempt(lambda text=text: special(text))) is not None:
            assert special(str(result)) == before, text
            if field is None and isinstance(result, qhaar.Element):
                assert result.at(q=q) == before, text
            compared += 1
    assert compared >= 2


@pytest.mark.parametrize("rules", ["slq", "glq", "oq", "spq"])
@pytest.mark.parametrize("q", [2, Fraction(1, 3), "sqrt(2)"])
def test_values_of_n_and_q_commute_with_integrating_and_with_each_other(rules, q):
    random = Random(f"{rules} {q}")
    for _ in range(3):
        word = balanced_word(random, 2, 2)
        general = qhaar.algebra(rules, "n").haar(word)
        for n in (general.min_n, general.min_n + 2):
            before = qhaar.algebra(rules, n, q).haar(word)
            assert general.at(n=n).at(q=q) == qhaar.algebra(rules, "n", q).haar(word).at(n=n) == before, (word, n)
        with pytest.raises(QhaarError, match="n of at least"):
            general.at(n=general.min_n - 1)


@pytest.mark.parametrize("q", [2, "1/3", -2, "-1/2"])
@pytest.mark.parametrize("text", ["sqrt(q^2 + q)", "sqrt(q^2)", "sqrt(q^4 + q^2)", "sqrt(q^2 + 1)", "sqrt(1 - q^2)"])
def test_a_root_has_the_right_branch_or_is_refused(text, q):
    after = attempt(lambda: qhaar.algebra("slq")(text).coefficient(1).at(q=q))
    assert after is not None or Fraction(q) < 0 or text == "sqrt(1 - q^2)"
    assert after is None or after == qhaar.algebra("slq", q=q)(text).coefficient(1)


@pytest.mark.parametrize(("rules", "n"), [("oq", 2), ("spq", 2), ("oq", 3)])
@pytest.mark.parametrize(("q", "field"), [("i", None), (-1, None), ("exp(2 pi i/3)", None), (2, "GF(5)")])
def test_a_haar_value_at_a_root_of_unity_is_that_of_the_invariant_functional(rules, n, q, field):
    A = attempt(lambda: qhaar.algebra(rules, n, q, field=field))
    for word in ["x11 x11^* x11 x11^*", "x11 x12 x12^* x11^*", "x12 x12^*"]:
        value, defined = (attempt(lambda m=m, w=word: A and A.haar(w, m)) for m in ("auto", "definition"))
        assert defined is None or value == defined, word
    assert (rules, n, q) != ("oq", 2, "i") or A.haar("x11 x11^* x11 x11^*") == Fraction(1, 3)
