"""Sets of values of whole variables that affine inequalities cut out.

Fourier and Motzkin's elimination decides questions about them, with each inequality rounded to whole numbers. It may
miss that a region has no whole point, but it never calls one empty that is not.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import count
from math import gcd, lcm
from typing import Any, NamedTuple

from ..affine import Affine, affine
from ..budget import spend

Whole = Any  # an int, or an `Affine` in named variables with whole coefficients
Values = Mapping[str, Whole]
_Direction = tuple[tuple[str, int], ...]
_Bounds = frozenset[tuple[_Direction, int]]  # each says that direction . point + constant >= 0

_NOWHERE: _Bounds = frozenset({((), -1)})
_KEPT = 1 << 16
_HEIGHT = "height "  # a variable that no text can name


def variable(name: str) -> Affine:
    return Affine({name: 1})


def slopes(form: Whole) -> Mapping[Any, Any]:
    """Return the multiple of each variable that a form holds."""
    return form.multiples if isinstance(form, Affine) else {}


def constant_of(form: Whole) -> Any:
    return form.constant if isinstance(form, Affine) else form


def put(form: Whole, values: Values) -> Whole:
    """Return a form with values in place of some of its variables."""
    if isinstance(form, Affine) and not values.keys().isdisjoint(form.multiples):
        return form.at(values)  # type: ignore[arg-type]
    return form


def cleared(form: Whole) -> Whole:
    """Return the least positive multiple of a form that has no fractions."""
    scale = lcm(constant_of(form).denominator, *(k.denominator for k in slopes(form).values()))
    return affine({name: int(k * scale) for name, k in slopes(form).items()}, int(constant_of(form) * scale))


def _bounds(rows: Iterable[tuple[Mapping[str, int], int]], given: _Bounds = frozenset()) -> _Bounds:
    """Add inequalities to some bounds, in lowest terms, and keep the tightest of each direction."""
    tightest = dict(given)
    for multiples, constant in rows:
        common = gcd(*multiples.values()) or 1
        direction = tuple(sorted((name, k // common) for name, k in multiples.items() if k))
        if direction or constant < 0:
            tightest[direction] = min(constant // common, tightest.get(direction, constant // common))
    return _NOWHERE if () in tightest else frozenset(tightest.items())


def _eliminated(bounds: _Bounds, name: str) -> _Bounds:
    rows = [(dict(direction), constant) for direction, constant in bounds]
    sums = []
    for low, first in (row for row in rows if row[0].get(name, 0) > 0):
        for high, second in (row for row in rows if row[0].get(name, 0) < 0):
            a, b = -high[name], low[name]
            sums.append(({x: a * low.get(x, 0) + b * high.get(x, 0) for x in low | high}, a * first + b * second))
    return _bounds(sums, frozenset(bound for bound in bounds if all(x != name for x, _ in bound[0])))


@lru_cache(_KEPT)
def _projected(bounds: _Bounds, kept: frozenset[str]) -> _Bounds:
    """Eliminate all variables but some, each time the one that makes the fewest new inequalities."""
    signs: dict[str, list[int]] = {}
    for direction, _ in bounds:
        for name, k in direction:
            if name not in kept:
                signs.setdefault(name, [0, 0])[k > 0] += abs(k)
    if not signs:
        return bounds
    return _projected(_eliminated(bounds, min(signs, key=lambda x: (signs[x][0] * signs[x][1], x))), kept)


class Region(NamedTuple):
    """The whole points at which some affine forms are at least 0.

    >>> m, k = variable("m"), variable("k")
    >>> triangle = Region().where(k, m - k)
    >>> triangle.implies(m), triangle.where(-1 - m).is_empty, triangle.where(3 - m).maximum(k)
    (True, True, 3)
    """

    bounds: _Bounds = frozenset()

    def where(self, *forms: Whole) -> Region:
        """Return the part in which these forms are at least 0."""
        return Region(_bounds(((slopes(form), constant_of(form)) for form in forms), self.bounds))

    def __and__(self, other: Region) -> Region:
        if other.bounds <= self.bounds:
            return self
        return Region(_bounds(((dict(direction), c) for direction, c in other.bounds - self.bounds), self.bounds))

    @property
    def forms(self) -> list[Whole]:
        return [affine(dict(direction), constant) for direction, constant in sorted(self.bounds)]

    @property
    def names(self) -> set[str]:
        return {name for direction, _ in self.bounds for name, _ in direction}

    @property
    def is_empty(self) -> bool:
        spend(3_000 * len(self.bounds))
        return bool(_projected(self.bounds, frozenset()))

    def implies(self, form: Whole) -> bool:
        """Return whether a form is shown to be at least 0 throughout."""
        return self.where(-1 - form).is_empty

    def minimum(self, form: Whole) -> int | None:
        """Return a lower bound of a form, or None if it has none. It is nearly always reached."""
        shadow = _projected(self.where(variable(_HEIGHT) - form).bounds, frozenset({_HEIGHT}))
        return next((-constant for direction, constant in shadow if direction), None)

    def maximum(self, form: Whole) -> int | None:
        return None if (least := self.minimum(-form)) is None else -least

    def without(self, names: Collection[str]) -> Region:
        """Return a region in the other variables that holds the shadow of this one."""
        return Region(_projected(self.bounds, frozenset(self.names - set(names))))

    def substituted(self, values: Values) -> Region:
        return self if self.names.isdisjoint(values) else Region().where(*(put(form, values) for form in self.forms))

    def minus(self, other: Region) -> list[Region]:
        """Return disjoint regions that make up the part outside another one."""
        parts, rest = [], self
        for form in other.forms:
            if not (part := rest.where(-1 - form)).is_empty:
                parts.append(part)
                rest = rest.where(form)
        return parts

    def thinnest(self, names: Collection[str]) -> tuple[Whole, int] | None:
        """Return a bounding form that can be solved for one of the names, with the least greatest value, if any."""
        solvable = [form for form in self.forms if any(abs(slopes(form).get(name, 0)) == 1 for name in names)]
        widths = [(form, width) for form in solvable if (width := self.maximum(form)) is not None]
        return min(widths, key=lambda pair: pair[1], default=None)

    def points(self, names: Sequence[str]) -> Iterator[dict[str, int]]:
        """Yield the whole points, those near the least corner first. The search ends after a long gap."""
        last = 0
        for distance in count():
            for point in self._at_distance(names, distance):
                last = distance
                yield point
            if distance > last + 12:
                return

    def _at_distance(self, names: Sequence[str], distance: int) -> Iterator[dict[str, int]]:
        if self.is_empty or not names:
            yield from [{}] * (not distance and not self.is_empty)
            return
        name, *others = names
        least, most = self.minimum(variable(name)), self.maximum(variable(name))
        for step in range(distance + 1) if others else [distance]:
            value = least + step if least is not None else (most or 0) - step
            for point in self.substituted({name: value})._at_distance(others, distance - step):
                yield {name: value, **point}


@lru_cache(_KEPT)
def irredundant(region: Region) -> Region:
    """Return a region without the inequalities that the others imply."""
    for bound in sorted(region.bounds, key=lambda bound: (-len(bound[0]), bound)):
        others = Region(region.bounds - {bound})
        if _projected(others.where(-1 - Region(frozenset({bound})).forms[0]).bounds, frozenset()):
            region = others
    return region


@lru_cache(_KEPT)
def solved(region: Region, first: frozenset[str]) -> tuple[Values, Region]:
    """Solve the equations that hold in a region. Return the values of some variables, and the region of the others.

    A variable among the `first` is solved for if it can be.
    """
    for form in region.forms:
        units = [name for name, k in slopes(form).items() if abs(k) == 1]
        if units and _projected(region.where(form - 1).bounds, frozenset()):
            name = max(units, key=lambda name: (name in first, name))
            value = variable(name) - form * slopes(form)[name]
            later, rest = solved(region.substituted({name: value}), first)
            return {name: put(value, later), **later}, rest
    return {}, irredundant(region)
