import pytest
from flint import fmpz_poly
from support import ROOT, algebra, write

import qhaar
from qhaar.rewrite.groebner.series import _fraction, hilbert_series

t = fmpz_poly([0, 1])


def series(A):
    return hilbert_series(A._presentation.system)


def of(text):
    return qhaar.algebra(write(text))


@pytest.mark.parametrize(
    ("text", "numerator", "denominator", "growth"),
    [
        ("generators x, y", 1, 1 - 2 * t, ("exponential", None, 2)),
        ("generators x, y\nrule y y -> 0", 1 + t, 1 - t - t**2, ("exponential", None, (1 + 5**0.5) / 2)),
        ("use mq with n = 3", 1, (1 - t) ** 9, ("polynomial", 9, None)),
        ("use slq with n = 2", 1 + t, (1 - t) ** 3, ("polynomial", 3, None)),
        ("use slq with n = 3", 1 + t + t**2, (1 - t) ** 8, ("polynomial", 8, None)),
        ("use fermions with n = 2", (1 + t) ** 4, 1, ("finite", 16, None)),
        ("generators x, y\nweights x = 2, y = 3\nrule y x -> x y", 1, (1 - t**2) * (1 - t**3), ("polynomial", 2, None)),
    ],
)
def test_known_series(text, numerator, denominator, growth):
    found = series(of(text))
    assert (fmpz_poly(found.numerator), fmpz_poly(found.denominator)) == (numerator, denominator)
    assert found[2:] == pytest.approx((*growth, None))


def test_a_denominator_may_outgrow_one_prime():
    assert _fraction([(k + 1) * 10 ** (20 * k) for k in range(6)], 2) == (1, (1 - 10**20 * t) ** 2)


@pytest.mark.parametrize("name", ["uq-sl2", "glq", "woronowicz"])
def test_its_terms_are_the_numbers_of_normal_words(name):
    found = series(algebra(name))
    product = fmpz_poly(algebra(name).dimensions(25)) * fmpz_poly(found.denominator)
    assert fmpz_poly(product.coeffs()[:26]) == fmpz_poly(found.numerator)


def test_the_series_of_truncated_rules_says_how_far_it_holds():
    text = qhaar.complete(ROOT / "examples" / "relations" / "braid.rules", max_degree=6).text
    assert "right up to degree 6" in series(of(text)).caveat
