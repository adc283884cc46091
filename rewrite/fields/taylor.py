"""Series of scalars in one parameter, at 0."""

from __future__ import annotations

from itertools import count

from ...grammar.errors import QhaarError
from .algebraic.expansion import quotient
from .exponentials import argument_of
from .field import Coefficient, Dense, Field, Polynomial


class Taylor:
    """Expands the values of a field in the powers of one parameter, which may stand inside exponentials too."""

    def __init__(self, field: Field, name: str) -> None:
        self.field, self.name, self._place = field, name, field.parameters.index(name)
        self._powers = {place: k for place, x in field.exponentials.items() if (k := dict(x.monomial).get(name))}

    def occurs(self, value: Coefficient) -> bool:
        return not self.field.used(value).isdisjoint([self._place, *self._powers])

    def valuation(self, value: Coefficient) -> int:
        """Return the exponent of the first term of a value that is not 0."""
        if not self.occurs(value):
            return 0
        above, below = map(self._lowest, self._parts(value))
        return above - below

    def truncated(self, value: Coefficient, order: int) -> Coefficient:
        """Return the terms of a value whose exponents are below the order."""
        if not self.occurs(value):
            return value if order > 0 else self.field.zero
        parts, field = self._parts(value), self.field
        lows = [*map(self._lowest, parts)]
        first = lows[0] - lows[1]
        above, below = (self._series(part, low, order - first) for part, low in zip(parts, lows))
        terms = enumerate(quotient(above, below, field.zero), first)
        return sum((c * field.parameter(self.name) ** k for k, c in terms if c), field.zero)

    def _parts(self, value: Coefficient) -> tuple[Polynomial, Polynomial]:
        field, place, used = self.field, self._place, self.field.used(value)
        parts, roots = field.parts(value), (field.variable(k) for k in used if k >= len(field.parameters))
        is_ramified = any(e[place] % field.ramification[place] for part in parts for e in part)
        if is_ramified or any(map(self.occurs, roots)) or any(self._powers.get(k, 0) < 0 for k in used):
            fix = f"take another parameter, or write {self.name} as a power of a new one"
            raise QhaarError(f"a scalar has no series in the whole powers of {self.name}", fix=fix)
        return parts

    def _lowest(self, polynomial: Polynomial) -> int:
        start = min(e[self._place] for e in polynomial) // self.field.ramification[self._place]
        return next(k for k in count(start) if self._series(polynomial, k, 1)[0])

    def _series(self, polynomial: Polynomial, first: int, length: int) -> Dense:
        """Return the coefficients of so many powers, from the first on."""
        field, moved = self.field, [self._place, *self._powers]
        groups: dict[tuple[int, ...], Polynomial] = {}
        for e, c in polynomial.items():
            rest = tuple(0 if place in moved else k for place, k in enumerate(e))
            groups.setdefault(tuple(e[place] for place in moved), {})[rest] = c
        total = [field.zero] * length
        for (own, *exponents), group in groups.items():
            scale, low = field.build(group, {(0,) * field.width: 1}), own // field.ramification[self._place]
            for k, c in enumerate(self._exponential(exponents, first + length - low), low - first):
                if k >= 0 and c:
                    total[k] += scale * c
        return total

    def _exponential(self, exponents: list[int], length: int) -> Dense:
        """Return the series of a product of powers of the exponentials, by the equation f' = g' f for f = exp(g)."""
        field, slopes = self.field, []
        for (place, power), e in zip(self._powers.items(), exponents):
            if e:
                factor = argument_of(field, field.exponentials[place], {self.name: field.one})
                slopes.append((power, factor * (power * e) / field.ramification[place]))
        series = [field.one]
        for k in range(1, length):
            terms = [c * series[k - power] for power, c in slopes if power <= k]
            series.append(sum(terms, field.zero) / k if terms else field.zero)
        return series[: max(length, 0)]
