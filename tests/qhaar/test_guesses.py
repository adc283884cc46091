import json
import pickle
import shutil
import subprocess
from fractions import Fraction
from math import comb, factorial
from random import Random

import pytest
from support import ROOT, algebra, write

import qhaar
from qhaar.api.integration import guesses
from qhaar.rewrite.budget import WORK_PER_SECOND, Budget, spend
from qhaar.solver.guess import search


@pytest.fixture(autouse=True)
def few_tests(monkeypatch):
    monkeypatch.setattr(search, "_TESTS", 5)


def reads_back(A, expression, found, reach=5):
    """As a check would read it, from the least values on."""
    loops = ", ".join(f"{m} in {least}..{least + reach}" for m, least in found.start.items())
    conditions = " and ".join(text for text in found.conditions if ">=" in text or "<=" in text)
    assert found.formula is not None
    total = f"sum(({expression} - ({found.formula}))^2 for {loops} if {conditions})"
    return (A.haar if A.n == "n" else A)(total) == 0


@pytest.mark.parametrize(
    ("word", "start"),
    [
        ("(ceg)^m", 0),
        ("bfg (ceg)^(m-1)", 1),
        ("cdh (ceg)^(m-1)", 1),
        ("afh (ceg)^(m-1)", 1),
        ("bdk (ceg)^(m-1)", 1),
        ("bfg cdh (ceg)^(m-2)", 2),
        ("aek (ceg)^(m-1)", 1),
    ],
)
def test_the_seven_closed_forms_of_the_paper_are_found(word, start):
    A = algebra()
    found = A.guess(f"haar({word})")
    assert found.start == {"m": start}
    assert found.proved
    assert A(f"sum(haar({word}) - ({found.formula}) for m in [{start}, 40])") == 0


def test_the_moments_on_the_sphere_are_found_in_two_variables():
    found = algebra().guess("haar(a^m b^k (b^*)^k (a^*)^m)")
    assert found.formula == "q^(2 m k + 2k) (q^2 + 1) qfactorial(k) qfactorial(m)/qfactorial(m + k + 2)"
    by_ladder = algebra().haar("a^2 b^3 (b^*)^3 (a^*)^2", "ladder")
    assert algebra()(f"sum({found.formula} for m in [2], k in [3])") == by_ladder
    assert not {*found.fitted} & {*found.tested}


@pytest.mark.parametrize(
    ("expression", "settings", "formula"),
    [
        ("haar((a + d)^(2m))", {"n": 2}, "binomial(2m, m)/(m + 1)"),
        ("haar(tr(U)^(2m))", {"rules": "free-orthogonal"}, "binomial(2m, m)/(m + 1)"),
        ("haar((ceg)^m)", {"q": 1}, "2 (-1)^m/((m + 1)^2 (m + 2))"),
        ("haar((ceg)^m)", {"q": "1/2"}, "(-1)^m q^(3m) (q^2 + 1)/([m + 1]^2 [m + 2])"),
        ("haar(a^m (a^*)^r)", {"n": 2}, "delta(m, r)/[m + 1]"),
        ("haar(x11^m (x11^*)^m)", {"n": 9}, "1/qbinomial(m + 8, 8)"),
        ("haar((γ^* γ)^m)", {"rules": "woronowicz"}, "1/[m + 1]"),
        ("haar(x11^m (x11^*)^m)", {"n": "n"}, "qpochhammer(q^2, q^2, m)/qpochhammer(q^(2n), q^2, m)"),
        ("qbinomial(m, r)", {}, "qbinomial(m, r)"),
        ("q^m + qfactorial(m)", {}, "q^m + qfactorial(m)"),
        ("sum(j^3 for j in 1..m)", {}, "m^2 (m + 1)^2/4"),
        ("haar(a^(m+1))", {}, "0"),
    ],
)
def test_a_formula_is_written_as_on_paper(expression, settings, formula):
    assert qhaar.algebra(**settings).guess(expression).formula == formula


SPELT = [
    ("haar((a + d)^m)", {"n": 2}),
    ("haar(x11^m (x11^*)^m)", {"n": "n"}),
    ("haar(x11^m (x11^*)^m)", {"n": "n", "q": 1}),
    ("(-1)^binomial(m, 2) q^binomial(m + 1, 2) qpochhammer(-q, q, m)/qpochhammer(q, q^2, m)", {}),
    ("(q^(3m) + 2 q^m + 5)/(q^(2m) + q^(m + 1) + 7)", {}),
    ("(2 (1 + q)/(3 - q))^m/(2 q^3 + 2 q^2) + m", {}),
    ("binomial(2m, m) + 4^m + 1/(m + 1)", {}),
    ("prod(3j + 1 for j in 1..m)/factorial(m)", {}),
    ("m [m] factorial(m)", {}),
    ("q^(m r) + (-1)^m r", {}),
    ("2^k binomial(k + 1, 2)", {}),
    ("qpochhammer(q^-r, q, m)", {}),
    ("q^(m/2) [m + 1]", {}),
    ("i^m (m + i)", {"rules": "weyl", "field": "QQ(i)"}),
    ("qpochhammer(t, q, m) + t^(2m)", {"text": "parameters q, t\ngenerators x"}),
    ("qbinomial(2m, m) [m]", {"text": "parameters q\nconvention symmetric\ngenerators x"}),
    ("haar((ceg)^m)", {"field": "GF(7)"}),
    ("3^m (m + 1)", {"rules": "weyl", "field": "GF(101)"}),
]


@pytest.mark.parametrize(("expression", "settings"), SPELT)
def test_a_formula_reads_back(expression, settings):
    A = qhaar.algebra(**settings)
    assert reads_back(A, expression, A.guess(expression), 3)


@pytest.mark.parametrize("q", [None, 1])
@pytest.mark.parametrize("seed", range(8))
def test_random_products_are_found(seed, q):
    random, A = Random(seed), algebra("slq", 2, q)

    def linear():
        return f"{random.randint(1, 2)} m + {random.randint(0, 1) * (seed % 3 == 0)} r + {random.randint(1, 3)}"

    kinds = ["[{}]", "qfactorial({})", "(1 + q^({}))", "q^(m ({}))", "(-2)^({})"]
    factors = [f"({random.choice(kinds).format(linear())})^{random.choice([1, -1])}" for _ in range(4)]
    expression = " ".join(factors).replace(" + 0 r", "")
    assert reads_back(A, expression, A.guess(expression))


def test_a_recurrence_is_the_last_resort_and_reads_back(cli):
    expression = "sum(q^(j^2) qbinomial(m - j, j) for j in 0..m)"
    found = algebra("slq", 2).guess(expression)
    assert found.formula is None
    assert "No closed form fits" in found.evidence
    path = write(f"use slq with n = 2\nlet f[m] = {expression}\ncheck {found.recurrence} for m in 0..30\n")
    assert cli("run", path).status == 0


def test_the_command_says_that_a_formula_is_proved_and_names_its_tests(cli):
    status, out, _ = cli("guess", "haar(bfg (ceg)^(m-1))")
    formula, claim, evidence = out.splitlines()
    assert (status, claim) == (0, "Proved for m >= 1.")
    assert evidence.startswith("Fitted on m = 1..4; then tested on m = 5..")
    record = json.loads(cli("guess", "haar(bfg (ceg)^(m-1))", "--format", "json").out)
    assert (record["format"], record["formula"], record["from"]) == (1, formula, {"m": 1})
    assert record["proved"] is True
    assert cli("run", write(f"use slq\ncheck haar(bfg (ceg)^(m-1)) == {formula} for m in 1..9\n")).status == 0


def test_when_nothing_fits_the_command_says_what_it_tried(cli):
    status, out, _ = cli("guess", "m^m", "--q", "1", "--limit", "scalar=60")
    assert status == 1
    assert out.startswith("Nothing fits")
    assert "linear recurrences" in out
    assert "was left out" in out


@pytest.mark.parametrize(
    ("format", "text"),
    [
        ("latex", r"\frac{3 \cdot 2^{m} [m + 1] (q; q^{2})_{m}}{[m]!}"),
        ("mathematica", "3*2^m*QBinomial[m + 1, 1, q^2]*QPochhammer[q, q^2, m]/QFactorial[m, q^2]"),
        ("sage", "3*2^m*q_int(m + 1, q^2)*q_pochhammer(m, q, q^2)/q_factorial(m, q^2)"),
    ],
)
def test_other_formats_give_the_formula_alone_and_the_evidence_beside_it(cli, format, text):
    _, out, err = cli("guess", "3 * 2^m qpochhammer(q, q^2, m) [m + 1]/qfactorial(m)", "--format", format)
    assert out == text + "\n"
    assert "Proved for m >= 0." in err


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles():
    expressions = [SPELT[0][0], SPELT[3][0], SPELT[7][0], "qbinomial(m, r)"]
    body = "".join(f"\\[ {algebra('slq', 2).guess(text).to_latex()} \\]\n" for text in expressions)
    write(
        f"\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}\n", "guess.tex"
    )
    assert subprocess.run(["pdflatex", "-halt-on-error", "guess.tex"], capture_output=True, check=False).returncode == 0


def test_a_guess_pickles():
    found = algebra().guess("haar((ceg)^m)")
    stored = pickle.loads(pickle.dumps(found))
    assert (stored.to_latex(), stored.proved) == (found.to_latex(), True)


def test_a_released_pickle_is_not_proved():
    stored = pickle.loads(pickle.loads((ROOT / "tests/data/release-2/objects.pickle").read_bytes())["guess"])
    assert (stored.formula, stored.proved, stored.counterexample) == ("2^m m", False, None)


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("haar(aek)", "free variables"),
        ("(ceg)^m", "only a scalar"),
        ("haar(a^m) = 1", "one expression"),
        ("m/(m - m)", "zero|by 0"),
        ("m r s t u", "free variables"),
    ],
)
def test_bad_input_is_refused(expression, message):
    with pytest.raises(qhaar.QhaarError, match=message):
        algebra().guess(expression)


def test_a_guess_names_the_n_and_the_domain_that_it_needs():
    moments = qhaar.algebra("orthogonal", "n").guess("haar(tr(U)^(2m))", seconds=2)
    assert moments and moments.provisos[0].startswith("n large enough for each case")
    assert qhaar.algebra("orthogonal", "n").guess("haar(x12^2) m", seconds=2).provisos == ("n >= 2",)
    assert "it has none at m = 5" in qhaar.algebra("weyl").guess("1/(m - 5)", seconds=2).evidence


def test_a_guess_reads_the_papers_h():
    with pytest.warns(qhaar.QhaarWarning, match="Haar state"):
        assert algebra(n=2).guess("h((c^* c)^m)", seconds=2).formula == "1/[m + 1]"
        assert algebra().guess("h((ceg)^m)").proved


@pytest.mark.parametrize(
    ("expression", "settings"),
    [
        ("haar((ceg)^m)", {"q": "1/2"}),
        ("qbinomial(m, r)", {}),
        ("2^k binomial(k + 1, 2)", {}),
        ("q^(m/2) [m + 1]", {}),
        ("sum(j^3 for j in 1..m)", {"rules": "weyl"}),
    ],
)
def test_a_formula_is_proved(expression, settings):
    found = qhaar.algebra(**settings).guess(expression)
    assert found.proved and found.evidence.startswith("Proved for")
    assert "proved" in found._repr_latex_()


def test_a_recurrence_is_proved():
    found = qhaar.algebra("weyl").guess("sum(binomial(m, j)^3 for j in 0..m)")
    assert found.proved and "A recurrence, proved for m >= 0." in found.evidence
    franel = [sum(comb(m, j) ** 3 for j in range(m + 1)) for m in (90, 91, 92)]
    side = found.recurrence.removesuffix(" == 0")
    for name, value in zip(("f[m]", "f[m + 1]", "f[m + 2]"), franel):
        side = side.replace(name, f"({value})")
    assert qhaar.algebra("weyl")(f"sum({side} for m in [90])") == 0


def test_a_proved_formula_has_the_conditions_of_its_proof(monkeypatch):
    prove = guesses.prove
    monkeypatch.setattr(guesses, "prove", lambda A, text, **options: prove(A, f"0 sqrt(q^2) + {text}", **options))
    found = algebra().guess("2^m")
    assert (found.proved, found.conditions) == (True, ("m >= 0", "q > 0"))
    assert found.evidence.startswith("Proved for m >= 0, q > 0.")


@pytest.mark.parametrize("format", ["text", "json", "latex", "mathematica", "sage", "csv"])
def test_every_format_calls_a_guess_a_guess(cli, format):
    status, out, err = cli("guess", "3^m (m + 1)", "--rules", "weyl", "--field", "GF(101)", "--format", format)
    assert status == 0 and "A guess for m >= 0, not a proof." in out + err
    assert format != "json" or json.loads(out)["proved"] is False


@pytest.mark.parametrize(("expression", "first"), [("m + delta(m, 100)", 100), ("min(m, 1000)", 1001)])
def test_a_candidate_that_fails_beyond_its_tests_is_no_guess(cli, expression, first):
    found = qhaar.algebra("weyl").guess(expression)
    assert (bool(found), found.proved, found.formula, found.recurrence) == (False, False, None, None)
    assert found.counterexample == {"m": first} and max(found.tested) < (first,)
    status, out, err = cli("guess", expression, "--rules", "weyl", "--format", "latex")
    assert (status, out) == (1, "") and f"fails at m = {first}." in err
    record = json.loads(cli("guess", expression, "--rules", "weyl", "--format", "json").out)
    assert (record["formula"], record["proved"], record["counterexample"]) == (None, False, {"m": first})


def test_a_proof_that_does_not_end_costs_little(monkeypatch):
    meter = Budget()

    def endless(*arguments, **options):
        with meter:
            for _ in range(10**5):
                spend(10**6)

    monkeypatch.setattr(guesses, "prove", endless)
    found = algebra().guess("2^m")
    assert (found.formula, found.proved) == ("2^m", False)
    assert 0 < meter.spent < WORK_PER_SECOND


def test_the_rules_of_a_large_algebra_are_not_built_for_a_proof(monkeypatch):
    prove, errors = guesses.prove, []

    def watched(*arguments, **options):
        with pytest.raises(qhaar.LimitError) as caught:
            prove(*arguments, **options)
        errors.append(caught.value.message)
        raise caught.value

    monkeypatch.setattr(guesses, "prove", watched)
    assert algebra(n=12).guess("haar(x[1,1]^m (x[1,1]^*)^m)").formula == "1/qbinomial(m + 11, 11)"
    assert "rules=5000" in errors[0]


def test_an_error_in_the_proof_leaves_the_guess():
    found = qhaar.algebra("weyl").guess("(m - 70)/(m - 70)")
    assert (found.formula, found.proved, found.counterexample) == ("1", False, None)


@pytest.mark.parametrize(
    ("expression", "value", "formula"),
    [
        ("(1 + (-1)^m)/2 + 2 * 0^m", lambda m: 1 - m % 2 if m else 3, "delta(m%2, 0) + 2 delta(m, 0)"),
        ("max(m, 2)", lambda m: max(m, 2), "m + 2 delta(m, 0) + delta(m, 1)"),
        ("m%3 - 4 delta(m, 2)", lambda m: m % 3 - 4 * (m == 2), "delta(m%3, 1) + 2 delta(m%3, 2) - 4 delta(m, 2)"),
        ("m^4%5", lambda m: m**4 % 5, "delta(m%5, 1) + delta(m%5, 2) + delta(m%5, 3) + delta(m%5, 4)"),
        ("(1/2)^m/(1 + (1/2)^m)", lambda m: Fraction(1, 2**m + 1), "1/(2^m + 1)"),
        ("6/(10 * 2^m - 4)", lambda m: Fraction(3, 5 * 2**m - 2), "3/(5 * 2^m - 2)"),
        ("m/(2^m + 3^m)", lambda m: Fraction(m, 2**m + 3**m), "m/(3^m + 2^m)"),
        ("1/(1 + factorial(m))", lambda m: Fraction(1, factorial(m) + 1), "1/(factorial(m) + 1)"),
    ],
)
def test_periods_exceptions_and_reciprocals_are_found_and_read_back(expression, value, formula):
    A = qhaar.algebra("weyl")
    found = A.guess(expression)
    assert (found.formula, found.start) == (formula, {"m": 0})
    for m in (*range(8), 150, 151):
        assert A(f"sum({found.formula} for m in [{m}])") == A(str(value(m)))


def test_an_exception_is_proved_with_the_formula():
    found = algebra().guess("haar(a^m)")
    assert (found.formula, found.start, found.proved) == ("delta(m, 0)", {"m": 0}, True)


def test_a_formula_starts_late_where_it_has_no_value_or_too_many_exceptions():
    A = qhaar.algebra("weyl")
    assert A.guess("1/max(m, 1)").start == {"m": 1}
    assert A.guess("max(m, 6)").start == {"m": 6}
