"""Shows that a sum of terms is 0 at every point of a region, and puts sums into closed form.

A telescoping certificate is used only by adding G(k) - G(k + 1) to the summands, for a G that is a term on a region of
its own. That changes no sum, whatever G is. The interior then cancels, and what is left are the boundary terms.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from . import products
from .cells import cancelled, cells, collected, tidy
from .regions import Region, Whole, slopes, solved, variable
from .ring import OutOfReach, Undefined
from .telescoping import Telescoper, telescoper
from .terms import Term, Word, negated
from .zeros import zeros

_HIGHEST_ORDER = 4
_THIN, _WIDE = 4, 200  # the widths up to which a region is cut into slices at once, and as a last resort
_DEEPEST = 40
_ALL = 10_000  # summands, in a sum with no variables


class Recurrence(NamedTuple):
    """A step of a proof. The `summand` obeys a recurrence in a `variable`, up to the `boundary` terms.

    It determines the sum on the `region` from its values on the `initial` parts of that.
    """

    summand: Term
    variable: str
    telescoper: Telescoper
    boundary: list[Term]
    region: Region
    initial: list[Region]


class Prover:
    """Proves that sums vanish, and keeps the `recurrences` that it has used. `sort` puts words into normal form."""

    def __init__(self, sort: Callable[[list[Term]], list[Term]]) -> None:
        self._sort = sort
        self.recurrences: list[Recurrence] = []

    def value(self, terms: list[Term], point: dict[str, int]) -> list[Term]:
        """Return the normal form at a point, with all sums written out."""
        inside = Region().where(*(sign * (variable(name) - k) for name, k in point.items() for sign in (1, -1)))
        return collected(self._sort(collected((term.within(inside) for term in terms), _ALL)), _ALL)

    def vanishes(self, terms: list[Term], region: Region, depth: int = 0) -> bool:
        """Return whether the sum is shown to be 0 throughout the region. False does not refute that."""
        if region.is_empty or not (terms := cancelled(aligned(term.within(region)) for term in terms)):
            return True
        if depth > _DEEPEST:
            return False
        values, rest = solved(region, frozenset())
        if values:  # the other variables go on alone, so that an induction may run along a diagonal
            terms = collected((term.substituted(values) for term in terms), _THIN if rest.names else _ALL)
            return self.vanishes(self._sort(terms), rest, depth + 1)
        if (thin := rest.thinnest(rest.names)) and thin[1] <= _THIN:
            return self._by_slices(terms, region, thin, depth)
        for term in terms:
            for form in term.guard.forms:
                if term.dummies.isdisjoint(slopes(form)) and not region.implies(form):
                    return all(self.vanishes(terms, region.where(side), depth + 1) for side in (form, -1 - form))
        letters = [letter for t in terms for letter, exponent in t.word if not t.dummies.isdisjoint(slopes(exponent))]
        if letters:
            return depth < _DEEPEST // 4 and self.vanishes(_by_exponent(terms, letters[0]), region, depth + 1)
        groups: dict[Word, list[Term]] = {}
        for term in terms:
            groups.setdefault(term.word, []).append(term._replace(word=()))
        if all(self._scalar_vanishes(group, region, depth) for group in groups.values()):
            return True
        return thin is not None and thin[1] <= _WIDE and self._by_slices(terms, region, thin, depth)

    def _by_slices(self, terms: list[Term], region: Region, thin: tuple[Whole, int] | None, depth: int) -> bool:
        form, width = thin or (0, 0)
        return all(self.vanishes(terms, region.where(form - k, k - form), depth + 1) for k in range(width + 1))

    def _scalar_vanishes(self, terms: list[Term], region: Region, depth: int) -> bool:
        """Remove one term by the recurrence that it obeys, and prove the rest and the initial values."""
        target = max(terms, key=lambda term: len(term.dummies))
        if len(terms) == 1 and not target.dummies:
            return False
        if any(self.value(terms, point) for point in islice(region.points(sorted(region.names)), 2)):
            return False
        if len(target.dummies) > 1:
            closed = self.closed(target)
            others = [term for term in terms if term is not target]
            return closed != [target] and self.vanishes(others + closed, region, depth + 1)
        for name, found in _telescopers(target, _free(region)):
            with suppress(OutOfReach):
                step, operated = _recurrence(target, name, found, region), []
                for i, coefficient in enumerate(found.coefficients):
                    operated += [t.shifted(name, i).scaled(coefficient) for t in terms if t is not target]
                reached = region & region.substituted({name: variable(name) + len(found.coefficients) - 1})
                self.recurrences += [step] if target.dummies else []
                is_solution = self.vanishes(operated + step.boundary, reached, depth + 1)
                return is_solution and all(self.vanishes(terms, part, depth + 1) for part in step.initial)
        return False

    def closed(self, term: Term, *, by_recurrence: bool = True) -> list[Term]:
        """Return the term with each of its sums in closed form, where one is found and proved."""
        for dummy in sorted(term.dummies, reverse=True):
            if all(dummy not in slopes(exponent) for _, exponent in term.word):
                inner = term._replace(word=(), dummies=frozenset({dummy}))
                with suppress(OutOfReach, Undefined, ZeroDivisionError):
                    found = self._antidifference(inner, dummy)
                    if (found := self._as_product(inner) if found is None and by_recurrence else found) is not None:
                        outer = term.dummies - {dummy}
                        parts = collected(t._replace(word=term.word, dummies=t.dummies | outer) for t in found)
                        return collected(p for part in parts for p in self.closed(part, by_recurrence=by_recurrence))
        return [term]

    def _antidifference(self, term: Term, dummy: str) -> list[Term] | None:
        if (found := telescoper(term, dummy, dummy, 0)) is None:
            return None
        found = Telescoper([term.ring.one], found.certificate / found.coefficients[0])
        step = _recurrence(term, dummy, found, term.guard.without([dummy]))
        if any(part.dummies and part.guard == term.guard for part in step.boundary):
            return None
        self.recurrences.append(step)
        return step.boundary

    def _as_product(self, term: Term) -> list[Term] | None:
        """Solve a recurrence of the first order from the least value of its variable, and prove the result."""
        ring, region = term.ring, term.guard.without(term.dummies)
        for name, found in _telescopers(term, _free(region), range(1, 2)):
            bounds = [form for form in region.forms if slopes(form).get(name) == 1 and not region.implies(2 - form)]
            lows = [variable(name) - form for form in bounds]
            for low in (low + offset for offset in range(3) for low in lows[:2]):
                with suppress(OutOfReach, Undefined, ZeroDivisionError):
                    count, kept = variable(name) - low, len(self.recurrences)
                    early = [part for t in tidy([term.where(-1 - count)]) for part in self.closed(t)]
                    first = [part for t in tidy([term.where(count, -count)]) for part in self.closed(t)]
                    dummy = ring.fresh(term.guard.names - term.dummies)
                    ratio = ring.substituted(-found.coefficients[0] / found.coefficients[1], {name: variable(dummy)})
                    candidate = early
                    for cell, parts in cells(first, region.where(count, -count)):
                        unit = Term(ring, cell.substituted({name: low}) & region.where(count), ring.one)
                        steps = products.product(unit, unit.scaled(ratio), dummy, low, count) if parts else []
                        candidate += [part.substituted({name: low}).times(step) for part in parts for step in steps]
                    if not any(t.dummies for t in candidate) and self.vanishes([term, *negated(candidate)], region):
                        return collected(candidate)
                    del self.recurrences[kept:]
        return None


def _free(region: Region) -> list[str]:
    """Return the variables in which an induction can run: no equation fixes them, and they have a lower bound."""
    values, rest = solved(region, frozenset())
    bound = {name for value in values.values() for name in slopes(value)}
    free = [name for name in sorted(rest.names) if any(slopes(form).get(name, 0) > 0 for form in rest.forms)]
    return sorted(free, key=lambda name: name in bound)


def _telescopers(
    term: Term, names: Sequence[str], orders: range = range(_HIGHEST_ORDER + 1)
) -> Iterator[tuple[str, Telescoper]]:
    """Yield recurrences of a term with at most one dummy, those of low order and in a bound of its sum first."""
    ring = term.ring
    bounds = {name for form in term.guard.forms if not term.dummies.isdisjoint(slopes(form)) for name in slopes(form)}
    names, used = sorted(names, key=lambda name: name not in bounds), term.names | bounds
    for order in orders if term.dummies else [1]:
        for name in [name for name in names if name in used or not term.dummies][: None if order else 1]:
            if term.dummies:
                found = telescoper(term, min(term.dummies), name, order)
            elif (ratio := term.ratio(name)) is not None:
                found = Telescoper([-ratio * ring.denominator(ratio), ring.denominator(ratio)], ring.zero)
            else:
                found = None
            yield from [(name, found)] if found else ()


def _recurrence(term: Term, name: str, found: Telescoper, region: Region) -> Recurrence:
    """Apply a recurrence to a sum, and return its boundary terms and the parts of the region that it does not reach."""
    ring, order = term.ring, len(found.coefficients) - 1
    values, rest = solved(region, frozenset())
    if order and any(name in slopes(value) for value in values.values()):
        raise OutOfReach("an induction would leave its region")
    terms = [term.shifted(name, i).scaled(coefficient) for i, coefficient in enumerate(found.coefficients)]
    for dummy in term.dummies if found.certificate else ():
        pieces = [term.scaled(found.certificate)]
        for form in zeros(ring, ring.denominator(pieces[0].rational), term.guard):
            pieces = [piece.where(side) for piece in pieces for side in (form - 1, -form - 1)]
        pieces = [piece for piece in pieces if not piece.guard.is_empty]
        terms += pieces + [piece.shifted(dummy, 1).scaled(-1) for piece in pieces]
    back = {name: variable(name) - order}
    reached = region & region.substituted(back)
    initial = region.minus(reached)
    initial += [reached.where(f, -f) for f in zeros(ring, ring.substituted(found.coefficients[-1], back), reached)]
    inside = region & region.substituted({name: variable(name) + order})
    return Recurrence(term, name, found, cancelled(t.within(inside) for t in terms), region, initial)


def aligned(term: Term) -> Term:
    """Make the dummies the exponents of the first letters that hold them, so that equal sums are written alike."""
    if not term.dummies:
        return term
    free = term.guard.names - term.dummies
    names = [name for name in term.ring.dummies if name not in free]
    order: list[str] = []
    for place in range(len(term.word)):
        exponent = term.word[place][1]
        if units := [
            name for name in sorted(term.dummies) if abs(slopes(exponent).get(name, 0)) == 1 and name not in order
        ]:
            order.append(name := units[0])
            sign = slopes(exponent)[name]
            term = term.substituted({name: (variable(name) - exponent + sign * variable(name)) * sign})
    order += sorted(term.dummies - set(order))
    if order == names[: len(order)]:
        return term
    return term.substituted(dict(zip(order, map(variable, names))))._replace(dummies=frozenset(names[: len(order)]))


def _by_exponent(terms: list[Term], letter: int) -> list[Term]:
    """Return the part of a sum in which a letter has an exponent, which is a new free variable."""
    name = terms[0].ring.fresh({name for term in terms for name in term.guard.names - term.dummies})
    found = []
    for term in terms:
        term = term.avoiding({name})
        gap = sum(exponent for other, exponent in term.word if other == letter) - variable(name)
        found.append(term.where(gap, -gap))
    return found
