"""Where a field lies among the complex numbers: ball arithmetic at positive values of its variables.

Signs and the choice among roots are constant between the zeros of certain polynomials. So one point in each region
decides them everywhere. The points come from an open cylindrical algebraic decomposition.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import combinations, count, pairwise
from math import gcd, prod
from operator import mul
from threading import RLock
from typing import Any, TypeVar

from flint import acb, acb_poly, arb, ctx, fmpq, fmpq_poly, fmpz_poly

from ....grammar.errors import LimitError
from ..field import Coefficient, Dense, Field, minimal_polynomial, thaw
from .dense import divided, monic
from .flat import factors_in_ring, ring_of, to_ring

Sample = tuple[fmpq, ...]  # the values of the variables of the parameters
Result = TypeVar("Result")

_PRECISION = RLock()  # FLINT has one precision for all threads
_MOST_BITS = 1 << 21


class Inaccurate(Exception):
    """The balls are too wide to go on."""


def accurately(work: Callable[[], Result], precision: int = 128) -> Result:
    """Call `work` at this precision in bits, and double the precision for as long as it raises `Inaccurate`."""
    most = max(16 * precision, _MOST_BITS)
    while precision <= most:
        with _PRECISION, ctx.workprec(precision), suppress(Inaccurate):
            return work()
        precision *= 2
    raise LimitError(f"two algebraic numbers are not told apart by {most} bits", fix="use fewer or simpler roots")


def enclose(field: Field, value: Coefficient, balls: Sequence[acb]) -> acb:
    """Return a ball that contains the value, given balls for the variables."""
    num, den = (
        sum((prod((ball**k for ball, k in zip(balls, e) if k), start=acb(c)) for e, c in part.items()), acb(0))
        for part in field.parts(value)
    )
    if not (ball := num / den).is_finite():
        raise Inaccurate
    return ball


def place_among(ball: acb, roots: Sequence[acb]) -> int:
    """Return the place of the root that a ball contains, given that it contains one of them."""
    first, *others = (place for place, root in enumerate(roots) if root.overlaps(ball))
    if others:
        raise Inaccurate
    return first


def unity_order(field: Field, polynomial: Dense) -> int:
    """Return m if the polynomial is the m-th cyclotomic polynomial, and otherwise 0."""
    numbers = [field.rational(c) for c in polynomial]
    integers = [number.p for number in numbers if number is not None and number.q == 1]
    return int(fmpz_poly(integers).is_cyclotomic()) if len(integers) == len(numbers) else 0


def turns(m: int) -> list[int]:
    """Return the k of the primitive roots of unity exp(2 pi i k/m), in the order of their ranks."""
    return list(dict.fromkeys(j % m for k in range(m // 2 + 1) if gcd(k, m) == 1 for j in (k, -k)))


class Embedding:
    """The `balls` of a field's variables at a sample point, at the current precision.

    Two numbers are never equal just because their balls meet. A number other than 0, of degree d and of Weil height h,
    is at least 2^(-d h) in size (Liouville), so it is 0 once its ball lies inside that bound. The methods take a value
    with its field, which is this one or one below it in the tower.
    """

    def __init__(self, field: Field, sample: Sample) -> None:
        self.balls = [acb(value) for value in sample]
        self._heights = [value.height_bits() for value in sample]
        self._degree = 1  # at least that of the field which the variables and their conjugates generate
        for k, algebraic in enumerate(field.algebraics):
            below, minimal = field.below(k), minimal_polynomial(field, k)
            ball = self.roots(below, minimal)[algebraic.rank or 0]
            is_unity = algebraic.turn or unity_order(below, minimal)
            self._heights.append(0 if is_unity else self._height_of_roots(below, minimal))
            holds_conjugate = is_unity or ball.imag.is_zero() or ball.real.is_zero()
            self._degree *= (len(minimal) - 1) ** (1 if holds_conjugate else 2)
            self.balls.append(ball)

    def _height(self, field: Field, value: Coefficient) -> int:
        """Return a bound on the height of a value, in bits."""
        total = 0
        for part in field.parts(value):
            degrees = [max(0, *exponents) - min(0, *exponents) for exponents in zip(*part)]
            total += sum(map(abs, map(int, part.values()))).bit_length() + sum(map(mul, degrees, self._heights))
        return total

    def _height_of_roots(self, field: Field, polynomial: Dense) -> int:
        return 1 + sum(self._height(field, c) for c in filter(None, polynomial))

    def _vanishes(self, part: arb, degree: int, height: int) -> bool:
        """Decide whether a real number is 0, given bounds on its height, and on its degree over the variables."""
        if not part.contains(0) or part.is_zero() or abs(part) < arb(2) ** -(self._degree * degree * height):
            return part.contains(0)
        raise Inaccurate

    def is_real(self, field: Field, value: Coefficient) -> bool:
        return self._vanishes(2 * enclose(field, value, self.balls).imag, 1, 2 * self._height(field, value) + 1)

    def roots(self, field: Field, polynomial: Dense) -> list[acb]:
        """Return balls for the roots of a monic squarefree polynomial, in the order of their ranks."""
        if m := unity_order(field, polynomial):
            return [acb(fmpq(2 * k, m)).exp_pi_i() for k in turns(m)]
        coefficients, degree = [enclose(field, c, self.balls) for c in polynomial], len(polynomial) - 1
        if degree == 1:
            return [-coefficients[0]]
        if not any(polynomial[1:-1]):
            roots = _radicals(-coefficients[0], degree)
        elif degree == 2:
            roots = [root - coefficients[1] / 2 for root in _radicals(coefficients[1] ** 2 / 4 - coefficients[0], 2)]
        else:
            try:
                roots = acb_poly(coefficients).roots(tol=arb(2) ** (-ctx.prec // 2), maxprec=2 * ctx.prec)
            except ValueError:
                raise Inaccurate from None
        if any(not root.rel_accuracy_bits() > 64 for root in roots):
            raise Inaccurate
        return [roots[place] for place in self.ranking(field, polynomial, roots)]

    def ranking(self, field: Field, polynomial: Dense, roots: Sequence[acb]) -> list[int]:
        """Return the places of the distinct roots of a monic polynomial, by descending real and then imaginary part."""
        columns: list[list[int]] = []  # of the roots whose real parts are not told apart
        for place in sorted(range(len(roots)), key=lambda place: -roots[place].real.upper()):
            if not columns or not any(roots[place].real.overlaps(roots[other].real) for other in columns[-1]):
                columns.append([])
            columns[-1].append(place)
        for column in (column for column in columns if len(column) > 1):
            column.sort(key=lambda place: -roots[place].imag.mid())
            first, *others = balls = [roots[place] for place in column]
            if any(a.imag.overlaps(b.imag) for a, b in pairwise(balls)):
                raise Inaccurate
            is_pair = len(others) == 1 and not first.imag.contains(0)  # which is conjugate if the polynomial is real
            if not (is_pair and all(self.is_real(field, c) for c in polynomial if c)):
                bounds = len(roots) ** 4, 4 * self._height_of_roots(field, polynomial) + 2
                if not all(self._vanishes(2 * (first - other).real, *bounds) for other in others):
                    raise Inaccurate
        return [place for column in columns for place in column]


def _radicals(ball: acb, k: int) -> list[acb]:
    odd = int(ball.real.mid() < 0)  # a ball across the branch cut has no narrow root
    root = (-ball if odd else ball).root(k)
    return [root * acb(fmpq(2 * j + odd, k)).exp_pi_i() for j in range(k)]


def sign_at(field: Field, value: Coefficient, sample: Sample) -> int:
    """Return the sign of a nonzero value at a sample point: 1, -1, or 0 if it is not real."""

    def sign() -> int:
        embedding = Embedding(field, sample)
        if (ball := enclose(field, value, embedding.balls)).contains(0):
            raise Inaccurate
        return 0 if not embedding.is_real(field, value) else 1 if ball.real > 0 else -1

    return accurately(sign)


def _between_roots(polynomials: list[fmpq_poly]) -> list[fmpq]:
    """Return a rational number in each interval into which the polynomials' roots cut the positive axis."""

    def exact(end: arb) -> fmpq:
        mantissa, exponent = end.man_exp()
        return mantissa * fmpq(2) ** exponent

    def separate() -> list[fmpq]:
        roots = [root.real for root, _ in whole.complex_roots() if root.imag == 0 and root.real > 0]
        start = fmpq(0), fmpq(0)
        ends = sorted((exact(root.lower()), exact(root.upper())) for root in roots)
        if any(a[1] >= b[0] for a, b in pairwise([start, *ends])):
            raise Inaccurate
        gaps = pairwise([start, *ends, (2 * ends[-1][1] if ends else fmpq(3),) * 2])
        return [_simple_between(a[1], b[0]) for a, b in gaps]

    whole: Any = prod(polynomials, start=fmpq_poly([1]))
    return accurately(separate, 64)


def _simple_between(low: fmpq, high: fmpq) -> fmpq:
    candidates = (fmpq((low * 3**k).floor() + 1, 3**k) for k in count(1))
    return next(x for x in candidates if x < high)


def _cells(polynomials: list[Any], variables: int) -> list[Sample]:
    """Return a point in each region of positive numbers where no polynomial vanishes.

    The polynomials may hold only the first `variables` variables.
    """
    if not variables:
        return [()]
    place = variables - 1
    found = filter(None, map(factors_in_ring, polynomials))
    factors = {str(factor): factor for _, listed in found for factor, _ in listed if len(factor) > 1}
    # A polynomial whose coefficients have one sign has no positive zero.
    changing = [factor for factor in factors.values() if min(factor.coeffs()) < 0]
    in_last = [factor for factor in changing if factor.degrees()[place]]
    lower = [factor for factor in changing if not factor.degrees()[place]]
    if place:
        lower += [a.resultant(b, place) for a, b in combinations(in_last, 2)]
        lower += [p for a in in_last for p in (a.resultant(a.derivative(place), place), a.subs({place: 0}))]
    return [
        (*sample, last)
        for sample in _cells(lower, place)
        for last in _between_roots([_restricted(factor, sample) for factor in in_last])
    ]


def _restricted(polynomial: Any, sample: Sample) -> fmpq_poly:
    """Substitute the sample for the first variables, and return a polynomial in the next one."""
    coefficients = [fmpq(0)] * int(polynomial.degrees()[len(sample)] + 1)
    for e, c in polynomial.terms():
        coefficients[e[len(sample)]] += prod(map(pow, sample, e), start=c)
    return fmpq_poly(coefficients)


def critical(field: Field, polynomial: Dense) -> list[Coefficient]:
    """Return values of the bottom field whose zeros and poles include all points where roots meet or escape.

    The roots are those of the given polynomial, which is monic.
    """
    if all(map(field.is_constant, polynomial)):
        return []
    values = [c for c in polynomial if c]
    if any(polynomial[1:-1]):
        # The discriminant is a product of the leading coefficients in Euclid's algorithm.
        a, b = polynomial, [c * k for k, c in enumerate(polynomial)][1:]
        while b:
            values.append(b[-1])
            a, b = b, divided(a, monic(b))[1]
    return [field.norm(value) for value in values]


@lru_cache(64)
def _critical_of_generators(field: Field) -> list[Coefficient]:
    return [v for k in range(len(field.algebraics)) for v in critical(field.below(k), minimal_polynomial(field, k))]


def samples(field: Field, extra: Iterable[Coefficient] = ()) -> list[Sample]:
    """Return a point in each region between the zeros and poles of `extra` and of the field's critical values.

    The values in `extra` lie in the bottom field.
    """
    if not field.parameters:
        return [()]
    ring = ring_of(0, len(field.parameters))
    parts = [part for value in (*extra, *_critical_of_generators(field)) for part in field.bottom.parts(value)]
    return _cells([to_ring(ring, part) for part in parts], len(field.parameters))


def in_domain(field: Field, sample: Sample) -> bool:
    """Return whether every radicand that changes its sign is positive at the sample, as its positive root needs."""
    return all(sign_at(below, radicand, sample) > 0 for below, radicand in sign_changing_radicands(field))


@lru_cache(64)
def sign_changing_radicands(field: Field) -> list[tuple[Field, Coefficient]]:
    """Return the radicands that are positive only for some values of the parameters, each with its field."""
    pairs = [(below := field.below(k), thaw(below, a.radicand)) for k, a in enumerate(field.algebraics) if a.order]
    pairs = [(below, value) for below, value in pairs if not below.is_constant(value)]
    return [(below, v) for below, v in pairs if {1} < {sign_at(below, v, s) for s in samples(below, [below.norm(v)])}]
