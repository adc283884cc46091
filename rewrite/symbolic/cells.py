"""Adds terms up where their regions overlap, and cuts a region into cells on which a sum has one formula."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator

from .regions import Region, solved, variable
from .ring import OutOfReach
from .terms import Term
from .zeros import zeros

_SHORT = 24  # the number of summands up to which a sum of a fixed length is written out

Cell = tuple[Region, list[Term]]


def tidy(terms: Iterable[Term], longest: int = _SHORT) -> Iterator[Term]:
    """Drop what is 0, solve the equations among the guards, and write out the sums of a fixed short length."""
    for term in terms:
        if not term.rational or term.guard.is_empty:
            continue
        values, rest = solved(term.guard, term.dummies)
        if rest.is_empty:
            continue
        if values:
            equations = [variable(name) - value for name, value in values.items() if name not in term.dummies]
            rest = rest.where(*equations, *(-form for form in equations))
            term = term.substituted(values)._replace(dummies=term.dummies.difference(values))
        term = term._replace(guard=rest)
        if term.dummies and (thin := rest.thinnest(term.dummies)) and 0 < thin[1] < longest:
            form, width = thin
            yield from tidy((term.where(form - k, k - form) for k in range(width + 1)), longest)
        elif term.rational:
            yield term


def collected(terms: Iterable[Term], longest: int = _SHORT) -> list[Term]:
    """Add up the terms of one kind that have the same region."""
    sums: dict[Hashable, Term] = {}
    for term in tidy(terms, longest):
        key = term.guard, term.kind
        sums[key] = sums[key].plus(term) if key in sums else term
    return [term for term in sums.values() if term.rational]


def cancelled(terms: Iterable[Term]) -> list[Term]:
    """Add up the terms of one kind wherever their regions meet, so that those which are left have disjoint ones."""
    done: dict[Hashable, list[Term]] = {}
    waiting = collected(terms)[::-1]
    while waiting:
        term = waiting.pop()
        others = done.setdefault(term.kind, [])
        place = next((k for k, other in enumerate(others) if not (term.guard & other.guard).is_empty), None)
        if place is None:
            others.append(term)
            continue
        other = others.pop(place)
        rims = [a._replace(guard=part) for a, b in ((term, other), (other, term)) for part in a.guard.minus(b.guard)]
        waiting += tidy([*rims, other.plus(term)])
    return [term for group in done.values() for term in group]


def cells(terms: list[Term], region: Region) -> list[Cell]:
    """Cut a region into cells, each with the terms that are present throughout it. A sum counts as one term."""
    found: list[Cell] = [(region, [])]
    for term in terms:
        inside = Region().where(*(form for form in term.guard.forms if term.dummies.isdisjoint(form.multiples)))
        earlier, found = found, []
        for cell, present in earlier:
            if (cell & inside).is_empty:
                found.append((cell, present))
            else:
                found += [(cell & inside, [*present, term]), *((part, present) for part in cell.minus(inside))]
    return [(cell, collected(term.within(cell) for term in present)) for cell, present in found]


def single_terms(terms: list[Term], region: Region, what: str) -> list[tuple[Region, Term | None]]:
    """Return cells on each of which a scalar is one term that is no sum, or None where it is 0."""
    found = cells(terms, region)
    if any(len(present) > 1 or present and (present[0].dummies or present[0].word) for _, present in found):
        raise OutOfReach(f"{what} must be a single product of factorials, powers and rational functions")
    return [(cell, present[0] if present else None) for cell, present in found]


def without_zeros(term: Term) -> Iterator[Term]:
    """Cut a term that is no sum into parts that have no zero."""
    for form in zeros(term.ring, term.rational, term.guard)[:1]:
        for part in tidy([term.where(form - 1), term.where(-form - 1), term.where(form, -form)]):
            if part.guard == term.guard:
                raise OutOfReach("it is not known for which values a denominator is 0")
            yield from without_zeros(part)
        return
    yield term


def nonzero_cells(terms: list[Term], region: Region, what: str) -> list[tuple[Region, Term | None]]:
    """Return cells on each of which a scalar is one term with no zero, or None where it is 0."""
    parts = [part for _, term in single_terms(terms, region, what) if term for part in without_zeros(term)]
    return single_terms(parts, region, what)
