"""Chooses how relations that are not confluent are completed when a command needs them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...algebra.system import System
from ...engines.central import Relation
from ...free.rule import Rule, orient
from ...free.word import Words, to_terms, to_words
from ...groebner.confluence import verify
from ...groebner.result import Completion
from .. import cache
from .growing import PATIENCE, GrowingSystem, for_at_most, relations_of
from .solvable import LeftBasis, sorting_rules
from .written import Written


class OnDemand(NamedTuple):
    system: System
    found: Callable[[], Completion]  # so far


def on_demand(written: Written, key: str, grown: Callable[[], None]) -> OnDemand:
    """As rules on words, if that soon ends. If not, by divisibility where words can be sorted, or as needed."""
    equations = written.equations
    grow = partial(
        GrowingSystem, arrangement=written.arrangement, field=equations.field, limits=equations.limits, grown=grown
    )
    relations = [relation.words for relation in written.relations(equations.of_elements)]
    growing = grow(relations, key=f"{key}\nelements")
    if written.central:
        if growing.truncated is None:
            base = written.system(growing.rules, None)
            if verify(base, central := written.central_over(base)):
                return OnDemand(base.quotient(central), growing.so_far)
        relations += [relation.words for relation in written.relations(equations.central)]
        growing = grow(relations, key=f"{key}\nmodulo")
    if growing.truncated is not None:
        if (sorting := sorting_rules(written.rules, written.arrangement.order)) is None:
            growing.look_ahead(PATIENCE)
        elif divided := _by_divisibility(written, sorting, relations, f"{key}\nsorted"):
            return divided
        else:
            growing.look_ahead(PATIENCE / 3)
    return OnDemand(growing, growing.so_far)


def _by_divisibility(written: Written, sorting: list[Rule], relations: list[Words], key: str) -> OnDemand | None:
    """The normal words are the same as those of the rules without end. A trial that fails is cached as truncated."""
    order, field, span = written.arrangement.order, written.equations.field, written.equations.of_elements[0].span
    base = written.system(sorting, None)
    if (found := cache.recall_completion(key, field)) is None:
        found = Completion([], 0, [])
        with for_at_most(4 * PATIENCE / 3):
            if base.pair_rules and base.pair_rules.is_solvable(order) and verify(base, []):
                ended = [{(*word, len(base.alphabet)): value for word, value in words.items()} for words in relations]
                basis = LeftBasis(base, order, ended, two_sided=True)
                sums = (to_words({m[:-1]: value for m, value in terms.items()}) for terms in basis.monic.values())
                spans = {rule.span for rule in sorting}
                divisors = [*basis.divisors, *(value for value, where in written.divisors.items() if where in spans)]
                skew = [rule.right[rule.left[::-1]] for rule in sorting]  # division takes them to be units
                found = Completion([orient("", words, order) for words in sums], None, divisors + skew)
        cache.remember_completion(key, found, field)
    if found.truncated is not None:
        return None
    ideal = [Relation(partial(to_terms, words), None, order, span) for words in relations_of(found.rules, field)]
    whole = found._replace(rules=[*sorting, *found.rules])
    return OnDemand(base.quotient(ideal), lambda: whole)
