import json
from collections import defaultdict

import pytest
import sympy
from support import ROOT, algebra, write

import qhaar

pytestmark = pytest.mark.filterwarnings("ignore::qhaar.QhaarWarning")
HECKE = ROOT / "examples" / "relations" / "hecke.rules"


def word(monomial):
    return tuple(name for name, power in monomial for _ in range(power))


def expanded(terms):
    total = defaultdict(int)
    for letters, coefficient in terms:
        total[letters] += coefficient
    return {letters: value for letters, c in total.items() if (value := sympy.factor(c)) != 0}


def scalar(text):
    return sympy.parse_expr(text, {"q": sympy.Symbol("q")})


@pytest.mark.parametrize(
    ("rules", "equation", "difference"),
    [
        ("weyl", "d d x = x d d + 2 d", {"d d x": "1", "x d d": "-1", "d": "-2"}),
        (
            HECKE,
            "T1 T2 T3 T1 T2 T1 = T3 T2 T1 T3 T2 T3",
            {"T[1] T[2] T[3] T[1] T[2] T[1]": "1", "T[3] T[2] T[1] T[3] T[2] T[3]": "-1"},
        ),
        ("slq", "d a - b c/q = 1", {"x[2,2] x[1,1]": "1", "x[1,2] x[2,1]": "-1/q", "": "-1"}),
    ],
)
def test_a_certificate_multiplies_out_in_the_free_algebra(cli, rules, equation, difference):
    size = ["-n", 2] if rules == "slq" else []
    outcome = cli("prove", equation, "--rules", rules, *size, "--certificate", "--format", "json")
    proof = json.loads(outcome.out)
    assert outcome.status == 0 and proof["holds"] is True and proof["rules"]
    products = (
        (
            word(part["left"]) + word(t["monomial"]) + word(part["right"]),
            scalar(f"({part['coefficient']})*({t['coefficient']})"),
        )
        for part in proof["certificate"]
        for t in part["relation"]
    )
    assert expanded(products) == expanded((tuple(text.split()), scalar(c)) for text, c in difference.items())


def test_a_false_equation_gives_its_residual_and_status_1(cli):
    assert cli("prove", "e a = a e")[:2] == (1, "FAILED, with the residual\n  -(q - q^-1) b d\n")
    found = json.loads(cli("prove", "e a = a e", "--certificate", "--format", "json").out)
    residual = json.loads(cli("normalize", "e a - a e", "--format", "json").out)["terms"]
    assert (found["holds"], found["residual"]) == (False, residual) and "certificate" not in found


def test_a_chain_names_the_step_that_fails_and_the_rules_used(cli):
    chain = r"\begin{align*} e b a &= q^{-1} b e a \\ &= q^{-1} b a e \\ &= q^{-2} a b e \end{align*}"
    outcome = cli("prove", chain)
    assert outcome.status == 1 and outcome.out.startswith("step 2 FAILED: ")
    assert outcome.out.endswith("1 of 3 steps FAILED\nrules used: column (1), row (1)\n")


@pytest.mark.parametrize(
    ("equation", "settings", "wrong"),
    [
        ("h(a a^*) = 1/[3]", {}, "h(a a^*) = 1/[2]"),
        ("coproduct(a) = a @ a + b @ d + c @ g", {}, "coproduct(a) = a @ a"),
        ("d x^m = x^m d + m x^(m-1) for m in 1..4", {"rules": "weyl"}, "d x^m = x^m d + x^(m-1) for m in 1..2"),
        ("(sqrt(q) b)(sqrt(q) a) = a b", {}, "sqrt(q) b a = a b"),
        ("x12 x11^* = q x11^* x12", {"n": "n"}, "x12 x11^* = x11^* x12"),
        ("x12 x11 = x11 x12/q", {"n": 50}, "x12 x11 = x11 x12"),
    ],
)
def test_every_kind_of_equation_is_decided(equation, settings, wrong):
    A = qhaar.algebra(**settings)
    assert A.prove(equation) and not A.prove(wrong)
    for format in ("text", "json", "latex"):
        assert ("FAILED" if format != "json" else '"holds": false') in qhaar.export(A.prove(wrong), format)


def test_a_check_with_a_symbolic_n_states_its_least_n(cli):
    write("use slq\ncheck haar(x12 x12^*) == q^2/[n]")
    assert json.loads(cli("run", "test.rules", "-n", "n", "--format", "json").out)["min_n"] == 2
    assert "min_n" not in json.loads(cli("run", "test.rules", "--format", "json").out)
    assert algebra(n="n").prove("h(x13 x13^*) = q^4/[n]").min_n == 3


def test_reaching_0_is_a_proof_beyond_the_degree_of_truncated_rules():
    A = qhaar.algebra(text=qhaar.complete(ROOT / "examples" / "relations" / "braid.rules", max_degree=4).text)
    assert A.prove("s^5 t s t = s^6 t s", certificate=True).certificate
    (step,) = A.prove("s^5 t s t = t s^7").steps
    assert step.holds is None and "only up to degree 4" in step.reason


def test_a_certificate_for_vectors():
    A = qhaar.algebra(text="generators a†, a\nrelation [a, a†] = 1\nvector v\nrelation a v = 0")
    parts = A.prove("a a† v = v", certificate=True).certificate
    products = (
        (
            word(part["left"]) + word(t["monomial"]) + word(part["right"]),
            scalar(part["coefficient"]) * scalar(t["coefficient"]),
        )
        for part in parts
        for t in part["relation"]
    )
    assert expanded(products) == {("a", "a†", "v"): 1, ("v",): -1}
