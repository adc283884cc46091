"""The generators in their declared order."""

from __future__ import annotations

from collections.abc import Mapping

from .formal import Generator


def spell(generator: Generator) -> str:
    """As it is declared: x[1,2], or K[1]^-1 for a generator that is named as the inverse of another."""
    name, indices = generator
    stem = name.removesuffix("^-1")
    return f"{stem}[{','.join(map(str, indices))}]{name[len(stem) :]}" if indices else name


class Alphabet:
    def __init__(self, generators: list[Generator], letters: Mapping[Generator, str]) -> None:
        self.generators = generators
        self.place = {generator: place for place, generator in enumerate(generators)}
        self.declared = [spell(generator) for generator in generators]
        self.short = [letters.get(generator) or name for generator, name in zip(generators, self.declared)]

    def __len__(self) -> int:
        return len(self.generators)
