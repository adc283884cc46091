from math import prod

from flint import fmpz_poly
from hypothesis import given
from hypothesis import strategies as st

from qhaar.rewrite.fields.cyclotomic import CyclotomicMultiple, expand, numerator, powers_of, q_factorial, strip
from qhaar.rewrite.fields.univariate import ONE, Univariate

powers = st.dictionaries(st.integers(1, 40), st.integers(-3, 3).filter(bool), max_size=6)


def packed(exponents):
    return sum(exponent << 32 * d for d, exponent in exponents.items())


def multiplied(exponents, sign):
    return prod((fmpz_poly.cyclotomic(d) ** (sign * e) for d, e in exponents.items() if sign * e > 0), start=ONE)


@given(exponents=st.dictionaries(st.integers(1, 40), st.integers(-(2**30), 2**30).filter(bool)))
def test_a_product_keeps_each_exponent_with_its_sign(exponents):
    assert powers_of(packed(exponents)) == exponents
    assert numerator(packed(exponents)) == packed({d: e for d, e in exponents.items() if e > 0})


def test_a_factorial_is_the_product_of_its_q_integers():
    for k in range(14):
        assert expand(q_factorial(k)) == prod((fmpz_poly([1] * i) for i in range(1, k + 1)), start=ONE)


@given(exponents=powers)
def test_stripping_finds_every_factor(exponents):
    rest = fmpz_poly([1, 3, 0, 1])
    assert strip(rest * multiplied(exponents, 1), range(1, 50)) == (rest, numerator(packed(exponents)))


def test_a_value_that_only_looks_divisible_is_left_whole():
    poly = fmpz_poly([-16, 1]) * fmpz_poly([1, 1])  # it is 0 at the point where factors are tried
    assert strip(poly, range(1, 9)) == (fmpz_poly([-16, 1]), packed({2: 1}))


@given(inside=powers, outside=powers, zeros=st.integers(0, 2))
def test_cancelling_gives_what_a_gcd_gives(inside, outside, zeros):
    rest = multiplied(inside, 1) * fmpz_poly([0] * zeros + [-2, 5])
    expected = Univariate.quotient(3, (rest * multiplied(outside, 1)).inflate(2), multiplied(outside, -1).inflate(2))
    assert CyclotomicMultiple.cancelled(3, rest, packed(outside)) == expected
