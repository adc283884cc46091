"""Completes a file of relations, and writes the result as a rule file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from ..grammar.errors import QhaarError
from ..grammar.limits import Limits
from ..grammar.rulefile import QUERIES
from ..rewrite.algebra.system import System
from ..rewrite.engines.central import Relation
from ..rewrite.free.spelling import Notation
from ..rewrite.free.word import Words, combine, to_monomial, to_terms
from ..rewrite.groebner import buchberger
from ..rewrite.groebner.confluence import verify
from ..rewrite.language.presentation import Presentation
from .algebras import algebra

DEFAULT_DEGREE = 12


@dataclass(frozen=True)
class CompletedRules:
    """`text` is a rule file that passes the check. It holds where none of the `assumed_nonzero` vanishes.

    If completion did not end, `truncated` is the degree up to which the rules serve.
    """

    text: str
    rules: int
    truncated: int | None
    assumed_nonzero: tuple[str, ...]


def complete(
    rules: str | os.PathLike[str],
    n: int | str | None = None,
    q: object = None,
    *,
    max_degree: int = DEFAULT_DEGREE,
    limits: Limits | None = None,
) -> CompletedRules:
    """Add rules until every ambiguity joins, or at least every one up to `max_degree`."""
    if not isinstance(max_degree, int) or max_degree < 1:
        raise QhaarError("the maximal degree must be a whole number, at least 1", fix=f"try {DEFAULT_DEGREE}")
    presentation = algebra(rules, n, q, limits=limits)._presentation
    field, order, one = presentation.field, presentation.order, presentation.field.one
    relations = [combine([(one, {rule.left: one}), (-one, rule.right)]) for rule in presentation.rules]
    central = presentation.free_relations()
    result = buchberger.complete(relations, order, field, max_degree, presentation.limits)
    if central and (result.truncated is not None or not _stay_central(presentation, result, central)):
        result = buchberger.complete(relations + central, order, field, max_degree, presentation.limits)
        central = []
    notation = Notation(field, presentation.alphabet.declared)
    assumed = tuple(dict.fromkeys(text for value in result.divisors for text in notation.irreducible_factors(value)))
    text = "\n".join(_lines(presentation, notation, result, central, assumed)) + "\n"
    return CompletedRules(text, len(result.rules), result.truncated, assumed)


def _stay_central(presentation: Presentation, result: buchberger.Completion, central: list[Words]) -> bool:
    """Whether the `modulo` relations pass their check over the completed rules. If so, they can stay."""
    order = presentation.order
    base = System(presentation.alphabet, order, presentation.field, result.rules, presentation.limits, None)
    span = presentation.statements("modulo")[0][1].span
    expansions = [partial(to_terms, base.plain.normalize(words)) for words in central]
    return bool(verify(base, [Relation(expand, None, order, span) for expand in expansions]))


def _lines(
    presentation: Presentation,
    notation: Notation,
    result: buchberger.Completion,
    central: list[Words],
    assumed: tuple[str, ...],
) -> Iterator[str]:
    alphabet, order, field = presentation.alphabet, presentation.order, presentation.field
    yield "# Written by qhaar complete."
    if assumed:
        yield f"# Assumed nonzero: {', '.join(assumed)}"
    if result.truncated is not None:
        yield f"# Completion did not end. These rules serve only up to degree {result.truncated}."
    yield "algebra " + (re.sub(r"[^\w.-]+", "-", presentation.name) or "completed")
    yield from (f"let {name} = {size}" for name, size in presentation.sizes.items())
    yield from (f"let {name} = {value}" for name, value in presentation.fixed.items())
    if field.parameters:
        yield f"parameters {', '.join(field.parameters)}"
    if alphabet.declared:
        yield f"generators {', '.join(alphabet.declared)}"
    yield from (f"letters {s} = {name}" for s, name in zip(alphabet.short, alphabet.declared) if s != name)
    yield f"order {order.name}"
    if weights := [f"{name} = {weight}" for name, weight in zip(alphabet.declared, order.weights) if weight != 1]:
        yield f"weights {', '.join(weights)}"
    if result.truncated is not None:
        yield f"truncated {result.truncated}"
    yield ""
    for rule in result.rules:
        right = notation.element(to_terms(rule.right), order)
        yield f"rule {rule.name}: {notation.monomial(to_monomial(rule.left))} -> {right}"
    yield from (f"modulo {notation.element(to_terms(words), order)} -> 0" for words in central)
    # Names and queries are copied as text, which keeps its meaning unless `use ... with` changed a parameter under it.
    substituted = False
    for module in reversed(presentation.modules):
        substituted = substituted or bool(module.overrides)
        kept = ("let", *(QUERIES if module is presentation.root else ()))
        yield from (line.span.text for line in module.lines if line.keyword in kept and not substituted)
    yield from (f"let {p} = {notation.scalar(presentation.evaluator().parameter(p))}" for p in presentation.constants)
