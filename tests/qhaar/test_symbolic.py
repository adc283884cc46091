"""Formulas and proofs for all values of whole variables, held against the ordinary engine and published formulas."""

import csv
import json
import pickle
import shutil
import subprocess
from itertools import product

import pytest
import sympy
from support import ROOT, algebra, write

import qhaar

VERMA = "use sl2\nparameters t\nvector v\nrelation e v = 0\nrelation h v = t v"
QUANTUM_VERMA = "use uq-sl2\nparameters t\nvector v\nrelation E v = 0\nrelation K v = t v"
LADDER = "parameters n\ngenerators a†, a\nrelation [a, a†] = 1\nnormalize a a†^n"


def agrees(formula, compute, text, most=3):
    """The formula has the values of the ordinary engine, from the least values of its variables on."""
    assert isinstance(formula, qhaar.Symbolic)
    least = {text.split()[0]: int(text.split()[2]) for text in formula.conditions if " >= " in text}
    for steps in product(range(most + 1), repeat=len(formula.variables)):
        point = {name: least[name] + step for name, step in zip(formula.variables, steps)}
        loops = ", ".join(f"{name} in [{value}]" for name, value in point.items())
        (expected,) = formula.algebra.each(f"{text} for {loops}", compute)
        assert formula.at(**point) == expected, point


@pytest.mark.parametrize(
    ("rules", "n", "q", "text"),
    [
        ("weyl", None, None, "d^m x^r"),
        ("weyl", None, None, "(x + d)^m"),
        ("weyl", None, None, "d^m x^r d^s x^2"),
        ("oscillator", None, None, "A^m B^r"),
        ("sl2", None, None, "f^r e^m"),
        ("sl2", None, None, "h^m e"),
        ("sl2", None, None, "coproduct(h^m e)"),
        ("uq-sl2", None, None, "F^r E^m"),
        ("uq-sl2", None, "1/2", "F^r E^m"),
        ("uq-sl2", None, None, "coproduct(E^m)"),
        ("uq-sl2", None, None, "S(E^m K^r)"),
        ("uq-sl2", None, None, "(E^m)^* (E K)^r"),
        ("bosons", None, None, "a[1]^m a†[1]^r a†[2]"),
        ("quantum-plane", None, None, "(x y)^m (x + y)^r"),
        ("mq", 3, None, "k^m a^r"),
        ("mq", 3, 1, "k^m a^r"),
        ("mq", 2, None, "(a d - q b c)^m"),
        ("slq", 2, None, "a^m d^m"),
        ("slq", 3, None, "a e k (ceg)^m"),
        ("glq", 2, None, "a^m d^m Dinv^m"),
    ],
)
def test_a_normal_form_has_the_values_of_the_ordinary_engine(rules, n, q, text):
    A = algebra(rules, n, q)
    agrees(A(text), A, text)


@pytest.mark.parametrize(
    ("rules", "n", "q", "text"),
    [
        ("slq", 3, None, "a^m e^m k^m"),
        ("slq", 3, None, "a^m (a^*)^m"),
        ("slq", 3, None, "k e a (ceg)^(m-1)"),
        ("slq", 3, None, "a^m f^m h^m (ceg)^r"),
        ("slq", 3, None, "a^m"),
        ("slq", 3, "-2", "(ceg)^m"),
        ("slq", 2, None, "d^m a^m (b c)^r"),
        ("glq", 2, None, "(b c)^m Dinv^m"),
    ],
)
def test_a_haar_value_has_the_values_of_the_ladder(rules, n, q, text):
    A = algebra(rules, n, q)
    agrees(A.haar(text), lambda case: A.haar(case, method="ladder"), text, most=2)


def test_every_sorted_monomial_has_one_formula():
    A = algebra()
    text = "a^(u + v) b^(w + r) c^(s + t) d^(w + s) e^(u + t) f^(v + r) g^(r + t) h^(v + s) k^(u + w)"
    value = A.haar(text + " for r >= 0, s >= 0, t >= 0, u >= 0, v >= 0, w >= 0")
    for steps in (0, 0, 0, 0, 0, 0), (1, 1, 0, 1, 0, 0), (0, 0, 1, 0, 1, 1), (1, 2, 0, 1, 1, 0):
        point = dict(zip("rstuvw", steps))
        (expected,) = A.each(f"{text} for " + ", ".join(f"{x} in [{k}]" for x, k in point.items()), A.haar)
        assert value.at(**point) == expected


def test_expectation_values_in_verma_modules_are_products():
    for rules, text in (VERMA, "expect(e^m f^m)"), (QUANTUM_VERMA, "expect(E^m F^m)"):
        A = qhaar.algebra(text=rules)
        assert "sum" not in A(text).formula
        agrees(A(text), A, text)


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        ("sl2", "e^m f^r = sum(binomial(m,k) binomial(r,k) k! f^(r-k) prod(h-m-r+k+j for j in 1..k) e^(m-k)"),
        (
            "uq-sl2",
            "E^m F^r = sum(prod(qnumber(j) for j in m-k+1..m) prod(qnumber(j) for j in r-k+1..r) F^(r-k) "
            "prod((q^(2k-m-r-j+1) K - q^(m+r+j-1-2k) K^-1)/(q^j - q^-j) for j in 1..k) E^(m-k)",
        ),
        ("weyl", "d^m x^r = sum(binomial(m,k) binomial(r,k) k! x^(r-k) d^(m-k)"),
        ("weyl", "binomial(m + r, m) = sum(binomial(m,k) binomial(r,k)"),
        ("quantum-plane", "qbinomial(m + r, m) = sum(q^(2 k^2) qbinomial(m,k) qbinomial(r,k)"),
    ],
)
def test_published_sums_in_two_variables_are_proved(rules, text):
    assert algebra(rules).prove(text + " for k in 0..min(m,r)) for m >= 0, r >= 0").holds
    assert algebra(rules).prove(text + " for k in 1..min(m,r)) for m >= 0, r >= 0").counterexample == {"m": 0, "r": 0}


def test_two_powers_are_proved_for_general_constants():
    A = qhaar.algebra(
        text="parameters c, w\ngenerators x, t, y\nrelation y x = c x y + t\nrelation t x = w x t\nrelation y t = w t y"
    )
    number = "(c^j - w^j)/(c - w)"
    falling = f"prod({number} for j in m-k+1..m) prod({number} for j in r-k+1..r)/prod({number} for j in 1..k)"
    right = f"sum(c^((m-k)(r-k)) {falling} x^(r-k) t^k y^(m-k) for k in 0..min(m,r))"
    assert A.prove(f"y^m x^r = {right} for m >= 0, r >= 0").holds


@pytest.mark.parametrize(
    "text",
    [
        "sum(q^(2 (m-k)(s-k)) qbinomial(m,k) qbinomial(r,s-k) for k in 0..s) = qbinomial(m+r,s) "
        "for m >= 0, r >= 0, s >= 0",
        "sum(q^(k(k-1)) qbinomial(m,k) t^k for k in 0..m) = qpochhammer(-t, q^2, m) for m >= 0",
        "sum((-1)^k binomial(2m,k)^3 for k in 0..2m) = (-1)^m factorial(3m)/factorial(m)^3 for m >= 0",
        "sum(binomial(m,k)^3 for k in 0..m) = sum(binomial(m,k)^2 binomial(2k,m) for k in 0..m) for m >= 0",
        "sum(binomial(m,i) for i in 0..j) = sum(binomial(m,m-i) for i in 0..j) for m >= 0, j in 0..m",
        "sum((-1)^k for k in 0..m) = 1 - m % 2 for m >= 0",
    ],
)
def test_classical_sums_are_proved(text):
    assert algebra("oscillator").prove(text).holds


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("binomial(m, 40) = 0 for m >= 0", {"m": 40}),
        ("prod(m - j for j in 1..40) x^m = 0 for m >= 1", {"m": 41}),
        ("sum(binomial(m,2k) for k in 0..m) = 2^(m-1) for m >= 0", {"m": 0}),
        ("delta(m, 7) delta(i, 5) = 0 for m >= 0, i in 0..m", {"m": 7, "i": 5}),
    ],
)
def test_a_false_statement_has_its_counterexample(text, point):
    proof = algebra("weyl").prove(text)
    assert (proof.holds, proof.counterexample) == (False, point)


def test_a_scalar_with_a_variable_is_not_dropped_from_the_power_of_a_minor():
    right = "sum((-1)^(j k + k) q^(2 k^2 - 2 m k + k) qbinomial(m, k) a^(m - k) b^k c^k d^(m - k) for k in 0..m)"
    assert algebra("mq", 2).prove(f"((-1)^j (a d - q b c))^m = {right} for m >= 0, j >= 0").holds is False


def test_a_stated_range_is_not_narrowed_and_a_free_one_is():
    with pytest.raises(qhaar.QhaarError, match="division by zero, at m = 5"):
        algebra("weyl").prove("(m^2 - 25)/(m - 5) = m + 5 for m >= 0")
    assert algebra("weyl")("x^m/(m - 3)").conditions == ["m >= 4"]
    assert algebra("weyl").prove("m%5 = (m+5)%5 for m>=2").conditions == ["m >= 2"]


def test_trying_values_is_no_proof(cli):
    status, out, _ = cli("prove", "(x d)^m x = x (x d + 1)^m for m >= 0", "--rules", "weyl", "--format", "json")
    assert (status, json.loads(out)["holds"], json.loads(out)["tried"][:2]) == (3, None, [{"m": 0}, {"m": 1}])


def test_sympy_confirms_a_certificate(cli):
    text = "sum(binomial(m,k)^2 for k in 0..m) = binomial(2m,m) for m >= 0"
    record = json.loads(cli("prove", text, "--rules", "weyl", "--certificate", "--format", "json").out)
    (step,), (m, k) = record["telescoping"], sympy.symbols("m k")
    F, R, first, second = (
        algebra("weyl")(f"{part} for m >= 2, k in 0..m").to_sympy()
        for part in (step["summand"], step["certificate"], *step["recurrence"])
    )
    gap = first * F + second * F.subs(m, m + 1) - (R * F).subs(k, k + 1) + R * F
    assert sympy.simplify(sympy.combsimp(gap / F)) == 0
    assert (step["boundary"], step["initial"], "certificate" in record) == ("0", ["m == 0"], False)


@pytest.mark.parametrize("name", ["closed-forms", "source-matrix"])
def test_the_closed_forms_of_the_paper_are_proved_for_all_orders(name):
    records = list(qhaar.run([ROOT / "examples" / "paper" / f"{name}.rules"]))
    assert len(records) == 7
    assert all(r["status"] == "ok" and r["conditions"][0].startswith("m >= ") and not r["variables"] for r in records)


def test_a_batch_has_formulas_and_counterexamples(cli):
    path = write(LADDER + "\ncheck binomial(m, 3) == 0 for m >= 0")
    first, second = map(json.loads, cli("run", path, "--format", "json").out.splitlines())
    assert (first["formula"], first["formula_variables"]) == ("a†^n a + n a†^(n - 1)", ["n"])
    assert first["conditions"] == ["n >= 0", "n is a whole number"]
    assert (second["status"], second["counterexample"]) == ("failed", {"m": 3})
    assert "  at m = 3\n" in cli("run", path).out


def results():
    U = algebra("uq-sl2")
    return [U("F^r E^m"), U("coproduct(E^m)"), algebra().haar("a^m"), algebra("weyl")("x^min(m, r)")]


def test_formulas_read_back_from_text_json_csv_pickles_and_sympy():
    for x in results():
        record = json.loads(qhaar.export(x, "json"))
        assert (record["formula"], record["variables"]) == (x.formula, [*x.variables])
        assert [*csv.reader(qhaar.export(x, "csv").splitlines())] == [["formula"], [x.formula]]
        assert pickle.loads(pickle.dumps(x)).formula == x.formula
    for x in results()[0], algebra("weyl")("d^m x^r"), algebra().haar("(ceg)^m"):
        assert (x.algebra(x.to_sympy()) == x) is True


def test_sympy_gives_the_values_of_a_formula():
    x = algebra(n=2).haar("a^m d^m (b c)^r")
    value = x.to_sympy().subs({"m": 2, "r": 3}).doit().subs("q", sympy.Rational(1, 2))
    assert value == algebra(n=2, q="1/2").haar("a^2 d^2 (b c)^3").to_sympy()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_of_formulas_compiles():
    proof = algebra("weyl").prove("sum(binomial(m, k) for k in 0..m) = 2^m for m >= 0", certificate=True)
    for result in *results(), proof:
        write(qhaar.export(result, "latex", standalone=True), "formula.tex")
        subprocess.run(["pdflatex", "-halt-on-error", "formula.tex"], capture_output=True, check=True)


def test_arithmetic_and_values():
    W, value = algebra("weyl"), algebra().haar("(ceg)^m")
    assert str(W("d") * W("x^m") - W("x^m") * W("d")) == "m x^(m - 1)"
    assert W("x^m") != W("x")
    assert W("d^m x^r").at(m=1).at(r=3) == W("d x^3")
    assert value.at(q=1).at(m=3) == value.at(q=1, m=3) == algebra(q=1).haar("(ceg)^3")
    with pytest.raises(qhaar.QhaarError, match="only for whole numbers with m >= 0"):
        value.at(m=-1)


@pytest.mark.parametrize("text", ["sum(1/j for j in 3..m) for m >= 0", "sum(j! for j in 0..m if j != 2) for m >= 0"])
def test_an_empty_sum_is_0_in_sympy(text):
    formula = algebra("weyl")(text)
    for k in range(5):
        assert formula.to_sympy().subs(sympy.Symbol("m"), k).doit() == formula.at(m=sympy.Integer(k)).to_sympy()


@pytest.mark.parametrize("kind", [sympy.Sum, sympy.Product])
def test_a_backward_range_of_sympy_keeps_its_value(kind):
    k, m = sympy.symbols("k m")
    formula = algebra("weyl")(kind(k, (k, 3, m)))
    assert all(formula.at(m=j).to_sympy() == kind(k, (k, 3, j)).doit() for j in range(5))


@pytest.mark.parametrize(("divisor", "holds"), [("n - m", None), ("q^n - q^m", None), ("n + m", True)])
def test_a_symbolic_n_may_meet_a_variable(divisor, holds):
    assert algebra("slq", "n").prove(f"({divisor})/({divisor}) = 1 for m >= 0").holds is holds


@pytest.mark.parametrize(
    "text", ["qpochhammer(t, q, m)", "prod(t + j for j in 0..m - 1)", "qpochhammer(t, q^2, m + 1)"]
)
def test_a_plain_product_stays_whole(text):
    assert algebra("oscillator")(f"{text} for m >= 0").formula == text


@pytest.mark.parametrize("q", ["-2", "-1", "sqrt(2)", "exp(2 pi i/3)"])
def test_a_letter_passes_a_power_at_any_q(q):
    A = algebra("oscillator", q=q)
    assert all(A("A B^m").at(m=m) == A(f"A B^{m}") for m in range(7))


def test_a_bound_with_a_remainder_reads_back():
    A = algebra("weyl")
    assert A.prove(f"(x + d)^m = {A('(x + d)^m').formula} for m >= 0")
    assert A.prove("sum(1 for k in (m - m%3)/3..m) = m - (m - m%3)/3 + 1 for m >= 0")


def test_a_formula_that_is_0_is_false():
    assert not algebra("weyl")("x^m - x^m") and algebra("weyl")("x^m")
