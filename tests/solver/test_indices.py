"""Results with symbolic indices, against the unrolled algebra at several n and all values of the indices."""

import json
import pickle
from itertools import product
from random import Random

import pytest

import qhaar
from qhaar.solver.indexed.confluence import deciding_size

COUPLINGS = "size n = 2\nparameters w[j] for j in 1..n\ncomplex t[j,k] for j, k in 1..n\n"
LIE = (
    "size n = 2\ngenerators E[j,k] for j, k in 1..n\nrelation [E[i,j], E[k,l]] = delta(j,k) E[i,l] - delta(l,i) E[k,j]"
)
VIRASORO = """parameters c, h
generators L[m] for m in ZZ
relation [L[m], L[k]] = (m - k) L[m+k] + delta(m, -k) (m^3 - m) c/12
vector v
relation L[0] v = h v
relation L[m] v = 0 if m > 0
star L[m] = L[-m]
"""
FILES = {
    "fermions": (COUPLINGS + "relation t[j,k] = -t[k,j]\nfermions c[j] for j in 1..n", ["c[{}]", "c†[{}]"]),
    "shipped fermions": ("use fermions\n" + COUPLINGS, ["c[{}]", "cdag[{}]"]),
    "bosons": ("use bosons\n" + COUPLINGS + "relation t[j,k] = t[k,j]^*", ["a[{}]", "a†[{}]"]),
    "qubits": (COUPLINGS + "qubits X[j], Y[j], Z[j] for j in 1..n", ["X[{}]", "Y[{}]", "Z[{}]"]),
    "mixed": (
        COUPLINGS + "spins X[j], Y[j], Z[j] for j in 1..n\nfermions c[j] for j in 1..n",
        ["X[{}]", "Y[{}]", "c[{}]"],
    ),
    "Majorana": (COUPLINGS + "generators y[j] for j in 1..n\nrelation {y[j], y[k]} = 2 delta(j,k)", ["y[{}]"]),
    "q-oscillators": (
        COUPLINGS
        + "parameters q\ngenerators b[j], a[j] for j in 1..n\nrelation a[j] b[j] = q b[j] a[j] + 1\ncommute otherwise",
        ["a[{}]", "b[{}]"],
    ),
    "gl": (COUPLINGS + LIE, ["E[{},{}]"]),
    "quantum plane": (
        COUPLINGS + "parameters q\ngenerators y[j] for j in 1..n\nrelation y[k] y[j] = q y[j] y[k] if j < k",
        ["y[{}]"],
    ),
    "mq": ("use mq\n" + COUPLINGS, ["x[{},{}]"]),
}


def random_factor(random, letters):
    def word(indices, length):
        return " ".join(random.choice(letters).format(*random.choices(indices, k=2)) for _ in range(length))

    return random.choice(
        [
            word("rs", 1),
            word(["r", "s", "1", "n"], 2),
            f"sum(w[j] {word('jr', 1)} for j in 1..n)",
            f"sum(j {word(['j', 'j+1'], 2)} for j in 1..n-1)",
            f"sum({word('jk', 2)} t[j,k] for j, k in 1..n)",
            f"sum({word('jk', 1)} for j in 1..n, k in j..n if j != s)",
            f"sum(t[j,r]^* {word('j', 1)} for j in 1..r)",
        ]
    )


@pytest.mark.filterwarnings("ignore:.*is real")
@pytest.mark.parametrize("name", FILES)
def test_random_expressions_equal_the_unrolled_ones(name):
    (text, letters), random = FILES[name], Random(name)
    symbolic, sized = qhaar.algebra(text, n="n"), {n: qhaar.algebra(text, n=n) for n in (1, 2, 3)}
    for _ in range(6):
        expression = random.choice(["[{}, {}]", "({}) ({})"]).format(*(random_factor(random, letters) for _ in "xy"))
        result = symbolic(f"{expression} for r, s in 1..n")
        for n, algebra in sized.items():
            for r, s in product(range(1, n + 1), repeat=2):
                (difference,) = algebra.each(f"{expression} - ({result.formula}) for r in {r}..{r}, s in {s}..{s}")
                assert difference == 0, (expression, result.formula, n, r, s)
        assert symbolic.prove(f"{expression} = {result.formula} for r, s in 1..n").holds, expression


def test_deltas_are_contracted_and_symmetries_used():
    A = qhaar.algebra(FILES["fermions"][0], n="n")
    assert str(A("[sum(t[i,j] c†[i] c[j] for i, j in 1..n), c[k]]")) == "-sum(t[k,j] c[j] for j in 1..n)"
    assert str(A("sum(w[i] w[j] c[i] c[j] + t[i,j] w[i] w[j] for i, j in 1..n)")) == "0"
    assert str(A("sum(k for k in 1..n) c[1]")) == "n (n + 1)/2 c[1]"


def test_a_shifted_index_gives_its_boundary():
    result = qhaar.algebra("fermions", n="n")("[sum(cdag[i] c[i+1] for i in 1..n-1), c[j]]")
    assert result.formula == "-sum(c[j + 1] if n >= j + 1)" and result.conditions == ["1 <= j <= n", "n >= 1"]
    assert (str(result.at(n=4, j=3)), str(result.at(n=4, j=4))) == ("-c[4]", "0")
    assert pickle.loads(pickle.dumps(result)) == result
    with pytest.raises(qhaar.QhaarError, match="holds only for 1 <= j <= n"):
        result.at(n=4, j=5)
    with pytest.raises(qhaar.QhaarError, match="leaves its range"):
        result.algebra("sum(c[i+1] for i in 1..n)")


@pytest.mark.parametrize(
    ("rules", "equation", "counterexample"),
    [
        ("mq", "x[i,k] x[j,k] = q x[j,k] x[i,k] if i < j", None),
        ("mq", "[x[i,l], x[j,k]] = 0 if i < j, k < l", None),
        ("mq", "[x[i,l], x[j,k]] = 0 if i < j", {"n": 2, "i": 1, "j": 2, "k": 1, "l": 1}),
        ("fermions", "{c[i], cdag[j]} = 0 if i != j", None),
        ("fermions", "{c[i], cdag[j]} = 0", {"n": 1, "i": 1, "j": 1}),
        ("fermions", "sum(c[j] for j in 1..n if j > 29) = 0", {"n": 30}),
        (LIE, "[sum(E[i,j] E[j,k] E[k,i] for i, j, k in 1..n), E[r,s]] = 0", None),
    ],
)
def test_verdicts_for_all_indices(rules, equation, counterexample):
    proof = qhaar.algebra(rules, n="n").prove(equation)
    assert proof.holds is (counterexample is None) and proof.counterexample == counterexample


@pytest.mark.parametrize(
    "text",
    [
        "sum(c[i] cdag[n+1-i] for i in 1..n)",
        "sum(c[2i] for i in 1..n if 2i <= n)",
        "sum(c[i] cdag[i] for i in 3..n)",
        "{c[i], c[j]}",
        "[sum(cdag[j] c[j] for j in 1..n), c[j]] + c[j]",
    ],
)
def test_formulas_read_back(text):
    A = qhaar.algebra("fermions", n="n")
    x = A(text)
    assert A(str(x)) == x == pickle.loads(pickle.dumps(x)) and x - x == 0
    assert (x == 0) is ("sum" not in text[:3])


def test_a_star_is_checked_for_all_indices():
    assert qhaar.algebra(VIRASORO).check().proved == ["star"]
    (failure,) = qhaar.algebra(VIRASORO.replace("= L[-m]", "= L[m]")).check().failures
    assert failure.kind == "star"


def test_what_is_out_of_reach_is_not_refuted():
    equation = "sum((-1)^j c[j] for j in 1..n)^2 = 0"
    assert qhaar.algebra("fermions", n="n").prove(equation).holds is None
    assert qhaar.algebra("fermions").prove("(-1)^j c[j] c[j] = 0").holds


def test_virasoro():
    A = qhaar.algebra(VIRASORO)
    assert A("L[2] L[-2] v") == A("(4 h + c/2) v")
    assert A.prove("L[m] L[-m] v = (2 m h + c (m^3 - m)/12) v for m >= 1").holds
    assert A.prove("L[m] L[-m] v = 2 m h v for m >= 1").counterexample == {"m": 2}
    # Kac's determinant of level 2
    entries = [f"mean(({x})^* {y})" for x, y in product(["L[-2]", "L[-1]^2"], repeat=2)]
    assert A.prove("{} {} - {} {} = 2 h (16 h^2 - 10 h + 2 h c + c)".format(*entries[::3], *entries[1:3])).holds
    assert json.loads(qhaar.export(A("L[1] L[-1]"), "json"))["terms"][1] == {
        "monomial": [["L[0]", 1]],
        "coefficient": "2",
    }
    assert A.check().holds
    failure = qhaar.algebra(VIRASORO.replace("m^3 - m", "m^5 - m")).check().failures[0]
    assert failure.message == "the Jacobi identity fails for L[2] L[1] L[-3]"


def test_heisenberg():
    A = qhaar.algebra("generators a[m] for m in ZZ\nrelation [a[m], a[k]] = m delta(m + k, 0)")
    assert A.check().holds and A.prove("[a[m], a[k] a[-k]] = m (delta(m, k) + delta(m, -k)) a[m]").holds


def test_confluence_for_every_n():
    mq = qhaar.algebra("mq", n="n")
    assert mq.check().holds and deciding_size(mq._presentation) == 6
    text = "size n = 1\ngenerators y[j] for j in 1..n\nrule y[k] y[j] -> 2 y[j] y[k] + y[j] y[j] if j < k"
    (failure, *_) = qhaar.algebra(text, n="n").check().failures
    assert failure.message.startswith("at n = 3, ") and qhaar.algebra(text, n=2).check().holds
    assert qhaar.algebra(text.replace("2 y", "j y").replace(" + y[j] y[j]", ""), n="n").check().holds is None


def test_named_values_beside_a_symbolic_n():
    A = qhaar.algebra("size n = 2\nfermions c[j,s] for j in 1..n, s in [up, down]", n="n")
    result = A("[sum(c†[j,up] c[j,up] c†[j,down] c[j,down] for j in 1..n), c[k,s]]")
    assert result.at(n=2, k=1, s="up") == A._of_size(2)("-c†[1,down] c[1,down] c[1,up]")
    assert A.prove("mean(c[j,s] c†[k,t]) = delta(j,k) delta(s,t)").holds
    assert A.prove("wick(c[j,s] c†[k,t]) = -c†[k,t] c[j,s]").holds


@pytest.mark.parametrize("rules", ["slq", "glq", "unitary", "orthogonal", "free-unitary", "symmetric", "oq", "spq"])
@pytest.mark.parametrize("word", ["x[n,n] x[n,n]^*", "x[1,n] x[n-1,1] x[n-1,1]^* x[1,n]^*", "x[n,1]^* x[1,1]"])
def test_haar_values_with_n_in_an_index(rules, word):
    value = qhaar.algebra(rules, n="n").haar(word)
    least = int(value.conditions[0].split()[-1])
    for n in (least, least + 2):
        assert value.at(n=n) == qhaar.algebra(rules, n=n).haar(word)
