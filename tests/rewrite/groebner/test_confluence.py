import pytest
from support import write

import qhaar
from qhaar.rewrite.language.files import shipped_names

GIVEN_BY_RELATIONS = (
    "unitary",
    "orthogonal",
    "symplectic",
    "symmetric",
    "hyperoctahedral",
    "oq",
    "spq",
    "hecke",
    "uq-sl",
)


@pytest.mark.parametrize("name", [name for name in shipped_names() if not name.endswith(GIVEN_BY_RELATIONS)])
def test_the_shipped_files_of_rules_are_proved(name):
    """An ambiguity has three letters, so at most three rows and three columns: n = 3 shows every kind."""
    sizes = (1, 2, 3, 4) if qhaar.algebra(name).n == 3 else (None,)
    for n in sizes:
        assert qhaar.algebra(name, n).check()


def test_the_check_counts_every_ambiguity():
    assert qhaar.algebra("mq", 3).check().ambiguities == 9 * 8 * 7 // 6


@pytest.mark.parametrize(
    ("text", "kind", "witness"),
    [
        ("generators x, y\norder counting\nrule up: x y -> y x", "termination", "rule 'up' does not decrease"),
        ("generators x, y\norder counting\nrule y x -> x y + x^3", "termination", "x^3 is not smaller than y x"),
        ("generators x\nrule same: x x -> 2 x x", "termination", "rule 'same'"),
        ("generators x, y\nrule one: y y -> x y\norder deglex", "confluence", "y^3 has two results"),
        ("generators x, y\nrule long: x y x -> x\nrule short: y -> 0", "confluence", "by 'long': x\n  by 'short': 0"),
        ("generators x, y\nrule one: y x -> x\nrule two: y x -> y", "confluence", "y x has two results"),
        ("generators x y z\nrule y x -> x y + z\nrule z x -> x z + x\nrule z y -> y z", "confluence", "z y x has two"),
        ("use mq\nmodulo a e -> 1", "centrality", "not central"),
        ("use slq\nmodulo Dq -> 2", "confluence", "a e k has two results"),
        ("use fermions with n = 1\nmodulo c[1] -> 0", "centrality", "commutator with cdag[1]"),
    ],
)
def test_failing_rules_are_named_and_give_no_result(text, kind, witness):
    A = qhaar.algebra(write(text))
    failure = A.check().failures[0]
    assert (failure.kind, witness in failure.message) == (kind, True)
    with pytest.raises(qhaar.RulesError):
        A("1")


def test_a_central_relation_over_long_rules_becomes_a_rule():
    A = qhaar.algebra(
        write("generators x, y\nrule x x y -> 0\nrule y x x -> 0\nmodulo x^2 -> 0".replace("x x y", "x^2 y"))
    )
    assert A("y x^2 + x y x + x^3") == A("x y x")
