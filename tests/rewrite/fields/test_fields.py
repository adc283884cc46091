import operator
from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import algebra

polynomials = st.dictionaries(st.tuples(st.integers(-3, 4), st.integers(0, 2)), st.integers(-9, 9), max_size=4)


def scalar(A, polynomial):
    t = "t" if A.name == "oscillator" else "(q + 1)"
    return A(" + ".join(f"({c}) q^({i}) {t}^{j}" for (i, j), c in polynomial.items()) or "0").coefficient(1)


@pytest.mark.parametrize("rules", ["quantum-plane", "oscillator"])
@given(parts=st.tuples(polynomials, polynomials, polynomials, polynomials))
def test_arithmetic_agrees_with_fractions_and_sympy(rules, parts):
    A = algebra(rules)
    point = dict(zip(A._field.parameters, (Fraction(101, 7), Fraction(-1009, 13))))
    a, b, c, d = (scalar(A, part) for part in parts)
    x, y = a / (b or 1), c / (d or 1)
    for operation in (operator.add, operator.sub, operator.mul, operator.truediv)[: 4 if y else 3]:
        value = operation(x, y)
        expected = operation(x.at(**point).to_fraction(), y.at(**point).to_fraction())
        assert value.at(**point) == expected
        assert value.to_sympy().subs({sympy.Symbol(name): v for name, v in point.items()}) == expected
        read = A(str(value)).coefficient(1)
        assert (read._value, hash(read._value)) == (value._value, hash(value._value))
