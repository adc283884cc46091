"""The functions of expressions that concern corepresentations, such as `character` and `corep`."""

from __future__ import annotations

from fractions import Fraction

from ...grammar.errors import QhaarError
from ...rewrite.evaluation.scope import Site
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Formal, Known, Sum
from . import characters, enveloping
from .coefficients import Corepresentations
from .coupling import require_split
from .patterns import Weight, multiplicities


def _harmonic(site: Site) -> Corepresentations:
    harmonic: Corepresentations = site.owner.cached(Corepresentations)
    return harmonic


def character(site: Site, weight: Weight) -> Formal:
    harmonic = _harmonic(site)
    return characters.character(harmonic.group, harmonic.highest(weight))


def corep(site: Site, weight: Weight, i: int, j: int) -> Formal:
    harmonic = _harmonic(site)
    highest = harmonic.highest(weight)
    return Known(harmonic.coefficient(highest, harmonic.place(highest, i), harmonic.place(highest, j)))


def ucorep(site: Site, weight: Weight, i: int, j: int) -> Formal:
    harmonic = _harmonic(site)
    highest = harmonic.highest(weight)
    square = harmonic.unitary_factor(highest, harmonic.place(highest, i), harmonic.place(highest, j))
    return Sum([(site.evaluator.scalars.power(square, Fraction(1, 2)), corep(site, weight, i, j))])


def multiplicity(site: Site, first: Weight, second: Weight, part: Weight) -> Coefficient:
    harmonic = _harmonic(site)
    parts = multiplicities(harmonic.highest(first), harmonic.highest(second), harmonic.group.limits)
    label = harmonic.label(harmonic.highest(part))
    wanted = [weight for weight in parts if harmonic.label(weight) == label]
    require_split(harmonic.group, parts, wanted)
    return harmonic.group.field.number(sum(parts[weight] for weight in wanted))


def action(site: Site, k: int, element: Formal) -> Formal:
    """Evaluate leftE, rightK and so on, according to the name that is called. Their K is K[k] K[k+1]^-1."""
    harmonic = _harmonic(site)
    group, side, name = harmonic.group, site.node.name[:-1], site.node.name[-1]
    if not 1 <= k < group.n:
        raise QhaarError(f"the index of {name} is out of range", fix=f"keep to 1..n-1, with n = {group.n}")
    word = [(name, k), ("Kinv", k + 1)] if name == "K" else [(name, k)]
    terms = group.system.normal(element)
    return Known(enveloping.act(harmonic, [(group.field.one, word)], terms, right=side == "right"))
