import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import write

import qhaar
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.free.word import to_monomial

PAULI = """generators i, x, y, z
rule i i -> -1
rule u i -> i u for u in [x, y, z]
rule u u -> 1 for u in [x, y, z]
rule x y -> i z
rule y z -> i x
rule z x -> i y
rule y x -> -i z
rule z y -> -i x
rule x z -> -i y
"""
words = st.lists(st.integers(0, 2), max_size=5).map(tuple)


@pytest.mark.parametrize(
    ("text", "told", "word", "normal"),
    [
        ("generators x, y\nrule y -> x", "'order deglex'", "y x y", "x^3"),
        (PAULI, "'order deglex'", "x y z", "i"),
        ("generators x, y\nrule x y -> 2 y x", "'generators y, x' and 'order deglex'", "x^2 y", "4 y x^2"),
        ("generators x, y\nrule y x -> x y + x^3", "'weights y = 2'", "y x^2", "x^2 y + 2 x^4"),
    ],
)
def test_a_file_that_names_no_order_gets_one_that_works(cli, text, told, word, normal):
    outcome = cli("normalize", word, "--rules", write(text), "--verbose")
    assert outcome.out == f"{normal}\n" and told in outcome.err
    assert cli("check", "test.rules").status == 0
    assert cli("check", write(f"{text}\norder counting")).status == 1


def test_a_file_that_passes_under_counting_keeps_its_normal_forms():
    assert str(qhaar.algebra(write("generators x, y\nrelation y = x"))("x")) == "y"


@pytest.mark.parametrize("rules", ["rule x -> x x", "rule x y -> y x\nrule y x -> 2 x y", "rule x -> y\nrule y -> x x"])
def test_rules_that_decrease_no_order_are_refused(rules):
    assert qhaar.algebra(write(f"generators x, y\n{rules}")).check().failures[0].kind == "termination"


def test_elimination_finds_the_relations_among_the_other_generators():
    text = "generators x, y, t\norder eliminate t\nrelation x = t^2\nrelation y = t^3"
    rules = [line.split(": ")[1] for line in qhaar.complete(write(text)).text.splitlines() if line.startswith("rule")]
    assert {rule for rule in rules if "t" not in rule} == {"y x -> x y", "x^3 -> y^2"}


def test_a_whole_family_may_be_eliminated():
    A = qhaar.algebra(
        write("generators t[i] for i in 1..2\ngenerators x\norder eliminate t\nrelation t[i] = x^(i + 1)")
    )
    assert str(A("t1 t2")) == "x^5"


@given(words, words, words, words, st.sampled_from(["counting", "deglex", "eliminate"]))
def test_multiplication_respects_each_order(a, b, before, after, name):
    order = Order(name, [1, 2, 1], frozenset({1} if name == "eliminate" else ()))
    is_larger = order.descending(a) < order.descending(b)
    assert is_larger == (order.descending(before + a + after) < order.descending(before + b + after))
    assert is_larger == (order.descending_runs(to_monomial(a)) < order.descending_runs(to_monomial(b)))
