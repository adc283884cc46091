import pickle
from decimal import Decimal
from fractions import Fraction
from itertools import combinations

import pytest
import sympy
from support import ROOT, algebra, write

import qhaar
from qhaar import QhaarError, Scalar

Q, T, N = sympy.symbols("q t n")


def scalar(expression):
    return Scalar.from_sympy(sympy.sympify(expression))


def of_file(text, expression):
    return qhaar.algebra(str(write(f"{text}\ngenerators x")))(expression).coefficient(1)


def test_equality_and_hashing_do_not_depend_on_the_field():
    q, fifth = scalar(Q), "exp(2 pi i/5)"
    classes = [
        [3, Fraction(3), scalar(3), (q * q).at(scalar(sympy.sqrt(3))), scalar(T) * 0 + 3],
        [q, scalar(T + Q) - scalar(T), scalar(sympy.sqrt(Q)) ** 2, of_file("field QQ(i)\nparameters t, q", "q")],
        [scalar(sympy.I), q.at("i"), -q.at("-i"), (q * q).at("exp(pi i/4)"), of_file("field QQ(i)", "i")],
        [q.at("-i"), scalar(-sympy.I)],
        [q.at(fifth) ** 2, q.at("exp(4 pi i/5)")],
        [q.at(fifth)],
        [scalar(sympy.sqrt(Q)), of_file("parameters q, w\nrelation w^2 = q", "w")],
        [scalar(sympy.sqrt(6)), scalar(sympy.sqrt(2)) * scalar(sympy.sqrt(3)), q.at("sqrt(6)")],
        [scalar(sympy.sqrt(1 - Q**2)) * 0 + q + 1, scalar(sympy.sqrt(Q**2 - 1)) * 0 + q + 1],
        [of_file("field GF(7)", "5"), of_file("field GF(7)\nparameters q", "12")],
    ]
    for members in classes:
        assert all(a == b and b == a and hash(a) == hash(b) for a, b in combinations(members, 2))
    assert not any(a == b for first, second in combinations(classes, 2) for a in first for b in second)


def test_scalars_of_two_fields_meet_in_a_larger_one():
    assert (scalar(sympy.sqrt(2)) + scalar(sympy.I * T)) ** 2 == scalar(2 - T**2 + 2 * sympy.sqrt(2) * sympy.I * T)
    assert scalar("1/2") + of_file("field GF(7)", "1") == 5
    with pytest.raises(QhaarError, match="characteristic"):
        of_file("field GF(5)", "1") + of_file("field GF(7)", "1")
    with pytest.raises(QhaarError, match="two different values"):
        scalar(Q) + scalar(Q).at("i")


@pytest.mark.parametrize(
    "expression", [Q / (1 + T), sympy.sqrt(Q + 1 / Q) + sympy.I, 2 ** sympy.Rational(1, 3), Q ** (2 * N + 1)]
)
def test_a_scalar_survives_a_pickle_and_sympy(expression):
    value = scalar(expression)
    assert pickle.loads(pickle.dumps(value)) == value == scalar(value.to_sympy())
    assert complex(value.to_sympy().subs({Q: 2, T: 3, N: 4})) == pytest.approx(
        complex(expression.subs({Q: 2, T: 3, N: 4}))
    )


@pytest.mark.parametrize("expression", [sympy.Float(0.5), sympy.pi, sympy.log(Q), Q**T, sympy.Symbol("a b"), sympy.zoo])
def test_what_is_no_exact_scalar_is_refused(expression):
    with pytest.raises(QhaarError, match="no exact scalar"):
        Scalar.from_sympy(expression)


def test_sympy_takes_a_scalar():
    value = algebra(n=2).haar("a a^*")
    assert Q * value == value * Q == Q / (Q**2 + 1)
    assert sympy.latex(value) == r"\frac{1}{q^{2} + 1}"


def test_real_numbers_are_ordered():
    value = algebra().haar("a a^*")
    assert 0 < value.at(q=1) < 1 and value.at(q=1) <= Fraction(1, 3) < value.at(q="1/2") and value.at(q=1) < 0.34
    root = scalar(sympy.sqrt(2))
    assert Fraction(665857, 470832) > root > Fraction(1393, 985) and abs(1 - root) == root - 1 < float("inf")
    for other, cause in (
        (value, "not a number"),
        (scalar(sympy.I), "not real"),
        (of_file("field GF(7)", "1"), "no order"),
    ):
        with pytest.raises(QhaarError, match=cause):
            sorted([other, 2])


@pytest.mark.parametrize("q", [1, -1, 2, "-1/2", "exp(2 pi i/7)"])
def test_q_gets_a_value_while_n_stays(q):
    word = "x12^* x12 x21 x21^*"
    value = algebra(n="n").haar(word)
    assert value.at(q=q).min_n == value.min_n
    assert value.at(q=q).at(n=3) == value.at(q=q, n=3) == algebra().haar(word).at(q=q)


def test_a_size_is_held_against_the_limits_of_the_algebra():
    def value(**limits):
        return qhaar.algebra("slq", "n", 2, limits=qhaar.Limits(**limits)).haar("x11 x11^*")

    assert pickle.loads(pickle.dumps(2 * value(n=30_000))).at(n=20_000) == Fraction(6, 4**20_000 - 1)
    for limits, n in (({}, 20_000), ({"n": 50}, 51)):
        with pytest.raises(qhaar.LimitError):
            value(**limits).at(n=n)


def test_a_conjugate_in_the_denominator_is_no_pole():
    assert (1 / scalar(Q + sympy.I)).at(q="i") == scalar(-sympy.I / 2)
    assert scalar((sympy.sqrt(1 + Q**2) - 1) / Q**2).at(q=0) == Fraction(1, 2)
    assert scalar(1 / (sympy.sqrt(1 + Q**2) + sympy.sqrt(2))).at(q=1) == scalar(sympy.sqrt(2) / 4)
    with pytest.raises(QhaarError, match="pole"):
        (1 / scalar(Q + sympy.I)).at(q="-i")


@pytest.mark.parametrize("expression", [sympy.sqrt(Q) / (Q - 1), 1 / (sympy.sqrt(1 + Q**2) + T), sympy.I * Q**N])
def test_a_series_at_one_equals_sympys(expression):
    x, point = sympy.Symbol("x"), {T: 3, N: 5}
    expected = sympy.series(expression.subs(point).subs(Q, 1 + x), x, 0, 4).removeO()
    found = sum(c.to_sympy().subs(point) * x**k for k, c in scalar(expression).series(3).items())
    assert abs(complex((found - expected).subs(x, 2))) < 1e-12


@pytest.mark.parametrize("expression", [(N + 1) / (N * (N - 1) * (N + 2)), T * N**3 / (N - T), N**-9])
def test_a_series_for_large_n_equals_sympys(expression):
    expected = sympy.series(expression.subs(N, 1 / Q), Q, 0, 6).removeO()
    assert sympy.expand(sum(c.to_sympy() * Q**k for k, c in scalar(expression).series(5).items()) - expected) == 0


def test_a_series_that_does_not_exist_is_refused():
    for value, variable, cause in [
        (scalar(sympy.sqrt(1 - Q**2)), None, "branches"),
        (scalar(2**N / N), "1/n", "no series in 1/n"),
        (scalar(Q), "1/n", "no series"),
        (scalar(2), None, "symbolic q"),
    ]:
        with pytest.raises(QhaarError, match=cause):
            value.series(2, variable)


def test_decimals_and_q_integers():
    assert scalar(sympy.sqrt(2) + sympy.I).decimals(20) == (Decimal("1.4142135623730950488"), 1)
    assert (scalar(sympy.sqrt(2)) - Fraction(665857, 470832)).decimals(3) == (Decimal("-1.59e-12"), 0)
    assert (algebra().haar("a e a^* e^*") * scalar(sympy.sqrt(2 * Q))).q_integers() == "sqrt(2) q^(5/2)/([2] [4])"
    assert scalar(Q + 2).q_integers() is None


def test_a_generator_that_moves_with_q_loses_its_name():
    w = of_file("parameters q, w\nrelation w^2 = 1 + q^2", "w")
    assert qhaar.export(w, series=1) == "sqrt(2) + sqrt(2)/2 (q - 1) + O((q - 1)^2)" and w.at(q="3/4") == Fraction(5, 4)
    cubic = of_file("parameters q, w\nrelation w^3 = w + q", "w").at(q=1)
    assert str(cubic) == "w0" and cubic**3 == cubic + 1


def test_the_example_of_a_field_with_roots_holds(cli):
    assert cli("run", ROOT / "examples" / "fields.rules").out.endswith("4 ok, 0 failed, 0 error\n")


def test_factors_with_large_coefficients_are_printed():
    value = scalar(1 / ((Q + 2**40 * T) * (Q + 2**70 * T)))
    assert str(value).count("(q + ") == 2 and ((value**2) ** Fraction(1, 2)) == value


def test_a_long_numerator_stays_whole_and_keeps_its_value():
    value = scalar(-6 * (Q + 1) ** 2 * (T - 2)) * (sum(scalar(Q + T + 1) ** k for k in (0, 1, 2, 50)) * scalar(Q - T))
    assert str(value).count("(") == 4 and algebra("oscillator")(str(value)) == value


def test_a_long_denominator_with_a_symbolic_n_splits_into_binomials():
    N, q = algebra(n="n"), "(q^(2n - 6) - 1)"
    value = N.haar(f"(x11 x11^*)^12 / {q}")
    below = str(value).split("/")[1]
    assert below.count("- 1)") == 12 and N.haar(str(value)) == value
