"""Lifts the coefficients of a completion from sample values to rational functions of the parameters.

Several parameters are made one by Kronecker's substitution. A function is believed once it has the values of the first
run, whose primes and points play no part in finding it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from math import lcm, prod

from flint import fmpz_poly, nmod_poly

from ...budget import spend
from ...fields.field import Coefficient, Plain
from ...fields.reconstruction import Remainders, rational
from ...fields.univariate import Univariate
from ...kernel.errors import Unable
from .curves import MOST_POINTS, Quotient, along
from .run import numbers
from .samples import Sampler

_MOST_PRIMES = 1000
_WORK_PER_VALUE = 60_000  # beside that of the kernel


def lift_functions(sampler: Sampler, count: int) -> tuple[list[Coefficient], float]:
    """Return the first `count` values, and the chance that one is wrong. Raise Unable if their degrees are too high."""
    field, degree = sampler.field, sampler.field.degree
    spend(_WORK_PER_VALUE * count * degree)
    primes = _split_primes(sampler)
    strides = _strides(sampler, next(primes), count)
    first = numbers(sampler.first.values)
    found: dict[int, Coefficient] = {}
    images: dict[int, list[tuple[int, Plain]]] = {}  # of each coordinate, with their primes
    while missing := [kind for kind in range(count) if kind not in found]:
        if (p := next(primes, None)) is None:
            raise Unable
        scales = [1, *(sampler.random.randrange(1, p) for _ in strides[1:])]
        quotients = along(sampler, p, lambda t: [c * pow(t, k, p) % p for c, k in zip(scales, strides)], missing)  # noqa: B023
        for kind in missing:
            expected, of_value = first[4 * kind : 4 * kind + 4], [*islice(quotients, degree)]
            if field.width == 1 and (value := _integer_lift(sampler, of_value[0], expected)) is not None:
                found[kind] = value
                continue
            coordinates = []
            for place, quotient in enumerate(of_value, kind * degree):
                image = _unfolded(quotient, strides, scales, p)
                # An image of other degrees is from an unlucky prime, or else those before it were.
                earlier = [old for old in images.get(place, ()) if _last_exponents(old[1]) == _last_exponents(image)]
                images[place] = [*earlier, (p, image)]
                coordinates.append(_candidates(images[place]))
            for parts in zip(*coordinates):
                value = field.combine([field.bottom.build(*part) for part in parts])
                if _has_images(sampler, parts[0] if degree == 1 else field.plain(value), expected):
                    found[kind] = value
                    break
    return [found[kind] for kind in range(count)], count * (MOST_POINTS * 2.0**-30) ** 4


def _integer_lift(sampler: Sampler, quotient: Quotient, expected: Sequence[int]) -> Coefficient | None:
    """Read the residues as integer coefficients, which they mostly are. Return None if the first run disagrees."""
    num, den = map(fmpz_poly, quotient)
    for place, image in zip(sampler.first_places, expected):
        if nmod_poly(num - den * image, place.prime)(place.images[0]):
            return None
    low = next(k for k, c in enumerate(quotient[1]) if c)
    return Univariate.quotient(-low, num, den.right_shift(low))


def _has_images(sampler: Sampler, value: Plain, images: Sequence[int]) -> bool:
    try:
        return all(place.of(value) == image for place, image in zip(sampler.first_places, images))
    except ZeroDivisionError:
        return False


def _split_primes(sampler: Sampler) -> Iterator[int]:
    points = ((p, [sampler.random.randrange(2, p) for _ in sampler.field.parameters]) for p in sampler.primes)
    for _ in range(_MOST_PRIMES):
        yield sampler.split(points, 1)[0][0].prime


def _strides(sampler: Sampler, p: int, count: int) -> list[int]:
    """Return the powers of the time that stand for the parameters, such that exponents of either sign stay apart."""
    strides = [1]
    point = [sampler.random.randrange(2, p) for _ in sampler.field.parameters]
    for axis in range(len(point) - 1):
        quotients = along(sampler, p, lambda t: [*point[:axis], t, *point[axis + 1 :]], range(count))  # noqa: B023
        strides.append(strides[-1] * (2 * max(map(len, chain(*quotients)), default=1) - 1))
        if strides[-1] > MOST_POINTS // 8:
            raise Unable
    return strides


def _unfolded(quotient: Quotient, strides: Sequence[int], scales: Sequence[int], p: int) -> Plain:
    """Undo Kronecker's substitution, and make the lowest term of the denominator its constant term."""
    low = next(k for k, c in enumerate(quotient[1]) if c)
    if len(strides) == 1:
        return tuple({(k - low,): c % p for k, c in enumerate(part) if c} for part in quotient)

    def term(k: int, c: int) -> tuple[tuple[int, ...], int]:
        exponents = []
        for stride in reversed(strides):
            exponents.append((k + stride // 2) // stride)
            k -= exponents[-1] * stride
        exponents.reverse()
        return tuple(exponents), c * prod(pow(s, -e, p) for s, e in zip(scales, exponents)) % p

    return tuple(dict(term(k - low, c) for k, c in enumerate(part) if c) for part in quotient)


def _last_exponents(image: Plain) -> list[tuple[int, ...] | None]:
    return [next(reversed(part), None) for part in image]


def _candidates(images: Sequence[tuple[int, Plain]]) -> Iterator[Plain]:
    """Yield the lifts of these images: first with integer coefficients, and then with fractions."""
    modulus, residues = images[0]
    if len(images) > 1:
        remainders = Remainders([p for p, _ in images])
        sides = zip(*(image for _, image in images))
        residues = tuple(
            {e: remainders([part.get(e, 0) for part in side]) for e in set().union(*side)} for side in sides
        )
        modulus = remainders.modulus
    half, den = modulus // 2, 1
    yield tuple({e: (c + half) % modulus - half for e, c in part.items()} for part in residues)
    for residue in chain(*(part.values() for part in residues)):
        if (fraction := rational(residue, modulus, 4)) is None:
            return
        den = lcm(den, int(fraction.q))
    yield tuple({e: (c * den + half) % modulus - half for e, c in part.items()} for part in residues)
