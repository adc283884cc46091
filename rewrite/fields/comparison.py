"""Comparing and hashing values that lie in different fields."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from operator import methodcaller

from ...grammar.errors import QhaarError
from .choice import field_from, field_of, join, over_enough
from .field import Coefficient, Field

Number = tuple[Field, Coefficient]


def smallest(field: Field, value: Coefficient) -> Number:
    """Move a value into a field without the parameters and roots that it does not need."""
    used = field.used(value)
    bottom = field_of([name for place, name in enumerate(field.parameters) if place in used], field.characteristic)
    return over_enough(bottom, methodcaller("convert", value, field))


def _joined(first: Number, second: Number) -> tuple[Field, Coefficient, Coefficient]:
    field = join(first[0], second[0])
    return field, field.convert(first[1], first[0]), field.convert(second[1], second[0])


def together(first: Number, second: Number) -> tuple[Field, Coefficient, Coefficient]:
    """Return a common field and both values in it. A rational number is reduced to meet characteristic p."""
    if first[0] == second[0]:
        return first[0], first[1], second[1]
    if second[0].characteristic and not first[0].characteristic:
        field, b, a = together(second, first)
        return field, a, b
    with suppress(QhaarError):  # the fields may clash where the values do not
        return _joined(first, second)
    return _joined(smallest(*first), smallest(*second))


def _renamed(field: Field, value: Coefficient, tag: str) -> Number:
    """Move a value into a copy of its field in which `tag` is appended to the names of the generators."""
    algebraics = tuple(a._replace(name=a.name and a.name + tag) for a in field.algebraics)
    other = field_from(field.descriptor._replace(algebraics=algebraics))
    return other, other.build(*field.parts(value))


def are_equal(first: Number, second: Number) -> bool:
    """Return whether values of two fields are equal.

    Parameters are the same if their names are, and algebraic numbers if they are the same complex number.
    """
    if first[0] == second[0]:
        return first[1] == second[1]
    if first[0].characteristic != second[0].characteristic or value_hash(*first) != value_hash(*second):
        return False
    first, second = smallest(*first), smallest(*second)
    for pair in ((first, second), (_renamed(*first, "'"), _renamed(*second, "''"))):
        with suppress(QhaarError):
            _, a, b = _joined(*pair)
            return a == b
    return False


def value_hash(field: Field, value: Coefficient) -> int:
    """Return a hash that does not depend on the field that holds the value. A rational hashes as in Python."""
    if (number := field.rational(value)) is not None:
        return hash(Fraction(int(number.p), int(number.q)))
    parts, count = field.parts(value), len(field.parameters)
    terms = (e for part in parts for e in part) if field.algebraics or max(field.ramification, default=1) > 1 else ()
    if any(any(e[count:]) or any(k % d for k, d in zip(e, field.ramification)) for e in terms):
        return 0
    if field.characteristic:
        return int(sum(parts[0].values())) if field.is_constant(value) else hash(tuple(map(len, parts)))
    return hash(tuple(frozenset(map(abs, part.values())) for part in parts))
