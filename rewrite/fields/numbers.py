"""Algebraic numbers and ground fields, from the text of an option: `exp(2 pi i/5)`, `1 + sqrt(2)`, `QQ(i)`, `GF(7)`."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from flint import fmpq_mat, fmpz_poly

from ...grammar.errors import QhaarError, shorten
from .algebraic.embedding import Embedding, accurately, enclose, place_among, turns
from .algebraic.roots import extended, require_degree
from .choice import RATIONALS, field_from, join, with_root
from .comparison import Number, together
from .field import Field, minimal_polynomial
from .relations import Reducible, adjoin, in_characteristic

_TOKEN = re.compile(r"[0-9]{1,999}\.?[0-9]{0,999}|\.[0-9]{1,999}|sqrt|exp|pi|\*\*|\S")
SPELLINGS = {"−": "-", "π": "pi", "\\": "", "{": "(", "}": ")", "·": "*", "√": "sqrt", "j": "i", "e^": "exp"}
_EXAMPLES = 'give an exact number, such as 2, -1/2, 0.25, i, "sqrt(2)" or "exp(2 pi i/5)"'
_MAX_TOKENS = 200
_MAX_BITS = 1 << 20


def root_of_unity(turn: Fraction) -> Number:
    """Return exp(2 pi i turn), with a field that contains it."""
    k, m = turn.numerator % turn.denominator, turn.denominator
    if m <= 2:
        return RATIONALS, RATIONALS.number(3 - 2 * m)
    if m == 4:
        field, i = with_root(RATIONALS, -RATIONALS.one, 2)
        return field, i**k
    require_degree(m // 7)
    minimal = [RATIONALS.number(c) for c in fmpz_poly.cyclotomic(m).coeffs()]
    field = field_from(extended(RATIONALS, "", minimal, turns(m).index(k), turn=Fraction(k, m)))
    return field, field.variable(0)


class _NumberReader:
    """A recursive descent parser for exact numbers. Each value comes with a field that contains it."""

    def __init__(self, text: str, name: str) -> None:
        self.error = QhaarError(f"{name} cannot be '{shorten(text)}'", fix=_EXAMPLES)
        text = text.lower()
        for spelling, plain in SPELLINGS.items():
            text = text.replace(spelling, plain)
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        if len(self.tokens) > _MAX_TOKENS:
            raise self.error

    def take(self, *tokens: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in tokens else None

    def whole(self) -> Number:
        try:
            number = self.sum()
        except ZeroDivisionError:
            raise self.error from None
        if self.tokens[-1]:
            raise self.error
        return number

    def sum(self) -> Number:
        total = self.product()
        while sign := self.take("+", "-"):
            field, a, b = together(total, self.product())
            total = field, a + b if sign == "+" else a - b
        return total

    def product(self) -> Number:
        total = self.power()
        while (sign := self.take("*", "/")) or self.tokens[-1] in ("(", "i", "sqrt", "exp"):
            field, a, b = together(total, self.power())
            total = field, a / b if sign == "/" else a * b
        return total

    def power(self) -> Number:
        if sign := self.take("+", "-"):
            field, value = self.power()
            return field, -value if sign == "-" else value
        field, value = self.atom()
        if not self.take("^", "**"):
            return field, value
        exponent_field, exponent = self.power()
        if (number := exponent_field.rational(exponent)) is None or field.bits(value, int(abs(number.p))) > _MAX_BITS:
            raise self.error
        field, value = with_root(field, value, int(number.q))
        return field, value ** int(number.p)

    def atom(self) -> Number:
        if self.take("("):
            number = self.sum()
            if self.take(")"):
                return number
        elif self.take("i"):
            return root_of_unity(Fraction(1, 4))
        elif self.take("sqrt"):
            return with_root(*self.atom(), 2)
        elif self.take("exp") and self.take("("):
            return self.exponential()
        elif self.tokens[-1].lstrip(".")[:1] in tuple("0123456789"):
            return RATIONALS, RATIONALS.number(Fraction(self.tokens.pop()))
        raise self.error

    def exponential(self) -> Number:
        """Read the argument of exp, a rational multiple of pi i whose factors may stand in any order."""
        turn, seen = Fraction(-1 if self.take("-") else 1, 2), []
        while not self.take(")"):
            if symbol := self.take("pi", "i"):
                seen.append(symbol)
            elif not self.take("*"):
                exponent = -1 if self.take("/") else 1
                field, value = self.atom()
                if (number := field.rational(value)) is None:
                    raise self.error
                turn *= Fraction(int(number.p), int(number.q)) ** exponent
        if sorted(seen) != ["i", "pi"]:
            raise self.error
        return root_of_unity(turn)


def read_number(text: str, name: str) -> Number:
    """Parse a number, and return it in the field that it generates. Unless it is rational, it is called `name`."""
    field, value = _NumberReader(text, name).whole()
    if (number := field.rational(value)) is not None:
        return RATIONALS, number
    if value == field.variable(0):
        named = field.algebraics[0]._replace(name=name, radicand=(), order=0, turn=None)
        generated = field_from(field.bottom.descriptor.extended(named))
        return generated, generated.variable(0)
    units = [[RATIONALS.number(int(i == j)) for j in range(field.degree)] for i in range(field.degree)]
    product: list[Any] = [field.coordinates(value * field.combine(unit)) for unit in units]
    minimal: list[Any] = fmpq_mat(product).minpoly().coeffs()

    def rank() -> int:
        ball = enclose(field, value, Embedding(field, ()).balls)
        return place_among(ball, Embedding(RATIONALS, ()).roots(RATIONALS, minimal))

    generated = field_from(extended(RATIONALS, name, minimal, accurately(rank)))
    return generated, generated.variable(0)


def with_number(field: Field, name: str, value: str | Fraction | int) -> Number:
    """Return the field extended by a number, and the number. If it is new there, it is called `name`."""
    generated, number = read_number(value, name) if isinstance(value, str) else (RATIONALS, RATIONALS.number(value))
    try:
        if field.characteristic and generated.algebraics:
            field = adjoin(field, name, [field.convert(c, RATIONALS) for c in minimal_polynomial(generated, 0)])
            return field, field.parameter(name)
        field = join(field, generated)
        return field, field.convert(number, generated)
    except Reducible as error:
        raise QhaarError(
            f"modulo {field.characteristic}, {shorten(str(value))} may be a root of any of {', '.join(error.factors)}",
            fix=f"give {name} as a whole number, or write one of these as a relation",
        ) from None
    except ZeroDivisionError:
        p = field.characteristic
        raise QhaarError(f"{name} cannot be {shorten(str(value))} modulo {p}", fix="take another value") from None


def ground_field(text: str) -> Field:
    """Parse the name of a ground field: QQ or GF(p), perhaps with i and square roots, as in QQ(i, sqrt(2))."""
    plain = re.sub(r"\s", "", text).replace("ℚ", "QQ")
    if not (match := re.fullmatch(r"(?:QQ?|GF\(([0-9]{1,30})\))(?:[(\[](.+)[)\]])?", plain)):
        raise QhaarError(f"the field cannot be '{shorten(text)}'", fix="write QQ, QQ(i), QQ(sqrt(2)) or GF(7)")
    field = in_characteristic(RATIONALS, int(match[1])) if match[1] else RATIONALS
    generators = match[2].split(",") if match[2] else []
    if {"i", "I"} & {*generators}:
        field = adjoin(field, "i", [field.one, field.zero, field.one])
    for generator in generators:
        if root := re.fullmatch(r"sqrt\((-?[0-9]{1,30})\)", generator):
            field, _ = with_root(field, field.number(int(root[1])), 2)
        elif generator not in ("i", "I"):
            fix = "name it: write 'parameters w' and its relation, such as 'relation w^2 + w + 1 = 0'"
            raise QhaarError(f"cannot adjoin '{shorten(generator)}' here", fix=fix)
    return field
