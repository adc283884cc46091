"""Algebras of many modes, against the same algebras with a rule for every pair."""

import json
import pickle
from random import Random

import pytest
from support import names, random_text, write

import qhaar
from qhaar.rewrite.engines.choice import has_kernel
from qhaar.rewrite.free.formal import Known
from qhaar.rewrite.presented import sites as finder
from qhaar.rewrite.sites.engine import SiteEngine
from qhaar.rewrite.sites.packed import PackedTerms
from qhaar.rewrite.sites.system import SitedSystem

needs_kernel = pytest.mark.skipif(not has_kernel(), reason="needs the compiled kernel")

PAULI = """field QQ(i)
generators s[j,a] for j in 1..{n}, a in 1..3
relation s[j,a] s[j,b] = delta(a, b) + i sum(epsilon(a, b, c) s[j,c] for c in 1..3)
relation s[j,a] s[k,b] = s[k,b] s[j,a] if j != k"""
HUBBARD = """generators c[j,s]†, c[j,s] for j in 1..{n}, s in 0..1
relation c[j,s] c[k,t]† + c[k,t]† c[j,s] = delta(j, k) delta(s, t)
relation c[j,s] c[k,t] + c[k,t] c[j,s] = 0
relation c[j,s]† c[k,t]† + c[k,t]† c[j,s]† = 0"""
TWO_STATES = {
    "fermions": "use fermions with n = 10",
    "clifford": "use clifford with n = 18\nparameters t",
    "qubits": "qubits X[j], Y[j], Z[j] for j in 1..9",
    "qubits in deglex": "qubits Y[j], X[j], Z[j] for j in 1..6\norder deglex\nparameters g, h",
    "one family": PAULI.format(n=9),
    "own fermions": HUBBARD.format(n=9),
    "mixed": "qubits X[j], Y[j], Z[j] for j in 1..3\nfermions c[j] for j in 1..3\nfermions d[j] for j in 0..1",
    "annihilators first": "generators c[j], d[j] for j in 1..9\nrelation c[j]^2 = 0\nrelation d[j]^2 = 0\n"
    "relation c[j] d[j] + d[j] c[j] = 1\ncommute otherwise",
}
OTHERS = {
    "bosons": "use bosons with n = 10",
    "all kinds": "bosons a, b\nfermions c[j] for j in 1..4\nspins Jx, Jy, Jz\nqubits X, Y, Z\nparameters g",
    "oscillators": "parameters q\ngenerators B[j], A[j] for j in 1..9\nrelation A[j] B[j] = q B[j] A[j] + 1\n"
    "commute otherwise",
    "tori": "parameters q\ngenerators x[j], K[j], K[j]^-1 for j in 1..9\nrelation K[j] x[j] = q x[j] K[j]\n"
    "commute otherwise",
    "two species": "generators e[j], f[j] for j in 1..9\nrelation e[j] e[k] + e[k] e[j] = 2 delta(j, k)\n"
    "relation f[j] f[k] + f[k] f[j] = 0\ncommute otherwise",
    "real qubits": "generators X[j], Z[j] for j in 1..9\nrelation X[j]^2 = 1\nrelation Z[j]^2 = 1\n"
    "relation Z[j] X[j] = -X[j] Z[j]\ncommute otherwise",
    "one special site": "use bosons with n = 10\ngenerators K\nrelation K a[3] = 2 a[3] K\n"
    "relation 2 K a[3]† = a[3]† K\ncommute otherwise",
    "two ranges": "generators x[j] for j in 1..12\ngenerators d[j] for j in 4..15\n"
    "relation d[j] x[k] = x[k] d[j] + delta(j, k)\ncommute otherwise",
    "modulo 3": "field GF(3)\nuse fermions with n = 9",
    "with weights": "use bosons with n = 9\nweights a[j] = 2",
}
FILES = TWO_STATES | OTHERS


def whole(text, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(finder, "split", lambda equations: None)
        A = qhaar.algebra(text=text)
        assert not isinstance(A._system, SitedSystem)
    return A


def sited(text):
    A = qhaar.algebra(text=text)
    assert isinstance(A._system, SitedSystem)
    return A


def dense(A, random, terms, length=4, letters=None):
    """A sum that the kernel can take."""
    scalars = ["1", "-1", "2/3", "-5/4", "7", "10^25/7", *A._field.names, *(f"{p}^-2" for p in A._field.parameters)]
    words = (" ".join(random.choices(letters or names(A), k=random.randint(0, length))) for _ in range(terms))
    return " + ".join(f"({random.choice(scalars)}) * {word or 1}" for word in words)


@pytest.mark.parametrize("name", FILES)
def test_normal_forms_are_those_of_all_rules(name, monkeypatch):
    A, B, random = sited(FILES[name]), whole(FILES[name], monkeypatch), Random(name)
    few = random.sample(names(A), 3)
    texts = [f"({random_text(A, random, 6)}) ({random_text(A, random, 6)})" for _ in range(8)]
    if not A._field.characteristic:
        texts += [f"[{dense(A, random, 9)}, [{dense(A, random, 9)}, {dense(A, random, 9)}]]", dense(A, random, 60, 6)]
        texts += [
            f"({dense(A, random, 5, 2, few)})^5",
            f"[({dense(A, random, 6, 2, few)})^3, ({dense(A, random, 30)})]",
        ]
    for text in texts:
        assert qhaar.export(A(text)) == qhaar.export(B(text)), text
    assert A.dimensions(3) == B.dimensions(3)
    assert A(texts[0]).conditions == B(texts[0]).conditions


@needs_kernel
@pytest.mark.parametrize("name", TWO_STATES)
def test_the_kernel_equals_python(name):
    A, random = sited(FILES[name]), Random(name)
    engine = SiteEngine(A._system.sites, A._field, A.limits)
    x, y, z = (A(dense(A, random, size, 7)) for size in (60, 40, 5))
    product, bracket = x * y, x.commutator(y)
    results = [product, bracket, bracket.commutator(z), z * product, product / 3 - 5 * bracket + x]
    assert all(isinstance(result._terms, PackedTerms) for result in results)
    expected = [engine.product([x._terms, y._terms]), engine.commutator(x._terms, y._terms)]
    expected += [engine.commutator(expected[1], z._terms), engine.product([z._terms, expected[0]])]
    number = A._field.number
    expected += [
        A._system.combination([(1 / number(3), expected[0]), (number(-5), expected[1]), (number(1), x._terms)])
    ]
    for result, terms in zip(results, expected):
        plain = qhaar.Element(A, Known(terms))
        assert len(result) == len(terms) and str(result) == str(plain)
        assert all(qhaar.export(result, format) == qhaar.export(plain, format) for format in ("text", "json", "latex"))
        assert result == plain == pickle.loads(pickle.dumps(result))


@needs_kernel
@pytest.mark.parametrize("sites", [63, 64, 130, 300])
@pytest.mark.parametrize("declaration", ["fermions c[j]", "qubits X[j], Y[j], Z[j]"])
def test_the_kernel_equals_python_across_words(declaration, sites):
    A, random = sited(f"{declaration} for j in 1..{sites}"), Random(sites)
    engine = SiteEngine(A._system.sites, A._field, A.limits)
    x, y = A(dense(A, random, 30, 12) + " + " + " + ".join(names(A)[::2])), A(dense(A, random, 12, 40))
    assert isinstance((x * y)._terms, PackedTerms)
    assert (x * y)._terms == engine.product([x._terms, y._terms])
    assert y.commutator(x)._terms == engine.commutator(y._terms, x._terms)
    assert str(x * y) == str(qhaar.Element(A, Known(dict((x * y)._terms))))


@needs_kernel
def test_a_sum_that_outgrows_its_limbs_is_done_again():
    A = sited("qubits X[j], Y[j], Z[j] for j in 1..70")
    square = A("sum((2^29 - 1) X[j] for j in 1..70)") ** 2
    assert isinstance(square._terms, PackedTerms) and square.coefficient(1) == 70 * (2**29 - 1) ** 2


@pytest.mark.parametrize(
    "text",
    ["use fermions with n = 5000", "use bosons with n = 5000", PAULI.format(n=5000), HUBBARD.format(n=2000)]
    + ["fermions c[x,y] for x, y in 1..60\nspins A[j], B[j], C[j] for j in 1..900"],
)
def test_many_modes_need_no_rule_for_each_pair(text):
    A = sited(text)
    x, y = A(names(A)[700]), A(names(A)[-700])
    assert x * y in (y * x, -(y * x)) and x * y
    assert A.prove(f"({x})^2 {y} = {y} ({x})^2")
    assert "of_elements" not in vars(A._presentation.construction.equations)


def test_a_local_commutator_multiplies_only_what_is_near(monkeypatch):
    A, sizes = sited("bosons a[j] for j in 1..400"), []
    H, commutator = A("sum(a[j]† a[j+1] + a[j+1]† a[j] for j in 1..399)"), SiteEngine.commutator
    monkeypatch.setattr(SiteEngine, "commutator", lambda self, x, y: sizes.append(len(x)) or commutator(self, x, y))
    assert H.commutator("a[200]") == A("-a[199] - a[201]")
    assert sizes == [4]


def test_letters_of_one_site_may_stand_apart():
    relations = [f"{u}[j]^2 = 1" for u in "XYZ"] + [f"{a}[j] {b}[j] = i {c}[j]" for a, b, c in ("XYZ", "YZX", "ZXY")]
    lines = ["field QQ(i)", "generators X[j], Y[j], Z[j] for j in 1..12", *(f"relation {text}" for text in relations)]
    A = sited("\n".join([*lines, "commute otherwise"]))
    assert A("prod(X[j] for j in 1..12) prod(Y[j] for j in 1..12)") == A("prod(Z[j] for j in 1..12)")
    assert sum(A.dimensions()) == 4**12


@pytest.mark.parametrize(
    "text",
    [
        "generators x[j] for j in 1..20\nrelation x[j] x[j+1] = -x[j+1] x[j]\ncommute otherwise",
        "generators x[j] for j in 1..20\nrelation x[k] x[j] = 2 x[j] x[k] if j < k",
        "generators x[j] for j in 1..20\nrelation x[k] x[j] = x[j] x[k] if j + 1 < k",
        "generators x[j] for j in 1..20\nrelation x[j] x[k] + x[k] x[j] = 0 if j != k\nrelation x[j]^2 = x[j]",
    ],
)
def test_other_algebras_stay_whole(text):
    assert not isinstance(qhaar.algebra(text=text)._system, SitedSystem)


@pytest.mark.parametrize(
    "square", ["j", "delta(j, 15)", "1 + j % 7", "w[j]", "sum(1 for k in 1..j)", "1 if j != 15\nrelation x[15]^2 = 5"]
)
def test_a_site_that_differs_is_not_taken_for_the_first(square, monkeypatch):
    text = f"generators x[j] for j in 1..20\nlet w[j] = j^2\nrelation x[j]^2 = {square}\ncommute otherwise"
    word = "sum(x[j]^3 for j in 1..20)"
    assert str(sited(text)(word)) == str(whole(text, monkeypatch)(word))


def test_declared_operators_have_their_relations_and_star():
    A = qhaar.algebra(text="generators u\nqubits X, Y, Z\nbosons a, b\nfermions c, d\nspins Jx, Jy, Jz\nstar u = u")
    assert names(A) == "u X Y Z a† b† c† d† a b c d Jx Jy Jz".split()
    for equation in ["[a, a†] = 1", "[a, b†] = 0", "{c, c†} = 1", "{c, d†} = 0", "c^2 = 0", "[a, c] = 0", "[u, c] = 0"]:
        assert A.prove(equation), equation
    for equation in ["X Y Z = i", "[Jy, Jz] = i Jx", "[Jz, Jx] = i Jy", "(i X a c d)^* = -i d† c† a† X", "Jx^* = Jx"]:
        assert A.prove(equation), equation
    assert A.check().proved == ["star"]


def test_a_completed_file_keeps_the_operators():
    path = write("qubits X, Y, Z\nbosons a\nrelation Z a = Z a")
    A = qhaar.algebra(text=qhaar.complete(path).text)
    assert A.prove("(X Y a)^* = -i Z a†")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("qubits X, Y", "three names"),
        ("spins A[j], B[j], C[1] for j in 1..2", "three names"),
        ("bosons a†, a", "takes no star"),
        ("bosons a[j] for j in 1..2\nfermions a[j] for j in 3..4", "another operator"),
        ("bosons a[j] for j in 1..2\ngenerators a[j] for j in 3..4", "also declared"),
    ],
)
def test_a_wrong_declaration_is_refused(text, message):
    with pytest.raises(qhaar.QhaarError, match=message):
        qhaar.algebra(text=text)


def test_the_keywords_may_be_names():
    assert str(qhaar.algebra(text="generators spins, x\nrelation x spins =\n  spins x + 1")("x spins")) == "spins x + 1"


def test_a_large_file_is_checked_and_run(cli):
    path = write(
        "size n = 200\nfermions c[j] for j in 1..n\nlet H = sum(c[j]† c[j+1] for j in 1..n-1)\n"
        "check [H, c[7]] == -c[8]\ncheck (H + H^*)^* == H + H^*"
    )
    assert cli("run", path).status == 0
    assert json.loads(cli("check", path, "--format", "json").out)["rules"] == 400 * 399 // 2 + 400


def test_too_many_terms_are_refused():
    A = qhaar.algebra(text="qubits X[j], Y[j], Z[j] for j in 1..40", limits=qhaar.Limits(terms=2000))
    with pytest.raises(qhaar.LimitError, match="terms"):
        A("sum(X[j] for j in 1..40)^5")
