"""One or more objects of every class that the release exports or returns, and can pickle."""

import json
import warnings
from contextlib import chdir, suppress
from fractions import Fraction

import qhaar

SHIPPED = """bosons clifford fermions glq hecke kac-paljutkin mq odd-sphere oscillator pauli podles quantum-plane sl2
slq-inverse slq-squared su2 taft uq-sl uq-sl2 weyl woronowicz""".split()
GROUPS = """free-hyperoctahedral free-orthogonal free-symmetric free-unitary hyperoctahedral oq orthogonal spq symmetric
symplectic unitary""".split()
FIELDS = {
    "QQ": {"q": "1/2"},
    "QQ(q)": {},
    "QQ(i)": {"q": 2, "field": "QQ(i)"},
    "QQ(i, q)": {"field": "QQ(i)"},
    "GF(7)": {"q": 3, "field": "GF(7)"},
    "GF(7)(q)": {"field": "GF(7)"},
    "a root of unity": {"q": "exp(2 pi i/5)"},
    "a square root": {"q": "1 + sqrt(2)"},
}
INTERNAL = ("args", "node", "bare_stars", "source")


def raised(action):
    try:
        with warnings.catch_warnings(action="error"):
            action()
    except (qhaar.QhaarError, qhaar.QhaarWarning) as error:
        return error
    raise AssertionError("nothing was raised")


def shown(x):
    """What a user can read off an object, as JSON. For the pickles, objects.json holds it."""
    if isinstance(x, dict):
        return {str(key): shown(value) for key, value in x.items()}
    if type(x) in (list, tuple):
        return [*map(shown, x)]
    if isinstance(x, bool | int | float | str | None):
        return x
    if isinstance(x, qhaar.Algebra):
        return repr(x)
    if isinstance(x, qhaar.Element | qhaar.Scalar | qhaar.Tensor):
        return {"text": str(x), "min_n": getattr(x, "min_n", None)}
    found = {"text": str(x)} if isinstance(x, Exception) or type(x).__name__ in ("Decimal", "Monomial") else {}
    if type(x).__module__.startswith("qhaar"):
        members = {name: getattr(x, name) for name in dir(x) if not name.startswith("_") and name not in INTERNAL}
        found |= {name: shown(member) for name, member in members.items() if not callable(member)}
    with suppress(qhaar.QhaarError):
        found["as text"] = qhaar.export(x)
        found["as json"] = json.loads(qhaar.export(x, "json"))
        found["as latex"] = qhaar.export(x, "latex")
    return found


def objects():
    A, S, U = qhaar.algebra("slq"), qhaar.algebra("slq", 2), qhaar.algebra("glq", 2, "1/2")
    W, N, plane = qhaar.algebra("weyl"), qhaar.algebra("slq", "n"), qhaar.algebra("plane.rules")
    fock, cube = qhaar.algebra("fock.rules"), qhaar.algebra("cube.rules")
    G, V = qhaar.algebra("unitary", "n", matrices="A,B"), S.corepresentation([2])
    with chdir(".."):  # where no hecke.rules hides the shipped one
        found = {f"element of {name}": sum(qhaar.algebra(name).generators[:3]) ** 2 for name in SHIPPED}
    found |= {f"algebra {name}": qhaar.algebra(name) for name in GROUPS}
    found["element of a group"] = qhaar.algebra("orthogonal", 2)("x[1,2] x[1,1] + x[2,2]^2")
    for name, settings in FIELDS.items():
        P = qhaar.algebra("quantum-plane", **settings)
        found[f"element over {name}"] = P("y^2 x/(1 + q) + 2")
        found[f"scalar in {name}"] = P("q^3/(1 + q)").coefficient(1)
    return found | {
        "algebra": A,
        "algebra at a number": U,
        "large algebra": qhaar.algebra("slq", n=50, limits=qhaar.Limits(terms=10**6)),
        "symbolic algebra": N,
        "algebra of a file": qhaar.algebra("plane.rules", parameters={"t": Fraction(1, 3)}),
        "algebra of a text": qhaar.algebra(text="generators x, d\nrelation [d, x] = 1"),
        "algebra with matrices": G,
        "algebra with a root": W("sqrt(2) x").algebra,
        "algebra of completed rules": qhaar.algebra("hecke-complete.rules"),
        "element": A("k e a + 1/(1 + q^2) b^*"),
        "element with roots": S("sqrt(1 + q^2) a + q^(1/2) b + sqrt(2)"),
        "element as written": N("x[1,2]^* x[2,2] + q^n"),
        "element of a large algebra": qhaar.algebra("slq", 50)("x[1,2]^* x[1,2]"),
        "element over an extension": cube("(g + x)^2/(1 - w)"),
        "element over GF(4)": qhaar.algebra("cube.rules", field="GF(2)")("(g + x)^2"),
        "vector": fock("a a†^3 v"),
        "standard form": A("k e a").standard(),
        "tensor": S("a b").coproduct(),
        "tensor with a root": W("sqrt(2) x @ d @ x"),
        "scalar": A.haar("a e a^* e^*"),
        "scalar in two parameters": plane("y^2 x").coefficient("x^3"),
        "scalar in n": N.haar("x11 x22 x11^* x22^*"),
        "scalar in n at a number": qhaar.algebra("slq", "n", "1/2").haar("x11^* x11"),
        "scalar in traces": G.haar("tr(A U B U^* A U B U^*)"),
        "scalar with roots": S.haar("a a^*") ** Fraction(1, 2),
        "symmetric scalar": qhaar.algebra("uq-sl2")("[3]").coefficient(1),
        "scalar with limits": qhaar.algebra("slq", 2, limits={"terms": 1000}).haar("a d"),
        "decimals": U.haar("a a^*").decimals(5),
        "table": S.haar_table(2),
        "standard table": A.haar_table(1, basis="standard"),
        "table of glq": U.haar_table(2),
        "monomial": next(iter(S.haar_table(2))),
        "gram": S.gram(["1", "c^* c", "2 c^* c"], star_first=False),
        "gram in n": N.gram(["x11", "x12"]),
        "existence": qhaar.algebra("kac-paljutkin").haar_existence(),
        "weingarten": qhaar.algebra("orthogonal", "n").weingarten(2),
        "proof": A.prove("e b a = q^-1 b e a"),
        "failed proof": A.prove("e b a = q^-1 b e a = q^-1 b a e"),
        "proof with a loop": W.prove("[d, x^m] = m x^(m - 1) for m in 1..3 if m != 2"),
        "proof of much syntax": S.prove("sum([j] x[1,j] for j in 1..2) + {a, b}/2 = a + [2]_q b + (a b + b a)/2"),
        "proof of a long sum": W.prove(" + ".join(["x d", "2 x^2 d"] * 250) + " = 0"),
        "proof with conditions": W.prove("sum(x^j for j in 1..3 if j > 1 and not j == 3) = x^2"),
        "proof with two readings": A.prove("a h(a e k) = 0"),
        "proof of scalars": N.prove("haar(x11 x22 x11^* x22^*) = haar(x11 x22 x11^* x22^*)"),
        "proof of tensors": S.prove("coproduct(a) = a @ a + b @ c"),
        "proof in n": N.prove("x11 x12 = x12 x11"),
        "certificate": W.prove("d d x = x d d + 2 d", certificate=True),
        "certificate of a chain": U.prove("d a = a d + 3/2 b c = a d", certificate=True),
        "certificate of scalars": S.prove("haar(a) = 0", certificate=True),
        "certificate of vectors": qhaar.algebra("fock.rules", q=2).prove("a a† v = v", certificate=True),
        "equation": W.prove("d x = x d").steps[0],
        "report": qhaar.algebra("su2").check(),
        "failed report": qhaar.algebra("open.rules").check(),
        "failure": qhaar.algebra("open.rules").check().failures[0],
        "trace": W.trace("(d + 1)^2 x"),
        "trace of an element": U.trace(U("d") * U("a") + 1),
        "trace of a normal word": W.trace(W.basis(2)[4]),
        "trace of a series": W.trace("exp(d, 2) x"),
        "rewriting": next(iter(W.trace("d x"))),
        "plot": S.plot(["a d"]),
        "centre": qhaar.algebra("sl2").centre(2),
        "hilbert series": plane.hilbert_series(),
        "representation": qhaar.algebra("spin.rules", parameters={"t": 3}).representation(),
        "guess": W.guess("2^m m", seconds=5),
        "guess of a recurrence": W.guess("sum(binomial(m - j, j) for j in 0..m if 2 j <= m)", seconds=5),
        "corepresentation": V,
        "listing": V.matrix(unitary=True),
        "weight space": S.weight_space([1, 1], [1, 1]),
        "decomposition": S.decompose("a d"),
        "completed": qhaar.complete("sweedler.rules"),
        "truncated": qhaar.complete("braid.rules", max_degree=8),
        "limits": qhaar.Limits(terms=5, span=7),
        "error": raised(lambda: A("a + (")),
        "unknown name": raised(lambda: W("z")),
        "error of a guess": raised(lambda: W.guess("x^m")),
        "error of an exponent": raised(lambda: W("x^d")),
        "error of a root": raised(lambda: S("sqrt((q - 1)^2)")),
        "error of a field": raised(lambda: qhaar.algebra(text="parameters w\nrelation w^3 = 1\ngenerators x")("x")),
        "error of a table": raised(lambda: S.haar_table(1)["a"]),
        "limit error": raised(lambda: A("a^5000000")),
        "stopped completion": raised(lambda: qhaar.complete("braid.rules", limits={"rules": 3})),
        "rules error": raised(lambda: qhaar.algebra("open.rules")("x")),
        "warning": raised(lambda: A("1/2a")),
    }


def unpicklable():
    """An object of each class that the release returns, and cannot pickle."""
    S = qhaar.algebra("slq", 2)
    return {"explanation": S.explain("b c"), "drawing": S.drawing(order=1), "results": S.each("a^m for m in 1..2")}
