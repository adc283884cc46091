"""Chooses how relations that are not confluent are completed when a command needs them."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from itertools import combinations

from ...grammar.errors import LimitError
from ..algebra.system import System
from ..budget import Budget
from ..conditions import ALWAYS, Conditions
from ..engines.central import CentralRelation
from ..free.rule import Rule
from ..free.word import Words, to_terms
from ..groebner.cache import Completions
from ..groebner.completion import complete, relations_of
from ..groebner.confluence import verify
from ..groebner.growing import LOOK_AHEAD_BUDGET, GrowingSystem
from ..groebner.solvable import LeftBasis, sorting_rules
from .defining import DefiningRelations


def on_demand(defining: DefiningRelations, key: str, given: Conditions) -> System:
    """Return a system for relations that are not confluent.

    They are completed to rules on words if that soon ends, or else by divisibility if words can be sorted, or else as
    far as each query needs.
    """
    equations = defining.equations
    grow = partial(
        GrowingSystem, arrangement=defining.arrangement, field=equations.field, limits=equations.limits, given=given
    )
    relations = [relation.words for relation in defining.relations(equations.of_elements)]
    growing = grow(relations, key=f"{key}\nelements")
    if defining.central:
        if growing.truncated is None:
            base = defining.system(growing.rules, None, growing.assumed)
            if verify(base, central := defining.central_over(base)):
                system = base.quotient(central)
                system.assumed &= Conditions.nonzero(base.field, [r.terms[r.leading] for r in central if r.terms])
                return system
        relations += [relation.words for relation in defining.relations(equations.central)]
        growing = grow(relations, key=f"{key}\nmodulo")
    if growing.truncated is not None:
        sorting = sorting_rules(defining.rules, defining.arrangement.order)
        base = defining.system(sorting or [], None)
        if sorting and base.pair_rules and base.pair_rules.is_solvable(base.order) and verify(base, []):
            if divided := _by_divisibility(defining, base, relations, f"{key}\nsorted", given):
                return divided
        growing.look_ahead(LOOK_AHEAD_BUDGET / (1 if sorting is None else 3))
    return growing


def commutative_quotient(algebra: DefiningRelations, key: str) -> System | None:
    """Return the largest commutative quotient of an algebra, or None if finding its rules takes too much work."""
    equations, one = algebra.equations, algebra.equations.field.one
    swaps = [Rule("commute", (y, x), {(x, y): one}) for x, y in combinations(range(len(equations.alphabet)), 2)]
    relations = [relation.words for relation in algebra.relations([*equations.of_elements, *equations.central])]
    return _by_divisibility(algebra, algebra.system(swaps, None), relations, f"{key}\ncommutative", ALWAYS)


def _by_divisibility(
    defining: DefiningRelations, base: System, relations: list[Words], key: str, given: Conditions
) -> System | None:
    """Return an algebra whose words sort, divided by the relations, or None if that takes too much work."""
    order, field, limits = defining.arrangement.order, defining.equations.field, defining.equations.limits
    ended = [{(*word, len(base.alphabet)): value for word, value in words.items()} for words in relations]
    step = partial(complete, ended, order, field, limits.degree, limits, into=LeftBasis(base, order, two_sided=True))
    with Budget(4 / 3 * LOOK_AHEAD_BUDGET * limits.effort), suppress(LimitError):
        found = Completions(field, limits).get(key, step)
        sums = ({word[:-1]: value for word, value in words.items()} for words in relations_of(found.rules, field))
        span, spans = defining.equations.of_elements[0].span, {rule.span for rule in base.rules}
        system = base.quotient([CentralRelation(partial(to_terms, words), None, order, span) for words in sums])
        divisors = [value for value, where in defining.divisors.items() if not spans.isdisjoint(where)]
        system.assumed = given & found.conditions & Conditions.nonzero(field, divisors)
        return system
    return None
