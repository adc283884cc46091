"""From a recurrence of order 1 to a product.

By the theorem of Ore and Sato, the quotient f(m + 1)/f(m) consists of linear factors, which add up to factorials, and
of the like quotient of a rational function. Scalars and powers of q are ignored at first, and then found by evaluation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from math import gcd, prod
from typing import TypeVar

from flint import fmpz_mpoly

from ...rewrite.affine import Affine, Number
from ...rewrite.fields.field import Coefficient
from .linears import Splitter
from .recurrences import Recurrence
from .ring import Ring
from .samples import Function, Point, step
from .terms import AffineFactor, Factor, Pochhammer, PolynomialFactor, Term, scaled, slopes_of

Key = TypeVar("Key")
Multiplicities = Counter[AffineFactor]
Factors = list[tuple[fmpz_mpoly, int]]  # each with its exponent
_MOST_FACTORS = 1000  # in a row, of a rational function
_FARTHEST = 12  # shift at which two factors that are not linear are still matched


def _spacing(form: Affine) -> int:
    """Return the least amount by which a form changes from one point to another."""
    return gcd(*slopes_of(form).values())


def _slope(linear: AffineFactor, variable: int) -> int:
    return slopes_of(linear.argument)[variable]


def _factor_after(symbol: Pochhammer, place: int) -> Multiplicities:
    ring, c, argument = symbol.ring, symbol.c, scaled(symbol.length + place, symbol.step) + symbol.start
    if ring.base is None:
        return Counter({AffineFactor(ring, c, scaled(argument, 1, _spacing(argument))): 1})
    if c == -1:
        return Counter({AffineFactor(ring, -c, scaled(argument, 2)): 1, AffineFactor(ring, -c, argument): -1})
    return Counter({AffineFactor(ring, c, argument): 1})


def _subtract(total: Multiplicities, part: Multiplicities, times: int) -> None:
    total.subtract({linear: own * times for linear, own in part.items()})


def _class_of(linear: AffineFactor) -> AffineFactor:
    return linear.with_constant(linear.argument.constant % _spacing(linear.argument))


def _next_pochhammer(classes: dict[AffineFactor, int]) -> tuple[Pochhammer, int]:
    linear = max(classes, key=lambda own: _spacing(own.argument) * own.argument.constant.denominator)
    ring, c, spacing, offset = linear.ring, linear.c, _spacing(linear.argument), linear.argument.constant
    sign = 1 if classes[linear] > 0 else -1
    length = scaled(Affine(linear.argument.multiples), 1, spacing)

    def present(offsets: Iterable[Number]) -> bool:
        return all(sign * classes.get(_class_of(linear.with_constant(own)), 0) > 0 for own in offsets)

    if ring.base is None and not c:
        parts = offset.denominator
        if present(Fraction(k, parts) for k in range(parts) if gcd(k, parts) == 1):
            return Pochhammer(ring, c, 1, 1, scaled(length, parts)), sign
    elif ring.base is not None and c == 1:
        for own in range(1, spacing):
            if not spacing % own and not offset % own and present(range(0, spacing, own)):
                return Pochhammer(ring, c, own, own, scaled(length, spacing // own)), sign
        if not spacing % 2 and sign * classes.get(AffineFactor(ring, c, scaled(linear.argument, 1, 2)), 0) < 0:
            return Pochhammer(ring, -c, Fraction(offset, 2) or spacing // 2, spacing // 2, length), sign
    return Pochhammer(ring, c, offset or spacing * (c == int(ring.base is not None)), spacing, length), sign


def _extract_pochhammers(linears: Multiplicities, variable: int) -> list[tuple[Pochhammer, int]] | None:
    """Remove quotients of Pochhammer symbols from `linears`, and return the symbols with their exponents.

    This ends when each class of factors that differ by a shift has the total exponent 0. None means that it cannot.
    """
    symbols: list[tuple[Pochhammer, int]] = []
    while True:
        totals: Multiplicities = Counter()
        for linear, times in linears.items():
            totals[_class_of(linear)] += times
        shares = {own: divmod(n * _spacing(own.argument), _slope(own, variable)) for own, n in totals.items() if n}
        if not shares or any(rest for _, rest in shares.values()):
            return None if shares else symbols
        symbol, sign = _next_pochhammer({own: share for own, (share, _) in shares.items()})
        count = slopes_of(symbol.length)[variable]
        for place in range(min(count, 0), max(count, 0)):
            _subtract(linears, _factor_after(symbol, place), sign if count > 0 else -sign)
        symbols.append((symbol, sign))


def _telescope(chains: dict[Key, Counter[int]]) -> dict[tuple[Key, int], int] | None:
    """Return the exponents in R from those in R(m + 1)/R(m), for factors numbered by their shift, or None."""
    found: dict[tuple[Key, int], int] = {}
    for key, chain in chains.items():
        total = 0
        for place, following in pairwise(sorted(chain)):
            if total := total - chain[place]:
                if following - place > _MOST_FACTORS:
                    return None
                found |= {(key, between): total for between in range(place, following)}
        if chain.total():
            return None
    return found


def _rational_linears(linears: Multiplicities, variable: int) -> Multiplicities | None:
    chains: dict[AffineFactor, Counter[int]] = {}
    for linear, times in linears.items():
        place, offset = divmod(linear.argument.constant, _slope(linear, variable))
        chains.setdefault(linear.with_constant(offset), Counter())[int(place)] += times
    if (found := _telescope(chains)) is None:
        return None
    return Counter({replace(f, argument=f.argument + k * _slope(f, variable)): n for (f, k), n in found.items()})


def _rational_others(ring: Ring, others: Factors, variable: int) -> dict[Factor, int] | None:
    def moved(factor: fmpz_mpoly, amount: int) -> PolynomialFactor:
        ((shifted, _),) = ring.factors(ring.shifted(factor, variable, amount))
        return PolynomialFactor(ring, tuple(ring.terms(shifted).items()))

    places: dict[PolynomialFactor, tuple[int, int]] = {}
    chains: dict[int, Counter[int]] = {}
    for index, (factor, times) in enumerate(others):
        if (own := moved(factor, 0)) not in places:
            places |= {moved(factor, amount): (index, amount) for amount in range(-_FARTHEST, _FARTHEST + 1)}
        chains.setdefault(places[own][0], Counter())[places[own][1]] += times
    if (found := _telescope(chains)) is None:
        return None
    return {moved(others[index][0], amount): times for (index, amount), times in found.items()}


def _extended(symbol: Pochhammer, sign: int, linears: Multiplicities) -> Pochhammer:
    """Absorb into a Pochhammer symbol the linear factors next to its end, and remove them from `linears`."""
    for direction in (1, -1):
        # m/m! has a value at 0, and 1/(m - 1)! has none.
        while direction > 0 or sign > 0 or symbol.length.constant > 0 or not symbol.is_factorial:
            entry = _factor_after(symbol, min(direction, 0))
            if not all(linears[linear] * times * sign * direction > 0 for linear, times in entry.items()):
                break
            _subtract(linears, entry, sign * direction)
            if symbol.is_factorial:
                symbol = replace(symbol, length=symbol.length + direction)
            else:
                symbol = replace(symbol, start=symbol.start + direction * symbol.step)
    return symbol


def _with_powers(term: Term, quotient: Function, variables: Sequence[int], points: Sequence[Point]) -> Term | None:
    """Multiply a term by the powers that make its quotient the given one. The two differ by z times powers w^m."""
    own = variables[0]
    for point in points:
        try:
            near = [point, *(step(point, j) for j in variables)]
            first, *others = (quotient(p) * term.at(p) / term.at(step(p, own)) for p in near)
            growths = {j: other / first for j, other in zip(variables, others)}
            z = prod((growth ** -point[j] for j, growth in growths.items()), start=first)
        except ArithmeticError:
            continue
        if all(others):
            return term.times(Term(term.constant, {(own,): z} | {(own, j): w for j, w in growths.items()}, {}))
    return None


def product_of(recurrence: Recurrence, variables: Sequence[int], points: Sequence[Point]) -> Term | None:
    """Solve a recurrence of order 1 in the first variable by a product that holds where the points lie."""
    ring, variable = recurrence.ansatz.ring, recurrence.variable
    splitter = Splitter(ring, points)
    linears: Multiplicities = Counter()
    others = []
    for coefficient, sign in zip(recurrence.coefficients, (1, -1)):
        for factor, times in ring.factors(coefficient):
            if not ring.degree(factor, variable):
                return None
            if (split := splitter.split(factor)) is None:
                others.append((factor, sign * times))
            else:
                _subtract(linears, Counter(split), -sign * times)

    def quotient(point: Point) -> Coefficient:
        first, second = recurrence.at(point)
        return -first / second

    return product_with(splitter, linears, others, quotient, variables)


def product_with(
    splitter: Splitter, linears: Multiplicities, others: Factors, quotient: Function, variables: Sequence[int]
) -> Term | None:
    """Return the product whose quotient in the first variable is `quotient`, given the factors of that function."""
    ring, variable = splitter.ring, variables[0]
    if (symbols := _extract_pochhammers(linears, variable)) is None:
        return None
    rest, polynomials = _rational_linears(linears, variable), _rational_others(ring, others, variable)
    if rest is None or polynomials is None:
        return None
    factors: Counter[Factor] = Counter(polynomials)
    for symbol, sign in symbols:
        factors[_extended(symbol, sign, rest)] += sign
    factors.update(rest)
    term = Term(ring.field.one, {}, {factor: times for factor, times in factors.items() if times})
    return _with_powers(term, quotient, variables, splitter.points)
