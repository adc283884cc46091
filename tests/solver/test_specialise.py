import pytest
from support import write

import qhaar

METHODS = ["auto", "ladder", "paper", "hecke", "definition"]
FIFTH = "exp(2 pi i/5)"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("q", "field"), [(FIFTH, None), ("sqrt(2)", None), ("1 + i", None), (3, "GF(11)"), (None, "GF(2)")]
)
def test_a_value_is_that_of_the_rational_function(method, q, field):
    A = qhaar.algebra("slq", q=q, field=field)
    assert A.haar("a a^* + q c e g", method) == A("(1 + q^2 - q^4)/((q^2 + 1) (q^4 + q^2 + 1))")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("q", "field"), [("i", None), (1, "GF(2)"), (2, "GF(5)")])
def test_a_pole_is_named(method, q, field):
    with pytest.raises(qhaar.QhaarError, match="has a pole"):
        qhaar.algebra("slq", q=q, field=field).haar("aek", method)


@pytest.mark.parametrize("method", ["auto", "ladder", "definition"])
def test_a_pole_on_the_way_is_none_of_the_value(method):
    A = qhaar.algebra("slq", 2, "i")
    assert A.haar("(b c)^2", method) == A("q^2/[3]") == -1
    assert A.haar("Dq", method) == 1 == A("haar(a d - q b c)")
    assert qhaar.algebra("slq", 2, 1, field="GF(2)").haar("a^2 d^2 + Dq^3", method) == 0


def test_a_long_sum_is_integrated_from_its_text():
    assert qhaar.algebra("slq", q=FIFTH).haar("(a + e + k)^9") == 42


def test_tables_and_derivations():
    A = qhaar.algebra("slq", q=FIFTH)
    for basis in ("ordered", "standard"):
        assert all(value == A.haar(str(key)) for key, value in A.haar_table(2, basis=basis).items())
    assert A.graph("aek").nodes["a e k"]["value"] == str(A.haar("aek"))
    for work in (lambda: A.haar_table(3), lambda: A.graph("(aek)^3")):
        with pytest.raises(qhaar.QhaarError, match="pole"):
            work()


def test_a_symbolic_n():
    with pytest.warns(qhaar.QhaarWarning, match="denominator"):
        value = qhaar.algebra("slq", "n", FIFTH).haar("x11 x11^*").at(n=3)
    assert value == qhaar.algebra("slq", q=FIFTH).haar("a a^*")


@pytest.mark.parametrize(
    ("lines", "scalar"),
    [
        ("field QQ(i)", "i"),
        ("parameters w\nrelation w^2 + w + 1 = 0", "w"),
        ("let r = sqrt(1 + q^2)", "r"),
        ("relation q^4 + 1 = 0", "q"),
    ],
)
def test_adjoining_a_scalar_keeps_the_state(lines, scalar):
    A = qhaar.algebra(write(f"use slq\n{lines}"))
    for method in METHODS:
        assert A.haar(f"{scalar} a a^*", method) == A(f"{scalar}/[3]")


@pytest.mark.parametrize("star_first", [True, False])
def test_a_gram_matrix_is_hermitian(star_first):
    A = qhaar.algebra("slq", 2, field="QQ(i)")
    gram = A.gram(["a + i b", "a - b", "(1 + i) b + c", "i a"], star_first=star_first)

    def inner(x, y):
        return (x.star() * y if star_first else x * y.star()).haar()

    assert gram.matrix == tuple(tuple(inner(x, y) for y in gram.elements) for x in gram.elements)
    assert gram.matrix[0][1] != gram.matrix[1][0] and gram.dependent == (3,)
    assert [[inner(x, y) for y in gram.basis] for x in gram.basis] == [
        [gram.norms[i] * int(i == j) for j in range(3)] for i in range(3)
    ]
