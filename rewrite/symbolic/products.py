"""Builds scalars with a symbolic number of factors: powers, factorials, binomials, Pochhammer symbols and products.

Each function takes a term, multiplies it, and returns a list of terms, with one for each case that arises.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from math import ceil, floor

from ..affine import affine
from ..fields.field import Coefficient
from .cells import collected, nonzero_cells, tidy
from .regions import Region, Whole, constant_of, slopes, variable
from .ring import OutOfReach, Ring, Undefined
from .terms import Gamma, Term
from .zeros import zeros


def require(region: Region, form: Whole) -> None:
    """Raise `Undefined` unless a form is at least 0 throughout a region."""
    if not region.implies(form):
        raise Undefined(region.where(-1 - form))


def inverse(terms: list[Term], region: Region) -> list[Term]:
    found = nonzero_cells(terms, region, "a divisor")
    for cell, term in found:
        if term is None:
            raise Undefined(cell)
    return [term.inverse() for _, term in found if term is not None]


def power(unit: Term, terms: list[Term], exponent: Coefficient) -> list[Term]:
    """Return a power of a scalar on the region of a unit. A base that is 0 needs an affine exponent."""
    found, ring = [], unit.ring
    for cell, term in nonzero_cells(terms, unit.guard, "the base of a symbolic power"):
        if term is None:
            if (form := ring.form(exponent)) is None:
                raise OutOfReach("a power of 0 needs a linear exponent")
            require(cell, form)
            found.append(unit.within(cell).where(-form))
            continue
        if term.gammas:
            raise OutOfReach("a factorial has no symbolic power here")
        total = term.unit.raised(term.rational, exponent)
        for base, inner in term.powers.items():
            total = total.raised(base, inner * exponent)
        found.append(total)
    return collected(found)


def factorial(term: Term, base: Coefficient, length: Whole, times: int = 1) -> Term:
    """Multiply by a power of the product of the (1 - base^j)/(1 - base), for j from 1 to a length of at least 0."""
    ring = term.ring
    if slopes(length) and _is_inverted(ring, base):
        size = ring.whole(length)
        return factorial(term.raised(base, times * size * (size - 1) / 2), 1 / base, length, times)
    return term.with_gammas([(Gamma(base, base, length), times)])


def binomial(term: Term, base: Coefficient, top: Whole, bottom: Whole) -> Term:
    """Multiply by a binomial in this base, and keep to where that is not 0. Its top is at least 0."""
    term = term.where(bottom, top - bottom)
    if term.guard.is_empty:
        return term
    return factorial(factorial(factorial(term, base, top), base, bottom, -1), base, top - bottom, -1)


def _is_inverted(ring: Ring, base: Coefficient) -> bool:
    """Return whether 1/base is the one of the two that products are written in."""
    if base == 1:
        return False
    ring.power(base, variable(ring.variables[0]))  # refuses a base that is no monomial
    return bool(_leading(ring, base)[1] < 0)


def _leading(ring: Ring, base: Coefficient) -> tuple[str | int, int]:
    return min((ring.as_monomial(base) or {}).items(), key=lambda item: (isinstance(item[0], int), item[0]))


def _orbit(ring: Ring, start: Coefficient, base: Coefficient) -> tuple[Coefficient, Whole]:
    """Write a start as root + shift, or as root base^shift, with one root for all that differ by whole shifts."""
    num, den = ring.parts(start)
    if base == 1:
        scale = int(*den.values()) if len(den) == 1 else 0
        numbers = ring.build({e: Fraction(int(c), scale) for e, c in num.items() if scale and _is_plain(ring, e)})
        form = ring.form(numbers) or 0
        shift = affine({name: floor(k) for name, k in slopes(form).items()}, ceil(constant_of(form)) - 1)
        root = start - ring.whole(shift)
    else:
        key, step = _leading(ring, base)
        exponents, c = min(num.items())
        form = ring.exponents(exponents, Fraction(int(c), int(next(iter(den.values()))))).get(key, 0)
        shift = affine({name: k // step for name, k in slopes(form).items()}, (constant_of(form) - 1) // step)
        root = start / ring.power(base, shift)
    if ring.names(root):
        raise OutOfReach("the factors of a product must move by whole steps when a variable does")
    return root, shift


def _is_plain(ring: Ring, exponents: tuple[int, ...]) -> bool:
    return all(ring.key.get(place, ("", ""))[1] is None for place, k in enumerate(exponents) if k)


def _is_reflected(ring: Ring, root: Coefficient, base: Coefficient) -> bool:
    """Return whether products are written in -root, or in 1/root, so that both directions give one family."""
    exponents, c = max(ring.parts(root)[0].items())
    if base == 1:
        return any(exponents) and c < 0
    own = ring.places(base)
    return next((k < 0 for place, k in enumerate(exponents) if k and place not in own), False)


def pochhammer(term: Term, start: Coefficient, base: Coefficient, length: Whole) -> list[Term]:
    """Multiply by the product of start + j if the base is 1, and else of 1 - start base^j, for j below the length."""
    ring, size = term.ring, term.ring.whole(length)
    if base != 1 and not start:
        return [term]
    if _is_inverted(ring, base):
        start, base = start * ring.power(base, length - 1), 1 / base

    def ascending(term: Term, root: Coefficient, shift: Whole) -> Term:
        term = term.raised(1 - base, size) if root == base != 1 else term
        return term.with_gammas([(Gamma(root, base, shift + length), 1), (Gamma(root, base, shift), -1)])

    def reflected(term: Term) -> Term:
        if base == 1:
            return ascending(term.raised(-ring.one, size), *_orbit(ring, 1 - start - size, base))
        term = term.raised(-start, size).raised(base, size * (size - 1) / 2)
        return ascending(term, *_orbit(ring, ring.power(base, 1 - length) / start, base))

    root, shift = _orbit(ring, start, base)
    if root != base:
        return [reflected(term) if _is_reflected(ring, root, base) else ascending(term, root, shift)]
    if not term.guard.implies(length):
        raise OutOfReach("a product may have a negative number of factors")
    above, below = term.where(shift), term.where(-1 - shift - length)  # between the two, a factor is 0
    found = [] if above.guard.is_empty else [ascending(above, root, shift)]
    return found if below.guard.is_empty else [*found, reflected(below)]


def product(unit: Term, body: Term, dummy: str, low: Whole, length: Whole) -> list[Term]:
    """Return the product of one term over `length` values of a dummy from `low`, on the region of a unit."""
    ring, j, size = unit.ring, variable(dummy), unit.ring.whole(length)
    body = body.substituted({dummy: j + low})
    if body.gammas or any(dummy in ring.names(base) for base in body.powers):
        raise OutOfReach("a product of factorials has no closed form here")
    empty = unit.where(-length)  # where the body need not have a value
    divisors = [factor for factor, times in ring.factors(body.rational)[1] if times < 0]
    fixed = [value for value in (*divisors, *body.powers) if dummy not in ring.names(value)]
    if any(zeros(ring, value, empty.guard) for value in fixed):
        return [empty, *product(unit.where(length - 1), body, dummy, 0, length)]
    total = unit
    for base, exponent in body.powers.items():
        first, slope = (ring.substituted(exponent, {dummy: 0}), ring.substituted(exponent, {dummy: j + 1}) - exponent)
        total = total.raised(base, first * size + slope * size * (size - 1) / 2)
    rest, binomials = body.rational, Counter[tuple[Coefficient, Coefficient]]()
    for factor, times in ring.factors(body.rational)[1]:
        if dummy in ring.names(factor) and (found := _as_binomial(ring, factor, dummy)):
            start, base = found
            binomials[start, base] += times
            rest /= (start + ring.whole(j) if base == 1 else 1 - start * ring.power(base, j)) ** times
    first = ring.substituted(rest, {dummy: 0})
    if ring.names(slope := ring.substituted(rest, {dummy: j + 1}) / rest) & {dummy}:
        raise OutOfReach("each factor of a product must be linear in its variable, or in a power such as q^j")
    terms = [total.raised(slope, size * (size - 1) / 2)]
    terms = [a.times(b) for a in terms for b in power(unit, [unit.scaled(first)], size)]
    for (start, base), times in _joined(binomials).items():
        symbol = list(tidy(pochhammer(unit, start, base, length)))
        for _ in range(abs(times)):
            terms = collected(a.times(b) for a in terms for b in (symbol if times > 0 else inverse(symbol, unit.guard)))
    return terms


def _as_binomial(ring: Ring, factor: Coefficient, dummy: str) -> tuple[Coefficient, Coefficient] | None:
    """Return the start and the base of a factor that is a multiple of start + j, or of 1 - start base^j."""
    own = [place for place, (name, _) in ring.key.items() if name == dummy]
    groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
    for e, c in ring.parts(factor)[0].items():
        groups.setdefault(tuple(e[p] for p in own), {})[tuple(0 if p in own else k for p, k in enumerate(e))] = int(c)
    plain = [key[0] for key in groups]
    if len(groups) == 1:
        return (ring.zero, ring.one) if plain[0] else None
    if len(groups) > 2:
        return None
    (low, first), (high, second) = ((key, ring.build(terms)) for key, terms in sorted(groups.items()))
    if any(plain):
        return (first / second, ring.one) if not any(low) and sum(high) == high[0] == 1 else None
    start, base = -second / first, ring.monomial({b: x - y for b, x, y in zip(ring.bases, high[1:], low[1:])})
    return (1 / start, 1 / base) if _is_inverted(ring, base) else (start, base)


def _joined(binomials: Counter[tuple[Coefficient, Coefficient]]) -> dict[tuple[Coefficient, Coefficient], int]:
    """Join each 1 - x with a 1 + x."""
    for start, base in list(binomials):
        counts = binomials[start, base], binomials[-start, base]
        if base != 1 and counts[0] * counts[1] > 0:
            common = min(counts, key=abs)
            binomials.update({(start, base): -common, (-start, base): -common, (start * start, base * base): common})
            return _joined(binomials)
    return {key: times for key, times in binomials.items() if times}


def paired(gammas: Mapping[Gamma, int]) -> list[tuple[Gamma, Whole]]:
    """Write products as quotients of two with one start: each is a product, and the length of the one below it."""
    above = [gamma for gamma, times in gammas.items() for _ in range(times)]
    below = [gamma for gamma, times in gammas.items() for _ in range(-times)]
    pairs = []
    for top in above:
        partners = [gamma for gamma in below if gamma[:2] == top[:2]]
        bottom = min(partners, key=lambda gamma: len(slopes(top.length - gamma.length)), default=None)
        pairs.append((top, 0 if bottom is None else below.pop(below.index(bottom)).length))
    return pairs + [(bottom._replace(length=0), bottom.length) for bottom in below]


def mapped(term: Term, images: Mapping[int, Coefficient]) -> list[Term]:
    """Put values in place of the symbols of commuting generators, in whose polynomials the term has its values."""
    ring = term.ring
    gammas = {g: times for g, times in term.gammas.items() if not ring.places(g.start).isdisjoint(images)}
    powers = {base: exponent for base, exponent in term.powers.items() if not ring.places(base).isdisjoint(images)}
    kept = term._replace(
        rational=ring.mapped(term.rational, images),
        gammas={gamma: times for gamma, times in term.gammas.items() if gamma not in gammas},
        powers={base: exponent for base, exponent in term.powers.items() if base not in powers},
    )
    terms = [kept]
    if not ring.is_ground(below := ring.denominator(term.rational)) and not ring.places(below).isdisjoint(images):
        inverse([term.unit.scaled(ring.mapped(below, images))], term.guard)  # which shows that it has no zero
    for top, bottom in paired(gammas):
        start = ring.mapped(top.start, images)
        start = start + ring.whole(bottom) if top.base == 1 else start * ring.power(top.base, bottom)
        terms = [new for old in terms for new in pochhammer(old, start, top.base, top.length - bottom)]
    for base, exponent in powers.items():
        image = power(term.unit, [*tidy([term.unit.scaled(ring.mapped(base, images))])], exponent)
        terms = [
            old._replace(dummies=frozenset()).times(new)._replace(dummies=old.dummies) for old in terms for new in image
        ]
    return terms


def conjugate(term: Term) -> Term:
    """Return the complex conjugate of a scalar, whose parameters and variables are real."""
    bar = term.ring.field.conjugate
    total = term.unit.scaled(bar(term.rational))
    for base, exponent in term.powers.items():
        total = total.raised(bar(base), exponent)
    return total.with_gammas((gamma._replace(start=bar(gamma.start)), times) for gamma, times in term.gammas.items())
