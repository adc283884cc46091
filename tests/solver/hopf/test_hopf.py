import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import algebra, balanced_word, random_text

from qhaar import Element

GROUPS = pytest.mark.parametrize("case", list(product(["slq", "glq"], [2, 3, 4])), ids=str)
few = settings(max_examples=6)
seeds = given(seed=st.integers(0, 10**6))


def elements(A, seed, count):
    """In normal form only, so that no law holds merely by the way that they were written."""
    generator = random.Random(seed)
    return [normal(A(random_text(A, generator, 2 if A.n < 4 else 1, 2))) for _ in range(count)]


def normal(x):
    return x.algebra(str(x))


@GROUPS
@few
@seeds
def test_the_hopf_axioms(case, seed):
    A = algebra(*case)
    x, y = elements(A, seed, 2)
    delta = x.coproduct()
    assert delta.apply(0, Element.coproduct) == delta.apply(1, Element.coproduct)
    assert delta.apply(0, Element.counit) == x == delta.apply(1, Element.counit)
    assert delta.apply(0, Element.antipode).multiply() == x.counit() == delta.apply(1, Element.antipode).multiply()
    xy = normal(x * y)
    assert xy.coproduct() == delta * y.coproduct()
    assert xy.counit() == x.counit() * y.counit()
    assert xy.antipode() == y.antipode() * x.antipode()


@GROUPS
@few
@seeds
def test_the_star_axioms(case, seed):
    A = algebra(*case)
    x, y = elements(A, seed, 2)
    assert normal(x * y).star() == y.star() * x.star()
    assert x.star().coproduct() == x.coproduct().apply(0, Element.star).apply(1, Element.star)
    assert x.star().antipode() == normal(x.star()).antipode()
    assert normal(x.star()).star() == x == x.star().antipode().star().antipode()


@GROUPS
def test_the_matrix_is_unitary(case):
    A = algebra(*case)
    for i, j in product(range(1, A.n + 1), repeat=2):
        assert (
            A(f"sum(x[{i},t] x[{j},t]^* for t in 1..n)") == int(i == j) == A(f"sum(x[t,{i}]^* x[t,{j}] for t in 1..n)")
        )


@GROUPS
@few
@seeds
def test_the_state_is_positive_and_has_the_modular_property(case, seed):
    A = algebra(*case)
    (x,) = elements(A, seed, 1)
    for q in ("1/3", "-2/3", "1", "5/2"):
        assert (x.star() * x).haar().at(q).to_fraction() > 0 or not x
    letters = balanced_word(random.Random(seed), A.n, 2).split()
    for cut in (1, 2, 3):
        x, y = normal(A(" ".join(letters[:cut]))), A(" ".join(letters[cut:]))
        assert (x * y).haar("ladder") == (y * x.modular()).haar("ladder")
        assert x.modular() == A(" ".join(letters[:cut])).modular()


def test_minors():
    A = algebra("glq", 3)
    assert A.minor([1, 2, 3], [1, 2, 3]) == A("Dq")
    assert A("coproduct(minor([1,2], [1,3]))") == A(
        "sum(minor([1,2], [i,j]) @ minor([i,j], [1,3]) for i in 1..3, j in i+1..3)"
    )
