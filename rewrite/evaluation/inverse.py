"""Inverses, for negative powers: a generator, or a named element, whose product with the base is a scalar."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from ...grammar import tree
from ...grammar.errors import QhaarError
from ..free.formal import Formal, Known, Letter, Power, Product, Sum, as_formal
from ..free.word import Terms
from .integers import zero_division

if TYPE_CHECKING:
    from ..language.presentation import Presentation


def invert(element: Formal, presentation: Presentation) -> Formal:
    if presentation.building:
        raise QhaarError("a rule cannot hold a negative power of a generator", fix="declare its inverse as a generator")
    system = presentation.system
    if isinstance(element, Power):
        exponent = 1
        while isinstance(element, Power):
            exponent *= element.exponent
            element = element.base
        return Power(invert(element, presentation), exponent) if exponent else Product([])
    terms = system.normal(element)
    if not terms:
        raise zero_division(None)
    if len(terms) > 1:
        return _search(terms, presentation)
    ((monomial, coefficient),) = terms.items()
    one = system.field.one
    factors: list[Formal] = [Power(_search({((g, 1),): one}, presentation), p) for g, p in reversed(monomial)]
    return Sum([(1 / coefficient, Product(factors))])


def _search(terms: Terms, presentation: Presentation) -> Formal:
    system = presentation.system
    for candidate in _candidates(terms, presentation):
        right = system.normal(Product([Known(terms), candidate]))
        if [*right] == [()] and system.normal(Product([candidate, Known(terms)])) == right:
            return Sum([(1 / right[()], candidate)])
    raise QhaarError(
        "a negative power needs an inverse, and the algebra names none for this base",
        fix="use a power of at least 0; or declare an inverse as a generator, with rules such as K Kinv -> 1",
    )


def _candidates(terms: Terms, presentation: Presentation) -> Iterator[Formal]:
    generators = presentation.alphabet.generators
    yield from map(Letter, generators)
    # A relation such as Dq Dinv -> 1 pairs a generator with a named element.
    own = {generators[g][0] for monomial in terms for g, _ in monomial}
    for module, statement in presentation.statements("modulo", "rule", "relation"):
        names = [node for node in tree.walk(statement.parts[0]) if isinstance(node, tree.Name)]
        for node in names if own & {node.name for node in names} else ():
            if node.name in presentation.definitions and not presentation.definitions[node.name][0].indices:
                yield as_formal(presentation.evaluator(module).value(node))
