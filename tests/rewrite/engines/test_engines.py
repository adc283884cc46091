import random
from fractions import Fraction
from importlib.util import find_spec

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import algebra, cases, names, random_text, random_word, write

import qhaar
from qhaar.rewrite.engines import choice
from qhaar.rewrite.engines.central import divided
from qhaar.rewrite.engines.pbw import PbwEngine
from qhaar.rewrite.free.order import ORDERS, Order
from qhaar.rewrite.free.word import to_monomial
from qhaar.rewrite.kernel.errors import OutOfBudget

SHIPPED = [
    ("mq", 2, None),
    ("mq", 3, None),
    ("mq", 5, None),
    ("slq", 1, None),
    ("slq", 2, None),
    ("slq", 3, None),
    ("glq", 2, None),
    ("slq", 3, "-2/3"),
    ("slq", 2, "1"),
    ("glq", 2, "-1"),
    ("slq-inverse", 2, None),
    ("slq-squared", 2, "3"),
    ("quantum-plane", None, None),
    ("weyl", None, None),
    ("oscillator", None, None),
    ("oscillator", None, "1/2"),
    ("fermions", 3, None),
    ("sl2", None, None),
    ("uq-sl2", None, None),
    ("uq-sl2", None, "5/2"),
]
OWN = {
    "signs": "parameters q\ngenerators u v w z\nrule v u -> -q u v\nrule w u -> -u w\nrule z u -> -q^-1 u z\n"
    "rule w v -> -q^2 v w\nrule z v -> v z\nrule z w -> -q w z",
    "signs and a tail": "use mq with q = -q",
    "odd powers": "parameters q\ngenerators x, y\nrule y x -> (1 + q) x y + x/3 + q",
    "weights": "generators x, y\nweights y = 3\nrule y x -> x y + x^3",
    "deglex": "generators x, y\norder deglex\nrule y x -> x y + x x",
    "clifford": "generators g[i] for i in 1..4\nrule g[j] g[i] -> -g[i] g[j] if i < j\nrule g[i] g[i] -> i",
    "casimir": "use sl2\nmodulo 4 e f + h^2 - 2 h -> 3",
    "quantum casimir": "use uq-sl2\nmodulo E F + (K/q + q Kinv)/(q - 1/q)^2 -> 1",
    "two relations": "generators x y z\nrule y x -> x y\nrule z x -> x z\nrule z y -> y z\n"
    "modulo 2 x^2 -> y\nmodulo z^3 -> x + 1",
}
needs_kernel = pytest.mark.skipif(not find_spec("qhaar.rewrite.kernel._pbw"), reason="installed without a C++ compiler")


def in_python(A, factors):
    multiply = PbwEngine(A._system.engines.rules).product
    return divided(multiply(factors), A._system.relations, multiply)


def in_the_kernel(A, factors):
    """Or an error, if the kernel leaves the job to another engine."""
    first = [*A._system.engines][0]
    assert type(first).__name__ == "CompiledPbwEngine"
    relations = A._system.relations
    if A.name != "test":  # the kernel itself divides only by relations that are monic and have no denominators
        return first.product(factors, relations)
    return divided(first.product(factors, ()), relations, lambda factors: first.product(factors, ()))


def plainly(A, text):
    *_, last = A._system.trace(A._read(text)[0])
    return last.result


def hold_the_engines_equal(A, seed, multiply=in_python):
    generator = random.Random(seed)
    for _ in range(12):
        texts = [random_text(A, generator) for _ in range(2)] + [random_word(A, generator, 3)]
        product = " * ".join(f"({text})" for text in texts)
        expected = plainly(A, product)
        assert A(product)._terms == expected, product
        factors = [A(text)._terms for text in texts]
        if all(factors):
            assert multiply(A, factors) == expected, product


@pytest.mark.parametrize("case", SHIPPED, ids=str)
def test_the_engines_agree(case):
    A = algebra(*case)
    assert A._system.engine_name == "fast"
    hold_the_engines_equal(A, 1)


@pytest.mark.parametrize("name", OWN)
def test_a_users_file_gets_the_fast_engine_and_it_agrees(name):
    A = qhaar.algebra(write(OWN[name]))
    assert A._system.engine_name == "fast"
    hold_the_engines_equal(A, 2)


@needs_kernel
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("case", [*SHIPPED, *OWN], ids=str)
def test_the_kernel_agrees_from_either_side_on_long_products(case, mirrored, monkeypatch):
    A = qhaar.algebra(write(OWN[case])) if case in OWN else qhaar.algebra(*case)
    kernel, generator = [*A._system.engines][0], random.Random(3)
    made = kernel._kernel

    def one_side(packing, words, legs, side):
        """The side that is not wanted reports that it got nowhere."""
        if side != mirrored:
            raise OutOfBudget(0.0)
        return made(packing, words, legs, side)

    monkeypatch.setattr(kernel, "_kernel", one_side)
    monkeypatch.setattr("qhaar.rewrite.engines.compiled.pbw._PROBE", 0)
    monkeypatch.setattr("qhaar.rewrite.engines.compiled.towers._FEW_USES", 0)
    for _ in range(6):
        factors = [A(f"{name}^{generator.randint(1, 3)}")._terms for name in generator.choices(names(A), k=5)]
        factors.insert(generator.randrange(5), A(random_text(A, generator, 2))._terms)
        if all(factors):
            assert in_the_kernel(A, factors) == in_python(A, factors)


@pytest.mark.parametrize("case", SHIPPED, ids=str)
@given(seed=st.integers(0, 10**6))
def test_products_are_associative_and_distributive(case, seed):
    A, generator = algebra(*case), random.Random(seed)
    x, y, z = (A(random_text(A, generator)) for _ in range(3))
    assert (x * y) * z == x * (y * z)
    assert x * (y + z) == x * y + x * z


@pytest.mark.parametrize("case", cases("normal"), ids=lambda case: case["word"])
def test_the_reference_normal_forms(case):
    expected = {tuple((g, p) for g, p in enumerate(counts) if p): Fraction(value) for counts, value in case["terms"]}
    for A in (algebra("mq", case["n"]), algebra("mq", case["n"], "2/3")):
        x = A(case["word"])
        scalars = {m: qhaar.Scalar(A._field, value) for m, value in x._terms.items()}
        assert {m: c.at("2/3") if A._field.parameters else c for m, c in scalars.items()} == expected


def test_large_coefficients_agree_with_known_formulas():
    assert algebra("weyl")("d^150 x^150") == algebra("weyl")(
        "sum(binomial(150, j)^2 prod(i for i in 1..j) x^(150-j) d^(150-j) for j in 0..150)"
    )
    A = algebra("slq-squared", 2)  # b a = q^-2 a b, so that the q-binomial theorem has our brackets
    assert A("(a + b)^80") == A("sum(q^(-2j(80-j)) qbinomial(80, j) a^j b^(80-j) for j in 0..80)")


@needs_kernel
def test_large_coefficients_agree_with_the_python_engine():
    for A, text, times in ((algebra("mq", 2), "(10^40 - q^3) d + 7 a/q", 9), (algebra("sl2"), "10^9 h - f + e", 14)):
        factors = [A(text)._terms] * times
        assert in_the_kernel(A, factors) == in_python(A, factors)


@pytest.mark.parametrize("q", [None, "2/3"])
@pytest.mark.parametrize(("rules", "text"), [("slq", "(kea)^4"), ("oscillator", "(A + B)^7")])
def test_passing_the_memo_cap_costs_only_time(rules, text, q):
    tight = qhaar.algebra(rules, q=q, limits=qhaar.Limits(memo=0))
    assert tight(text)._terms == algebra(rules, None, q)(text)._terms


@needs_kernel
def test_the_memo_stays_under_its_cap():
    roomy, tight = (qhaar.algebra("mq", limits=qhaar.Limits(memo=memo)) for memo in (256, 1))
    assert roomy("k^9 e^9 a^9")._terms == tight("k^9 e^9 a^9")._terms
    assert [*tight._system.engines][0].memo_bytes <= 2**20 < [*roomy._system.engines][0].memo_bytes


def test_everything_works_without_the_kernel(monkeypatch):
    expected = algebra()("(kea)^3 b^*")._terms
    monkeypatch.setattr(choice, "ENGINES", [choice.PbwEngine])
    assert qhaar.algebra()("(kea)^3 b^*")._terms == expected
    assert qhaar.algebra(q=2).haar("(a+e+k)^6") == 5


@needs_kernel
@pytest.mark.parametrize("q", ["1/2", "-6", "10/21", "0.99", "-123456789012345678901234567890/7"])
@pytest.mark.parametrize("name", [name for name in OWN if "q" in OWN[name]])
def test_the_engines_agree_on_a_users_file_at_a_fixed_q(name, q):
    hold_the_engines_equal(qhaar.algebra(write(OWN[name]), q=q), 4, in_the_kernel)


def test_a_fixed_parameter_may_change_how_a_relation_is_oriented():
    A = qhaar.algebra(write("parameters q\ngenerators x, y\nrelation (q - 2) x x + y x = 3 x y"), q=2)
    assert A("(y + x) y x") == A("9 x y^2 + 3 x^2 y")


def test_inverses():
    assert algebra("glq")("Dq^-2 Dq^2") == algebra("glq")("Dinv^-1 Dinv") == 1
    assert algebra("uq-sl2")("K E K^-1") == algebra("uq-sl2")("q^2 E")
    assert algebra("uq-sl2")("(2 K^2)^-2") == algebra("uq-sl2")("Kinv^4 / 4")


def test_huge_powers_that_stay_small_are_answered():
    assert algebra()("Dq^1000000") == 1
    assert algebra()("(ba)^100000") == algebra()(f"q^-{100000 * 100001 // 2} a^100000 b^100000")
    assert algebra("fermions")("(c[1] + cdag[1])^999999") == algebra("fermions")("c[1] + cdag[1]")


@pytest.mark.parametrize("name", ORDERS)
@given(words=st.lists(st.lists(st.integers(0, 2), max_size=5).map(tuple), min_size=2, max_size=30, unique=True))
def test_the_sort_keys_follow_the_definition_of_the_order(name, words):
    order = Order(name, [1, 2, 1])

    def defined(word):
        counts = {"counting": [word.count(g) for g in range(3)], "degrevlex": [-word.count(g) for g in (2, 1, 0)]}
        return order.weight(word), counts.get(name, []), word

    expected = sorted(words, key=defined, reverse=True)
    assert sorted(words, key=order.descending) == expected
    assert sorted(words, key=lambda word: order.descending_runs(to_monomial(word))) == expected
