"""Names, numbers and other fields in every format."""

import csv
import io
import json
import re
import shutil
import subprocess

import pytest
import sympy
from support import algebra, write

import qhaar
from qhaar.output.writers import WRITERS
from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.fields.symbols import trace_name

PARAMETERS = "ħ, λ, lamda, beta, gamma, N, E, qhE, I, S, é, ж, Integer"
GENERATORS = r"x1, a†, a, adag, K, K^-1, Kinv, J_+, J_-, \hat{p}, phat, b^*, b, Z, qhZ"
NAMES = (
    f"field QQ(i)\nparameters {PARAMETERS}\ngenerators x[j] for j in 1..2\ngenerators {GENERATORS}\ncommute otherwise"
)
PRODUCT = r"i ħ λ^2 lamda^3 beta gamma N E^4 qhE I S é ж Integer x[1] x1^2 a†^2 K^-3 J_+^2 \hat{p}^2 (b^*)^2"
FIELDS = {
    "field QQ(i)\nparameters hbar": "1/(hbar + i) + i",
    "field GF(7)\nparameters q": "1/(3 q + 2) - 1",
    "field GF(2)\nparameters w\nrelation w^2 + w + 1 = 0": "1/w",
    "parameters q, w\nrelation w^2 = 1 + q^2": "q/(w + 1)",
    "parameters q\nlet s = q^(1/2) sqrt(6) 2^(1/3)": "s/q^2 + 2 * 2^(1/3) + 1/(1 + q^(1/2))",
    "field QQ(i)\nparameters q\nlet s = exp(2 pi i/3) + exp(pi i/4)": "s/q + 1",
    "parameters q\nlet s = sqrt(1 - q^2)/sqrt(1 + q^2)": "s + 3",
}


def own(text):
    return qhaar.algebra(str(write(text)))


@pytest.mark.parametrize("format", WRITERS)
def test_no_two_names_are_spelt_alike(format):
    presentation = own(NAMES)._presentation
    notation = WRITERS[format].notation(presentation.field, presentation.alphabet.declared)
    spelt = [*map(notation.name, presentation.field.names), *notation.generators]
    assert len(set(spelt)) == len(spelt)
    if format in ("json", "sage", "mathematica"):
        assert all(re.fullmatch(r"[^\W\d]\w*(\[\d\])?", name) for name in spelt)


def test_text_and_latex_keep_the_names_that_were_typed():
    x = own(NAMES)(r"ħ a†^2 K^-3 J_+ \hat{p} (b^*)^2")
    assert str(x) == r"ħ a†^2 K^-3 J_+ \hat{p} (b^*)^2"
    assert x.to_latex() == r"\hbar (a^{\dagger})^{2} K^{-3} J_{+} \hat{p} (b^{*})^{2}"
    assert x.algebra(x.to_latex()) == x


def test_sympy_reads_a_json_scalar_with_the_symbols_given_beside_it():
    x = own(NAMES)(PRODUCT)
    document = json.loads(qhaar.export(x, "json"))
    symbols = {text: sympy.Symbol(name) for text, name in document["symbols"].items()}
    read = sympy.sympify(document["terms"][0]["coefficient"], symbols)
    assert document["field"]["relations"] == ["i**2 + 1"]  # I is taken
    assert read.subs("i", sympy.I) == x.terms()[0][1].to_sympy()


@pytest.mark.parametrize("header", FIELDS)
def test_a_scalar_of_any_field_reads_back(header):
    A = own(f"{header}\ngenerators x")
    x = A(f"({FIELDS[header]}) x")
    value = x.coefficient("x")
    assert A(str(x)) == A(x.to_latex()) == A(f"({value}) x") == A(f"({value.to_latex()}) x") == x
    if "GF" not in header and "w" not in header:
        difference = sympy.sympify(value.to_text("json")) - value.to_sympy()
        assert abs(complex(difference.subs({"q": sympy.Rational(1, 3), "hbar": 2}))) < 1e-12


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_pdflatex_sets_all_names_roots_and_traces():
    scalars = [own(f"{header}\ngenerators x")(text) for header, text in FIELDS.items()]
    formulas = "\n\n".join(f"${x.to_latex()}$" for x in [own(NAMES)(PRODUCT), *scalars, traces()])
    write(rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{formulas}\end{{document}}", "all.tex")
    run = subprocess.run(["pdflatex", "-halt-on-error", "all.tex"], capture_output=True, stdin=subprocess.DEVNULL)
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize(
    "command, expected",
    [
        (["haar", "x11^* x11", "-n", "n", "--q", "2"], r"\frac{3 \cdot 2^{2n}}{4 (2^{2n} - 1)}"),
        (["haar", "5 q^n + 1", "-n", "n", "--q", "2"], r"(5 \cdot 2^{n} + 1)"),
        (["normalize", "coproduct(3)"], r"3 \cdot 1 \otimes 1"),
        (["normalize", "coproduct(1/2)", "--digits", "2"], r"0.5 \cdot 1 \otimes 1"),
        (["normalize", "coproduct(3)", "--series", "0"], r"(3 + O(q - 1)) \cdot 1 \otimes 1"),
    ],
)
def test_latex_joins_no_numbers(cli, command, expected):
    assert cli(*command, "--format", "latex").out.splitlines()[-1] == expected


@pytest.mark.parametrize("basis, n", [("ordered", 2), ("standard", 3)])
def test_a_table_of_glq_names_the_inverse_of_the_determinant(cli, basis, n):
    def table(format):
        return cli("table", 2, "--rules", "glq", "-n", n, "--basis", basis, "--format", format).out

    A = algebra("glq", n)
    for line in table("text").splitlines():
        monomial, value = line.split(" = ")
        assert A.haar(monomial[1:]) == A(value) != 0
    size = len(table("text").splitlines())
    assert [entry["monomial"][-1] for entry in json.loads(table("json"))["entries"]] == [["Dinv", 2]] * size
    for format, power in {"csv": "Dinv^2", "latex": "{Dinv}^{2}", "sage": "*Dinv^2", "mathematica": "qhDinv^2"}.items():
        assert table(format).count(power) == size


def test_decimals_leave_out_terms_that_are_exactly_zero(cli):
    def shown(format, text="(q^2 + 1) a + b"):
        return cli("normalize", text, "--q", "i", "--digits", 3, "--format", format).out

    assert (shown("text"), shown("csv"), shown("text", "(q^4 - 1) a")) == ("b\n", "monomial,coefficient\nb,1\n", "0\n")
    assert len(json.loads(shown("json"))["terms"]) == 1


def test_decimals_are_not_taken_where_an_assumption_fails(cli):
    write("parameters q\ngenerators x, y\nrelation (q^2 + 1) y x = (q^2 + 1) x y")
    assert cli("normalize", "y x", "--rules", "test.rules", "--q", "2i", "--digits", 3).out == "x y\n"
    at_zero = cli("normalize", "y x", "--rules", "test.rules", "--q", "i", "--digits", 3)
    assert at_zero.out == "y x\n" or at_zero.status == 2 and "assumes" in at_zero.err


def traces():
    words = [("A", "")], [("A", ""), ("B", "T")], [("A", "")] * 2, [("A", ""), ("B", "H"), ("B", "H")]
    field = field_of(["n", *map(trace_name, words)])
    n, a, b, c, d = map(field.parameter, field.parameters)
    return qhaar.Scalar(field, a * a / n + b / (n * n - 1) - c * d)


@pytest.mark.parametrize(
    "format, expected",
    [
        ("text", "tr(A)^2/n + tr(A B^T)/(n^2 - 1) - tr(A^2) tr(A (B^*)^2)"),
        ("json", "tr(A)**2/n + tr(A*B.T)/(n**2 - 1) - tr(A**2)*tr(A*B.H**2)"),
        ("sage", "(A).trace()^2/n + (A*B.T).trace()/(n^2 - 1) - (A^2).trace()*(A*B.H^2).trace()"),
        ("mathematica", "Tr[qhA]^2/n + Tr[qhA . Transpose[qhB]]/(n^2 - 1) - Tr[MatrixPower[qhA, 2]]*Tr[qhA . "),
        ("latex", r"\frac{\operatorname{tr}(A)^{2}}{n} + \frac{\operatorname{tr}(A B^{T})}{n^{2} - 1} - "),
    ],
)
def test_traces_are_spelt_in_every_format(format, expected):
    assert traces().to_text(format).startswith(expected)


def test_traces_go_to_sympy_and_back_and_are_constants_of_a_series():
    value = traces()
    assert qhaar.Scalar.from_sympy(value.to_sympy()) == value
    assert qhaar.export(value, series=3) == "-tr(A^2) tr(A (B^*)^2) + tr(A)^2 n^-1 + tr(A B^T) n^-2 + O(n^-4)"


def test_gram_exports_its_orthogonal_basis(cli):
    def shown(format):
        return cli("gram", "-n", 2, "--q", 1, 1, "c^* c", "--format", format).out

    assert list(csv.reader(io.StringIO(shown("csv")))) == [
        ["x1", "x2", "c1", "c2", "norm"],
        ["1", "1/2", "1", "0", "1"],
        ["1/2", "1/3", "(-1/2)", "1", "1/12"],
    ]
    assert (
        shown("mathematica") == "combinations = {{1, 0},\n {-1/2, 1}};\nnorms = {1, 1/12};\n{{1, 1/2},\n {1/2, 1/3}}\n"
    )
    assert shown("sage").startswith("combinations = matrix([[1, 0],\n [-1/2, 1]])\nnorms = [1, 1/12]\nmatrix([[1, 1/2]")


def test_a_gram_matrix_with_complex_entries_is_hermitian():
    A = own("field QQ(i)\nuse slq")
    gram = A.gram(["a", "i a + b", "(1 + i) b + a"])
    assert gram.matrix[0][1] == gram.matrix[1][0].conjugate() != gram.matrix[1][0]
    (first, second), text = gram.basis, qhaar.export(gram)
    assert (first.star() * second).haar() == 0 and (second.star() * second).haar() == gram.norms[1]
    assert text.startswith("Gram matrix, which is Hermitian") and gram.dependent == (2,)


def test_the_shared_pieces_of_a_table_give_the_text_of_each_value():
    A = algebra()
    table, field = A.haar_table(7), A._field
    plain = [qhaar.Scalar(field, field.build(*field.parts(table[key]._value))) for key in table]
    assert qhaar.export(table).splitlines() == [f"h({key}) = {value}" for key, value in zip(table, plain)]


def test_an_export_says_which_root_a_name_stands_for(cli):
    field = json.loads(cli("normalize", "q", "--q", "exp(4 pi i/5)", "--format", "json").out)["field"]
    assert complex(field["near"]["q"].replace(" ", "")) == pytest.approx(complex(sympy.exp(4 * sympy.pi * sympy.I / 5)))
    shown = cli("normalize", "q", "--q", "1 - sqrt(2)", "--format", "mathematica").out
    assert shown == "q\n(* q^2 - 2*q - 1 == 0, near -0.4142135623730950 *)\n"
    shown = cli("normalize", "-1", "--field", "GF(7)", "--format", "mathematica").out
    assert shown == "(* holds for characteristic 7 *)\n6\n(* modulo 7 *)\n"


@pytest.mark.parametrize("n", [3, "n"])
def test_q_integers_follow_the_convention_of_the_file(n):
    A = qhaar.algebra(str(write("use slq\nconvention symmetric")), n)
    value = A.haar("x11 x22 x11^* x22^*")
    assert A.haar(qhaar.export(value, factor="qint")) == A.haar(value.q_integers()) == value
    if n == 3:
        assert A(qhaar.export(A("sqrt(q) a") * value, factor="qint")) == A("sqrt(q) a") * value
