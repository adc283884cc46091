"""The whole points at which a rational function may vanish."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from flint import fmpz_mat

from ..fields.field import Coefficient, Polynomial
from .regions import Region, Whole, cleared, slopes, variable
from .ring import OutOfReach, Ring


def zeros(ring: Ring, value: Coefficient, region: Region) -> list[Whole]:
    """Return affine forms, one of which is 0 at each point of the region where a value other than 0 vanishes.

    The parameters of the algebra are free, so that a value vanishes only if it does so for all of them.
    """
    factors = ring.factors(value)[1] if ring.names(value) else []
    forms = [cleared(form) for factor, times in factors if times > 0 for form in _of_factor(ring, factor, region)]
    return [form for form in dict.fromkeys(forms) if not region.where(form, -form).is_empty]


def _of_factor(ring: Ring, factor: Coefficient, region: Region) -> list[Whole]:
    """Group the terms by their powers of parameters. Any one group must vanish, or meet another."""
    if not ring.names(factor):
        return []
    if ring.sizes & ring.places(factor) and not _is_positive(ring, factor, region):
        raise OutOfReach("a denominator holds both n and a variable, and may be 0; give n as a number")
    groups: dict[tuple[Whole, ...], Polynomial] = {}
    for exponents, c in ring.parts(factor)[0].items():
        powers: list[Whole] = [0 if place in ring.key else k for place, k in enumerate(exponents)]
        rest = [k if place in ring.key else 0 for place, k in enumerate(exponents)]
        for place, (name, base) in ring.key.items():
            if isinstance(base, str):
                powers[ring.field.parameters.index(base)] += rest[place] * variable(name)
                rest[place] = 0
        groups.setdefault(tuple(powers), {})[tuple(rest)] = c
    if len(groups) == 1:
        return _of_numbers(ring, next(iter(groups.values())), region)
    options = []
    for own, terms in groups.items():
        gaps = [[a - b for a, b in zip(own, other) if a != b] for other in groups if other != own]
        meetings = [gap[0] for gap in gaps if all(slopes(form) and _may_vanish(form, region) for form in gap)]
        with suppress(OutOfReach):
            options.append(meetings + zeros(ring, ring.build(terms), region))
    if not options:
        raise _unknown()
    return min(options, key=len)


def _is_positive(ring: Ring, polynomial: Coefficient, region: Region) -> bool:
    """Return whether all terms have one sign, and none of the variables is negative."""
    signs = {c > 0 for c in ring.parts(polynomial)[0].values()}
    constant = ring.substituted(polynomial, dict.fromkeys(ring.names(polynomial), 0))
    return len(signs) == 1 and bool(constant) and all(region.implies(variable(x)) for x in ring.names(polynomial))


def _may_vanish(form: Whole, region: Region) -> bool:
    return not region.where(form, -form).is_empty


def _of_numbers(ring: Ring, terms: Polynomial, region: Region) -> list[Whole]:
    """Return the zeros of an irreducible polynomial in the variables and in powers of primes."""
    if (form := ring.form(ring.build(terms))) is not None:
        return [form]
    plain = {place for e in terms for place, k in enumerate(e) if k and ring.key[place][1] is None}
    if len({c > 0 for c in terms.values()}) == 1 and any(not any(e[place] for place in plain) for e in terms):
        odd = {ring.key[place][0] for e in terms for place in plain if e[place] % 2}
        if all(region.implies(variable(name)) for name in odd):
            return []
    if not plain and len(terms) == 2:
        first, second = (ring.exponents(e, Fraction(int(c))) for e, c in terms.items())
        return [next(gap for p in first | second if slopes(gap := first.get(p, 0) - second.get(p, 0)))]
    used = {place for e in terms for place, k in enumerate(e) if k}
    if is_collinear([*terms]) and (not plain or len(used) == 1):  # in one variable, it has no rational root
        return []
    raise _unknown()


def is_collinear(points: Sequence[Sequence[int]]) -> bool:
    return fmpz_mat([[a - b for a, b in zip(point, points[0])] for point in points]).rank() <= 1


def _unknown() -> OutOfReach:
    return OutOfReach("it is not known for which values a denominator is 0")
