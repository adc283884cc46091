from itertools import combinations

import pytest
from support import ROOT, algebra

import qhaar


@pytest.mark.parametrize("star_first", [True, False])
def test_the_basis_is_orthogonal_with_the_given_norms(star_first):
    A = algebra()
    gram = A.gram(["ae", "bd", "ea", "ae + a"], star_first=star_first)

    def inner(x, y):
        return (x.star() * y if star_first else x * y.star()).haar()

    assert gram.matrix == tuple(tuple(inner(x, y) for y in gram.elements) for x in gram.elements)
    assert gram.dependent == (2,)
    assert sum(x * c for x, c in zip(gram.elements, gram.combinations[2])) == 0
    assert all(inner(x, y) == 0 for x, y in combinations(gram.basis, 2))
    assert [inner(x, x) for x in gram.basis] == [norm for norm in gram.norms if norm]


def test_the_powers_of_zeta_give_the_little_q_jacobi_polynomials():
    A = qhaar.algebra(ROOT / "examples" / "little-q-jacobi.rules")
    for r in (0, 2):
        for m, p in enumerate(A.gram([f"gamma^{r} zeta^{m}" for m in range(4)]).basis):
            assert p / p.coefficient(f"c^{r}") == A(f"gamma^{r} P[{r},{m}]")


def test_a_symbolic_n():
    texts = ["x11 x22", "x12 x21"]
    general, three = algebra("slq", "n").gram(texts), algebra().gram(texts)
    assert [norm.at(n=3) for norm in general.norms] == list(three.norms)
