"""The generators in their declared order."""

from __future__ import annotations

from collections.abc import Mapping

from ..language.scope import spell
from .formal import Generator


class Alphabet:
    def __init__(self, generators: list[Generator], letters: Mapping[Generator, str]) -> None:
        self.generators = generators
        self.place = {generator: place for place, generator in enumerate(generators)}
        self.declared = [spell(generator) for generator in generators]
        self.short = [letters.get(generator) or name for generator, name in zip(generators, self.declared)]

    def __len__(self) -> int:
        return len(self.generators)
