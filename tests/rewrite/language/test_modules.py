import random
import shutil
import subprocess

import pytest
from support import ROOT, write

import qhaar
from qhaar.rewrite.modules.general import GeneralModule
from qhaar.rewrite.modules.solvable import SolvableModule
from qhaar.rewrite.presented import construction

EXAMPLES = ROOT / "examples" / "modules"
HECKE = (ROOT / "examples" / "relations" / "hecke.rules").read_text(encoding="utf-8")
IDEALS = [
    ["e^2", "f^2", "h^2-1"],
    ["e", "h-3", "f^4"],
    ["e^3", "f^3", "h^3-4*h"],
    ["e^2", "f^3"],
    ["e+f", "h^2-4", "e^3"],
]


def over(rules, *relations):
    return qhaar.algebra(write("\n".join([rules, "vector v", *(f"relation ({r}) v" for r in relations)])))


def dimension(A):
    return len(A._presentation.left_module.basis())


def test_the_examples_hold(cli):
    outcome = cli("run", EXAMPLES, ROOT / "examples" / "as-on-paper.rules", "-j", 1)
    assert outcome.status == 0 and outcome.out.endswith(" ok, 0 failed, 0 error\n") and not outcome.err


def test_a_fock_space_has_no_bound_on_the_degree():
    A = qhaar.algebra(EXAMPLES / "fock.rules", q=1)
    assert A("expect(a^100 a†^100)") == A("100!") and str(A("a a†^2 v")) == "2 a† v"


def test_a_verma_module_has_a_singular_vector_at_a_dominant_weight():
    A = qhaar.algebra(write(f'use "{EXAMPLES / "verma.rules"}" with t = q^2'))
    assert A("E F^3 v") == 0 != A("E F^2 v")


@pytest.mark.skipif(not shutil.which("Singular"), reason="Singular is not installed")
@pytest.mark.parametrize("ideal", IDEALS, ids=", ".join)
def test_a_left_ideal_is_that_of_singular(ideal):
    """Both give the same dimension, and each word equals the normal form that Singular gives it."""
    dice = random.Random(0)
    words = ["*".join(dice.choices("efh", k=length)) for length in (2, 3, 3, 4, 5, 6)]
    script = (
        "ring r = 0,(e,f,h),Dp; short = 0; matrix D[3][3]; D[1,2] = -h; D[1,3] = 2*e; D[2,3] = -2*f;"
        f"def U = nc_algebra(1, D); setring U; short = 0; ideal I = std(ideal({','.join(ideal)})); vdim(I);"
        + "".join(f"reduce({word}, I);" for word in words)
    )
    answer = subprocess.run(["Singular", "-q"], input=script + "quit;", capture_output=True, text=True, timeout=60)
    size, *forms = answer.stdout.split()
    A = over("use sl2", *ideal)
    assert dimension(A) == int(size) > 0
    assert [A(f"({word}) v") for word in words] == [A(f"({form}) v") for form in forms]


@pytest.mark.parametrize(
    ("rules", "relations", "size"),
    [
        ("use sl2", IDEALS[0], 4),
        ("use fermions", ["c1", "c2", "c3"], 8),
        ("use fermions with n = 2", ["c1 c2"], 12),
        ("use uq-sl2", ["E", "K - q^2", "F^3"], 3),
    ],
)
def test_division_of_sorted_monomials_agrees_with_completion(monkeypatch, rules, relations, size):
    fast = over(rules, *relations)
    assert isinstance(fast._presentation.left_module, SolvableModule) and dimension(fast) == size
    monkeypatch.setattr(construction, "solvable_order", lambda algebra: None)
    general = over(rules, *relations)
    assert isinstance(general._presentation.left_module, GeneralModule) and dimension(general) == size


def test_the_matrices_of_an_induced_module_satisfy_the_relations():
    sympy = pytest.importorskip("sympy")
    A = qhaar.algebra(write(f"{HECKE}\nvector v\nrelation T1 v = q v\nrelation T3 v = -v/q"), q=2)
    matrices = A._presentation.left_module.matrices().values()
    a, b, c = (sympy.Matrix([[sympy.Rational(str(entry)) for entry in row] for row in rows]) for rows in matrices)
    assert a.shape == (6, 6) and a * b * a == b * a * b and b * c * b == c * b * c and a * c == c * a
    assert b * b == b * 3 / 2 + sympy.eye(6)


def test_a_module_over_a_quantum_group_keeps_its_haar_state():
    A = over("use slq with n = 2", "b", "c", "a - 2")
    assert A("d v") == A("v/2") and A.haar("c^* c") == A("1/(1 + q^2)")


def test_several_vectors_may_be_related():
    A = qhaar.algebra(write("use weyl\nvector v, w\nrelation d v = w\nrelation d w = -v"))
    assert A("d^2 x v") == A("2 w - x v") and A("expect(d^2)") == -1


@pytest.mark.parametrize("text", ["v a", "v^2", "a + v", "a v a v", "(a v + 1) v", "v^*", "coproduct(a v)", "haar(v)"])
def test_a_vector_out_of_place_is_refused(text):
    with pytest.raises(qhaar.QhaarError, match="vector"):
        str(qhaar.algebra(EXAMPLES / "fock.rules")(text))


@pytest.mark.parametrize("line", ["relation v x = 0", "relation x v = 1", "rule x v -> 0", "modulo x v -> 0"])
def test_so_is_one_in_a_file(line):
    with pytest.raises(qhaar.QhaarError, match="vector") as caught:
        str(qhaar.algebra(write(f"use weyl\nvector v\n{line}"))("v"))
    assert "test.rules:3" in str(caught.value)


@pytest.mark.parametrize("rules", ["use weyl", "generators x, d"])
def test_an_infinite_module_has_no_matrices(rules):
    with pytest.raises(qhaar.QhaarError, match="infinite dimension"):
        dimension(over(rules, "d"))


def test_a_zero_module_says_so():
    with pytest.warns(qhaar.QhaarWarning, match="zero module"):
        assert over("use weyl", "d", "x")("v") == 0
