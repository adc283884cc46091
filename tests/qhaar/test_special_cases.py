"""Right answers, or short refusals, at special values, huge exponents and nearly equal numbers."""

import json
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest
import sympy
from flint import ctx
from support import algebra, write

import qhaar
from qhaar import LimitError, QhaarError, Scalar

TWO = "parameters q, t\ngenerators x"
COMMUTE = "parameters t\ngenerators x, y, z\nrelation x^2 = t x y\ncommute otherwise\n"


def test_a_star_that_is_not_compact_has_no_state(cli):
    path = write("use slq with n = 2\nstar a = d, b = q c, c = b/q, d = a")
    outcome = cli("haar", "b^* b", "--rules", path, "--format", "json")
    assert "invariant functional" in outcome.err and json.loads(outcome.out)["exists"] is None
    path = write("use slq with n = 2\nstar a = d, b = -q c, c = -b/q, d = a")
    assert cli("haar", "b^* b", "--rules", path).err == "" and qhaar.algebra(path).haar_existence().proved


@pytest.mark.parametrize(("rules", "q", "is_state"), [("slq", -2, True), ("slq", "1 + i", False), ("oq", -1, False)])
def test_a_state_is_said_to_exist_only_for_a_compact_form(rules, q, is_state):
    assert algebra(rules, 3, q).haar_existence().proved == is_state


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("log(exp(e + f, 2)^*, 2)", "e + f"),
        ("log(S(exp(e + f, 4)), 4)", "-e - f"),
        ("log(turn(exp(e + 2 f, 3)), 3)", "-f - 2 e"),
        ("log(G, 3)", "e + f"),
        ("log(same(G^*)^*, 3)", "e + f"),
    ],
)
def test_a_series_keeps_its_degree(text, expected):
    lines = "let G = exp(e + f, 3)", "let same(u) = u", "map turn: e = -f, f = -e, h = -h"
    A = qhaar.algebra(text="\n".join(["use sl2", *lines]))
    assert A(text) == A(expected)


def test_a_guess_takes_the_root_at_the_given_q():
    A = algebra(q=-2)
    assert A.prove(f"{A.guess('sqrt(q^2 + q)^m').formula} = sqrt(2)^m for m in 0..3")


@pytest.mark.parametrize("text", ["3000000000^m + 5000000000^m", "1/((m + 3000000000) (m + 1))"])
def test_a_guess_may_have_large_coefficients(text):
    assert algebra().prove(f"{algebra().guess(text).formula} = {text} for m in 50..52")


def test_a_tensor_product_is_listed_only_where_it_splits(cli):
    root = "-n", 2, "--q", "exp(pi i/4)"
    assert "direct sum" in cli("tensor", 2, 2, *root).err
    assert "direct sum" in cli("normalize", "multiplicity([2], [2], [2])", *root).err
    assert cli("tensor", 1, 2, *root).out == cli("tensor", 1, 2, "-n", 2).out


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (COMMUTE, {"t": 0}),
        (COMMUTE + "relation t = 0", {}),
        ("field GF(3)\n" + COMMUTE.replace("t x y", "3 x y"), {}),
        (COMMUTE.replace("t x y", "x y - sqrt(t) x y"), {"t": 1}),
        ('use "commute.rules" with t = 0', {}),
    ],
)
def test_no_value_changes_which_generators_commute(text, values):
    write(COMMUTE, "commute.rules")
    A = qhaar.algebra(write(text), parameters=values)
    assert (str(A("y x")), str(A("z y"))) == ("y x", "y z")


def test_numbers_that_nearly_agree_are_told_apart():
    A, tiny = qhaar.algebra(text="field QQ(i)\ngenerators x"), "(sqrt(2) - 1)^400"
    for sign in (1, -1):
        root = A(f"sqrt((i + {sign} * {tiny})^2)")
        assert root == A(f"{sign} * i + {tiny}")
    with pytest.raises(QhaarError):
        float(A(f"1 + i {tiny}").coefficient(1))


def test_threads_leave_the_precision_as_it_was():
    value, before = Scalar.from_sympy(sympy.sqrt(2)), ctx.prec
    expected = [value.decimals(digits) for digits in range(10, 2000, 10)]
    with ThreadPoolExecutor(8) as pool:
        assert [*pool.map(value.decimals, range(10, 2000, 10))] == expected and ctx.prec == before


@pytest.mark.parametrize(
    "expression",
    [
        sympy.Dummy("q"),
        sympy.Symbol("q", negative=True),
        sympy.Symbol("q", imaginary=True),
        sympy.Symbol("q", positive=True) - sympy.Symbol("q"),
        sympy.Dummy("a", commutative=False),
    ],
)
def test_a_sympy_symbol_with_another_meaning_is_refused(expression):
    with pytest.raises(QhaarError, match="SymPy"):
        algebra()(expression)


def test_what_sympy_assumes_becomes_a_condition():
    positive, a = sympy.Symbol("q", positive=True), sympy.Symbol("a", commutative=False)
    assert algebra()(positive * a).conditions == (algebra()("a") * positive).conditions == ["q > 0"]
    assert Scalar.from_sympy(sympy.sqrt(sympy.Symbol("q") ** 2)).conditions == ["q > 0"]
    assert Scalar.from_sympy(sympy.Symbol("q", real=True)).at(q=-2) == -2


def test_a_root_may_stand_in_a_coproduct_alone():
    text = "generators g\nrelation g^2 = 1\ncoproduct g = sqrt(2) (g @ g)/sqrt(2)"
    assert qhaar.algebra(text=text).check()


def test_a_vector_is_no_leg_of_a_tensor():
    A = qhaar.algebra(text="use weyl\nvector v\nrelation d v = 0")
    for work in (lambda: A(" -v @ 1"), lambda: A("1 @ x v"), lambda: A("v") @ A("x")):
        with pytest.raises(QhaarError, match="is given a vector"):
            work()


@pytest.mark.filterwarnings("ignore:in this field a denominator")
def test_a_sum_up_to_n_may_have_no_formula_modulo_p():
    A = qhaar.algebra("unitary", "n", field="GF(5)")
    assert A.haar("sum(i^3 for i in 1..n)").at(n=7) == sum(i**3 for i in range(8))
    with pytest.raises(QhaarError, match="no polynomial in n"):
        A.haar("sum(i^4 for i in 1..n)")


@pytest.mark.parametrize("field", ["QQ", "QQ(i)", "GF(7)"])
def test_huge_degrees_are_refused_in_every_field(field):
    A = qhaar.algebra(text=TWO, field=field)
    texts = [
        "(q^(10^12) + t)/(q + 1)",
        "1/(q^(10^12) + t) + 1/(q + t)",
        "(q^(10^6) - 1) (t^(10^6) - 1)/(q - 1)/(t - 1)",
    ]
    for text in texts + ["at(q^(10^12) + t, 2)"] * (field != "GF(7)"):
        with pytest.raises(LimitError):
            A(text)
    assert str(A("(q^(2 * 10^12) - t^2)/(q^(10^12) - t) + q")) == "q^1000000000000 + q + t"


def test_a_huge_power_is_refused_when_its_value_is_put_in():
    with pytest.raises(LimitError):
        algebra()("q^(10^12)").coefficient(1).at(q=Fraction(2))


@pytest.mark.parametrize(
    ("command", "estimate"),
    [
        (["decompose", "a^30 e^30 k^30"], "dimension of this weight space"),
        (["decompose", "a^12 e^12 k^12"], "estimated size"),
        (["act", "F[1]^1000000", "a^1000000", "-n", 2], "estimated bits"),
        (["normalize", "k^300 e^300 a^300", "--q", "sqrt(2)"], "estimated size"),
    ],
)
def test_huge_work_is_refused_by_an_estimate(cli, command, estimate):
    assert estimate in cli(*command).err


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_label_in_any_script_can_be_typeset(cli):
    path = write("generators x, y\nrule обмен: y x -> 2 x y")
    cli("normalize", "y x", "--rules", path, "--trace", "--format", "latex", "--standalone", "-o", "steps.tex")
    subprocess.run(["pdflatex", "-halt-on-error", "steps.tex"], stdin=subprocess.DEVNULL, check=True)


@pytest.mark.parametrize(
    "text", ["sqrt(1 - q^2) + sqrt((q - 1)^2)", "sqrt(1 - q^2)^*", "sqrt(1 - q) sqrt(2 - q) - sqrt((1 - q) (2 - q))"]
)
def test_a_branch_holds_only_where_it_was_chosen(text):
    assert algebra()(text).at(q="1/2") == algebra(q="1/2")(text)
    with pytest.raises(QhaarError, match="holds only where"):
        algebra()(text).at(q=3)


def test_a_conjugate_needs_its_roots_to_be_real():
    root = algebra()("sqrt(q)")
    assert root.star().conditions == root.coefficient(1).conjugate().conditions == ["q > 0"]
    assert algebra()("sqrt(q^2 + 1) a").star().conditions == []


def test_a_value_of_the_text_alone_says_so_and_refutes_nothing():
    A = algebra("slq", 2, "i")
    assert "as written" in A.haar("a d + q^3 b c").conditions[0]
    assert A.prove("haar(a d + q^3 b c) = haar(1)").holds is None
    assert algebra("slq", 3, "exp(2 pi i/5)").haar("a a^*").conditions == []


def test_a_symplectic_size_is_even_in_every_equation():
    assert algebra("spq", "n", "i").prove("q^(2n) = 1")
    with pytest.raises(QhaarError, match="an even n"):
        algebra("spq", "n")("q^n").at(n=3)


def test_what_a_relation_was_divided_by_stays_a_condition(cli):
    path = write("parameters q\ngenerators g\nrelation (q - 1) g = q - 1\ncoproduct g = g @ g\ncounit g = 1")
    assert "holds only where" in cli("normalize", "at(haar(g), 1)", "--rules", path).err
    A = qhaar.algebra(path)
    assert A("g").counit().conditions == A.basis(2).conditions == ["q - 1 != 0"]
