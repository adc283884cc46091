"""Linear recurrences whose coefficients are polynomials in m or q^m, fitted to values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from itertools import islice, product
from math import gcd, prod
from operator import mul
from typing import Any, NamedTuple

from flint import fmpz_mpoly

from ...rewrite.budget import spend
from ...rewrite.fields.field import Coefficient, Field
from .nullspace import Image, NullVectors, identity
from .ring import Exponents, Ring, RingMonomial
from .samples import Point, Values, level, step

MOST_COLUMNS = 120


class Ansatz(NamedTuple):
    """The variables of a recurrence's coefficients: the m if `plain`, and the q^(spacing m) unless `spacing` is 0."""

    ring: Ring
    plain: bool
    spacing: int


class Recurrence(NamedTuple):
    """The sum over i of coefficients[i] f(m + i) is 0, where m is one variable. A recurrence of order 1 may have
    `growth_rates`: its first coefficient is also multiplied by the product of growth_rates[j]^(m_j)."""

    ansatz: Ansatz
    variable: int
    coefficients: list[fmpz_mpoly]
    growth_rates: dict[int, Coefficient]

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    def at(self, point: Point) -> list[Coefficient]:
        ring = self.ansatz.ring
        first, *others = (ring.value(ring.terms(coefficient).items(), point) for coefficient in self.coefficients)
        return [prod((rate ** point[j] for j, rate in self.growth_rates.items()), start=first), *others]

    def agrees(self, point: Point, values: Values) -> bool | None:
        """Test the recurrence on the value at a point and those before it. Return None if any of them is missing."""
        points = [step(point, self.variable, i - self.order) for i in range(self.order + 1)]
        if not all(other in values for other in points):
            return None
        return not sum((c * values[other] for c, other in zip(self.at(points[0]), points)), self.ansatz.ring.field.zero)


class _LowestTerm(NamedTuple):
    """The lowest term of a value, which is multiplicative, and the gcd of the gaps in each parameter's exponents."""

    exponents: Exponents
    negative: bool
    gaps: Exponents


class _Unknowns(NamedTuple):
    """The unknown coefficients of a recurrence.

    Each column is a shift and the place of a monomial. `residues` caches the monomials' values modulo the prime.
    """

    columns: list[tuple[int, int]]
    monomials: list[RingMonomial]
    residues: dict[Point, list[Coefficient]]


@cache
def _exponent_vectors(count: int, boxed: bool) -> list[Exponents]:
    """Return the first exponent vectors, ordered by their sum or, if `boxed`, by their largest entry."""
    vectors: list[Exponents] = []
    size = 0
    while len(vectors) < MOST_COLUMNS:
        box = (vector for vector in product(range(size + 1), repeat=count) if size in vector)
        vectors += sorted(box, key=sum) if boxed else level(count, size)
        size += 1
    return vectors


def monomials(ansatz: Ansatz, variables: Sequence[int], *, boxed: bool = False) -> Iterator[RingMonomial]:
    for vector in _exponent_vectors(len(variables) * (ansatz.plain + bool(ansatz.spacing)), boxed):
        plain, powers = dict(zip(variables, vector)), dict(zip(variables, vector[-len(variables) :]))
        every = range(ansatz.ring.arity)
        yield RingMonomial(
            tuple(plain.get(i, 0) * ansatz.plain for i in every),
            tuple(powers.get(i, 0) * ansatz.spacing for i in every),
        )


def monomial_at(monomial: RingMonomial, point: Point, q: Any, one: Coefficient) -> Coefficient:
    """Evaluate a monomial at a point, in the field that `q` and `one` belong to."""
    exponent = sum(map(mul, monomial.powers, point))
    return (q**exponent if exponent else one) * prod(map(pow, point, monomial.plain))


class Recurrences:
    """Finds recurrences among values in one field."""

    def __init__(self, field: Field, arity: int) -> None:
        self.field, self.null_vectors = field, NullVectors(field)
        self.ring = Ring(field, arity)
        # n and q^n stand for a symbolic size, and traces are no bases either.
        names = [(name != "q", i) for i, name in enumerate(field.parameters) if name != "n" and name.isalnum()]
        self.rings = [Ring(field, arity, i, self.ring) for _, i in sorted(names)[:3]]
        self._monomials: dict[object, tuple[list[RingMonomial], dict[Point, list[Coefficient]]]] = {}
        self._lowest_terms: dict[int, tuple[Coefficient, _LowestTerm]] = {}

    def _lowest_term(self, value: Coefficient) -> _LowestTerm:
        if id(value) not in self._lowest_terms:
            spend(2 * self.field.bits(value))
            num, den = parts = self.field.parts(value)
            above, below = lows = min(num), min(den)
            free = range(len(self.field.parameters))
            gaps = tuple(gcd(*(e[i] - low[i] for part, low in zip(parts, lows) for e in part)) for i in free)
            negative = (num[above] < 0) != (den[below] < 0)
            self._lowest_terms[id(value)] = value, _LowestTerm(tuple(above[i] - below[i] for i in free), negative, gaps)
        return self._lowest_terms[id(value)][1]

    def _growth_rates(self, values: Values, variables: Sequence[int]) -> dict[int, Coefficient]:
        """Read off the last values the bases of the signs and powers that have quadratic exponents."""
        growth_rates = {}
        for j in variables:
            for point in reversed(values):
                back = step(point, variables[0], -1)
                corners = [values.get(p) for p in (point, step(back, j, -1), back, step(point, j, -1))]
                if all(corners):
                    terms = [self._lowest_term(corner) for corner in corners if corner]
                    exponents = [a + b - c - d for a, b, c, d in zip(*(term.exponents for term in terms))]
                    exponents += [0] * (self.ring.width - len(exponents))
                    sign = -1 if sum(term.negative for term in terms) % 2 else 1
                    growth_rates[j] = self.ring.scalar({tuple(exponents): sign})
                    break
        return {j: rate for j, rate in growth_rates.items() if rate != 1}

    def ansatzes(self, values: Values) -> list[Ansatz]:
        """Return the forms of coefficients that are worth trying, the likeliest first."""
        late = [self._lowest_term(value) for value in list(values.values())[len(values) // 2 :] if value]
        spaced = []
        for ring in self.rings:
            assert ring.base is not None
            if spacing := gcd(*(term.gaps[ring.base] for term in late)):
                spaced.append(Ansatz(ring, False, spacing))
        return [*spaced, Ansatz(self.ring, True, 0), *(ansatz._replace(plain=True) for ansatz in spaced[:1])]

    def find(self, values: Values, variables: Sequence[int], order: int) -> Iterator[Recurrence]:
        """Yield recurrences of one order in the first variable. The first few values may be exceptions."""
        windows = {
            point: window
            for point in values
            if None not in (window := [values.get(step(point, variables[0], i)) for i in range(order + 1)])
            and (all if order == 1 else any)(window)
        }
        if not windows:
            return
        low = [min(column) for column in zip(*windows)]
        reach = max(point[variables[0]] for point in windows) - low[variables[0]]
        growth_rates = self._growth_rates(values, variables) if order == 1 else {}
        for skip in sorted({0, min(reach // 3, 1), reach // 3}):
            rows = [(p, window) for p, window in windows.items() if all(p[i] >= low[i] + skip for i in variables)]
            for ansatz, rates in product(self.ansatzes(values), [growth_rates, {}] if growth_rates else [{}]):
                for unknowns in self._orderings(ansatz, variables, order, len(rows)):
                    if found := self._fit(Recurrence(ansatz, variables[0], [], rates), rows, unknowns, order):
                        yield found
                        break

    def _orderings(self, ansatz: Ansatz, variables: Sequence[int], order: int, rows: int) -> Iterator[_Unknowns]:
        """Yield several orders of the unknowns, since a fit finds only the relation whose last column comes first."""
        count = min(rows, MOST_COLUMNS)
        if count <= order:
            return
        several = len(variables) > 1 or ansatz.plain and ansatz.spacing
        for boxed in (True, False) if several else (False,):
            if (key := (ansatz, tuple(variables), boxed)) not in self._monomials:
                self._monomials[key] = list(islice(monomials(ansatz, variables, boxed=boxed), MOST_COLUMNS)), {}
            yield _Unknowns([divmod(place, order + 1)[::-1] for place in range(count)], *self._monomials[key])
        if order == 1 and count > 2:  # a quotient whose one side is much the longer
            for long, weight in product((0, 1), (3, count)):
                ranks = sorted((k if i == long else k * weight, i, k) for k in range(count) for i in (0, 1))
                yield _Unknowns([(i, k) for _, i, k in ranks[:count]], *self._monomials[key])

    def _fit(
        self, template: Recurrence, rows: list[tuple[Point, list[Any]]], unknowns: _Unknowns, order: int
    ) -> Recurrence | None:
        ring, (columns, listed, residues) = template.ansatz.ring, unknowns

        def matrix(image: Image, chosen: Sequence[int]) -> list[list[Coefficient]]:
            one, q = image(self.field.one), None if ring.base is None else image(ring.q)
            growth_rates = [(j, image(rate)) for j, rate in template.growth_rates.items()]
            pairs = [columns[place] for place in chosen]
            count = max(k for _, k in pairs) + 1
            images = {key: image(value) for key, value in {id(v): v for _, window in rows for v in window}.items()}
            spend(len(rows) * (8_000 + 400 * len(pairs)))
            built = []
            for point, window in rows:
                entries = [images[id(value)] for value in window]
                if image is identity and order == 1:  # far smaller than the two values
                    entries = [one, entries[1] / entries[0]]
                entries[0] = prod((rate ** point[j] for j, rate in growth_rates), start=entries[0])
                powers = residues.setdefault(point, []) if image == self.null_vectors.residue else []
                powers += [monomial_at(monomial, point, q, one) for monomial in listed[len(powers) : count]]
                built.append([entries[i] * powers[k] for i, k in pairs])
            return built

        def has_both_ends(support: list[int]) -> bool:
            return {0, order} <= {columns[place][0] for place in support}

        if (relation := self.null_vectors.first(matrix, len(columns), has_both_ends)) is None:
            return None
        wanted = [
            {listed[columns[place][1]]: value for place, value in relation.items() if columns[place][0] == i}
            for i in range(order + 1)
        ]
        coefficients = ring.polynomials(wanted)
        common = reduce(fmpz_mpoly.gcd, coefficients)
        common *= 1 if coefficients[-1].leading_coefficient() > 0 else -1
        return template._replace(coefficients=[coefficient / common for coefficient in coefficients])
