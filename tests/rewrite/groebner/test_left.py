"""The kernel for left ideals, against the Python version and the dimensions of modules."""

import pickle
from random import Random

import pytest

import qhaar
from qhaar.rewrite.groebner import solvable

pytest.importorskip("qhaar.rewrite.kernel._left")

WEYL = "generators x, y, d\nrule d x -> x d + 1\ncommute otherwise"
ALGEBRAS = {
    "sl2": ("use sl2", "efh"),
    "Weyl": (WEYL, "xyd"),
    "fractions": (WEYL.replace("+ 1", "+ 2/3"), "xyd"),
    "GF(7)": ("field GF(7)\n" + WEYL, "xyd"),
    "GF(2^61 - 1)": (f"field GF({2**61 - 1})\n" + WEYL, "xyd"),
    "Q(q)": ("parameters q\n" + WEYL.replace("-> x d", "-> q x d"), "xyd"),
    "commutative": ("generators x, y, z\ncommute otherwise", "xyz"),
    "degrevlex": ("generators x, y, z\norder degrevlex\ncommute otherwise", "xyz"),
}


@pytest.fixture
def both(monkeypatch):
    """Return a function that gives normal forms by the kernel, which must serve, and by Python."""

    def normal_forms(text, expressions):
        kernel, served, results = solvable.left_basis, [], []

        def spy(*arguments, **options):
            served.append(kernel(*arguments, **options))
            return served[-1]

        for number, way in enumerate((spy, None)):
            with monkeypatch.context() as patch:
                patch.setattr(solvable, "left_basis", way)
                algebra = qhaar.algebra(f"# {number}\n{text}")
                results.append([str(algebra(expression)).split("  ")[0] for expression in expressions])
        assert served
        return results

    return normal_forms


@pytest.mark.filterwarnings("ignore:this is the zero module")
@pytest.mark.parametrize("name", ALGEBRAS)
@pytest.mark.parametrize("size", [9, 10**25], ids=["small", "long"])
def test_random_submodules(both, name, size):
    (head, letters), random, nonzero = ALGEBRAS[name], Random(3), 0

    def term(vectors):
        return f"({random.randint(-size, size)}) {' '.join(random.choices(letters, k=2))} {random.choice(vectors)}"

    for vectors in ("v", "vw", "v", "vw"):
        relations = [f"relation {term(vectors)} = {term(vectors)}" for _ in range(2)]
        text = "\n".join([head, f"vector {', '.join(vectors)}", *relations])
        ours, theirs = both(text, [f"({' + '.join(letters)} + 1)^3 {vector}" for vector in vectors])
        assert ours == theirs
        nonzero += ours[0] != "0"
    assert nonzero


def test_an_annihilator_in_sl2(both):
    text = "use sl2\nvector v\nrelation e^4 v = 0\nrelation f^4 v = 0\nrelation (h^2 - 1) (h^2 - 9) v = 0"
    ours, theirs = both(text, ["e^3 f^3 h^2 v", "(e + f + h)^6 v"])
    assert ours == theirs and "0" not in ours


def test_the_dimension_that_singular_finds():
    text = (
        "use sl2\nvector v\nrelation e^13 v = 0\nrelation f^13 v = 0\nrelation prod(h - 12 + 2 j for j in 0..12) v = 0"
    )
    assert len(qhaar.algebra(text)._presentation.left_module.basis()) == 1105


def test_degrevlex_prefers_the_lower_power_of_the_least_letter():
    text = "generators x, y, z\norder {}\ncommute otherwise\nvector v\nrelation (y^2 - x z) v = 0"
    forms = {order: str(qhaar.algebra(text.format(order))("y^2 v")) for order in ("degrevlex", "counting")}
    assert forms == {"degrevlex": "x z v", "counting": "y^2 v"}


def test_sparse_matrices_are_the_dense_ones():
    algebra = qhaar.algebra("use sl2\nvector v\nrelation e v = 0\nrelation h v = 3 v\nrelation f^4 v = 0")
    sparse, dense = algebra.sparse_representation(), algebra.representation()
    assert sparse.to_sympy() == dense.to_sympy() and sparse.basis == dense.basis
    assert sparse.matrices["e"] == {(0, 1): 3, (1, 2): 4, (2, 3): 3}
    assert "e,2,3,4" in qhaar.export(sparse, "csv").splitlines()


def test_matrices_over_any_field_can_be_pickled():
    algebra = qhaar.algebra("use hecke\nvector v\nrelation T[1] v = q v")
    for found in algebra.representation(), algebra.sparse_representation():
        assert pickle.loads(pickle.dumps(found)).matrices == found.matrices
