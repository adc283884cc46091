import doctest
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
import sympy
from support import algebra, write

import qhaar


def test_the_example_of_the_package():
    assert doctest.testmod(qhaar) == (0, 4)


def test_the_public_names():
    public = "Algebra CompletedRules Element Gram HaarTable LimitError Limits Monomial QhaarError QhaarWarning"
    assert sorted(qhaar.__all__) == f"{public} RulesError Scalar Tensor algebra complete export run save".split()
    assert all(getattr(qhaar, name).__name__ == name for name in qhaar.__all__)


def test_elements_do_arithmetic_with_numbers_and_scalars():
    A = algebra()
    x, h = A("(kea)^2"), A.haar("aek")
    assert x * A("b") + 1 == A("(kea)^2 b + 1")
    assert (x**2, x**0, len(A("e a"))) == (x * x, 1, 2)
    assert 1 - Fraction(1, 2) * x == -(x / 2) + 1 == A("1 - (kea)^2/2")
    assert h * x == x * h == x / (1 / h) == A("haar(aek) (kea)^2")
    assert A("a") @ 2 + 1 @ A("b") == A("2 a @ 1 + 1 @ b")
    assert x != A("kea") and x != 1 and x != "x" and A(h) == h


@pytest.mark.parametrize(
    "mistake",
    [
        lambda A: A("a") + algebra("mq")("a"),
        lambda A: A("a") * 0.5,
        lambda A: A("a") / A("b"),
        lambda A: A("a") / 0,
        lambda A: A("a") ** -1,
        lambda A: A("a") ** 0.5,
        lambda A: A(None),
        lambda A: A("a").haar("best"),
        lambda A: A.haar("1/(q - 1)").at(1),
        lambda A: A.haar("aek").at(t=1),
        lambda A: A.haar("aek").to_fraction(),
        lambda A: A.haar_table(-1),
        lambda A: A.haar_table(1, "hecke"),
        lambda A: A.haar_table(1)["ab"],
        lambda A: A.graph(),
        lambda A: qhaar.algebra(q=0),
        lambda A: qhaar.algebra(q="1/0"),
        lambda A: qhaar.algebra(n=0),
        lambda A: qhaar.algebra(n=2.5),
        lambda A: qhaar.algebra("missing.rules"),
        lambda A: qhaar.algebra("uq-sl2", q=1)("E"),
        lambda A: len(qhaar.algebra(n="n")("x11")),
    ],
)
def test_every_error_is_a_qhaar_error(mistake):
    with pytest.raises(qhaar.QhaarError, match="fix:"):
        mistake(algebra())


def test_equal_things_hash_alike():
    A = algebra()
    assert len({A("e a"), qhaar.algebra()("a e - (q - 1/q) b d"), A("a e")}) == 2
    assert len({A("Dq/2"), A.haar("1/2"), Fraction(1, 2)}) == 1
    assert len({A.haar("a a^*"), A("1/[3]"), A("1/[3]").coefficient(1)}) == 1


def test_pickles_open_in_another_process_without_the_rule_file():
    A = qhaar.algebra(write("use slq\nlet chi = a + e + k"))
    things = [
        A,
        A("chi^2 / [2]"),
        A.haar("(kea)^2"),
        A("coproduct(a)"),
        A.haar_table(2),
        algebra(n="n").haar("x11 x11'"),
    ]
    data = pickle.dumps(things)
    write("").unlink()
    script = "import pickle, sys; sys.stdout.buffer.write(pickle.dumps(pickle.load(sys.stdin.buffer)))"
    back = pickle.loads(
        subprocess.run([sys.executable, "-c", script], input=data, capture_output=True, check=True).stdout
    )
    assert back == things
    assert back[1] * A("[2]") == back[0]("chi") ** 2


def test_a_table_is_a_mapping_with_several_kinds_of_key():
    A = algebra()
    table = A.haar_table(2)
    assert len(table) == len(list(table)) == 21
    for monomial, value in table.items():
        assert value == A.haar(str(monomial)) == table[str(monomial)] == table[monomial.matrix] == table[A(monomial)]
    standard = A.haar_table(2, basis="standard")
    assert standard["(aek)^2"] == standard[A("(aek)^2")] == A.haar("(aek)^2")
    assert "(aek)^2" not in table and "aek" not in table


def test_sympy_and_notebooks():
    A, q = algebra(), sympy.Symbol("q")
    a, b, d, e = sympy.symbols("a b d e", commutative=False)
    assert A("a e a^* e^*").haar().to_sympy() == q**2 / ((q**2 + 1) ** 2 * (q**4 + 1))
    assert sympy.expand(A("e a").to_sympy() - a * e + (q - 1 / q) * b * d) == 0
    assert A("e a")._repr_latex_() == "$a e - (q - q^{-1}) b d$"
    assert A.haar("a a^*")._repr_latex_() == r"$\frac{1}{q^{4} + q^{2} + 1}$"


def test_a_first_value_imports_nothing_heavy():
    script = (
        "import sys, qhaar.cli.main; qhaar.algebra().haar('aek'); print({'sympy', 'networkx', 'rich'} & {*sys.modules})"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
