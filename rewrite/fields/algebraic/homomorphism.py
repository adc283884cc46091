"""Maps between fields: inclusion, values for parameters, and reduction modulo a prime."""

from __future__ import annotations

from collections.abc import Mapping
from math import gcd, prod
from operator import add

from ....grammar.errors import QhaarError
from ...pairwise import fold
from ..field import Coefficient, Dense, Field, NeedsRoot, Polynomial, bounded_power, minimal_polynomial, thaw
from .dense import value_at
from .roots import extended, select


class Homomorphism:
    """A map between fields, given by the images of the parameters.

    The images of roots follow from those, and are sought only when a value holds them.
    """

    def __init__(
        self,
        source: Field,
        target: Field,
        parameters: Mapping[str, Coefficient],
        images: Mapping[int, Coefficient] | None = None,
    ) -> None:
        self.source = source
        self.target = target
        self.parameters = parameters
        self.images = dict(images or {})  # of the variables, by place

    def __call__(self, value: Coefficient) -> Coefficient:
        num, den = map(self.polynomial, self.source.parts(value))
        return num / den

    def polynomial(self, polynomial: Polynomial) -> Coefficient:
        terms = [
            prod((self.power(place, k) for place, k in enumerate(exponents) if k), start=self.target.number(c))
            for exponents, c in polynomial.items()
        ]
        return fold(add, terms, self.target.zero)

    def power(self, place: int, exponent: int) -> Coefficient:
        """Return a power of the image of a variable."""
        source = self.source
        if place not in self.images:
            if place < len(source.parameters):
                if (name := source.parameters[place]) not in self.parameters:
                    message = f"this scalar depends on {name}, which is not free here"
                    raise QhaarError(message, fix="give it a value by .at()")
                common = gcd(exponent, source.ramification[place])
                root = self.target.root(self.parameters[name], source.ramification[place] // common)
                return bounded_power(self.target, root, exponent // common)
            self.images[place] = self._generator(place - len(source.parameters))
        return bounded_power(self.target, self.images[place], exponent)

    def _lower(self, k: int, value: Coefficient) -> Coefficient:
        return self(self.source.convert(value, self.source.below(k)))

    def minimal(self, k: int) -> Dense:
        """Return the image of the minimal polynomial of the k-th generator."""
        return [self._lower(k, c) for c in minimal_polynomial(self.source, k)]

    def _depends_on_moved_parameter(self, k: int) -> bool:
        """Return whether the k-th generator depends on a parameter that is not mapped to itself."""
        source, target = self.source, self.target
        used = source.used(source.variable(len(source.parameters) + k))
        names = [name for place, name in enumerate(source.parameters) if place in used]
        shared = target.parameters
        return any(name not in shared or self.parameters.get(name) != target.parameter(name) for name in names)

    def _generator(self, k: int) -> Coefficient:
        """Return the image of the k-th generator. Raise NeedsRoot if the target does not contain it."""
        algebraic, target = self.source.algebraics[k], self.target
        if algebraic.order:
            return target.root(self._lower(k, thaw(self.source.below(k), algebraic.radicand)), algebraic.order)
        minimal, name, rank = self.minimal(k), algebraic.name, algebraic.rank or 0
        if self._depends_on_moved_parameter(k):
            # At q = 1, the w of w^2 = 1 + q^2 is sqrt(2), and no longer what its name stands for.
            if len(minimal) == 3 and not target.characteristic:
                return (-1) ** rank * target.root(minimal[1] ** 2 / 4 - minimal[0], 2) - minimal[1] / 2
            name += "0"
        for j, other in enumerate(target.algebraics):
            candidate = target.variable(len(target.parameters) + j)
            if (other.name, other.turn) == (name, algebraic.turn) and not value_at(minimal, candidate):
                same = len(other.minimal) == len(minimal) and (other.rank or 0) == rank
                if target.characteristic or same:
                    return candidate
        factor, rank = select(target, minimal, rank)
        if len(factor) == 2:
            return -factor[0]
        whole = algebraic.rank is None and len(factor) == len(minimal)
        raise NeedsRoot(extended(target, name, factor, None if whole else rank, turn=algebraic.turn))
