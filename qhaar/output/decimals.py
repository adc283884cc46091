"""Decimals at a real or complex q. Ball arithmetic makes every printed digit right, up to rounding the last."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from ..grammar.errors import QhaarError, shorten
from ..rewrite.fields.field import Coefficient, Field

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
    """From a + bi with rational a and b, or from a root of unity such as exp(2 pi i/5)."""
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


def decimals(field: Field, value: Coefficient, point: Point | None, digits: int) -> tuple[Decimal, Decimal]:
    """The real and the imaginary part, to `digits` significant digits of the larger."""
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    if (number := field.rational(value)) is not None:
        return context.divide(Decimal(str(number.p)), Decimal(str(number.q))), Decimal(0)
    if point is None or field.parameters != ("q",):
        raise QhaarError("decimals need a number for each parameter", fix="add --q, as in --q 0.5 or --q 1+2i")
    if (fmpq_poly(value.den) % point.minimal).is_zero():
        raise QhaarError(f"the value has a pole at q = {shorten(point.text)}", fix="take another q")
    if (fmpq_poly(value.num) % point.minimal).is_zero():
        return Decimal(0), Decimal(0)
    precision = 4 * digits + 64
    while True:
        with ctx.workprec(precision):
            q = point.ball()
            ball = q**value.shift * value.num(q) / value.den(q)
            if ball.is_finite() and ball.rel_accuracy_bits() > 3.33 * digits + 40:
                parts = [part.mid().mid_rad_10exp(digits + 12) for part in (ball.real, ball.imag)]
                break
        precision *= 2
    real, imaginary = (Decimal(f"{middle}e{exponent}") for middle, _, exponent in parts)
    last = max(part.adjusted() for part in (real, imaginary) if part) - digits + 1
    wide = Context(prec=digits + 1, Emax=MAX_EMAX, Emin=MIN_EMIN)
    return wide.quantize(real, Decimal(f"1e{last}")), wide.quantize(imaginary, Decimal(f"1e{last}"))
