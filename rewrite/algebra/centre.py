"""The central elements up to a degree."""

from __future__ import annotations

from collections.abc import Iterable

from ..fields.echelon import Echelon, dependencies
from ..free.word import Terms, Word, combine, to_monomial
from ..progress import watched
from .system import System


def centre(system: System, words: Iterable[Word], letters: Iterable[Terms]) -> list[Terms]:
    """Return a basis of the combinations of normal words that commute with the letters.

    It is sorted by ascending leading monomial. Each member is monic, and holds the leading monomial of no other.
    """
    one = system.field.one
    basis: list[Terms] = [{to_monomial(word): one} for word in words]
    for letter in letters:  # each leaves fewer candidates to the next
        commutators = (
            combine([(one, system.product([element, letter])), (-one, system.product([letter, element]))])
            for element in watched("finding the centre", basis)
        )
        basis = [combine((scale, basis[i]) for i, scale in row.items()) for row in dependencies(commutators, one)]
    key = system.order.descending_runs
    echelon = Echelon(lambda row: min(row, key=key))
    for element in basis:
        echelon.add(element)
    reduced = echelon.solved()
    return [{leading: one} | reduced[leading][0] for leading in sorted(reduced, key=key, reverse=True)]
