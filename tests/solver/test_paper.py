import random
import subprocess
import sys
from collections import Counter

import pytest
from support import ROOT, algebra

import qhaar
from qhaar.solver.ladder import states as haar
from qhaar.solver.ladder.matrices import doubly_stochastic
from qhaar.solver.ladder.scheduled import Ladder
from qhaar.solver.paper.choices import Choice
from qhaar.solver.paper.standard import label, spelling, standard_of


@pytest.mark.parametrize("order", range(5))
def test_the_papers_method_equals_the_ladder(order):
    A = algebra()
    assert dict(A.haar_table(order, "paper", "standard")) == dict(A.haar_table(order, "ladder", "standard"))
    assert dict(A.haar_table(order, "paper")) == dict(A.haar_table(order))


@pytest.mark.parametrize("q", ["2/3", "1", "-1"])
def test_it_does_at_numbers_too_where_the_corrected_step_is_used(q):
    A, order = algebra("slq", 3, q), 5 if q == "2/3" else 4
    assert dict(A.haar_table(order, "paper", "standard")) == dict(A.haar_table(order, "auto", "standard"))


def test_it_takes_nothing_from_the_ladder(monkeypatch):
    expected = algebra().haar("(kea)^2 b b^*")
    for name in ("DirectLadder", "summands"):
        monkeypatch.setattr(haar, name, None)
    monkeypatch.setattr(Ladder, "relation", None)
    assert qhaar.algebra().haar("(kea)^2 b b^*", "paper") == expected


def test_every_monomial_has_a_step():
    paper = algebra()._haar.state("paper").relations
    for m in range(1, 13):
        assert paper.steps(m).keys() == set(map(standard_of, doubly_stochastic(3, m)))


def derived(equation, comparing):
    A = algebra()
    terms = A._haar.state("paper").relations.derive(Choice("", spelling(equation), comparing, ()))
    return {label(counts): qhaar.Scalar(A._field, value) for counts, value in terms.items()}


def test_a_pruned_relation_equals_the_one_from_the_whole_coproduct():
    A, M = algebra(), algebra("mq")
    equation, comparing = (0, 1, 1, 0, 0, 0), (1, 0, 0, 1, 0, 0)
    delta = algebra("glq")("coproduct(afh bdk)")
    total = -M("Dq^2").standard()[label(comparing)] * M("afh bdk")
    for (left, right), value in delta.terms():
        if A(str(right)).haar():
            total += M(str(right)) * value * M(str(left)).standard().get(label(comparing), 0)
    assert derived(equation, comparing) == total.standard()


def test_the_pruned_coproduct_does_not_grow_with_the_order():
    comparison = algebra()._haar.state("paper").relations._comparison
    assert {len(comparison._coproduct((0, 1), (5,) * m)) for m in range(2, 7)} == {4}


@pytest.mark.parametrize("m", [3, 4, 5])
def test_the_printed_three_by_three_system_is_the_derived_one(m):
    printed = qhaar.algebra(ROOT / "examples" / "paper" / "three-by-three.rules")
    columns = [label((*high, 1, 1, m - 3)) for high in ((1, 0, 0), (0, 1, 0), (0, 0, 1))]
    rows = {
        2: derived((0, 1, 0, 1, 0, m - 2), (m - 1, 1, 0, 0, 0, 0)),
        3: derived((0, 0, 1, 0, 1, m - 2), (m - 1, 0, 1, 0, 0, 0)),
    }
    for i, row in rows.items():
        assert [printed(f"M[{m},{i},{j}]") for j in (1, 2, 3)] == [row.get(column, 0) for column in columns]


def test_the_gaps_of_the_printed_pool_are_as_documented():
    script = ROOT / "examples" / "paper" / "pool_rank.py"
    rows = subprocess.run([sys.executable, script, "5"], capture_output=True, text=True, check=True).stdout.splitlines()
    documented = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")
    assert [row.split()[2:5] for row in rows[1:]] == [[*"000"], [*"110"], [*"330"], [*"330"], [*"430"]]
    assert all(f"| {' | '.join(row.split())} |" in documented for row in rows[1:])


def test_the_schedule_has_the_papers_blocks_and_its_zigzag():
    graph = algebra().graph(order=4, method="paper")
    sizes = Counter(data["block"] for data in graph.nodes.values())
    block_of = {data["section"]: sizes[data["block"]] for data in graph.nodes.values()}
    assert [block_of[section] for section in ("4.1", "4.2", "5.1", "5.2.2", "5.2.3")] == [7, 1, 1, 2, 3]
    zigzag = ["(bdk)(cdh)(ceg)^2", "(bfg)(cdh)^2 (ceg)", "(bdk)(cdh)^2 (ceg)", "(bfg)(cdh)^3", "(bdk)(cdh)^3"]
    assert all(graph.has_edge(*pair) for pair in zip(zigzag, zigzag[1:]))
    assert [graph.nodes[name]["equation"] for name in zigzag[2:]] == zigzag[:-2]


@pytest.mark.parametrize("rules", ["slq", "mq"])
def test_standard_coordinates_give_the_element_back(rules):
    A, generator = algebra(rules), random.Random(4)
    for _ in range(8):
        letters = list("".join(generator.choices(["aek", "afh", "bdk", "bfg", "cdh", "ceg"], k=3)))
        generator.shuffle(letters)
        x = A("".join(letters) + " + 2 kea - q")
        coordinates = x.standard()
        assert sum(A(name) * value for name, value in coordinates.items()) == x
        assert not any(all(segment in name for segment in ("afh", "bdk", "ceg")) for name in coordinates)
        assert ("1" in coordinates) == (rules == "mq")


def test_what_has_no_standard_form_is_refused():
    with pytest.raises(qhaar.QhaarError, match="its term a b is not doubly stochastic"):
        algebra()("aek + ab").standard()
    with pytest.raises(qhaar.QhaarError, match="3 x 3"):
        algebra("slq", 2)("a d").standard()
    with pytest.raises(qhaar.QhaarError, match="n = 3"):
        algebra("slq", 4).haar("1", "paper")


@pytest.mark.parametrize(("rules", "q"), [("slq", None), ("glq", None), ("slq-inverse", None), ("slq", -1)])
def test_the_standard_table_holds_the_values_of_its_monomials(rules, q):
    A = algebra(rules, 3, q)
    assert all(value == A.haar(str(key), "ladder") for key, value in A.haar_table(4, basis="standard").items())
