from math import comb, factorial

import pytest
from support import ROOT, algebra, write

import qhaar

RELATIONS = ROOT / "examples" / "relations"


def completed(path, **options):
    result = qhaar.complete(path, **options)
    A = qhaar.algebra(write(result.text, "completed.rules"))
    assert A.check()
    return result, A


@pytest.mark.parametrize("n", [3, 4, 5])
def test_the_hecke_algebra_has_dimension_n_factorial(n):
    result, A = completed(RELATIONS / "hecke.rules", n=n)
    assert (result.truncated, sum(A.dimensions()), len(A.basis())) == (None, factorial(n), factorial(n))
    assert A("T1 T2 T1") == A("T2 T1 T2")
    assert A("(T1 T2)^3 T1") == A("T1 (T1 T2)^3")


@pytest.mark.parametrize("n", [4, 5, 6])
def test_the_temperley_lieb_algebra_has_the_catalan_dimension(n):
    assert sum(completed(RELATIONS / "temperley-lieb.rules", n=n)[1].dimensions()) == comb(2 * n, n) // (n + 1)


@pytest.mark.parametrize(("n", "heights"), [(3, [1, 1, 2]), (4, [1, 1, 1, 2, 2, 3])])
def test_the_serre_relations_give_the_dimensions_of_the_pbw_basis(n, heights):
    expected = [1] + [0] * 8
    for height in heights:
        for degree in range(height, 9):
            expected[degree] += expected[degree - height]
    assert completed(RELATIONS / "serre.rules", n=n)[1].dimensions(8) == expected


def test_a_truncated_result_says_so_and_serves_only_up_to_its_degree():
    result, A = completed(RELATIONS / "braid.rules", max_degree=6)
    assert result.truncated == A.check().truncated == 6
    assert A("s t s s t s") == A("(s t)^3")
    for beyond in (lambda: A("(s t)^3 s"), lambda: A("s t s") * A("t^4"), lambda: A.dimensions(7), A.dimensions):
        with pytest.raises(qhaar.QhaarError, match="up to"):
            beyond()


def test_a_truncated_result_that_is_not_homogeneous_warns():
    _, A = completed(write("generators s, t\norder deglex\nrelation s t s = t s t + s"), max_degree=3)
    with pytest.warns(qhaar.QhaarWarning, match="may not be canonical"):
        A("t s t")


def test_what_was_divided_by_is_noted():
    result, A = completed(write("parameters q\ngenerators x, y\nrelation y x = q x y\nrelation y x = x y"))
    assert result.assumed_nonzero == ("q - 1",)
    assert "# Assumed nonzero: q - 1" in result.text
    assert A.dimensions(3) == [1, 2, 2, 2]


def test_a_fixed_parameter_and_the_names_of_a_file_carry_over():
    _, A = completed("slq", n=2, q="1/2")
    assert A("Dq") == 1
    assert A("q b a") == A("a b")


def test_normal_words_of_a_quotient_are_counted_by_divisibility():
    assert algebra("slq", 2).dimensions(5) == [(d + 1) ** 2 for d in range(6)]
    assert [str(word) for word in algebra("slq", 1).basis()] == ["1"]
