"""The complex conjugate of an algebraic generator."""

from __future__ import annotations

from functools import partial

from ....grammar.errors import QhaarError
from ..field import Coefficient, Dense, Field, minimal_polynomial, thaw
from .dense import value_at
from .embedding import (
    Embedding,
    Sample,
    accurately,
    critical,
    enclose,
    in_domain,
    place_among,
    samples,
    sign_at,
    unity_order,
)


def conjugate_of(field: Field, k: int) -> Coefficient:
    """Return the conjugate of the k-th generator. If no root is specified, all roots must give the same answer."""
    algebraic, below = field.algebraics[k], field.below(k)
    generator = field.variable(len(field.parameters) + k)
    if algebraic.order:
        radicand = field.convert(thaw(below, algebraic.radicand), below)
        if all(sign_at(field, radicand, sample) > 0 for sample in samples(field) if in_domain(field, sample)):
            return generator
        return field.root(radicand * field.conjugate(radicand), algebraic.order) / generator
    over_below = minimal_polynomial(field, k)
    if algebraic.turn or unity_order(below, over_below):
        return 1 / generator
    minimal = [field.conjugate(field.convert(c, below)) for c in over_below]
    if field.characteristic:
        # Every constant is a root of unity, and parameters are real.
        candidate = 1 / generator if field.is_constant(generator) else generator
        if not value_at(minimal, candidate):
            return candidate
    else:
        if not value_at(minimal, generator) and _is_conjugate(field, k, over_below, generator):
            return generator
        for factor, _ in field.factor_polynomial(minimal):
            if len(factor) == 2 and _is_conjugate(field, k, over_below, -factor[0]):
                return -factor[0]
    if algebraic.rank is not None:
        raise QhaarError(f"the conjugate of {algebraic.name} is not in its field", fix="add 'field QQ(i)'")
    fix = "write it as a positive root, such as 2^(1/3) or sqrt(1 - q^2)"
    raise QhaarError(f"the relation of {algebraic.name} does not determine its conjugate", fix=fix)


def _is_conjugate(field: Field, k: int, minimal: Dense, candidate: Coefficient) -> bool:
    """Return whether the candidate is the conjugate of the k-th generator, given that it is that of a root."""
    below, place, rank = field.below(k), len(field.parameters) + k, field.algebraics[k].rank

    def holds(sample: Sample) -> bool:
        embedding = Embedding(field, sample)
        balls, roots = embedding.balls, embedding.roots(below, minimal)
        for j in range(len(roots)) if rank is None else [rank]:
            ball = enclose(field, candidate, [*balls[:place], roots[j], *balls[place + 1 :]])
            if place_among(ball.conjugate(), roots) != j:
                return False
        return True

    extra = critical(field, [-candidate, field.one])
    where = [sample for sample in samples(field, extra) if in_domain(field, sample)]
    return all(accurately(partial(holds, sample)) for sample in where)
