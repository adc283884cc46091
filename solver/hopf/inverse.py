"""The inverses of the antipode and of the modular automorphism."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from ...grammar.errors import QhaarError
from ...rewrite.algebra.morphism import ElementTarget, Morphism
from ...rewrite.fields.echelon import Echelon
from ...rewrite.free.formal import Formal, Generator, Known
from ...rewrite.free.word import combine
from .structure import Structure

_LONGEST_ORBIT = 200


def inverse_modular(structure: Structure, element: Formal) -> Formal:
    return _inverse(structure, structure.modular, "modular automorphism")(element)


def inverse_antipode(structure: Structure, element: Formal) -> Formal:
    """Apply S^-1 = S S^-2. The square is inverted, since it mostly keeps each coalgebra of finite dimension."""
    square = _inverse(structure, lambda x: structure.antipode(structure.antipode(x)), "antipode")
    return structure.antipode(square(element))


def _inverse(structure: Structure, automorphism: Callable[[Formal], Formal], title: str) -> Morphism[Formal]:
    """Invert an automorphism. On a generator, the inverse is a polynomial in it, from the orbit's first relation."""
    system, one = structure.presentation.system, structure.field.one

    @cache
    def image(generator: Generator) -> Formal:
        echelon, orbit = Echelon(), [system.letter(generator)]
        while (relation := echelon.add(orbit[-1], {len(orbit) - 1: one})) is None and len(orbit) < _LONGEST_ORBIT:
            orbit.append(system.normal(automorphism(Known(orbit[-1]))))
        if relation is None or 0 not in relation:
            raise QhaarError(f"no inverse of the {title} was found", fix="declare it as a map, or use positive powers")
        return Known(combine((-value / relation[0], orbit[k - 1]) for k, value in relation.items() if k))

    return Morphism(ElementTarget(), image, lambda: system.alphabet.generators)
