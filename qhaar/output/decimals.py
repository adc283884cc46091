"""Decimals at a real or complex q. Ball arithmetic makes every printed digit right, up to rounding the last."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb, fmpq, fmpq_poly, fmpz, fmpz_poly

from ..grammar.errors import QhaarError, shorten
from ..grammar.limits import Limits
from ..rewrite.conditions import Conditions
from ..rewrite.fields.algebraic.embedding import (
    Embedding,
    Inaccurate,
    accurately,
    enclose,
    samples,
)
from ..rewrite.fields.choice import FORMAL
from ..rewrite.fields.field import Coefficient, Field, Polynomial
from ..rewrite.fields.values import at

_REAL = r"(?:\d{1,999}/[1-9]\d{0,999}|\d{1,999}\.?\d{0,999}|\.\d{1,999})"
_GAUSSIAN = re.compile(
    rf"(?P<real>[-+]?{_REAL}(?=[-+]))?(?P<sign>[-+]?)(?P<size>{_REAL})?\*?[ij](?:/(?P<by>[1-9]\d{{0,99}}))?"
)
_ROOT = re.compile(r"exp\((?P<sign>-?)(?P<times>\d{0,6})\*?(?:pi\*?[ij]|[ij]\*?pi)(?:/(?P<by>[1-9]\d{0,4}))?\)")


class Point(NamedTuple):
    """An algebraic number: its minimal polynomial decides poles exactly, and `ball` encloses it at any precision."""

    text: str
    minimal: fmpq_poly
    ball: Callable[[], acb]


def complex_point(text: str) -> Point | None:
    """Read a + bi with rational a and b, or a root of unity such as exp(2 pi i/5). Return None for others and 0."""
    plain = re.sub(r"\s", "", text).lower().replace("−", "-").replace("π", "pi")
    if match := _ROOT.fullmatch(plain):
        angle = fmpq(int(match["sign"] + (match["times"] or "1")), int(match["by"] or 1))
        return Point(text, fmpq_poly(fmpz_poly.cyclotomic(int((angle / 2).q))), lambda: acb(angle).exp_pi_i())
    if match := _GAUSSIAN.fullmatch(plain.removeprefix("(").removesuffix(")")):
        parts = Fraction(match["real"] or 0), Fraction(match["sign"] + (match["size"] or "1")) / int(match["by"] or 1)
        a, b = (fmpq(part.numerator, part.denominator) for part in parts)
        if a or b:
            return Point(text, fmpq_poly([a * a + b * b, -2 * a, 1] if b else [-a, 1]), lambda: acb(arb(a), arb(b)))
    return None


class Decimals(NamedTuple):
    """The real and the imaginary part, to a number of significant digits of the larger."""

    real: Decimal
    imag: Decimal


def exactly_at(field: Field, value: Coefficient, point: Point) -> tuple[Field, Coefficient]:
    """Substitute a point for q exactly, and return the value with its field."""
    try:
        return at(field, value, {"q": point.text} if "q" in field.parameters else {}, Limits())
    except ZeroDivisionError:
        raise _pole(point) from None


def _pole(point: Point) -> QhaarError:
    return QhaarError(f"the value has a pole at q = {shorten(point.text)}", fix="take another q")


def _divides(point: Point, polynomial: Polynomial) -> bool:
    """Return whether the minimal polynomial of a point divides a Laurent polynomial in q."""
    low = min(polynomial)[0]
    coefficients = [polynomial.get((k,), 0) for k in range(low, max(polynomial)[0] + 1)]
    return (fmpq_poly(coefficients) % point.minimal).is_zero()


def vanishes(field: Field, value: Coefficient, point: Point) -> bool:
    """Return whether a value is exactly 0 at a point."""
    if not value or field != FORMAL:
        return not value or not exactly_at(field, value, point)[1]
    return _divides(point, field.parts(value)[0])


def decimals(field: Field, value: Coefficient, point: Point | None, digits: int) -> Decimals:
    """Return a value to so many significant digits, with the point, if there is one, in place of q."""
    if point is not None and field != FORMAL:
        (field, value), point = exactly_at(field, value, point), None
    if field.characteristic:
        raise QhaarError(f"a scalar modulo {field.characteristic} has no decimals", fix="leave out --digits")
    if (number := field.rational(value)) is not None:
        context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
        return Decimals(context.divide(Decimal(str(number.p)), Decimal(str(number.q))), Decimal(0))
    if point is not None:
        if _divides(point, field.parts(value)[1]):
            raise _pole(point)
        if vanishes(field, value, point):
            return Decimals(Decimal(0), Decimal(0))
    elif not field.is_constant(value):
        name = field.parameters[min(field.used(value))].removesuffix("^n")
        fix = "add --q, as in --q 0.5 or --q 1+2i" if name == "q" else f"give {name} a value, or leave out --digits"
        raise QhaarError("decimals need a number for each parameter", fix=fix)

    def middles() -> list[tuple[fmpz, fmpz, fmpz]]:
        ball = enclose(field, value, [point.ball()] if point else Embedding(field, samples(field)[0]).balls)
        if not ball.rel_accuracy_bits() > 3.33 * digits + 40:
            raise Inaccurate
        return [part.mid().mid_rad_10exp(digits + 12) for part in (ball.real, ball.imag)]

    parts = accurately(middles, 4 * digits + 128)
    real, imaginary = (Decimal(f"{middle}e{exponent}") for middle, _, exponent in parts)
    last = max(part.adjusted() for part in (real, imaginary) if part) - digits + 1
    wide = Context(prec=digits + 1, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return Decimals(wide.quantize(real, Decimal(f"1e{last}")), wide.quantize(imaginary, Decimal(f"1e{last}")))


def require_conditions(conditions: Conditions, point: Point) -> None:
    """Refuse a point at which a result does not hold. A constraint on other parameters stays a condition."""
    for constraint in conditions.constraints:
        field, value = constraint.value()
        if any(name != "q" for place, name in enumerate(field.parameters) if place in field.used(value)):
            continue
        real, imaginary = decimals(field, value, point, 15)
        if not (real or imaginary) if constraint.relation == "!=" else imaginary or real < 0:
            raise QhaarError(
                f"this result assumes that {shorten(str(constraint))}, which is false at q = {shorten(point.text)}",
                fix="give that q to the algebra itself",
            )
