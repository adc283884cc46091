"""Gosper's and Zeilberger's algorithms, for terms that are rational in a variable k and in powers such as q^k.

They only propose a certificate. `proofs.py` checks it, so that a bound that is too low here costs a proof, but never
gives a wrong one. See Petkovšek, Wilf and Zeilberger, "A = B", and Koornwinder, "On Zeilberger's algorithm and its
q-analogue".
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import gcd, prod
from typing import NamedTuple

from ..budget import spend
from ..fields.echelon import dependencies
from ..fields.field import Coefficient
from .regions import variable
from .ring import Ring
from .terms import Term
from .zeros import is_collinear

Sparse = dict[tuple[int, ...], Coefficient]  # a polynomial in k and its powers, over all the other symbols

_FARTHEST = 12  # shift at which two factors are still matched
_MOST_UNKNOWNS = 120
_FEW_SYMBOLS = 3


class Telescoper(NamedTuple):
    """For a term F: the sum of coefficients[i] F(m + i, k) is G(m, k + 1) - G(m, k), where G = certificate * F."""

    coefficients: list[Coefficient]
    certificate: Coefficient


def telescoper(term: Term, dummy: str, name: str, order: int) -> Telescoper | None:
    """Search for a recurrence in a variable of this order. The order 0 is Gosper's algorithm."""
    ring, kernel = term.ring, term._replace(rational=term.ring.one)
    ratios = [kernel.ratio(dummy), *(kernel.ratio(name, i) for i in range(1, order + 1))]
    if any(ratio is None for ratio in ratios):
        return None
    step, *ahead = filter(None, ratios)
    shifts = [term.rational] + [_shifted(ring, term.rational, name, i) * ratio for i, ratio in enumerate(ahead, 1)]
    others = {p for value in (step, *shifts) for p in ring.places(value) if p in ring.key and ring.key[p][0] != dummy}
    if len(others) > _FEW_SYMBOLS:  # a search with numbers in their place is cheap, and tells whether this one can pay
        numbers = {place: ring.field.number(Fraction(1009 + 30 * place**2, 1013)) for place in others}
        with suppress(ZeroDivisionError):
            if _solution(ring, dummy, *(ring.mapped(value, numbers) for value in (step, *shifts))) is None:
                return None
    return _solution(ring, dummy, step, *shifts)


def _solution(ring: Ring, dummy: str, step: Coefficient, *shifts: Coefficient) -> Telescoper | None:
    """Find a combination of the terms shifts[i] K that telescopes, where K(k + 1)/K(k) is the `step`."""
    common = ring.one
    for value in shifts:
        common *= _part_in(ring, ring.denominator(value * common), dummy)
    above, below, gap = _gosper_form(ring, step * common / _shifted(ring, common, dummy, 1), dummy)
    below = _shifted(ring, below, dummy, -1)
    sides = [gap * common * value for value in shifts]
    own = [place for place, key in ring.key.items() if key[0] == dummy]
    unknowns = _monomials(ring, own, *(_sparse(ring, value, own) for value in (above, below, *sides)))
    images = [above * _shifted(ring, x, dummy, 1) - below * x for x in unknowns]
    spend(2_000_000 * len(images))
    for relation in dependencies((_sparse(ring, value, own) for value in (*images, *sides)), ring.one):
        coefficients = [-relation.get(len(images) + i, ring.zero) for i in range(len(shifts))]
        if coefficients[-1]:
            scale = -ring.one
            for value in coefficients:
                scale *= ring.denominator(value * scale)
            solution = sum((relation.get(place, 0) * x for place, x in enumerate(unknowns)), ring.zero)
            certificate = scale * below * solution / (gap * common * shifts[0])
            return Telescoper([scale * value for value in coefficients], certificate)
    return None


def _shifted(ring: Ring, value: Coefficient, name: str, amount: int) -> Coefficient:
    return ring.substituted(value, {name: variable(name) + amount})


def _moving(ring: Ring, value: Coefficient, dummy: str) -> Iterator[tuple[Coefficient, int]]:
    """Yield the factors that hold the dummy, apart from powers such as q^k, which are units."""
    for factor, times in ring.factors(value)[1]:
        if dummy in ring.names(factor) and (len(ring.parts(factor)[0]) > 1 or ring.form(factor) is not None):
            yield factor, times


def _part_in(ring: Ring, polynomial: Coefficient, dummy: str) -> Coefficient:
    return prod((factor**times for factor, times in _moving(ring, polynomial, dummy)), start=ring.one)


def _gosper_form(ring: Ring, ratio: Coefficient, dummy: str) -> tuple[Coefficient, Coefficient, Coefficient]:
    """Write a ratio as A(k)/B(k) C(k + 1)/C(k), where A(k) and B(k + h) share no factor for h >= 0."""
    factors = list(_moving(ring, ratio, dummy))
    above = [factor for factor, times in factors for _ in range(times)]
    below = [factor for factor, times in factors for _ in range(-times)]
    gap = ring.one
    for shift, factor in product(range(1, _FARTHEST + 1), list(below)):
        moved = _shifted(ring, factor, dummy, shift) if factor in below and above else None
        if matches := [other for other in above if moved and dummy not in ring.names(other / moved)]:
            above.remove(matches[0])
            below.remove(factor)
            gap *= prod((_shifted(ring, factor, dummy, i) for i in range(shift)), start=ring.one)
    bottom = prod(below, start=ring.one)
    return ratio * bottom * gap / _shifted(ring, gap, dummy, 1), bottom, gap


def _sparse(ring: Ring, value: Coefficient, own: Sequence[int]) -> Sparse:
    num, den = ring.parts(value)
    groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
    for e, c in num.items():
        groups.setdefault(tuple(e[p] for p in own), {})[tuple(0 if p in own else k for p, k in enumerate(e))] = c
    return {key: ring.field.build(terms, den) for key, terms in groups.items()}


def _monomials(ring: Ring, own: Sequence[int], above: Sparse, below: Sparse, *sides: Sparse) -> list[Coefficient]:
    """Return the monomials in k and its powers that a solution x of A x(k + 1) - B x(k) = side may hold."""
    targets = [key for side in sides for key in side]
    points = [key[1:] for key in (*above, *below, *targets)]
    axes = [tuple(int(i == j) for j in range(len(own) - 1)) for i in range(len(own) - 1) if any(p[i] for p in points)]
    if axes and is_collinear([(0,) * (len(own) - 1), *points]):
        longest = max(points, key=lambda point: sum(map(abs, point)))
        pivot = next(i for i, k in enumerate(longest) if k)
        unit = gcd(*(point[pivot] for point in points))
        axes = [tuple(k * unit // longest[pivot] for k in longest)]
    degree = max(key[0] for key in (*above, *below))
    most = max(key[0] for key in targets) - degree + 1
    if not axes and degree and (top := above.get((degree, *points[0]))) == below.get((degree, *points[0])):
        second = (degree - 1, *points[0])
        special = ring.form((below.get(second, ring.zero) - above.get(second, ring.zero)) / top)
        most = max(most, special) if isinstance(special, int) else most
    ranges = [range(max(most, 0) + 1 if any(key[0] for key in (*above, *below, *targets)) or most > 0 else 1)]
    ranges += [_powers(ring, axis, above, below, targets) for axis in axes]
    if prod(map(len, ranges)) > _MOST_UNKNOWNS:
        return []
    generators = [ring.field.variable(own[0])]
    generators += [prod(map(pow, map(ring.field.variable, own[1:]), axis), start=ring.one) for axis in axes]
    return [prod(map(pow, generators, exponents), start=ring.one) for exponents in product(*ranges)]


def _powers(ring: Ring, axis: tuple[int, ...], above: Sparse, below: Sparse, targets: list[tuple[int, ...]]) -> range:
    """Return the exponents of one power base^k in a solution, from what the highest and the lowest terms demand."""
    pivot = next(i for i, k in enumerate(axis) if k)
    base, ends = ring.monomial(dict(zip(ring.bases, axis))), []

    def degree(key: tuple[int, ...]) -> int:
        return key[1 + pivot] // axis[pivot]

    for end in (min, max):
        ends.append(end(map(degree, targets)) - end(map(degree, (*above, *below))))
        first, second = end(above, key=degree), end(below, key=degree)
        if first == second:  # those terms cancel for one exponent
            ratio = below[second] / above[first]
            ends += [k for k in range(-_FARTHEST, _FARTHEST + 1) if base**k == ratio]
    return range(min(ends), max(ends) + 1)
