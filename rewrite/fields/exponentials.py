"""Exponentials of parameters, and with them cos, sin, cosh and sinh.

exp(m) and exp(i m) are parameters of the field, for each monomial m in the others. They are algebraically independent,
by the theorems of Ax and of Lindemann and Weierstrass. So every identity among these functions is one of fractions.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from math import gcd, prod

from ...grammar.errors import QhaarError
from .algebraic.homomorphism import Homomorphism
from .algebraic.roots import MAX_DEGREE, extended
from .choice import RATIONALS, field_from, over_enough, with_parameters, with_root
from .field import Coefficient, Field, NeedsRoot, Polynomial
from .symbols import Transcendental, conjugate_name

_HIGHEST = 100  # the multiple of an angle up to which its functions are written as polynomials


class NotExact(QhaarError):
    """The error for an exponential that the field cannot hold."""


def imaginary_unit(field: Field) -> Coefficient:
    """Return i. Raise NeedsRoot if the field lacks it."""
    source, i = with_root(RATIONALS, -RATIONALS.one, 2)
    return field.convert(i, source)


def exponential(field: Field, argument: Coefficient) -> Coefficient:
    """Return exp of a polynomial in the parameters and their inverses, with rational multiples of 1 and i in it."""
    if argument and field.characteristic:
        raise NotExact("modulo a prime there is no exponential of a scalar", fix="take the field QQ, or QQ(i)")
    terms = [*_terms(field, argument)]
    field.symbols([x.name for own, _ in terms for x in (own, own.conjugated(field.parameters))])
    factors = (field.root(field.parameter(own.name), k.denominator) ** k.numerator for own, k in terms)
    return prod(factors, start=field.one)


def _terms(field: Field, argument: Coefficient) -> Iterator[tuple[Transcendental, Fraction]]:
    fix = "let it be a sum of terms such as 2 i w t or r/3; a new parameter can stand for anything else"
    error = NotExact("exp, cos and their like take only a polynomial in the parameters", fix=fix)
    coordinates, imaginary = field.coordinates(argument), field.bottom.zero
    if any(coordinates[1:]):
        try:
            i = imaginary_unit(field)
        except NeedsRoot:
            raise error from None
        imaginary = next(a / b for a, b in zip(coordinates[1:], field.coordinates(i)[1:]) if b)
        coordinates = field.coordinates(argument - i * field.combine([imaginary]))
    for function, value in ("exp", coordinates[0]), ("cis", imaginary):
        num, den = field.bottom.parts(value) if value else ({}, {(): 1})
        if any(coordinates[1:]) or any(map(any, den)):
            raise error
        for exponents, c in num.items():
            powers = [(name, *divmod(e, d)) for name, e, d in zip(field.parameters, exponents, field.ramification) if e]
            if any(rest or name == "n" or "(" in name or name in field.powers for name, _, rest in powers):
                raise error
            monomial = tuple(sorted((name, k) for name, k, _ in powers))
            yield Transcendental(function, monomial), Fraction(int(c), int(*den.values()))


def argument_of(field: Field, own: Transcendental, values: dict[str, Coefficient]) -> Coefficient:
    """Return the x of one of the parameters exp(x), with these values for some of the parameters in it."""
    powers = ((values[name] if name in values else field.parameter(name)) ** k for name, k in own.monomial)
    return prod(powers, start=imaginary_unit(field) if own.function == "cis" else field.one)


def require_outside(field: Field, value: Coefficient, name: str) -> None:
    """Refuse a value in which a parameter stands inside an exponential."""
    for place in field.exponentials.keys() & field.used(value) if field.exponentials else ():
        if name in dict(field.exponentials[place].monomial):
            fix = f"give {name} its value with --set; for a series at 0, end the sum in O({name}^3)"
            raise QhaarError(f"{name} stands inside exp, cos or their like", fix=fix)


def is_real(field: Field, place: int) -> bool:
    """Return whether one of the field's parameters is its own conjugate, or stands for a trace."""
    own, known = field.exponentials.get(place), field.parameters
    if own is None:
        return conjugate_name(known[place], known) == known[place]
    return own.function == "exp" and own.conjugated(known) == own


def as_trigonometric(field: Field, value: Coefficient) -> tuple[Field, Coefficient] | None:
    """Write a value in cos and sin, or in cosh and sinh, of each exponent that it holds equally far with both signs.

    No sine is raised to a power or divided by, so that the form is canonical. The angles are the largest that serve if
    that gives fewer terms, as for cos(2 x). Return None if there is no such exponent.
    """
    parts, largest = field.parts(value), {}
    for place in field.exponentials if value else ():
        top, bottom = ([e[place] for e in part] for part in parts)
        step = gcd(*top, *bottom)
        if min(top) + max(top) == min(bottom) + max(bottom) and 0 < max(map(abs, top + bottom)) <= _HIGHEST * step:
            largest[place] = step
    if not largest or field.degree << len(largest) + 1 > MAX_DEGREE:
        return None
    plain, found = {place: gcd(step, field.ramification[place]) for place, step in largest.items()}, []
    for steps in [plain] * (plain != largest and max(largest.values()) <= _HIGHEST) + [largest]:
        to_angles = _to_angles(field, tuple(steps.items()))
        num, den = (to_angles.polynomial(_deflated(part, steps)) for part in parts)
        found.append((to_angles.target, num / den))
    return min(found, key=lambda number: sum(map(len, number[0].parts(number[1]))))


def _deflated(polynomial: Polynomial, steps: dict[int, int]) -> Polynomial:
    return {tuple(k // steps.get(place, 1) for place, k in enumerate(e)): c for e, c in polynomial.items()}


@lru_cache(64)
def _to_angles(field: Field, steps: tuple[tuple[int, int], ...]) -> Homomorphism:
    """Return the map that takes each of these variables to cos + i sin or cosh + sinh, of its exponent times a step."""
    names = {}
    for place, step in steps:
        own = field.exponentials[place]._replace(scale=Fraction(step, field.ramification[place]))
        names[place] = [own._replace(function=f + "h" * (own.function == "exp")).name for f in ("cos", "sin")]
    target = with_parameters(field, [cosine for cosine, _ in names.values()])
    is_circular = {place: field.exponentials[place].function == "cis" for place in names}
    target = over_enough(target, imaginary_unit)[0] if any(is_circular.values()) else target
    for place, (cosine, sine) in names.items():
        minus_square = (target.parameter(cosine) ** 2 - 1) * (1 if is_circular[place] else -1)
        target = field_from(extended(target, sine, [minus_square, target.zero, target.one], None))
    images = {place: target.convert(field.variable(place), field) for place in range(field.width)}
    for place, (cosine, sine) in names.items():
        unit = imaginary_unit(target) if is_circular[place] else target.one
        images[place] = target.parameter(cosine) + unit * target.parameter(sine)
    return Homomorphism(field, target, {}, images)
