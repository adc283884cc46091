import random
from fractions import Fraction
from itertools import product

import pytest
from support import ROOT, algebra, balanced_word, cases, write

import qhaar
from qhaar.rewrite.free.formal import Letter
from qhaar.solver.ladder.direct import DirectLadder
from qhaar.solver.ladder.matrices import count_doubly_stochastic, doubly_stochastic
from qhaar.solver.ladder.orders import whole_order
from qhaar.solver.ladder.scheduled import Ladder
from qhaar.solver.ladder.single_sum import summands
from qhaar.solver.schedule import Schedule


def assert_invariant(x, method):
    def h(y):
        return y.haar(method)

    delta = x.coproduct()
    assert delta.apply(0, h) == h(x) == delta.apply(1, h), x


@pytest.mark.parametrize(
    ("rules", "n", "order", "q", "method"),
    [
        ("slq", 1, 3, None, "auto"),
        ("slq", 2, 4, None, "auto"),
        ("slq", 2, 3, None, "ladder"),
        ("slq", 2, 2, None, "hecke"),
        ("slq", 3, 1, None, "hecke"),
        ("slq", 3, 2, None, "auto"),
        ("slq", 3, 2, "2/3", "ladder"),
        ("slq", 3, 2, "-1", "paper"),
        ("slq", 4, 1, None, "auto"),
        ("slq", 4, 1, "1", "ladder"),
        ("slq-inverse", 3, 1, None, "auto"),
        ("slq-squared", 2, 3, None, "auto"),
        ("glq", 2, 2, None, "auto"),
        ("glq", 3, 1, None, "paper"),
    ],
)
def test_the_state_is_invariant_on_both_sides(rules, n, order, q, method):
    A = algebra(rules, n, q)
    assert A.haar(1, method) == 1
    for monomial in A.haar_table(order):
        assert_invariant(A(f"{monomial} Dq^-{order}"), method)
    assert_invariant(A("x[1,1] x[n,n]^2 x[1,n] Dq"), method)


def test_the_state_is_invariant_for_n_4_at_order_2():
    A = algebra("slq", 4, "2/3")
    assert_invariant(A("x12 x14 x21 x23 x32 x33 x41 x44"), "auto")


@pytest.mark.parametrize("case", cases("haar"), ids=lambda case: f"{case['n']}: {case['word']}")
def test_the_reference_values(case):
    n, word, expected = case["n"], case["word"], Fraction(case["value"])
    assert algebra("slq", n).haar(word).at("2/3") == expected
    methods = ["auto"] + ["ladder"] * (n <= 4) + ["paper"] * (n == 3) + ["hecke"] * ("*" in word)
    for method in methods:
        assert algebra("slq", n, "2/3").haar(word, method) == expected


@pytest.mark.parametrize(("n", "order"), [(2, 6), (3, 4), (4, 2), (5, 1)])
def test_the_direct_ladder_equals_the_scheduled_one_in_both_forms(n, order):
    A = algebra("slq", n)
    table = A._haar.table(order)
    assert table == A._haar.table(order, "ladder") == Schedule(Ladder(A._group), table, {}).solve()
    for q in ("1/2", "-7/3", "-1", "1"):
        assert {m: v.at(q) for m, v in A.haar_table(order).items()} == dict(algebra("slq", n, q).haar_table(order))


@pytest.mark.parametrize(("n", "order"), [(2, 40), (3, 8), (4, 3)])
def test_a_table_is_in_lowest_terms(n, order):
    for value in algebra("slq", n)._haar.table(order).values():
        assert value.num.gcd(value.den) == 1
        assert value.num[0]


@pytest.mark.parametrize(("n", "order", "q"), [(2, 9, None), (3, 7, None), (2, 9, "-3/2"), (3, 7, "1/2"), (3, 5, "1")])
def test_the_single_sum_equals_the_ladder(n, order, q):
    A = algebra("slq", n, q)
    ladder = DirectLadder(A._group)
    for matrix in doubly_stochastic(n, order):
        terms = [(A._field.one, parts) for parts in summands(matrix, n)]
        assert ladder.deformation.total(terms) == ladder.value(ladder.least(matrix))


def test_the_ladder_polynomials_are_the_coefficients_of_powers_of_the_determinant():
    A = algebra("slq", 3)
    coefficients = Schedule(Ladder(A._group, polynomial=True), doubly_stochastic(3, 5), {}).solve()
    assert {tuple((g, p) for g, p in enumerate(m) if p): c for m, c in coefficients.items()} == algebra("mq")(
        "Dq^5"
    )._terms


def test_the_numbers_of_doubly_stochastic_matrices():
    for n, counts in ((3, [1, 6, 21, 55, 120, 231]), (4, [1, 24, 282, 2008, 10147]), (2, [1, 2, 3]), (1, [1, 1])):
        assert [len(set(doubly_stochastic(n, m))) for m in range(len(counts))] == counts
        assert [count_doubly_stochastic(n, m, 10**9) for m in range(len(counts))] == counts


def test_published_values():
    A = algebra()
    assert str(A.haar("a e a^* e^*")) == "q^2/((q^2 + 1)^2 (q^4 + 1))"
    assert [A.haar(f"(a+e+k)^{3 * m}") for m in range(1, 6)] == [1, 5, 42, 462, 6006]
    assert [A.haar(f"((a+e+k)(a+e+k)^*)^{k}") for k in range(1, 6)] == [1, 2, 6, 23, 103]
    assert A.haar("(ceg)^1000") == A("q^3000 (q^2-1)^2 (q^4-1) / ((q^2002-1)^2 (q^2004-1))")
    assert A.haar("a^50 (a^*)^50") == A("[2] / ([51] [52])")
    for i, j in product((1, 2, 3), repeat=2):
        assert A.haar(f"x[{i},{j}] x[{i},{j}]^*") == A(f"q^{2 * j - 2} / [3]")
        assert A.haar(f"x[{i},{j}]^* x[{i},{j}]") == A(f"q^{6 - 2 * i} / [3]")


@pytest.mark.parametrize(
    ("rules", "text"), [("slq", "(1 + a + e - q k + bd + h^*)^4"), ("glq", "(a + ek + Dinv + 1/3)^5")]
)
def test_dropping_terms_early_changes_no_value(rules, text):
    A = algebra(rules)
    assert A.haar(text) == sum(c * A.haar(" ".join(f"{g}^{p}" for g, p in m) or 1) for m, c in A(text).terms()) != 0


def test_u_sees_the_determinant_and_su_does_not():
    assert (algebra("glq").haar("aek"), algebra("glq").haar("Dq Dq^*")) == (0, 1)
    assert algebra("glq").haar("aek Dinv") == algebra().haar("aek") != 0


def test_other_conventions():
    generator = random.Random(5)
    for word in (balanced_word(generator, 3, 2) for _ in range(5)):
        value = algebra("slq", 3, "3/5").haar(word)
        assert algebra("slq-inverse").haar(word).at("5/3") == algebra("slq-inverse", 3, "5/3").haar(word) == value
        assert algebra("slq-squared").haar(word).at(2) == algebra("slq", 3, 4).haar(word)
    W = algebra("woronowicz")
    assert W("alpha^* alpha + gamma^* gamma") == W("alpha alpha^* + q^2 gamma^* gamma") == 1
    assert (W("alpha gamma"), W("alpha gamma^*")) == (W("q gamma alpha"), W("q gamma^* alpha"))
    assert W("coproduct(alpha)") == W("alpha @ alpha - q gamma^* @ gamma")
    assert W.haar("(gamma^* gamma)^3") == W("(1 - q^2)/(1 - q^8)")


def test_further_parameters_pass_through():
    A = qhaar.algebra(write("use slq\nparameters t"))
    assert A.haar("t a a^* + (aek)^2 / t") == A("t/[3]") + algebra().haar("(aek)^2") / A("t").coefficient(1)
    assert qhaar.algebra("test.rules", q=2).haar("t a a^*").at(t=21) == 1


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("mq", "declares no quantum group"),
        ("weyl", "declares no quantum group"),
        ("use slq\nrule b -> 0", "not confluent"),
        ("use mq\nmodulo Dq -> 2", "the coproduct breaks"),
    ],
)
def test_rules_that_declare_no_state_get_a_refusal(rules, cause):
    with pytest.raises(qhaar.QhaarError, match=cause):
        qhaar.algebra(write(rules) if "\n" in rules else rules).haar("1")


def test_a_users_declaration_of_a_group_is_verified():
    mq, slq = ((ROOT / "rules" / name).read_text() for name in ("mq.rules", "slq.rules"))
    text = (mq + slq.replace("use mq", "")).replace("x[", "u[")
    assert qhaar.algebra(write(text)).haar("u11 u11^*") == algebra().haar("a a^*")
    assert qhaar.algebra(write((ROOT / "rules" / "glq.rules").read_text())).haar("aek Dinv") == algebra().haar("aek")
    for old, new in (("with q", "with 1/q"), ("Dq -> 1", "Dq -> 2"), ("group SU", "group U")):
        with pytest.raises(qhaar.QhaarError, match="does not present the group"):
            qhaar.algebra(write(text.replace(old, new))).haar("1")


def test_a_large_algebra_builds_no_rules():
    A = qhaar.algebra("slq", n=5000)
    assert A("x[7,9] x[7,9]^*").haar() == A("q^16 / [n]").haar()
    assert isinstance(A("x[1,2]")._expression, Letter)
    assert A.haar("x[2,2] x[1,1]") == 0
    assert not {"alphabet", "rules"} & vars(A._presentation).keys()


def test_the_estimate_of_a_table_follows_the_length_of_its_values():
    def table(q, order):
        return qhaar.algebra("slq", 2, q, limits=qhaar.Limits(result=1)).haar_table(order)

    assert len(table(None, 400)) == len(table(1, 400)) == 401
    assert len(table("1/2", 100)) == 101
    for q, order in (("1/2", 400), (Fraction(1, 3**100), 100)):
        with pytest.raises(qhaar.QhaarError, match="estimated size"):
            table(q, order)
    # Order 40 for n = 3 takes 174 MiB.
    group = qhaar.algebra("slq", limits=qhaar.Limits(result=350))._group
    assert len(whole_order(group, 40, DirectLadder(group).typical_bytes)) == 371_091


def test_a_climb_stops_at_the_value_that_passes_the_limit():
    ladder = DirectLadder(qhaar.algebra("slq", 2, Fraction(1, 3**100), limits=qhaar.Limits(result=1))._group)
    with pytest.raises(qhaar.QhaarError, match="result=1"):
        ladder.climb((100, 0, 0, 100))
    assert len(ladder.known) < 50
