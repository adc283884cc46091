"""Degrees: the row and column sums of counting matrices. The Haar state vanishes off the doubly stochastic ones, so
a product can drop every term that will not end there before multiplying it."""

from __future__ import annotations

from operator import add, sub

from ...rewrite.budget import spend
from ...rewrite.free.formal import Formal, Sum
from ...rewrite.free.word import Runs, Terms, combine
from ...rewrite.progress import watched
from ..corepresentations.actions import weights_of
from ..group import LinearGroup

Degree = tuple[int, ...]


def degree(group: LinearGroup, monomial: Runs) -> Degree:
    """Return a monomial's row and column sums, normalised so that the Haar state vanishes unless all are 0.

    In SU, Dq = 1 has degree 0, so the first sum is taken off all. In U, each inverse of Dq takes 1 off all.
    """
    rows, columns, inverses = weights_of(monomial, group.n)
    below = rows[0] if group.special else inverses
    return tuple([value - below for value in rows + columns])


def _components(group: LinearGroup, terms: Terms) -> dict[Degree, Terms]:
    components: dict[Degree, Terms] = {}
    for monomial, value in terms.items():
        components.setdefault(degree(group, monomial), {})[monomial] = value
    return components


def invariant_part(group: LinearGroup, element: Formal) -> Terms | None:
    """Return the terms of degree 0, sorted but not reduced by Dq, or None if no term can have that degree."""
    found = []
    for scale, part in element.parts if isinstance(element, Sum) else [(group.field.one, element)]:
        inner, factors = group.system.factors(part)
        if (terms := _product(group, factors)) is not None:
            found.append((scale * inner, terms))
    return combine(found) if found else None


def _product(group: LinearGroup, factors: list[Terms]) -> Terms | None:
    system, one = group.system, group.field.one
    spend(sum(map(len, factors)) * 5_000)
    split = {id(factor): _components(group, factor) for factor in {id(f): f for f in factors}.values()}
    # Neighbours of a single degree are multiplied in one go.
    steps: list[dict[Degree, list[Terms]]] = []
    for factor in factors:
        components = split[id(factor)]
        if len(components) == 1 and steps and len(steps[-1]) == 1:
            ((before, run),), (own,) = steps[-1].items(), components
            run.append(factor)
            steps[-1] = {tuple(map(add, before, own)): run}
        else:
            steps.append({own: [terms] for own, terms in components.items()})
    zero = (0,) * (2 * group.n)
    useful = [{zero}]  # from the end: the degrees that the factors still to come can bring to 0
    for step in reversed(steps):
        group.limits.require("terms", len(useful[-1]) * len(step) * len(steps), "the number of degrees on the way")
        spend(len(useful[-1]) * len(step) * 1_500)
        useful.append({tuple(map(sub, later, own)) for later in useful[-1] for own in step})
    if zero not in useful.pop():
        return None
    state: dict[Degree, Terms] = {zero: {(): one}}
    for step in watched("multiplying", steps):
        allowed = useful.pop()
        sums: dict[Degree, list[Terms]] = {}
        for before, terms in state.items():
            for own, run in step.items():
                if (after := tuple(map(add, before, own))) in allowed:
                    sums.setdefault(after, []).append(system.product([terms, *run], reduce=False))
        state = {
            d: parts[0] if len(parts) == 1 else combine((one, part) for part in parts) for d, parts in sums.items()
        }
    return state[zero]
