"""Fields that relations among scalars define."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz

from ...grammar.errors import QhaarError, Span, shorten
from .algebraic.dense import trimmed
from .algebraic.flat import gathered
from .algebraic.roots import extended, require_degree
from .choice import field_from
from .field import Coefficient, Descriptor, Field, thaw
from .notation import ScalarNotation

MAX_PRIME = 1 << 63


class Reducible(QhaarError):
    """A relation among scalars leaves zero divisors. `factors` is the text of each factor."""

    def __init__(
        self, message: str, span: Span | None = None, fix: str | None = None, factors: Sequence[str] = ()
    ) -> None:
        super().__init__(message, span, fix)
        self.factors = list(factors)


def _reducible(factors: list[tuple[str, int]]) -> Reducible:
    product = " ".join(f"{text}^{times}" if times > 1 else text for text, times in factors)
    last = factors[-1][0].removeprefix("(").removesuffix(")")
    return Reducible(
        f"this relation defines no field, since it factors as {shorten(product, 400)}",
        fix=f"keep one factor, as in 'relation {shorten(last, 200)} = 0'",
        factors=[text for text, _ in factors],
    )


def adjoin(field: Field, name: str, polynomial: Sequence[Coefficient]) -> Field:
    """Extend the field by a root `name` of a polynomial, given from its constant term up.

    Raise `Reducible` if the polynomial factors.
    """
    require_degree(field.degree * (len(polynomial) - 1))
    factors = field.factor_polynomial(trimmed(polynomial))
    if len(factors) == 1 and factors[0][1] == 1:
        return field_from(extended(field, name, factors[0][0], None))
    notation = ScalarNotation(field)
    texts = [(notation.in_unknown(f, name), times) for f, times in sorted(factors, key=lambda f: len(f[0]))]
    raise _reducible([(text if text == name else f"({text})", times) for text, times in texts])


def in_characteristic(field: Field, p: int) -> Field:
    """Return the field with the same parameters and relations, modulo the prime p."""
    if p >= MAX_PRIME:
        raise QhaarError("the characteristic must be below 2^63", fix="take a smaller prime")
    if not fmpz(p).is_prime():
        factors = [f"{prime}^{times}" if times > 1 else str(prime) for prime, times in fmpz(p).factor()]
        raise Reducible(
            f"{p} = 0 defines no field, since {p} " + (f"factors as {' * '.join(factors)}" if p > 1 else "is no prime"),
            fix="take a prime; for GF(9), write 'field GF(3)', 'parameters w' and 'relation w^2 + 1 = 0'",
            factors=factors,
        )
    reduced = field_from(Descriptor(p, field.parameters, field.ramification))
    for algebraic in field.algebraics:
        try:
            minimal = [thaw(reduced, c) for c in algebraic.minimal] if algebraic.name else []
        except ZeroDivisionError:
            minimal = []
        if not minimal:
            raise QhaarError(f"a root in this field has no meaning modulo {p}", fix=f"write 'field GF({p})' first")
        reduced = adjoin(reduced, algebraic.name, minimal)
    return reduced


def impose(field: Field, value: Coefficient) -> Field:
    """Return the field in which the value is 0: a parameter turns algebraic, or a prime becomes the characteristic."""
    if not value:
        return field
    if field.is_constant(value):
        if (number := field.rational(value)) is None or abs(number.p) == 1:
            text = shorten(ScalarNotation(field).scalar(value, factor=False))
            raise QhaarError(f"this relation says that {text} = 0, which leaves only the zero algebra", fix="remove it")
        return in_characteristic(field, int(abs(number.p)))
    num, _ = field.parts(value)
    taken = {place for k in range(len(field.parameters), field.width) for place in field.used(field.variable(k))}
    places = [p for p, d in enumerate(field.ramification) if d == 1 and p not in taken and any(e[p] for e in num)]
    if not places:
        fix = "write it before the relations that use this parameter"
        raise QhaarError("this relation fixes a parameter that stands under a root or in an earlier relation", fix=fix)
    place = max(places, key=lambda p: (field.parameters[p] not in ("n", *field.powers), field.parameters[p] != "q", p))
    smaller, low = _without(field, place), min(0, *(e[place] for e in num))
    require_degree(max(e[place] for e in num) - low)
    terms = {(*e[:place], *e[place + 1 :], e[place] - low): c for e, c in num.items()}
    if len(polynomial := gathered(smaller, terms)) < 2:
        raise QhaarError("this relation leaves only the zero algebra", fix="remove it")
    return adjoin(smaller, field.parameters[place], polynomial)


def _without(field: Field, place: int) -> Field:
    """Return the field without one parameter, on which no generator may depend."""
    algebraics = (a.reindexed(lambda e: e[:place] + e[place + 1 :]) for a in field.algebraics)
    parameters, ramification = field.parameters, field.ramification
    kept = parameters[:place] + parameters[place + 1 :], ramification[:place] + ramification[place + 1 :]
    return field_from(Descriptor(field.characteristic, *kept, tuple(algebraics)))
