"""Integrates an element term by term, with the calculus of its group."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from math import inf, prod
from operator import add
from typing import cast

from ...grammar.errors import LimitError, QhaarError
from ...rewrite.affine import Affine
from ...rewrite.budget import spend
from ...rewrite.conditions import ALWAYS, Conditions
from ...rewrite.fields.choice import with_parameters
from ...rewrite.fields.field import Coefficient, at_size
from ...rewrite.free.formal import Formal
from ...rewrite.free.word import add_term
from ...rewrite.pairwise import fold
from ...rewrite.progress import watched
from ..group import LinearGroup, QuantumGroup
from ..hopf.structure import Structure
from ..methods import Integral
from .brauer.groups import DeformedOrthogonal, DeformedSymplectic
from .calculus import Calculus
from .classical.groups import ClassicalOrthogonal, ClassicalUnitary
from .classical.permutations import Hyperoctahedral, Symmetric
from .free.groups import FreeHyperoctahedral, FreeOrthogonal, FreeSymmetric, FreeUnitary
from .linear.groups import Linear
from .words.characters import in_characters
from .words.elements import Point
from .words.matrices import Traces, U, name_of
from .words.terms import INVERSE, Entry, Summed, Term, Traced, Word, ascend_from, diagram_of, terms_of

Polynomial = dict[Traces, Coefficient]  # in the traces of constant matrices

_CALCULI: dict[str, Callable[[QuantumGroup], Calculus]] = {  # by the word after `group`
    "unitary": ClassicalUnitary,
    "orthogonal": ClassicalOrthogonal,
    "symmetric": Symmetric,
    "hyperoctahedral": Hyperoctahedral,
    "free-unitary": FreeUnitary,
    "free-orthogonal": FreeOrthogonal,
    "free-symmetric": FreeSymmetric,
    "free-hyperoctahedral": FreeHyperoctahedral,
    "symplectic": DeformedSymplectic,
    "Sp": DeformedSymplectic,
    "O": DeformedOrthogonal,
}
_FEW_LETTERS = 2_000, 300_000  # up to which an element is multiplied out to weigh it, for n <= 3 and beyond


def calculus_of(group: QuantumGroup, *, shortcuts: bool = True) -> Calculus:
    if isinstance(group, LinearGroup):
        return Linear(group, shortcuts=shortcuts)
    calculus = _CALCULI[group.kind](group)
    if calculus.even and isinstance(group.n, int) and group.n % 2:
        raise QhaarError(f"a symplectic matrix has an even size, and n is {group.n}", fix=f"take -n {2 * group.n}")
    return calculus


def no_value() -> QhaarError:
    return QhaarError("the value has a pole here: its denominator is 0 in this field", fix="take another q or field")


class Integrals:
    """The Haar values of a group's elements. Without `shortcuts`, each word of SU_q(n) takes the Hecke algebra."""

    def __init__(self, structure: Structure, shortcuts: bool = True) -> None:
        assert structure.group is not None
        self.group, self.shortcuts = structure.group, shortcuts

    @cached_property
    def calculus(self) -> Calculus:
        return calculus_of(self.group, shortcuts=self.shortcuts)

    def _terms(self, element: Formal, most_letters: int) -> dict[Term, Coefficient]:
        group, commutative = self.group, self.calculus.commutative
        if self.shortcuts and (central := in_characters(group, element)) is not None:
            element, commutative = central, group.kind != "free-unitary"  # elsewhere tr(U) and its star commute
        return terms_of(group.presentation, element, most_letters, commutative=commutative)

    def cost(self, element: Formal) -> float:
        """Estimate the work for SU_q(n) or U_q(n), at a number n. In the Hecke algebra it grows with each word."""
        calculus, n = self.calculus, self.group.n
        assert isinstance(calculus, Linear)
        try:
            terms = self._terms(element, _FEW_LETTERS[n > 3])
        except LimitError:
            return inf if in_characters(self.group, element) is None else 0
        quick = slow = 0
        for term in terms:
            if _has_constants(term):
                return 0
            if _is_moment(term):
                quick += bool(term)
            elif not all(isinstance(factor, Entry) for factor in term):
                stars = [entry.starred for entry in diagram_of(term, n).word if entry != INVERSE]
                if n <= 3 and not calculus.commutative or calculus.is_uneven(stars, term.count(INVERSE), n):
                    return inf
                quick += 1
            elif t := calculus.excess(word := cast(Word, term), n):
                return inf
            elif t == 0:
                quick, slow = (quick + 1, slow) if calculus.is_quick(word) else (quick, slow + 1)
        return 20 * (slow - 20) if n > 3 else 0 if quick and not slow else inf

    def value(self, element: Formal) -> Integral:
        group, n = self.group, self.group.n
        terms = self._terms(element, group.limits.terms)
        try:
            values = {term: self._integral(term, n) for term in watched("integrating", terms)}
        except ZeroDivisionError:
            raise no_value() from None
        total = self._combined((terms[term], value) for term, value in values.items() if value)
        conditions = self._conditions(terms, values) if isinstance(n, Affine) else ALWAYS
        field = with_parameters(group.field, sorted({name_of(word) for product in total for word in product}))
        parts = [
            prod((field.parameter(name_of(word)) for word in product), start=field.convert(value, group.field))
            for product, value in total.items()
        ]
        by_degree = not self.calculus.real and all(value is None for value in values.values())
        return Integral(field, fold(add, parts, field.zero), conditions, by_degree)

    def _combined(self, parts: Iterable[tuple[Coefficient, Polynomial]]) -> Polynomial:
        total: Polynomial = {}
        for scale, polynomial in parts:
            for product, value in polynomial.items():
                if value:
                    add_term(total, product, scale * value)
        return total

    def _integral(self, term: Term, n: Point) -> Polynomial | None:
        """Integrate one term, or return None if it vanishes by degree."""
        spend(20_000 + 3_000 * len(term))
        calculus, field = self.calculus, self.group.field
        if n is self.group.n and all(isinstance(factor, Entry) for factor in term):
            return None if (value := calculus.word(cast(Word, term), n)) is None else {(): value}
        traces = tuple(factor.word for factor in term if isinstance(factor, Traced))
        if _is_moment(term):
            count = calculus.moment(tuple(word[0].conjugated for word in traces), n)
            return {(): field.number(count)} if count else None
        if len(traces) == len(term) and (found := calculus.traces(traces, n)) is not None:
            size = calculus.scalars.number(n)
            loops = ((size ** product.count(()), {(*filter(None, product),): v}) for product, v in found.items())
            return self._combined(loops) if found else None
        if _has_constants(term):
            raise self._not_in_traces(mixed=len(traces) < len(term))
        diagram = diagram_of(term, n)
        value = calculus.diagram(diagram, n) if diagram.dummies else calculus.word(tuple(diagram.word), n)
        return None if value is None else {(): value}

    def _not_in_traces(self, *, mixed: bool) -> QhaarError:
        name = self.group.presentation.name
        if mixed:
            message = "with entries of U beside them, it depends on entries of the constant matrices"
            fix = "write the entries as traces too: x[i,j] is tr(E U), for a matrix unit E"
        else:
            message = f"over {name}, it depends on more of the constant matrices than their traces"
            fix = "use U alone, or unitary, orthogonal, symplectic, free-unitary or free-orthogonal"
        return QhaarError(f"traces cannot express this integral: {message}", fix=fix)

    def _conditions(self, terms: Mapping[Term, Coefficient], values: Mapping[Term, Polynomial | None]) -> Conditions:
        """Return the least n from which on a formula is shown to hold, and whether n must be even.

        Go down from an n at which it is known to hold, for as long as it equals the value there.
        """
        calculus, step = self.calculus, 1 + self.calculus.even
        floor, stable = step, {}
        for term in terms:
            letters = (Traced(tuple(m for m in f.word if m.name == U)) if isinstance(f, Traced) else f for f in term)
            diagram = diagram_of(tuple(letters), self.group.n)
            word = tuple(diagram.word)
            indices = {i for entry in word for i in entry[:2]} - {*diagram.dummies}
            least = max(ascend_from(diagram.points), ascend_from(sorted({0, *indices, self.group.n + 1})))
            floor = max(floor, least, 1 if diagram.dummies else calculus.least_n(word))
            stable[term] = calculus.stable_n(diagram)
        n = max([floor, *stable.values()])
        n += -n % step
        while n - step >= floor:
            unproved = [term for term in terms if n - step < stable[term]]
            try:
                exact = [(terms[term], self._integral(term, n - step) or {}) for term in unproved]
                errors = self._combined([*exact, *((-terms[term], values[term] or {}) for term in unproved)])
                if any(at_size(self.group.field, error, n - step) for error in errors.values()):
                    break
            except (ZeroDivisionError, QhaarError):
                break
            n -= step
        return Conditions(n, step)


def _is_moment(term: Term) -> bool:
    return all(isinstance(factor, Traced) and len(factor.word) == 1 for factor in term)


def _has_constants(term: Term) -> bool:
    return any(isinstance(factor, Traced) and any(m.name != U for m in factor.word) for factor in term) or any(
        _has_constants(factor.body) for factor in term if isinstance(factor, Summed)
    )
