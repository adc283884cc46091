"""The first linear relation among the columns of a matrix: sought modulo a prime, and lifted only if it is there."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from random import Random
from typing import Any

from flint import nmod, nmod_mat, nmod_poly

from ...rewrite.budget import spend
from ...rewrite.fields.choice import reductions
from ...rewrite.fields.echelon import dependencies
from ...rewrite.fields.field import Coefficient, Field
from ...rewrite.fields.reconstruction import Interpolation, Remainders, random_primes, rational
from ...rewrite.progress import report

Image = Callable[[Coefficient], Any]  # into the integers modulo a prime, or the identity
MatrixBuilder = Callable[[Image, Sequence[int]], list[list[Any]]]  # gives the rows, with these columns, under an image
NullVector = dict[int, Coefficient]  # by column

_EXACT_COLUMNS = 16  # up to which a matrix is eliminated in a field with parameters
_MOST_POINTS = 512  # at which to interpolate
_MOST_PRIMES = 6
_BITS = 62


def identity(value: Coefficient) -> Coefficient:
    return value


def _pivots(matrix: nmod_mat) -> tuple[list[int], list[list[nmod]]]:
    reduced, rank = matrix.rref()
    rows = reduced.tolist()[:rank]
    return [next(place for place, entry in enumerate(row) if entry) for row in rows], rows


class NullVectors:
    """Finds linear relations among the columns of matrices over one field."""

    def __init__(self, field: Field) -> None:
        self.field = field
        self._random = Random(0)
        self._primes = random_primes(self._random, 31 if field.algebraics else _BITS)  # FLINT factors only modulo those
        self._known: dict[int, tuple[Coefficient, Any]] = {}
        self._prime = 0
        self._reduce: Image = identity
        while not self._prime and not field.characteristic:  # the algebraic generators need roots modulo the prime
            prime = next(self._primes)
            for image in self._reductions(prime, [self._random.randrange(2, prime) for _ in field.parameters]):
                self._prime, self._reduce = prime, image

    def _reductions(self, prime: int, values: list[int]) -> Sequence[Image]:
        if not (self.field.width == 1 and self.field.is_formal(self.field.variable(0))):
            return reductions(self.field, prime, values)
        point = nmod(values[0], prime)

        def image(value: Any) -> nmod:  # without a step in Python for each term
            return point**value.shift * nmod_poly(value.num, prime)(point) / nmod_poly(value.den, prime)(point)

        return [image]

    def residue(self, value: Coefficient) -> Any:
        """Return a value modulo the prime at which every matrix is examined first."""
        if id(value) not in self._known:
            spend(self.field.bits(value))
            self._known[id(value)] = value, self._reduce(value)
        return self._known[id(value)][1]

    def first(
        self, matrix: MatrixBuilder, columns: int, wanted: Callable[[list[int]], bool] = bool
    ) -> NullVector | None:
        """Return the first relation among this many columns, scaled so that its last coefficient is 1, or None.

        With no more columns than rows, one row is left to confirm it.

        It is not lifted unless the columns in it are `wanted`.
        """
        field = self.field
        report("fitting", columns)
        if field.characteristic:
            found = self._eliminate(matrix, range(min(columns, _EXACT_COLUMNS)), None)
            return found if found and wanted(list(found)) else None
        reduced = nmod_mat(matrix(self.residue, range(columns)), self._prime)
        if reduced.rank() == columns:
            return None
        pivots, rows = _pivots(reduced)
        last = next((place for place, pivot in enumerate(pivots) if pivot != place), len(pivots))
        support = [place for place in range(last) if rows[place][last]] + [last]
        if not wanted(support):
            return None
        independent, implied = _pivots(nmod_mat(matrix(self.residue, support), self._prime).transpose())
        if any(sum(map(bool, row)) == 1 for row in implied):  # an equation that no others imply is only interpolated
            return None
        if len(field.parameters) == 1 and not field.algebraics and len(support) > 4:
            return self._interpolate(matrix, support, independent)
        if field.parameters and len(support) > _EXACT_COLUMNS:
            return None
        return self._eliminate(matrix, support, independent)

    def _eliminate(self, matrix: MatrixBuilder, columns: Sequence[int], chosen: list[int] | None) -> NullVector | None:
        rows = matrix(identity, columns)
        rows = rows if chosen is None else [rows[place] for place in chosen]
        # The values in a row tend to share a large factor.
        scales = [next((1 / entry for entry in row if entry), self.field.one) for row in rows]

        def column(j: int) -> dict[int, Coefficient]:
            entries = {i: row[j] * scale for i, (row, scale) in enumerate(zip(rows, scales)) if row[j]}
            # Each earlier column is subtracted, and with parameters the entries grow at each step.
            growth = 24 * (j + 1) if self.field.parameters else 1
            spend((j + 1) * sum(1_000 + growth * self.field.bits(entry) for entry in entries.values()))
            return entries

        found = next(dependencies(map(column, range(len(columns))), self.field.one), None)
        return found and {columns[place]: value for place, value in found.items()}

    def _solutions(
        self, matrix: MatrixBuilder, support: list[int], chosen: list[int], prime: int
    ) -> Iterator[list[int]]:
        """Yield random values of the parameter, each followed by the relation at that value, modulo the prime."""
        while True:
            report("fitting", len(support))
            point = self._random.randrange(2, prime)
            (image,) = self._reductions(prime, [point])
            all_rows = matrix(image, support)
            rows = [all_rows[place] for place in chosen]
            left, right = nmod_mat([row[:-1] for row in rows], prime), nmod_mat([[-row[-1]] for row in rows], prime)
            yield [point, *map(int, left.solve(right).entries())]

    def _modulo(self, solutions: Iterator[list[int]], prime: int, count: int) -> tuple[list[list[int]], int] | None:
        """Return the relation as polynomials modulo a prime, the last of them monic, and the number of points used."""
        found: list[list[int]] = []
        while count <= _MOST_POINTS:
            found += islice(solutions, count - len(found))
            points, *columns = zip(*found)
            interpolation = Interpolation(points, prime)
            weights = [self._random.randrange(prime) for _ in columns]
            mixed = [sum(w * entry for w, entry in zip(weights, row[1:])) % prime for row in found]
            if (quotient := interpolation.function(mixed, 2)) is not None:
                common = [int(quotient[1](point)) for point in points]
                above = [interpolation.polynomial([a * b % prime for a, b in zip(c, common)]) for c in columns]
                return [[*map(int, part.coeffs())] for part in (*above, quotient[1])], count
            count *= 2
        return None

    def _interpolate(self, matrix: MatrixBuilder, support: list[int], chosen: list[int]) -> NullVector | None:
        field, count = self.field, 16
        primes: list[int] = []
        images = []
        for prime in islice(self._primes, _MOST_PRIMES):
            if (found := self._modulo(self._solutions(matrix, support, chosen, prime), prime, count)) is None:
                return None
            primes.append(prime)
            images.append(found[0])
            count, remainders = found[1], Remainders(primes)
            lifted = [
                [rational(remainders(residues), remainders.modulus) for residues in zip(*parts)]
                for parts in zip(*images)
            ]
            if all(c is not None for part in lifted for c in part):
                values = [
                    sum((field.build({(k,): c.p}, {(0,): c.q}) for k, c in enumerate(part) if c), field.zero)
                    for part in lifted
                ]
                return {column: value / values[-1] for column, value in zip(support, values)}
        return None
