"""The kernel at a fixed q, where it multiplies in numbers."""

from fractions import Fraction

import pytest
from flint import fmpq, fmpz
from hypothesis import given
from hypothesis import strategies as st
from support import algebra, write

import qhaar
from qhaar.rewrite.engines import choice
from qhaar.rewrite.engines.compiled.numbers import absorb, common_root
from qhaar.rewrite.engines.pbw import PbwEngine

# Powers of two are shifts; the last three fill a limb, pass one, and pass the powers that are kept.
POINTS = ["1/2", "-4", "2/3", "-35/12", "0.99", f"1/{2**64 - 1}", f"{3**50}/{2**70}", f"{7**500}/11"]
WORKS = [
    ("mq", 3, "(kea)^4"),
    ("mq", 2, "(a/7 - 3 d + q^40 b)^5"),
    ("slq", 3, "(aek)^3 a^*"),
    ("glq", 2, "(d a + Dinv)^4"),
    ("slq-squared", 2, "d^6 a^6"),
    ("uq-sl2", None, "(E + F + K/5)^6"),
]


def at(x, q):
    return {monomial: number for monomial, value in x.terms() if (number := value.at(q).to_fraction())}


def numbers(x):
    return {monomial: value.to_fraction() for monomial, value in x.terms()}


@pytest.fixture
def only_the_kernel(monkeypatch):
    if not choice.has_kernel():
        pytest.skip("installed without a C++ compiler")
    monkeypatch.setattr(PbwEngine, "product", None)
    monkeypatch.delattr(choice, "divided")


@pytest.mark.parametrize("q", POINTS, ids=lambda q: q[:12])
@pytest.mark.parametrize(("rules", "n", "text"), WORKS)
def test_a_product_at_a_number_is_the_symbolic_one_evaluated(rules, n, text, q, only_the_kernel):
    assert numbers(qhaar.algebra(rules, n, q)(text)) == at(algebra(rules, n)(text), q)


@pytest.mark.parametrize("q", ["1/2", "-10/3"])
def test_a_long_factor_goes_in_over_a_common_denominator(q, only_the_kernel):
    x, y = algebra("mq", 3, q)("(kea)^9 / 7"), algebra("mq")("(kea)^9 / 7")
    assert len(x) > 1000
    assert numbers(x * x.algebra("a - b/5")) == at(y * y.algebra("a - b/5"), q)


def test_parameters_with_no_common_root(only_the_kernel):
    rules = "parameters p, q\ngenerators x y z\nrule y x -> p x y\nrule z x -> q x z\nrule z y -> p q y z"
    A = qhaar.algebra(write(rules), parameters={"p": "2/3", "q": "-7/10"})
    p, q = Fraction(2, 3), Fraction(-7, 10)
    assert A("z^3 y^4 x^5") == p**20 * q**15 * (p * q) ** 12 * A("x^5 y^4 z^3")


def test_numbers_too_long_for_the_kernel_are_still_multiplied():
    A = algebra("mq", 2, "2/3")
    x, y = A("(7^200000 a + q^400000 d)"), A("(5^300000 d + a)")
    assert (x * y)._terms == [*A._system.engines][-1].product([x._terms, y._terms])


@pytest.mark.parametrize("q", ["1/2", "2/3"])
def test_a_power_of_q_that_is_too_large_as_a_number_is_refused(q):
    assert algebra("mq", 2, q)("b^300 a^300").coefficient("a^300 b^300") == Fraction(q) ** -90000
    for text in ("b^100000 a^100000", "(b^400 a^400)^400", "(b^100000 + c^100000) (a^100000 + 1)"):
        with pytest.raises(qhaar.LimitError, match="scalar"):
            algebra("mq", 2, q)(text)


@given(exponents=st.lists(st.integers(-9, 9), min_size=1, max_size=4), root=st.sampled_from([(1, 2), (4, 9), (5, 6)]))
def test_the_common_root_has_every_value_as_a_power(exponents, root):
    values = [(-fmpq(*root)) ** k for k in exponents]
    found = common_root(values)
    assert 0 < found <= 1
    assert all(abs(value) in [found**k for k in range(-9, 10)] for value in values)


@given(powers=st.tuples(*[st.integers(0, 70)] * 3), base=st.sampled_from([1, 2, 3, 4, 6, 12, 100]))
def test_absorbing_takes_the_least_power(powers, base):
    number = fmpz(2 ** powers[0] * 3 ** powers[1] * 5 ** powers[2])
    k, rest = absorb(number, fmpz(base))
    assert (rest.gcd(base), number % rest, base**k % (number // rest)) == (1, 0, 0)
    assert k == 0 or base ** (k - 1) % (number // rest)
