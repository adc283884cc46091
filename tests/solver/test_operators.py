"""Operators as physicists declare them, against textbook formulas and explicit matrices."""

import pickle
import re

import pytest
import sympy
from sympy.physics.matrices import msigma
from sympy.physics.quantum import AntiCommutator, Commutator, Dagger, pauli
from sympy.physics.quantum.boson import BosonOp
from sympy.physics.quantum.fermion import FermionOp

import qhaar

MODES = "complex g, alpha\nparameters w, t, r, eps\nbosons a, b\nfermions c\nspins Jx, Jy, Jz\n"
OSCILLATOR = "generators a†, a\nrelation [a, a†] = 1\n"


@pytest.fixture(scope="module")
def A():
    return qhaar.algebra(MODES + "let D = exp(alpha a† - alpha^* a)\nlet S = exp(r (a^2 - a†^2)/2)")


@pytest.mark.parametrize(
    "equation",
    [
        "[g a† b + g^* b† a, b] = -conj(g) a",
        "|g + i|^2 = g g^* - i g + i g^* + 1",
        "D† a D = a + alpha",
        "D^-2 a D^2 = a + 2 alpha",
        "S† a S = cosh(r) a - sinh(r) a†",
        "exp(i w t a† a) a^2 exp(-i w t a† a) = exp(-2 i w t) a^2",
        "exp(i t Jz) Jx exp(-i t Jz) = cos(t) Jx - sin(t) Jy",
        "exp(i pi Jz/2) Jx exp(-i pi Jz/2) = -Jy",
        "exp(i (t + pi) a† a) a exp(-i (t + pi) a† a) = -exp(-i t) a",
        "wick(exp(t (a + a†), 2) + bch(a, a†, 2)) = 1 + (t + 1) (a + a†) + t^2 (a†^2 + 2 a† a + a^2)/2",
        "mean(S† D† a† a D S) = sinh(r)^2 + |alpha|^2",
        r"\langle (a + a†)^6 \rangle = 15",
        ":(a + a†)^2 c c†: = -(a†^2 + 2 a† a + a^2) c† c",
        "exp(eps a†^2 a^2) a exp(-eps a†^2 a^2) = a - 2 eps a† a^2 + O(eps^2)",
        "(exp(eps a) - 1)/eps = a + eps a^2/2 + O(eps^2)",
        "log(exp(eps a) exp(eps a†)) + O(eps^4) = eps (a + a†) + eps^2/2",
        "tan(eps) = eps + eps^3/3 + 2 eps^5/15 + O(eps^7)",
        "bch(Jx, Jy, 3) = Jx + Jy + [Jx, Jy]/2 + [Jx - Jy, [Jx, Jy]]/12",
        "sin(w + t) = sin(w) cos(t) + cos(w) sin(t)",
        "cos(t/2)^2 = (1 + cos(t))/2",
        "exp(i alpha)^* = exp(-i alpha^*)",
        "sin(t + pi/2) = cosh(i t)",
    ],
)
def test_identities(A, equation):
    assert A.prove(equation).holds
    assert A.prove(equation.replace(" = ", " = 1 + ")).holds is False


def test_a_rotation_against_matrices():
    A = qhaar.algebra("parameters t\nqubits X, Y, Z")
    X, Y, Z = map(msigma, (1, 2, 3))
    t, terms = sympy.Symbol("t"), A("exp(i t (3 X + 4 Z)) Y exp(-i t (3 X + 4 Z))").terms()
    ours = sum((c.to_sympy() * dict(X=X, Y=Y, Z=Z)[word[0][0]] for word, c in terms), sympy.zeros(2))
    turn = (sympy.I * sympy.Rational(1, 3) * (3 * X + 4 * Z)).exp()
    assert (ours.subs(t, sympy.Rational(1, 3)) - turn * Y * turn.H).evalf(30).norm() < 1e-20


@pytest.mark.parametrize(
    "text", ["cos(t)^2", "cos(2 t)", "exp(-i t w)", "sin(t/2) a", "(g^*)^2 a", "cosh(r) a", "exp(-alpha alpha^*/2)"]
)
def test_scalars_print_as_they_are_typed(A, text):
    assert str(x := A(text)) == text and pickle.loads(pickle.dumps(x)) == x == A(x.to_sympy())


def test_values_reach_inside_functions_and_conjugates(A):
    assert A("cos(w t)").coefficient(1).at(w=0) == 1
    assert A("g^* exp(w t)").coefficient(1).at(g="i", w=2) == A("-i exp(2 t)")
    assert str(A("g^* cos(w t) a").at(g="1 + i", t=0)) == str(A("(1 - i) a"))


def test_a_series_keeps_its_order(A):
    series = A("exp(eps a) + O(eps^2)")
    assert str(series) == "eps a + 1" and series.conditions == ["eps^2 = 0"]
    assert series * series == A("1 + 2 eps a")
    with pytest.raises(qhaar.QhaarError, match="after terms were left out"):
        A("(exp(eps a) + O(eps^2))/eps")
    with pytest.raises(qhaar.QhaarError, match="after terms were left out"):
        A("eps (1 + O(eps^2))")
    with pytest.raises(qhaar.QhaarError, match="after terms were left out"):
        series / A("eps")


@pytest.mark.parametrize(
    ("rules", "element", "value"),
    [
        ("complex alpha\nbosons a\nvector v\nrelation a v = alpha v", "(a + a†)^2", "(alpha + alpha^*)^2 + 1"),
        ("bosons a\nvector v\nrelation a† a v = 2 v\nrelation a^3 v = 0", "(a + a†)^2", "5"),
        (
            "field QQ(i)\ngenerators x, p\nhermitian x, p\nrelation [x, p] = i\nvector v\nrelation (x + i p) v = 0",
            "x^4 + x p",
            "3/4 + i/2",
        ),
        (
            "parameters h[p,r] for p, r in 1..3\nfermions c[p] for p in 1..3\nvector v\n"
            "relation c†[j] v = 0 if j <= 2\nrelation c[3] v = 0",
            "sum(h[p,r] c†[p] c[r] for p, r in 1..3)",
            "h[1,1] + h[2,2]",
        ),
        ("generators a, a†\nrelation [a, a†] = 1", "(a + a†)^4", "3"),
        ("use fermions\n", "c1 c2 cdag2 cdag1", "1"),
    ],
)
def test_means(rules, element, value):
    assert qhaar.algebra(rules).prove(f"mean({element}) = {value}").holds


@pytest.mark.parametrize(("relation", "message"), [("Z v = 0", "length 0"), ("0 = 0 v", "not found to determine")])
def test_a_mean_that_is_not_determined(relation, message):
    text = f"field QQ(i)\ngenerators X, Z\nhermitian X, Z\nrelation [X, Z] = i\nvector v\nrelation {relation}"
    with pytest.raises(qhaar.QhaarError, match=message):
        qhaar.algebra(text)("mean(X)")


def test_statements():
    chain = qhaar.algebra("generators x, y, z\ncommutative\nrelation x^2 = y^2 = z^2 = 2")
    assert sum(chain.dimensions()) == 8 and chain("(z y x)^2") == 8
    text = "size n = 3\nparameters t[j,k] for j, k in 1..n\nrelation t[j,k] = t[k,j]^*\ngenerators x"
    assert str(qhaar.algebra(text)("t[2,1] + t[2,2]^*")) == "t[1,2]^* + t[2,2]"
    assert str(qhaar.algebra(text, parameters={"t[1,2]": 5})("t[2,1]")) == "5"
    with pytest.raises(qhaar.QhaarError, match="cannot be given a value"):
        qhaar.algebra(text, parameters={"t[2,1]": 5})


def test_a_completed_file_keeps_the_declarations():
    text = MODES + "parameters t2[j] for j in 1..2\nfermions f[s] for s in [up, down]\ngenerators x\nhermitian x\n"
    text += "relation x^2 = cos(w) + t2[1] + g g^*"
    query = "(x^3 g f[down] f[up] c)^*"
    assert str(qhaar.algebra(qhaar.complete(text).text)(query)) == str(qhaar.algebra(text)(query))


def test_weights_are_found_that_sort_every_pair():
    text = "parameters q\ngenerators E, F, K, K^-1\nrelation K E = q E K\nrelation K F = F K/q\n"
    assert str(qhaar.algebra(text + "relation [E, F] = K^2 - K^-2")("F E")) == "E F + K^-2 - K^2"
    assert qhaar.complete("generators s, t\nrelation s t s = t s t", max_degree=75).rules == 72


def test_sympy_operators():
    A, a, c = qhaar.algebra("bosons a\nfermions c\nqubits X[j], Y[j], Z[j] for j in 1..2"), BosonOp("a"), FermionOp("c")
    assert A(a * (Dagger(a) + a)) == A("a† a + a^2 + 1")
    assert A(Commutator(a, Dagger(a) ** 2) + AntiCommutator(c, Dagger(c))) == A("2 a† + 1")
    assert A(pauli.SigmaPlus(2) * pauli.SigmaMinus(2)) == A("(1 + Z[2])/2")
    with pytest.raises(qhaar.QhaarError, match="other relations than a BosonOp"):
        A(BosonOp("c"))


def advice(rules, expression):
    with pytest.raises((qhaar.QhaarError, qhaar.QhaarWarning)) as caught:
        qhaar.algebra(rules)(expression)
    return re.findall(r"'(\w[^']*)'", str(caught.value).rpartition("fix:")[2])


@pytest.mark.parametrize(
    ("rules", "expression", "replaced", "right"),
    [
        ("parameters g\n" + OSCILLATOR, "g^* a + g a", "parameters g", "(g + g^*) a"),
        ("field QQ(i)\ngenerators x, y\n", "(x - i y)†", "", "x + i y"),
        ("use fermions\n", "c[0] c[0]", "use fermions", "0"),
        ("use pauli\n", "X[1] X[2] Y[1] Y[1]", "use pauli", "X[1] X[2]"),
        ("use pauli\n", "J1 Z Y", "", "-i J1 X"),
        ("generators c†, c\nrelation {c, c†} = 1\nrelation c^2 = 0\n", "c†^2", "", "0"),
    ],
)
def test_advice_works_when_it_is_followed(rules, expression, replaced, right):
    line = advice(rules, expression)[0]
    assert str(qhaar.algebra(rules.replace(replaced, line) if replaced else rules + line)(expression)) == right


def test_warnings_name_the_function_that_is_meant():
    with pytest.warns(qhaar.QhaarWarning, match="mean"):
        qhaar.algebra(OSCILLATOR + "vector v\nrelation a v = 2 v")("expect(a†)")
    with pytest.warns(qhaar.QhaarWarning, match="bch"):
        qhaar.algebra("fermions")("log(exp(cdag1 c2) exp(cdag2 c1), 4)")
