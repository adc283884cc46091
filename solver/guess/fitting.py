"""Candidates for a guess: closed forms that fit some values. Whether they hold elsewhere is for the caller to test."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import combinations, islice, product
from math import gcd
from operator import mul

from ...rewrite.affine import Affine
from ...rewrite.fields.echelon import dependencies
from ...rewrite.fields.field import Coefficient, Field
from .binomials import Binomials
from .linears import Splitter
from .products import product_of
from .recurrences import Recurrence, Recurrences
from .samples import Point, Values, step
from .solutions import HypergeometricSolutions
from .terms import Branch, ClosedForm, SumFactor, Term, affine_of, value_at

MOST_TERMS = 4
MOST_ORDER = 6
PERIODS = (2, 3, 4)
# The periods that are tried, by the number of variables.
_MODULI: dict[int, list[Point]] = {1: [(period,) for period in PERIODS], 2: [(2, 1), (1, 2), (2, 2)]}


def _repetitions(values: Values) -> list[Point]:
    """Return the least period with which all but the first values of a sequence repeat, if there is one."""
    late = list(values)[len(values) // 3 :]
    for period in range(1, len(late) // 2 + 1) if len(late[0]) == 1 else ():
        if all(values[point] == values.get(step(point, 0, -period)) for point in late[period:]):
            return [(period,)]
    return []


class Fitter:
    """Proposes closed forms and recurrences for a function of `arity` whole numbers."""

    def __init__(self, field: Field, arity: int) -> None:
        self.field, self.arity = field, arity
        self._recurrences = Recurrences(field, arity)
        self._solved: dict[object, list[Term]] = {}  # the same recurrence turns up again as the values grow
        self._reciprocal: Callable[..., Coefficient] = cache(lambda value: 1 / value)
        only_q = field.width == len(field.parameters) == 1 and not field.characteristic
        rings = self._recurrences.rings
        self._binomials = Binomials(rings[0]) if only_q and rings else None

    def recurrences(self, values: Values) -> Iterator[Recurrence]:
        for order in range(1, (MOST_ORDER if self.arity == 1 else 2) + 1):
            for variable in range(self.arity):
                variables = [variable, *(i for i in range(self.arity) if i != variable)]
                found = self._recurrences.find(values, variables, order)
                yield from (recurrence for recurrence in found if not recurrence.growth_rates)

    def closed_forms(self, values: Values) -> Iterator[ClosedForm]:
        """Yield closed forms that fit the values, the simplest first."""
        plain = (1,) * self.arity
        support = [point for point, value in values.items() if value]
        # The spacing of the values that are not 0.
        periods = tuple(gcd(*(entry - column[0] for entry in column)) or 1 for column in zip(*support)) or plain
        for terms, equations in self._sums_on_diagonals(values) if periods == plain else ():
            yield ClosedForm(self.field, plain, [Branch((0,) * self.arity, equations, terms)])
        for own in dict.fromkeys([periods, *_repetitions(values), *_MODULI.get(self.arity, [])]):
            if own != plain and (branches := self._branches(values, own)) is not None:
                yield ClosedForm(self.field, own, branches)
        if periods == (1,):
            for terms in self._sums({point: self._reciprocal(values[point]) for point in support}, [0]):
                if len(terms) > 1:
                    term = Term(self.field.one, {}, {SumFactor(terms): -1})
                    yield ClosedForm(self.field, plain, [Branch((0,), (), [term])])

    def _branches(self, values: Values, periods: tuple[int, ...]) -> list[Branch] | None:
        classes: dict[Point, Values] = {}
        for point, value in values.items():
            quotients, residues = zip(*map(divmod, point, periods))
            classes.setdefault(residues, {})[quotients] = value
        branches = []
        for residues, own in sorted(classes.items()):
            if (found := next(self._sums_on_diagonals(own), None)) is None:
                return None
            branches += [Branch(residues, found[1], found[0])] if found[0] else []
        return branches

    def _sums_on_diagonals(self, values: Values) -> Iterator[tuple[list[Term], tuple[Affine, ...]]]:
        """Yield sums that fit the values, each with the equations, such as m = k, off which all values are 0."""
        variables, equations = list(range(self.arity)), []
        support = [point for point, value in values.items() if value]
        for (i, j), slope in product(combinations(range(self.arity), 2), (1, 2, 3)):
            for free, bound in ((i, j), (j, i)):
                slopes = tuple(slope * (k == free) - (k == bound) for k in range(self.arity))
                offsets = {sum(map(mul, slopes, point)) for point in support}
                if len(support) > 2 and len(offsets) == 1 and {free, bound} <= set(variables):
                    equations.append(affine_of(slopes, -offsets.pop()))
                    variables.remove(bound)
        line = {
            tuple(entry * (i in variables) for i, entry in enumerate(point)): value
            for point, value in values.items()
            if not any(value_at(form, point) for form in equations)
        }
        return ((terms, tuple(equations)) for terms in self._sums(line, variables))

    def _sums(self, values: Values, variables: Sequence[int]) -> Iterator[list[Term]]:
        """Yield sums that fit the values. Solve for the first variable, then fit the coefficients in the others."""
        if not any(list(values.values())[len(values) // 3 :]):
            yield []
        elif not variables:
            yield [Term(value, {}, {}) for value in values.values()]
        for basis in self._bases(values, variables) if variables else ():
            if basis and (coefficients := self._coefficients(basis, values, variables[0])) is not None:
                rests = [next(self._sums(own, variables[1:]), None) for own in coefficients]
                if None not in rests:
                    yield [term.times(other) for term, rest in zip(basis, rests) for other in rest or ()]

    def _bases(self, values: Values, variables: Sequence[int]) -> Iterator[list[Term]]:
        if self._binomials is not None and (term := self._binomials.product(values, variables)) is not None:
            yield [term]
        for order in range(1, (MOST_TERMS if len(variables) == 1 else 3) + 1):
            for recurrence in islice(self._recurrences.find(values, variables, order), 2):
                key = recurrence.ansatz, str(recurrence.coefficients), *recurrence.growth_rates.items(), *variables
                if order == 1 or key not in self._solved:
                    self._solved[key] = self._basis(recurrence, values, variables)
                yield self._solved[key]

    def _basis(self, recurrence: Recurrence, values: Values, variables: Sequence[int]) -> list[Term]:
        ansatz, null_vectors = recurrence.ansatz, self._recurrences.null_vectors
        points = [point for point, value in values.items() if value]
        simple = [recurrence]
        if recurrence.order > 1:
            if ansatz.plain and ansatz.spacing:
                return []
            solutions = HypergeometricSolutions(recurrence, variables, Splitter(ansatz.ring, points), null_vectors)
            simple = list(islice(solutions, recurrence.order))
        return [term for own in simple if (term := product_of(own, variables, points)) is not None]

    def _coefficients(self, basis: list[Term], values: Values, variable: int) -> list[Values] | None:
        """Return the coefficient of each basis term on each line along the variable, from the line's last values.

        If there is only one line, one more of its values must confirm them.
        """
        lines: dict[Point, list[Point]] = {}
        for point in reversed(values):
            lines.setdefault(step(point, variable, -point[variable]), []).append(point)
        found: list[Values] = [{} for _ in basis]
        for origin in sorted(lines, key=sum):
            rows = list(islice(self._rows(basis, values, lines[origin]), len(basis) + (len(lines) == 1)))
            columns = ({i: entry for i, entry in enumerate(column) if entry} for column in zip(*rows))
            relation = next(dependencies(columns, self.field.one), {})
            if len(basis) in relation:
                for place, own in enumerate(found):
                    own[origin] = -relation.get(place, self.field.zero)
        return found if found[0] else None

    @staticmethod
    def _rows(basis: list[Term], values: Values, points: list[Point]) -> Iterator[list[Coefficient]]:
        for point in points:
            try:
                row = [term.at(point) for term in basis]
            except ArithmeticError:
                continue
            if any(row):
                yield [*row, values[point]]
