"""Every kind of field, against the axioms and against SymPy or Singular."""

import pickle
import random
import shutil
import subprocess
from functools import cache
from math import prod

import pytest
import sympy

from qhaar import QhaarError
from qhaar.grammar.limits import Limits
from qhaar.output.notations.python import Python
from qhaar.output.symbolic import scalar_from_sympy, scalar_to_sympy
from qhaar.rewrite.fields.algebraic.dense import multiplied
from qhaar.rewrite.fields.choice import FORMAL, RATIONALS, field_of, reductions, with_parameters, with_root
from qhaar.rewrite.fields.numbers import ground_field, with_number
from qhaar.rewrite.fields.relations import impose


def related(ground, names, *relations):
    field = with_parameters(ground_field(ground), names.split())
    for relation in relations:
        field = impose(field, relation(*map(field.parameter, names.split())))
    return field


def rooted(field, *radicals):
    for radicand, k in radicals:
        field, _ = with_root(field, radicand(field), k)
    return field


def q_of(field):
    return field.parameter("q")


MAKERS = {
    "Q": lambda: RATIONALS,
    "Q(q)": lambda: FORMAL,
    "Q(q, t)": lambda: field_of(["q", "t"]),
    "Q(i)": lambda: ground_field("QQ(i)"),
    "Q(i)(hbar)": lambda: related("QQ(i)", "hbar"),
    "cyclotomic": lambda: with_number(RATIONALS, "q", "exp(4 pi i/5)")[0],
    "cubic": lambda: related("QQ", "w", lambda w: w**3 - w - 1),
    "tower of numbers": lambda: related("QQ(i, sqrt(2))", "w t", lambda w, t: w**3 - 3),
    "Q(q)(w)": lambda: related("QQ", "q w", lambda q, w: q * w * w + w - 1 - q * q),
    "Q(q^(1/2))": lambda: rooted(FORMAL, (q_of, 2)),
    "tower of roots": lambda: rooted(FORMAL, (q_of, 2), (lambda f: 1 + q_of(f) ** 2, 2), (lambda f: f.number(2), 3)),
    "GF(7)": lambda: ground_field("GF(7)"),
    "GF(2^61 - 1)(i)": lambda: ground_field(f"GF({2**61 - 1})(i)"),
    "GF(8)": lambda: related("GF(2)", "w", lambda w: w**3 + w + 1),
    "GF(5)(q)": lambda: related("GF(5)", "q"),
    "GF(9)(q, t)": lambda: related("GF(3)", "q t w", lambda q, t, w: w * w + 1),
    "GF(5)(q)(w)": lambda: related("GF(5)", "q w", lambda q, w: w * w - q**3 - 1),
    "GF(64)": lambda: related("GF(2)", "w v", lambda w, v: w * w + w + 1, lambda w, v: v**3 - w),
}
MODULAR = [name for name in MAKERS if name.startswith("GF")]
COMPLEX = [name for name in MAKERS if name not in MODULAR]


@cache
def field_named(name):
    return MAKERS[name]()


def random_value(field, chance):
    def polynomial():
        terms = (
            prod((field.variable(k) ** chance.randint(0, 2) for k in range(field.width)), start=field.one)
            * chance.randint(-9, 9)
            for _ in range(2)
        )
        return sum(terms, field.zero) or field.one

    return polynomial() / polynomial() if field.degree < 6 else polynomial() / chance.choice([1, 11])


def random_values(name, count):
    chance = random.Random(name)
    return [random_value(field_named(name), chance) for _ in range(count)]


@pytest.mark.parametrize("name", MAKERS)
def test_the_field_axioms_hold(name):
    field, values = field_named(name), random_values(name, 9)
    for a, b, c in zip(values, values[3:], values[6:]):
        assert (a + b) + c == a + (b + c) and a + b == b + a
        assert (a * b) * c == a * (b * c) and a * b == b * a
        assert a * (b + c) == a * b + a * c and hash(a * (b + c)) == hash(a * b + a * c)
        assert a + field.zero == a == a * field.one == a + 0 == 1 * a and a != a + 1
        assert not a - a and not a + -a and 1 - a == -(a - 1)
        assert a * (1 / a) == 1 and a**-2 * a**3 == a and a**0 == 1 and b / a * a == b
        assert not a * field.characteristic
    with pytest.raises(ZeroDivisionError):
        field.one / field.zero


@pytest.mark.parametrize("name", MAKERS)
def test_a_value_is_rebuilt_from_its_parts_and_from_its_coordinates(name):
    field = field_named(name)
    restored = pickle.loads(pickle.dumps(field))
    assert restored == field
    for value in [field.zero, *random_values(name, 3)]:
        assert restored.build(*pickle.loads(pickle.dumps(field.plain(value)))) == value
        assert field.combine(field.coordinates(value)) == value
    unit = {(0,) * field.width: 1}
    assert not any(field.build(field.minimal(k), unit) for k in range(len(field.algebraics)))


@pytest.mark.parametrize("name", COMPLEX)
def test_arithmetic_equals_sympys(name):
    field, (a, b, c) = field_named(name), random_values(name, 3)
    point = {sympy.Symbol(p): sympy.Rational(7 + 4 * k, 5) for k, p in enumerate(field.parameters)}
    x, y, z, result = (complex(scalar_to_sympy(field, v).subs(point).evalf(20)) for v in (a, b, c, (a * b - c) / a))
    assert result == pytest.approx((x * y - z) / x, rel=1e-9)


@pytest.mark.parametrize("name", [name for name in COMPLEX if name != "Q(q)(w)"])
def test_a_value_comes_back_from_sympy(name):
    field, (value,) = field_named(name), random_values(name, 1)
    assert scalar_from_sympy(scalar_to_sympy(field, value), field, Limits())[:2] == (field, value)


@pytest.mark.skipif(not shutil.which("Singular"), reason="needs Singular")
@pytest.mark.parametrize("name", [name for name in MODULAR if "^" not in name])
def test_arithmetic_modulo_p_equals_singulars(name):
    field, (a, b, c) = field_named(name), random_values(name, 3)
    notation, parameters = Python(field), "".join(f", {p}" for p in field.parameters)
    names = [algebraic.name for algebraic in field.algebraics]
    x, y, z, result = (f"({notation.scalar(v)})" for v in (a, b, c, (a * b - c) / a))
    relations = ", ".join(notation.relation(k, w) for k, w in enumerate(names)) or "0"
    script = f"""ring r = ({field.characteristic}{parameters}), ({", ".join([*names, "unused"])}), lp;
        ideal relations = {relations}; relations = std(relations);
        reduce({result} * {x} - {x} * {y} + {z}, relations) == 0; reduce({result} * {x} - {x} * {y}, relations) == 0;"""
    run = subprocess.run(["Singular", "-q"], input=script, capture_output=True, text=True, timeout=60)
    assert run.stdout.split() == ["1", "0"]


@pytest.mark.parametrize("name", [name for name in MAKERS if field_named(name).degree < 6 or name == "GF(64)"])
def test_a_product_of_polynomials_is_factored(name):
    field = field_named(name)
    root = field.variable(field.width - 1) + 1 if field.width else field.number(3)
    linear, quadratic = [-root, field.one], [root, field.one, field.one]
    product = multiplied(multiplied(linear, linear, field.zero), quadratic, field.zero)
    factors, total = field.factor_polynomial(product), [field.one]
    for factor, times in factors:
        for _ in range(times):
            total = multiplied(total, factor, field.zero)
    assert total == product and any(factor == linear and times >= 2 for factor, times in factors)


@pytest.mark.parametrize("name", ["Q(q)", "Q(i)(hbar)", "cyclotomic", "tower of roots"])
def test_conjugation_is_sympys(name):
    field, (value,) = field_named(name), random_values(name, 1)
    point = {sympy.Symbol(p): 2 for p in field.parameters}
    x, y = (complex(scalar_to_sympy(field, v).subs(point)) for v in (value, field.conjugate(value)))
    assert y == pytest.approx(x.conjugate())


@pytest.mark.parametrize("relation", [lambda q, w: w**3 - 2, lambda q, w: w * w + q * q - 1])
def test_a_conjugate_that_depends_on_the_root_is_refused(relation):
    field = related("QQ", "q w", relation)
    assert field.conjugate(q_of(field)) == q_of(field)
    with pytest.raises(QhaarError, match="does not determine its conjugate"):
        field.conjugate(field.parameter("w"))


def test_a_relation_whose_roots_agree_determines_the_conjugate():
    real, imaginary = (related("QQ", "q w", lambda q, w, s=sign: w * w - s * (1 + q * q)) for sign in (1, -1))
    assert real.conjugate(real.parameter("w")) == real.parameter("w")
    assert imaginary.conjugate(imaginary.parameter("w")) == -imaginary.parameter("w")


@pytest.mark.parametrize("name, p", [("Q(q, t)", 101), ("Q(i)(hbar)", 101), ("cyclotomic", 2**61 - 1)])
def test_reductions_are_homomorphisms(name, p):
    field, (a, b) = field_named(name), random_values(name, 2)
    maps = reductions(field, p, [17, 29][: len(field.parameters)])
    assert len(maps) == field.degree
    assert all(f(a * b + a) == f(a) * f(b) + f(a) and f(field.one) == 1 for f in maps)
