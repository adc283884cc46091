"""exp(S) x exp(-S), which is exp(ad S) x. That is exact if the commutators with S obey a linear recurrence."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from math import factorial

from ...algebra.morphism import ElementTarget, Morphism
from ...algebra.system import System
from ...fields.echelon import Echelon
from ...fields.exponentials import NotExact, exponential, imaginary_unit
from ...fields.field import Coefficient, Dense, Field
from ...fields.taylor import Taylor
from ...free.formal import Formal, Generator, Known, Power, Product, Sum
from ...free.word import Terms, combine
from ..integers import SMALL, Variables
from ..scalars import Arithmetic
from ..scope import Evaluating, Value
from . import series
from .series import Unsummed

_MOST_COMMUTATORS, _MOST_TERMS = 40, 400  # that are tried in the search for a recurrence


class _Endless(Exception):
    """No recurrence was found."""


def closed(evaluator: Evaluating, factors: list[Value], variables: Variables) -> list[Value]:
    """Return the factors of a product, with each conjugation among them carried out where that is exact."""
    if len(factors) < 2 or not any(isinstance(x, Unsummed) for factor in factors for x in _opened(factor, 0)):
        return factors
    system, small = evaluator.scope.system, [Taylor(evaluator.field, name) for name in variables.get(SMALL, ())]
    done: list[Value] = []
    opened: list[tuple[int, list[Terms]]] = []  # the places and the exponents of exponentials, without and with pi
    for factor in (x for whole in factors for x in _opened(whole, 0)):
        done.append(factor)
        if not isinstance(factor, Unsummed) or factor.taylor is not series.exponential:
            continue
        own = [system.normal(factor.argument), system.normal(factor.times_pi) if factor.times_pi else {}]
        is_series = any(taylor.occurs(c) for taylor in small for c in own[0].values())
        if opened and not is_series and not any(combine([(1, a), (1, b)]) for a, b in zip(own, opened[-1][1])):
            start, (exponent, times_pi) = opened.pop()
            inner = Product([x for x in done[start + 1 : -1] if isinstance(x, Formal)])
            image = _conjugated(system, exponent, inner, None)
            if image is not None and times_pi:
                image = _conjugated(system, times_pi, image, evaluator.scalars)
            if image is not None:
                done[start:] = [*(x for x in done[start:] if not isinstance(x, Formal)), image]
        else:
            opened.append((len(done) - 1, own))
    return done


def _opened(factor: Value, depth: int) -> Iterator[Value]:
    """Yield the factors of a short product or power of exponentials, which a `let` may have named."""
    if isinstance(factor, Product) and depth < 4 and len(factor.factors) < 20:
        for inner in factor.factors:
            yield from _opened(inner, depth + 1)
    elif isinstance(factor, Sum) and depth < 4 and len(factor.parts) == 1:
        yield factor.parts[0][0]
        yield from _opened(factor.parts[0][1], depth + 1)
    elif (
        isinstance(factor, Power) and depth < 4 and factor.exponent < 20 and isinstance(factor.base, Unsummed | Product)
    ):
        yield from [*_opened(factor.base, depth + 1)] * factor.exponent
    else:
        yield factor


def _conjugated(system: System, exponent: Terms, element: Formal, turns: Arithmetic | None) -> Formal | None:
    """Return the image of an element, from those of its generators or else as a whole, or None.

    With `turns`, the exponent is multiplied by pi.
    """

    @cache
    def image(generator: Generator) -> Formal:
        return Known(_flow(system, exponent, system.letter(generator), turns))

    try:
        return Morphism(ElementTarget(), image, lambda: system.alphabet.generators)(Known(system.normal(element)))
    except (_Endless, NotExact):
        try:
            return Known(_flow(system, exponent, system.normal(element), turns))
        except (_Endless, NotExact):
            return None


def _flow(system: System, exponent: Terms, start: Terms, turns: Arithmetic | None) -> Terms:
    """Apply exp(ad S), as the polynomial in ad S that agrees with exp at the roots of the recurrence."""
    field, echelon, term = system.field, Echelon(), start
    while (relation := echelon.add(term, {len(echelon): field.one})) is None:
        if len(echelon) > _MOST_COMMUTATORS or len(term) > _MOST_TERMS:
            raise _Endless
        term = dict(system.commutator(exponent, term))
    roots = _roots(field, [relation.get(k, field.zero) for k in range(len(echelon) + 1)]) if start else []
    if 0 < field.characteristic < len(roots):
        raise _Endless
    if turns and len({*roots}) < len(roots):
        raise _Endless
    values = [_half_turns(turns, root) if turns else exponential(field, root) for root in roots]
    parts, term, differences = [], start, values
    for k, root in enumerate(roots, 1):  # by Newton's divided differences
        parts.append((differences[0], term))
        term = combine([(field.one, dict(system.commutator(exponent, term))), (-root, term)])
        differences = [
            (later - earlier) / (last - first) if last != first else value / factorial(k)
            for earlier, later, first, last, value in zip(differences, differences[1:], roots, roots[k:], values)
        ]
    return combine(parts)


def _roots(field: Field, polynomial: Dense) -> list[Coefficient]:
    """Return the roots, with equal ones side by side. Raise NeedsRoot if they need only i."""
    roots: list[Coefficient] = []
    for factor, times in field.factor_polynomial(polynomial):
        if len(factor) == 3 and not field.characteristic:
            if len(field.factor_polynomial([factor[1] ** 2 - 4 * factor[0], field.zero, field.one])) == 2:
                imaginary_unit(field)
        if len(factor) > 2:
            raise _Endless
        roots += [-factor[0]] * times
    return roots


def _half_turns(scalars: Arithmetic, root: Coefficient) -> Coefficient:
    """Return exp(pi root), if that is a root of unity."""
    if (number := scalars.field.rational(root and root / imaginary_unit(scalars.field))) is None:
        raise _Endless
    return scalars.root_of_unity(Fraction(int(number.p), 2 * int(number.q)))
