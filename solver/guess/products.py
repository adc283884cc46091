"""From a recurrence of order 1 to a product.

By the theorem of Ore and Sato, the quotient f(m + 1)/f(m) consists of linear factors, which add up to factorials, and
of the like quotient of a rational function. Scalars and powers of q are ignored at first, and then found by evaluation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import gcd, prod
from typing import TypeVar

from flint import fmpz_mpoly

from ...rewrite.fields.field import Coefficient
from .linears import Splitter
from .recurrences import Recurrence
from .ring import Ring
from .samples import Point, step
from .terms import Factor, Form, Linear, Polynomial, Run, Term

Key = TypeVar("Key")
Linears = Counter[Linear]
_FARTHEST = 12  # shift at which two factors that are not linear are still matched


def _entry(run: Run, place: int) -> Linears:
    """The factor of a run that stands so many places after its last but one, as the splitter would give it."""
    slopes = tuple(run.step * a for a in run.length.slopes)
    offset = run.start + run.step * (run.length.offset + place)
    if run.ring.base is None:
        scale = gcd(*slopes)
        return Counter({Linear(run.ring, run.c, tuple(a // scale for a in slopes), offset / scale): 1})
    if run.c == -1:
        double = Linear(run.ring, -run.c, tuple(2 * a for a in slopes), 2 * offset)
        return Counter({double: 1, Linear(run.ring, -run.c, slopes, offset): -1})
    return Counter({Linear(run.ring, run.c, slopes, offset): 1})


def _subtract(total: Linears, part: Linears, times: int) -> None:
    total.subtract({linear: own * times for linear, own in part.items()})


def _class_of(linear: Linear) -> Linear:
    return replace(linear, offset=linear.offset % gcd(*linear.slopes))


def _next_run(classes: dict[Linear, int]) -> tuple[Run, int]:
    """A run, and the sign of its exponent, that accounts for the finest class, and for as many others as it can."""
    linear = max(classes, key=lambda own: gcd(*own.slopes) * own.offset.denominator)
    ring, c, spacing = linear.ring, linear.c, gcd(*linear.slopes)
    sign = 1 if classes[linear] > 0 else -1

    def present(offsets: Iterable[Fraction]) -> bool:
        return all(sign * classes.get(_class_of(replace(linear, offset=offset)), 0) > 0 for offset in offsets)

    def length(times: int) -> Form:
        return Form(tuple(a // spacing * times for a in linear.slopes))

    if ring.base is None and not c:
        parts = linear.offset.denominator
        if present(Fraction(k, parts) for k in range(parts) if gcd(k, parts) == 1):
            return Run(ring, c, Fraction(1), 1, length(parts)), sign
    elif ring.base is not None and c == 1:
        for own in range(1, spacing):
            if not spacing % own and not linear.offset % own and present(map(Fraction, range(0, spacing, own))):
                return Run(ring, c, Fraction(own), own, length(spacing // own)), sign
        half = Linear(ring, c, tuple(a // 2 for a in linear.slopes), linear.offset / 2)
        if not spacing % 2 and sign * classes.get(half, 0) < 0:
            return Run(ring, -c, half.offset or Fraction(spacing // 2), spacing // 2, length(1)), sign
    start = linear.offset or Fraction(spacing * (c == int(ring.base is not None)))
    return Run(ring, c, start, spacing, length(1)), sign


def _peel(linears: Linears, variable: int) -> list[tuple[Run, int]] | None:
    """Take the quotients of runs out, until each class of factors that differ by a shift has the total exponent 0."""
    runs: list[tuple[Run, int]] = []
    while True:
        totals: Linears = Counter()
        for linear, times in linears.items():
            totals[_class_of(linear)] += times
        shares = {own: divmod(n * gcd(*own.slopes), own.slopes[variable]) for own, n in totals.items() if n}
        if not shares or any(rest for _, rest in shares.values()):
            return None if shares else runs
        run, sign = _next_run({own: share for own, (share, _) in shares.items()})
        count = run.length.slopes[variable]
        for place in range(min(count, 0), max(count, 0)):
            _subtract(linears, _entry(run, place), sign if count > 0 else -sign)
        runs.append((run, sign))


def _telescope(chains: dict[Key, Counter[int]]) -> dict[tuple[Key, int], int] | None:
    """The exponents in R, from those in R(m + 1)/R(m), for factors that are numbered by their shift."""
    found = {}
    for key, chain in chains.items():
        total = 0
        for place in range(min(chain), max(chain) + 1):
            if total := total - chain[place]:
                found[key, place] = total
        if total:
            return None
    return found


def _rational_linears(linears: Linears, variable: int) -> Linears | None:
    chains: dict[Linear, Counter[int]] = {}
    for linear, times in linears.items():
        place, offset = divmod(linear.offset, linear.slopes[variable])
        chains.setdefault(replace(linear, offset=offset), Counter())[place] += times
    if (found := _telescope(chains)) is None:
        return None
    return Counter({replace(own, offset=own.offset + k * own.slopes[variable]): n for (own, k), n in found.items()})


def _rational_others(ring: Ring, others: list[tuple[fmpz_mpoly, int]], variable: int) -> dict[Factor, int] | None:
    def moved(factor: fmpz_mpoly, amount: int) -> Polynomial:
        ((shifted, _),) = ring.factors(ring.shifted(factor, variable, amount))
        return Polynomial(ring, tuple(ring.terms(shifted).items()))

    places: dict[Polynomial, tuple[int, int]] = {}
    chains: dict[int, Counter[int]] = {}
    for index, (factor, times) in enumerate(others):
        if (own := moved(factor, 0)) not in places:
            places |= {moved(factor, amount): (index, amount) for amount in range(-_FARTHEST, _FARTHEST + 1)}
        chains.setdefault(places[own][0], Counter())[places[own][1]] += times
    if (found := _telescope(chains)) is None:
        return None
    return {moved(others[index][0], amount): times for (index, amount), times in found.items()}


def _absorb(run: Run, sign: int, linears: Linears) -> Run:
    """Move the end of a run over the linear factors next to it."""
    for direction in (1, -1):
        # m/m! has a value at 0, and 1/(m - 1)! has none.
        while direction > 0 or sign > 0 or run.length.offset > 0 or not run.is_factorial:
            entry = _entry(run, min(direction, 0))
            if not all(linears[linear] * times * sign * direction > 0 for linear, times in entry.items()):
                break
            _subtract(linears, entry, sign * direction)
            if run.is_factorial:
                run = replace(run, length=run.length.plus(direction))
            else:
                run = replace(run, start=run.start + direction * run.step)
    return run


def _with_powers(
    term: Term, quotient: Callable[[Point], Coefficient], variables: Sequence[int], points: Sequence[Point]
) -> Term | None:
    """What the term lacks of the quotient is z times powers w^m."""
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


def product_of(recurrence: Recurrence, plain: Ring, variables: Sequence[int], points: Sequence[Point]) -> Term | None:
    """A solution of a recurrence of order 1 in the first of the variables, on the side where the points lie."""
    ring, variable = recurrence.chart.ring, recurrence.variable
    splitter = Splitter(ring, plain, points)
    linears: Linears = Counter()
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

    return product_with(ring, linears, others, quotient, variables, points)


def product_with(
    ring: Ring,
    linears: Linears,
    others: list[tuple[fmpz_mpoly, int]],
    quotient: Callable[[Point], Coefficient],
    variables: Sequence[int],
    points: Sequence[Point],
) -> Term | None:
    """The product whose quotient in the first variable is this function, which has these factors."""
    variable = variables[0]
    if (runs := _peel(linears, variable)) is None:
        return None
    rest, polynomials = _rational_linears(linears, variable), _rational_others(ring, others, variable)
    if rest is None or polynomials is None:
        return None
    factors: Counter[Factor] = Counter(polynomials)
    for run, sign in runs:
        factors[_absorb(run, sign, rest)] += sign
    factors.update(rest)
    term = Term(ring.field.one, {}, {factor: times for factor, times in factors.items() if times})
    return _with_powers(term, quotient, variables, points)
