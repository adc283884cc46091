"""Exact scalars, as the library hands them out."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

from ..grammar.errors import QhaarError, shorten
from ..grammar.limits import Limits
from ..output.notations import Latex
from ..output.symbolic import scalar_to_sympy
from ..rewrite.evaluation.integers import zero_division
from ..rewrite.fields.choice import field_of
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.free.spelling import Notation

_NUMBER = re.compile(
    r"[-+]?(?:[0-9]{1,4000}/[0-9]{1,4000}|(?:[0-9]{1,2000}\.?[0-9]{0,2000}|\.[0-9]{1,4000})(?:[eE][-+]?[0-9]{1,3})?)"
)
Plain = tuple[dict[tuple[int, ...], int], ...]  # a numerator and a denominator that need no FLINT to be read


def exact_number(value: object, name: str) -> Fraction:
    """From an integer, a fraction or their text. A float counts as the decimal that it prints as."""
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    text = re.sub(r"\s*/\s*", "/", str(value).strip().replace("−", "-"))
    if isinstance(value, str | float | Decimal) and _NUMBER.fullmatch(text) and not re.search("/0+$", text):
        return Fraction(text)
    raise QhaarError(f"{name} cannot be '{shorten(text)}'", fix="give an exact number, such as 2, -1/2 or 0.25")


def to_plain(field: Field, value: Coefficient) -> Plain:
    return tuple({exponents: int(c) for exponents, c in part.items()} for part in field.parts(value))


def coefficient_of(value: object, field: Field) -> Coefficient | None:
    """A number or a Scalar in this field; None for anything else."""
    if isinstance(value, Scalar):
        own = value._field
        if own.parameters == field.parameters:
            return value._value
        used = {name for part in own.parts(value._value) for e in part for name, k in zip(own.parameters, e) if k}
        if missing := used - {*field.parameters}:
            raise QhaarError(
                f"this scalar depends on {min(missing)}, which is not free here", fix="give it a value by .at()"
            )
        images = [field.parameter(name) if name in used else field.one for name in own.parameters]
        return own.substitute(value._value, images, field)
    if isinstance(value, float | complex):
        raise QhaarError(f"{value} is not exact", fix="use fractions.Fraction, or write the number in the text")
    return field.number(exact_number(value, "")) if isinstance(value, Rational) else None


def min_n_of(value: object) -> int:
    """From which n on a scalar holds; 0 if it sets no bound."""
    return value.min_n or 0 if isinstance(value, Scalar) else 0


def _binary(operation: Callable[[Any, Any], Any], *, reflected: bool = False) -> Callable[[Scalar, Any], Scalar]:
    def method(self: Scalar, other: Any) -> Scalar:
        field = self._field
        if isinstance(other, Scalar) and not {*other._field.parameters} <= {*field.parameters}:
            field = field_of([*dict.fromkeys(field.parameters + other._field.parameters)])
        pair = coefficient_of(self, field), coefficient_of(other, field)
        if pair[1] is None:
            return NotImplemented
        try:
            value = operation(*(pair[::-1] if reflected else pair))
        except ZeroDivisionError:
            raise zero_division(None) from None
        return Scalar(field, value, max(min_n_of(self), min_n_of(other)) or None)

    return method


class Scalar:
    """An immutable rational function of an algebra's parameters, or a rational number if none is free."""

    __slots__ = ("_field", "_value", "_min_n")

    def __init__(self, field: Field, value: Coefficient, min_n: int | None = None) -> None:
        self._field = field
        self._value = value
        self._min_n = min_n

    __add__ = __radd__ = _binary(operator.add)
    __mul__ = __rmul__ = _binary(operator.mul)
    __sub__, __rsub__ = _binary(operator.sub), _binary(operator.sub, reflected=True)
    __truediv__, __rtruediv__ = _binary(operator.truediv), _binary(operator.truediv, reflected=True)

    @property
    def min_n(self) -> int | None:
        """For a Haar value with a symbolic n, the least n from which the formula holds."""
        return self._min_n

    def __neg__(self) -> Scalar:
        return Scalar(self._field, -self._value, self._min_n)

    def __pow__(self, exponent: int) -> Scalar:
        if not isinstance(exponent, int):
            raise QhaarError("an exponent must be a whole number", fix="use an int")
        if exponent < 0 and not self:
            raise zero_division(None)
        Limits().require("scalar", self._field.bits(self._value, abs(exponent)), "the size of this scalar in bits")
        return Scalar(self._field, self._value**exponent, self._min_n)

    def __bool__(self) -> bool:
        return bool(self._value)

    def __eq__(self, other: object) -> bool:
        return not self - other if isinstance(other, Scalar | Rational) else NotImplemented

    def __hash__(self) -> int:
        if self._field.rational(self._value) is not None:
            return hash(self.to_fraction())
        return hash(tuple(frozenset(map(abs, part.values())) for part in self._field.parts(self._value)))

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self._field.parameters, to_plain(self._field, self._value), self._min_n)

    def at(self, q: object = None, **values: object) -> Scalar:
        """With exact numbers for some parameters. Scalars are in lowest terms, so that this is also the limit there."""
        numbers = {name: exact_number(v, name) for name, v in {"q": q, **values}.items() if v is not None}
        names = self._field.parameters
        if unknown := numbers.keys() - {*names}:
            raise QhaarError(f"this scalar has no parameter {min(unknown)}", fix=f"it has {', '.join(names) or 'none'}")
        if self._min_n and "n" in numbers and (numbers["n"].denominator != 1 or numbers["n"] < self._min_n):
            raise QhaarError(
                f"this formula needs a whole n of at least {self._min_n}", fix="make the algebra with that n"
            )
        if powers := [name for name in names if name.endswith("^n")]:
            return self._at_size(powers[0], numbers)
        field = field_of([name for name in names if name not in numbers])
        return self._substitute(
            [field.number(numbers[p]) if p in numbers else field.parameter(p) for p in names], field
        )

    def _at_size(self, power: str, numbers: dict[str, Fraction]) -> Scalar:
        if (n := numbers.pop("n", None)) is None or n.denominator != 1:
            fix = "give a whole n too; or keep n symbolic with qhaar.algebra(n='n', q=...)"
            raise QhaarError("this formula holds q^n, so it needs the value of n", fix=fix)
        Limits().require("n", int(n), "the size n")
        field = field_of([name for name in self._field.parameters if name not in (power, "n")])
        root = power[:-2]
        base = field.parameter(root) if root in field.parameters else field.number(Fraction(root.strip("()")))
        images = {power: base ** int(n), "n": field.number(n)}
        value = self._substitute([images.get(p) or field.parameter(p) for p in self._field.parameters], field)
        return value.at(**numbers)

    def _substitute(self, images: list[Coefficient], field: Field) -> Scalar:
        try:
            return Scalar(field, self._field.substitute(self._value, images, field))
        except ZeroDivisionError:
            raise QhaarError("the value has a pole there", fix="take another point") from None

    def to_fraction(self) -> Fraction:
        if (number := self._field.rational(self._value)) is None:
            raise QhaarError("this scalar is not a number", fix="give its parameters values, as in .at(q=2)")
        return Fraction(int(number.p), int(number.q))

    def __float__(self) -> float:
        return float(self.to_fraction())

    def to_sympy(self) -> Any:
        """Factored, in plain SymPy symbols named as the parameters are."""
        return scalar_to_sympy(self._field, self._value)

    def to_latex(self) -> str:
        return Latex(self._field).scalar(self._value)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"

    def __repr__(self) -> str:
        return Notation(self._field).scalar(self._value)


def _restore(parameters: tuple[str, ...], plain: Plain, min_n: int | None) -> Scalar:
    field = field_of(parameters)
    return Scalar(field, field.build(*plain), min_n)
