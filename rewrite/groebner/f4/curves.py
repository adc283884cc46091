"""The coefficients of a completion along a curve of parameters, as rational functions modulo a prime."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from operator import ne

from ...kernel import _f4
from ...kernel.errors import Unable
from ...progress import report
from .samples import Sampler

Curve = Callable[[int], Sequence[int]]  # the point at a time
Quotient = tuple[list[int], list[int]]  # of polynomials in the time, from the constant term up
Samples = list[tuple[int, Sequence[int]]]  # at each time, the values that are not determined yet

MOST_POINTS = 4096
_SPARE = 2  # points that must be left over
_BATCH = 4096  # functions


def along(sampler: Sampler, p: int, curve: Curve, kinds: Sequence[int]) -> Iterator[Quotient]:
    """Yield the coordinates of these values as functions on the curve, adding points until each is determined.

    Functions of q are mostly even or odd, and often the same at 1/q. Each of the two makes a sample count twice.
    """
    degree, done, total = sampler.field.degree, 0, len(kinds) * sampler.field.degree
    times: dict[tuple[int, ...], int] = {}
    samples: Samples = []
    odd: list[bool] | None = None
    is_reciprocal = False

    def points(probes: bool) -> Iterator[tuple[int, Sequence[int]]]:
        while True:
            t = sampler.random.randrange(2, p - 1)
            for time in (t, p - t, pow(t, -1, p)) if probes else (t,):
                if (point := tuple(curve(time))) not in times:
                    times[point] = time
                    yield p, point
            probes = False

    while done < total:
        if len(samples) > MOST_POINTS:
            raise Unable
        probes = not samples and sampler.field.width == 1
        rounds = 1 + len(samples) // (4 * sampler.batch() * (1 + is_reciprocal))
        fibres = sampler.split(points(probes), rounds * sampler.batch())
        if (columns := sampler.coordinates(fibres, kinds[done // degree :])) is None:
            continue
        at = (times[fibre[0].images[: len(sampler.field.parameters)]] for fibre in fibres)
        new: Samples = [(time, column[done % degree :]) for time, column in zip(at, columns)]
        if probes:
            (_, plain), (_, negated), (_, inverted) = new[:3]
            is_reciprocal = plain == inverted
            if all(a == b or a + b == p for a, b in zip(plain, negated)):
                odd = [*map(ne, plain, negated)]
            del new[1:3]
        if is_reciprocal:
            new += [(pow(time, -1, p), column) for time, column in new]
        samples += new if odd is None else _in_squares(new, odd[done:], p)
        samples, before = [*dict(samples).items()], done
        for num, den in _functions(samples, p):
            yield (num, den) if odd is None else (_inflated(num, odd[done]), _inflated(den, False))
            done += 1
            report("lifting the rules: coefficients", done, total)
        samples = [(time, column[done - before :]) for time, column in samples]


def _functions(samples: Samples, p: int) -> Iterator[Quotient]:
    for start in range(0, len(samples[0][1]), _BATCH):
        columns = [column[start : start + _BATCH].tobytes() for _, column in samples]  # type: ignore[attr-defined]
        found = _f4.functions([time for time, _ in samples], p, columns, _SPARE)
        yield from found
        if len(found) < _BATCH:
            return


def _in_squares(samples: Samples, odd: Sequence[bool], p: int) -> Samples:
    """Convert samples of functions f(t^2) or t f(t^2) to samples of the f."""
    found: Samples = []
    for time, column in samples:
        inverse = pow(time, -1, p)
        values = array("I", [c * inverse % p if is_odd else c for c, is_odd in zip(column, odd)])
        found.append((time * time % p, values))
    return found


def _inflated(polynomial: list[int], is_odd: bool) -> list[int]:
    spread = [0] * (2 * len(polynomial) - 1 + is_odd) if polynomial else []
    spread[is_odd::2] = polynomial
    return spread
