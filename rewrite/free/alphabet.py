"""The generators in their declared order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property

from ...grammar.errors import QhaarError, Span
from ...grammar.spelling import with_indices
from .formal import Generator


def spell(generator: Generator) -> str:
    return with_indices(*generator)


class Alphabet:
    """The generators of an algebra, numbered by their place, with their declared and their short names.

    The `vectors` of a left module take the places after the generators, and do not count for the length.
    """

    def __init__(
        self, generators: list[Generator], letters: Mapping[Generator, str], vectors: Sequence[Generator] = ()
    ) -> None:
        self.generators = generators
        self.letters = letters
        self.vectors = vectors
        self.place = {generator: place for place, generator in enumerate([*generators, *vectors])}
        self.declared = [spell(generator) for generator in self.place]
        self.short = [letters.get(generator) or name for generator, name in zip(self.place, self.declared)]

    def __len__(self) -> int:
        return len(self.generators)

    @cached_property
    def families(self) -> dict[str, list[tuple[int, ...]]]:
        """The indices that each name takes."""
        families: dict[str, list[tuple[int, ...]]] = {}
        for name, indices in self.place:
            families.setdefault(name, []).append(indices)
        return families


def misplaced(span: Span | None = None) -> QhaarError:
    """Return the error for a vector that is not the last factor."""
    return QhaarError("a vector must stand last in its product", span, "write the generators before it, as in a v")


def mixed(span: Span | None = None) -> QhaarError:
    """Return the error for a sum of an element and a vector."""
    return QhaarError("this adds an element of the algebra to a vector", span, "end every term in a vector, as in 2 v")
