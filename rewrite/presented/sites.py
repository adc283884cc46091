"""Finds the sites of an algebra from a sample of its equations.

Two generators are joined unless an equation swaps them up to sign, and also if both stand in any other equation. The
sites are the joined components. The algebra is their graded tensor product if each equation is homogeneous.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import reduce
from operator import xor
from typing import NamedTuple

from ...grammar.errors import LimitError
from ..algebra.system import System
from ..budget import WORK_PER_SECOND, Budget
from ..conditions import Conditions, joined
from ..free.arrangement import Arrangement
from ..free.order import Order
from ..groebner import orders
from ..groebner.completion import complete
from ..language.relations.equations import Equations, StatedEquation
from ..language.relations.sample import sample_of
from ..sites.layout import Site, SiteKind, Sites
from .defining import DefiningRelations

_LARGEST_SITE = 12  # letters
_SITE_DEGREE = 8  # up to which the relations of a site are completed

Graph = Mapping[int, set[int]]


class Splitting(NamedTuple):
    """The sites of an algebra, and the `sample` of its equations from which they were found.

    `ambiguities` counts those of the kinds of sites, and is None unless the rules are confluent as they are written.
    """

    order: Order
    sites: Sites
    sample: Equations
    conditions: Conditions
    ambiguities: int | None


def split(equations: Equations) -> Splitting | None:
    """Return the sites of an algebra, or None unless it has several, each of which is small and sorts its words."""
    names, stated = equations.names, equations.stated_order
    if names.lines("modulo", "truncated") or stated and stated.eliminated:
        return None
    sample = sample_of(equations.scopes)
    model = Equations(equations.scopes, sample) if sample.loops else equations
    graph = _Relations(model)
    for anticommute in (True, False):  # whether letters of different sites may
        if (parts := graph.sites(anticommute=anticommute)) and (grades := graph.grades(parts)):
            if _is_uniform(model, parts, grades) and (found := _splitting(equations, model, graph, parts, grades)):
                return found
    return None


def _components(letters: Iterable[int], neighbours: Callable[[int, set[int]], set[int]]) -> Iterator[list[int]]:
    """Yield the components of a graph. `neighbours` gives those of a letter among some others."""
    left = set(letters)
    while left:
        component = [left.pop()]
        for letter in component:
            component += (found := neighbours(letter, left))
            left -= found
        yield sorted(component)


class _Relations:
    """Which letters the equations swap, and which they join."""

    def __init__(self, model: Equations) -> None:
        self._model, one = model, model.field.one
        self._commuting: Graph = defaultdict(set)
        self._anticommuting: Graph = defaultdict(set)
        self._joined: Graph = defaultdict(set)
        self.by_least: dict[int, list[StatedEquation]] = defaultdict(list)
        self.has_constant = False  # whether an equation holds no letter
        for equation in model.stated:
            words = equation.difference()
            letters = {letter for word in (*equation.left, *equation.right) for letter in word}
            self.has_constant |= bool(words) and not letters
            self.by_least[min(letters, default=0)].append(equation)
            pair, graph = tuple(sorted(letters)), self._joined
            if len(pair) == 2 and words.keys() == {pair, pair[::-1]} and letters.isdisjoint(model.operators):
                if not (equation.is_rule and pair in equation.left) and (value := words[pair]) in (one, -one):
                    signs = {value: self._anticommuting, -value: self._commuting}
                    graph = signs.get(words[pair[::-1]], graph)
            for letter in letters:
                graph[letter].update(letters - {letter})
        for letter, operators in model.operators.items():
            self._joined[letter].update(operators.letters)

    def sites(self, *, anticommute: bool) -> list[list[int]] | None:
        """Return the letters of each site, or None if they are too many."""
        operators = self._model.operators
        plain = {*range(len(self._model.alphabet))} - operators.keys()

        def neighbours(letter: int, left: set[int]) -> set[int]:
            even, odd = self._commuting[letter], self._anticommuting[letter]
            unswapped = () if letter in operators else (plain & left) - (even ^ odd if anticommute else even - odd)
            return (self._joined[letter] & left).union(unswapped)

        parts = sorted(_components(range(len(self._model.alphabet)), neighbours))
        return None if self.has_constant or max(map(len, parts)) > _LARGEST_SITE or len(parts) < 2 else parts

    def grades(self, parts: list[list[int]]) -> list[int] | None:
        """Return a grade for each letter, or None unless those that anticommute across sites fall into classes."""
        site, operators = {letter: part for part in parts for letter in part}, self._model.operators
        across = {letter: others.difference(site[letter]) for letter, others in self._anticommuting.items()}
        grades = [int(letter in operators and operators[letter].is_odd) for letter in range(len(site))]
        classes = _components(filter(across.get, across), lambda letter, left: across[letter] & left)
        for number, letters in enumerate(classes, 1):
            for letter in letters:
                if across[letter] != {*letters}.difference(site[letter]):
                    return None
                grades[letter] = 1 << number
        return grades


def _is_uniform(model: Equations, parts: list[list[int]], grades: list[int]) -> bool:
    """Return whether the letters of each site have the same long indices, on which their grades do not depend."""
    sample, generators, place = model.sample, model.alphabet.generators, model.alphabet.place
    lowered = (place.get(sample.moved(generator, sample.lowered(generator))) for generator in generators)
    if any(low is None or grades[low] != grade for low, grade in zip(lowered, grades)):
        return False
    return all(len({frozenset(sample.values(generators[letter])) for letter in part}) == 1 for part in parts)


def _splitting(
    equations: Equations, model: Equations, graph: _Relations, parts: list[list[int]], grades: list[int]
) -> Splitting | None:
    kinds: dict[Hashable, tuple[Equations, list[int]]] = {}  # the equations of a site and its grades
    keys = []
    for part in parts:
        own = model.on_letters(part, [equation for letter in part for equation in graph.by_least[letter]])
        own_grades = [grades[letter] for letter in part]
        if not all(_is_homogeneous(equation.difference(), own_grades) for equation in own.of_elements):
            return None
        sides = ((e.is_rule, (*e.left.items(),), (*e.right.items(),)) for e in own.of_elements)
        keys.append(key := (*sides, *own_grades, *own.weights))
        kinds.setdefault(key, (own, own_grades))

    def oriented(name: str) -> dict[Hashable, DefiningRelations]:
        arrangements = {key: Arrangement(own.alphabet, Order(name, own.weights)) for key, (own, _) in kinds.items()}
        return {key: DefiningRelations(own, arrangements[key]) for key, (own, _) in kinds.items()}

    stated = equations.stated_order
    written = oriented(name := stated.name if stated else "counting")
    if any(site.termination.failures for site in written.values()):
        return None
    passes = all(site.verdict for site in written.values()) and all(
        _are_adjacent(part, written[key]) for part, key in zip(parts, keys)
    )
    ambiguities = sum(site.verdict.ambiguities or 0 for site in written.values()) if passes else None
    if not stated and not passes and all(map(_decreases_deglex, written.values())):  # as for an algebra that is whole
        written = oriented(name := "deglex")
    made = {key: SiteKind(system, kinds[key][1]) for key, site in written.items() if (system := _sorting(site))}
    if len(made) < len(written):
        return None
    models = {letter: Site(made[key], tuple(part)) for part, key in zip(parts, keys) for letter in part}
    sites = Sites([*made.values()], lambda letter: _site_of(letter, equations, model, models))
    conditions = model.conditions & joined(kind.system.assumed for kind in sites.kinds)
    return Splitting(stated or Order(name, equations.weights), sites, model, conditions, ambiguities)


def _is_homogeneous(words: Collection[tuple[int, ...]], grades: list[int]) -> bool:
    return len({reduce(xor, map(grades.__getitem__, word), 0) for word in words}) < 2


def _are_adjacent(part: list[int], site: DefiningRelations) -> bool:
    """Return whether no letter of another site can stand between those of a sorted left side, and hide it."""
    ascending = (rule.left for rule in site.rules if [*rule.left] == sorted(rule.left))
    return all(part[left[-1]] - part[left[0]] == left[-1] - left[0] for left in ascending if left)


def _decreases_deglex(site: DefiningRelations) -> bool:
    descents = [(rule.left, word) for rule in site.strict for word in rule.right]
    return orders.decreases(descents, Order("deglex", site.equations.weights))


def _sorting(site: DefiningRelations) -> System | None:
    """Return the system of a site, whose relations are completed if they must be, unless it fails to sort its words."""
    own, order, system = site.equations, site.arrangement.order, None
    if site.verdict:
        system = site.system(site.rules, None, Conditions.nonzero(own.field, site.divisors))
    elif site.may_be_completed():
        relations = [relation.words for relation in site.relations(own.of_elements)]
        with suppress(LimitError), Budget(WORK_PER_SECOND / 3 * own.limits.effort):
            degree = _SITE_DEGREE * max(own.weights)
            found = complete(relations, order, own.field, degree, own.limits, verify=True).unless_cut_short()
            system = site.system(found.rules, None, found.conditions) if found.truncated is None else None
    return system if system is not None and system.pair_rules is not None else None


def _site_of(letter: int, equations: Equations, model: Equations, models: Mapping[int, Site]) -> Site:
    """Return the site of a letter, which is that of a letter of the sample with other long indices."""
    sample, generator = model.sample, equations.alphabet.generators[letter]
    lowered = sample.lowered(generator)
    kind, letters = models[model.alphabet.place[sample.moved(generator, lowered)]]
    raised = {low: value for value, low in lowered.items()}
    generators = (sample.moved(model.alphabet.generators[other], raised) for other in letters)
    return Site(kind, tuple(equations.alphabet.place[other] for other in generators))
