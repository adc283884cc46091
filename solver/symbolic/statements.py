"""The formula of an expression, and the verdict on an equation, for all values of their whole variables."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count, islice, product
from math import lcm
from typing import NamedTuple, TypeVar

from ...grammar import tree
from ...grammar.errors import LimitError
from ...grammar.tree import Node
from ...rewrite.budget import WORK_PER_SECOND, Budget, spend
from ...rewrite.conditions import ALWAYS, Conditions
from ...rewrite.evaluation.integers import LetArgument, Variables
from ...rewrite.presented.algebra import PresentedAlgebra
from ...rewrite.progress import report
from ...rewrite.symbolic.proofs import Recurrence, aligned
from ...rewrite.symbolic.quotient import reduced
from ...rewrite.symbolic.regions import Region, irredundant, slopes, variable
from ...rewrite.symbolic.ring import Layout, NeedsSymbols, OutOfReach, Undefined
from ...rewrite.symbolic.terms import Term, negated
from .display import arranged
from .evaluator import Place
from .formulas import Formulas
from .functions import Expressions
from .lifting import Lifting, Piecewise
from .written import Written, node

Point = dict[str, int]
Result = TypeVar("Result")

_BUDGET = 40 * WORK_PER_SECOND  # for a formula or a proof
_SEARCH_BUDGET = 3 * WORK_PER_SECOND  # for a point at which a residual is not 0
_MOST_POINTS = 400


class NoValue(Exception):
    """An expression has no value at a point of the range that was stated for it."""

    def __init__(self, point: Point) -> None:
        self.point = point


class Closed(NamedTuple):
    """A formula with its number of legs, the region in which it holds, and its conditions."""

    written: Written
    rank: int
    region: Region
    conditions: Conditions


class Telescoping(NamedTuple):
    """A recurrence of a proof, written out. The sum of coefficients[i] S(variable + i) is the `boundary`."""

    summand: Written
    dummy: Written
    total: Written
    variable: str
    coefficients: list[Written]
    certificate: Written
    boundary: Written
    initial: list[list[tuple[Written, Written]]]  # each region by its inequalities


class Attempt(NamedTuple):
    """What came of trying to prove an equation. At the `suspect` point, its residual was found to be other than 0."""

    is_proved: bool
    regions: list[Region]
    conditions: Conditions = ALWAYS
    telescoping: Sequence[Telescoping] = ()
    suspect: Point | None = None
    reason: str = ""


class Ranges:
    """The loops of a text that have no end, and those that depend on them.

    A loop with no bound stands for a free variable. It starts at 0, or where the text first has a value.
    """

    def __init__(self, algebra: PresentedAlgebra, clauses: Sequence[Node], variables: Variables) -> None:
        self.algebra, self._clauses, self._variables = algebra, clauses, variables
        self._loops = [clause for clause in clauses if isinstance(clause, tree.Loop)]
        self.names = [loop.variable for loop in self._loops]
        self.free = [x.variable for x in self._loops if isinstance(x.values, tree.Onwards) and x.values.first is None]

    def at(self, point: Point) -> Variables:
        """Return the variables for the ordinary evaluator. Each hides any other meaning of its name."""
        return {**self._variables, **{name: LetArgument(value, is_whole=True) for name, value in point.items()}}

    def points(self) -> Iterator[Point]:
        """Yield the points of the ranges, those near the start first."""
        last = 0
        for distance in count():
            for point in self._at_distance(self._clauses, {}, distance):
                last = distance
                yield point
            if distance > last + 50:
                return

    def _at_distance(self, clauses: Sequence[Node], point: Point, distance: int) -> Iterator[Point]:
        integers, variables = self.algebra.evaluator().integers, self.at(point)
        spend(20_000)
        if not clauses:
            yield from [point] * (not distance)
        elif not isinstance(clause := clauses[0], tree.Loop):
            yield from self._at_distance(clauses[1:], point, distance) if integers.holds(clause, variables) else ()
        else:
            values: Sequence[int]
            if isinstance(clause.values, tree.Onwards):
                first = integers.integer(clause.values.first, variables) if clause.values.first else 0
                values = range(first + clause.values.is_strict, first + clause.values.is_strict + distance + 1)
            else:
                values = integers.numbers(clause.values, variables)  # type: ignore[assignment]
            for step, value in enumerate(values[: distance + 1]):
                yield from self._at_distance(clauses[1:], point | {clause.variable: value}, distance - step)

    def _run(self, work: Callable[[Expressions, list[Place]], Result], period: int = 1) -> Result:
        """Do some work on the cases of the ranges. It starts again whenever it needs more symbols, or a later start."""
        layout, start = Layout(), Region()
        with Budget(_BUDGET * self.algebra.limits.effort):
            while True:
                expressions = Expressions(Lifting(self.algebra, self.names, layout))
                places = []
                try:
                    for residues in product(range(period), repeat=len(self.names)):
                        places += self._places(expressions, start, period, residues)
                    return work(expressions, places)
                except NeedsSymbols as needed:
                    layout = needed.layout
                except Undefined as error:
                    if period > 1:
                        raise OutOfReach("it has no value for some residues") from None
                    start = self._narrowed(start, error.region, places)
                except (ZeroDivisionError, RecursionError):
                    raise OutOfReach("a special value of the variables could not be set apart") from None
        raise OutOfReach("this needs more work than is allowed; --limit effort=10 allows more")

    def _places(self, expressions: Expressions, start: Region, period: int, residues: Sequence[int]) -> list[Place]:
        place = Place(self.algebra.evaluator(), self._variables, start)
        for name, residue in zip(self.names, residues):
            place = place.holding(name, period * variable(name) + residue)
        return [case for case, _ in expressions.cases(self._clauses, place, self.names)]

    def _narrowed(self, start: Region, undefined: Region, places: list[Place]) -> Region:
        """Let the free variables start beyond a region in which there is no value, or raise NoValue."""
        bad = irredundant(undefined.without(undefined.names - set(self.names)))
        for place in places:
            for form in bad.forms:
                rest = place.region.where(-1 - form)
                is_open = not rest.is_empty and all(rest.maximum(variable(name)) is None for name in self.free)
                if is_open and slopes(form).keys() <= set(self.free) and len(start.bounds) < 12:
                    if start != (start := start.where(-1 - form)):
                        return start
        if (point := next(bad.points(self.names), None)) is None:
            raise OutOfReach("it is not known whether this has a value for all values of the variables")
        raise NoValue(point)

    def _formulas(self, expressions: Expressions) -> Formulas:
        scope = self.algebra.evaluator().scope
        taken = [*scope.vocabulary.entries, *scope.vocabulary.functions, *self._variables]
        q = None if "q" in (*self.names, *self._variables) else scope.scalar("q")
        return Formulas(expressions.lifting, {name: name for name in self.names}, taken, q, scope.symmetric)

    def _conditions(self, expressions: Expressions, places: list[Place]) -> Conditions:
        total = self.algebra.conditions & (expressions.lifting.shape.system or self.algebra).conditions
        for place in places:
            total &= place.ordinary.conditions
        return total & self.algebra.system.conditions if expressions.ring.layout.has_vector else total

    def formula(self, expression: Node, *, integrate: bool) -> Closed:
        """Return the normal form of an expression, or its Haar value."""

        def work(expressions: Expressions, places: list[Place]) -> Closed:
            if len(places) != 1:
                raise OutOfReach("a formula needs a range that is not empty, and is not made of several cases")
            (place,), lifting = places, expressions.lifting
            value = expressions.value(expression, place)
            terms, rank = expressions.haar(value) if integrate else value
            if not all(lifting.shape.is_normal(term.word) for term in terms):
                raise OutOfReach("normal forms with symbolic exponents need one rule for each pair of generators")
            terms = expressions.closed(Piecewise([*map(aligned, _reduced(expressions, terms))])).terms
            written = self._formulas(expressions).total(arranged(terms, place.region), place.region, rank)
            return Closed(written, rank, irredundant(place.region), self._conditions(expressions, places))

        return self._run(work)

    def attempt(self, left: Node, right: Node, *, certificate: bool) -> Attempt:
        """Try to prove an equation, for all values at once and then for each residue of them."""
        nodes = [part for side in (left, right, *self._clauses) for part in tree.walk(side)]
        moduli = [
            x
            for n in nodes
            if isinstance(n, tree.Multiplication)
            for symbol, x in n.factors
            if symbol in "%/" and symbol
        ]
        period = lcm(2, *(int(x.digits) for x in moduli if isinstance(x, tree.Number) and x.digits in [*"23456"]))

        def work(expressions: Expressions, places: list[Place]) -> Attempt:
            prover, regions = expressions.words.prover, [place.region for place in places]
            for place in places:
                first, second = expressions.value(left, place), expressions.value(right, place)
                terms = expressions.total([first, second._replace(terms=negated(second.terms))]).terms
                if not prover.vanishes(terms, place.region):
                    with suppress(OutOfReach):
                        if (rest := _reduced(expressions, terms)) != terms and prover.vanishes(rest, place.region):
                            continue
                    reason = "the difference of its sides was not shown to be 0"
                    return Attempt(
                        False, regions, suspect=self._suspect(expressions, terms, place.region), reason=reason
                    )
            formulas = self._formulas(expressions)
            steps = [_telescoping(formulas, step) for step in prover.recurrences] if certificate else []
            return Attempt(True, regions, self._conditions(expressions, places), steps)

        try:
            first = self._run(work)
        except OutOfReach as error:
            first = Attempt(False, [], reason=error.message)
        if not first.is_proved and first.suspect is None and period ** len(self.names) <= 36:
            with suppress(OutOfReach):
                if (second := self._run(work, period)).is_proved:
                    return second._replace(regions=self._run(lambda _, places: [place.region for place in places]))
                if second.suspect is not None:
                    return first._replace(reason=second.reason)
        return first

    def _suspect(self, expressions: Expressions, terms: list[Term], region: Region) -> Point | None:
        """Search the region, and the cases of the terms, for the first point at which a sum is not 0."""
        parts = [region, *dict.fromkeys(term.guard.without(term.guard.names - set(self.names)) for term in terms)]
        streams = [part.points(self.names) for part in parts]
        seen: set[tuple[int, ...]] = set()
        with suppress(OutOfReach, LimitError), Budget(_SEARCH_BUDGET * self.algebra.limits.effort):
            for size in range(_MOST_POINTS // 8):
                report("looking for a counterexample", len(seen))
                points = [point for stream in streams for point in islice(stream, 8 if size else 60)]
                for point in sorted(points, key=lambda point: sum(point.values())):
                    if tuple(point.values()) not in seen:
                        seen.add(tuple(point.values()))
                        value = expressions.words.prover.value(terms, point)
                        if value and _reduced(expressions, value):
                            return point
        return None


def _reduced(expressions: Expressions, terms: list[Term]) -> list[Term]:
    system = expressions.lifting.shape.system
    for relation in system.relations if system else ():
        terms = reduced(expressions.words, terms, relation)
    return terms


def _telescoping(formulas: Formulas, step: Recurrence) -> Telescoping:
    summand = step.summand
    (dummy,), region = formulas.open(summand), step.region
    negative, body, _ = formulas.summand(summand, 0)
    coefficients = [*map(formulas.value, step.telescoper.coefficients)]
    certificate = formulas.value(step.telescoper.certificate)
    initial = [[*map(formulas.comparison, irredundant(part).forms)] for part in step.initial]
    total, boundary = formulas.total([summand], region, 0), formulas.total(step.boundary, region, 0)
    name = "" if step.variable in summand.dummies else formulas.form(variable(step.variable)).parts[0]
    return Telescoping(node("add", (negative, body)), dummy, total, name, coefficients, certificate, boundary, initial)
