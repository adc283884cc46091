"""FAILED means refuted. What is neither proved nor refuted is UNDECIDED, wherever an equation is decided."""

import json

import pytest
from support import algebra, write

import qhaar

# The truncated rules do not show that x = y, which follows from the ambiguity x^2 y^2 of degree 4.
OPEN = "generators x, y\norder deglex\nrule x x y -> x\nrule x y y -> y\ntruncated 3"
PROBABLE = "generators x, y\norder deglex\nassume probable 1e-18\nrule y x -> x y"
CAYLEY_HAMILTON = "tr(A)^3 - 3 tr(A) tr(A^2) + 2 tr(A^3) = 0"


@pytest.mark.parametrize(
    ("equation", "word", "status", "holds"),
    [("x^2 y = x", "holds", 0, True), ("x = 2", "FAILED", 1, False), ("x y = y x", "UNDECIDED", 3, None)],
)
def test_the_command_has_three_verdicts(cli, equation, word, status, holds):
    outcome = cli("prove", equation, "--rules", write(OPEN))
    assert outcome.out.startswith(word) and outcome.status == status
    assert json.loads(cli("prove", equation, "--rules", "test.rules", "--format", "json").out)["holds"] is holds


@pytest.mark.parametrize(
    ("checks", "statuses", "status"),
    [
        (["x y == y x"], ["undecided"], 3),
        (["x y == y x", "x == 2"], ["undecided", "failed"], 1),
        (["x y == y x", "x == 2", "z == 1"], ["undecided", "failed", "error"], 2),
    ],
)
def test_a_batch_exits_with_its_worst_status(cli, checks, statuses, status):
    outcome = cli("run", write("\ncheck ".join([OPEN, *checks])), "--format", "json")
    assert [json.loads(line)["status"] for line in outcome.out.splitlines()] == statuses and outcome.status == status


@pytest.mark.filterwarnings("ignore:the rules are complete only")
def test_equality_warns_where_it_cannot_decide():
    A = qhaar.algebra(text=OPEN)
    proof = A.prove("x y = y x")
    assert proof.holds is None and not proof
    with pytest.warns(qhaar.QhaarWarning, match="UNDECIDED"):
        assert not A("x y") == A("y x")
    assert A("x") != 2


def test_probable_rules_prove_but_do_not_refute():
    A = qhaar.algebra(text=PROBABLE)
    assert A.prove("y x = x y").conditions == ["probable"]
    assert [A.prove(equation).holds for equation in ("y x = x y", "x = y", "x @ y = y @ x")] == [True, None, None]


def test_homogeneous_rules_refute_up_to_their_degree():
    A = qhaar.algebra(text="generators s, t\norder deglex\nrule t s t -> s t s\ntruncated 4")
    assert [A.prove(equation).holds for equation in ("s t = t s", "s^4 t = t s^4")] == [False, None]


def test_the_haar_state_decides_only_where_it_is_faithful():
    equation = "x[26,26] = x[26,25]"
    assert [algebra("oq", 51, q).prove(equation).holds for q in (2, -1)] == [False, None]


def test_a_power_of_a_root_of_unity_is_no_free_symbol():
    A = algebra(n="n", q="i")
    assert [A.prove(f"q^({k} n) = 1").holds for k in (4, 2)] == [True, False]
    assert qhaar.algebra(n="n", field="GF(5)").prove("n^5 = n")


def test_traces_of_small_matrices_are_not_free():
    verdicts = [qhaar.algebra("unitary", n, matrices="A").prove(CAYLEY_HAMILTON).holds for n in (2, 3)]
    assert verdicts == [None, False]
