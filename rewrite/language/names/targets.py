"""The algebra that a map goes into, and the names in which the map's images are written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ....grammar.spelling import canonical
from ...evaluation.scope import Declaration
from ...fields.field import Coefficient
from .namespace import with_scalars
from .rulefile import RuleFile
from .scope import FileScope


class ImageScope:
    """The names of the target, with the sizes and scalars of the file that the map stands in."""

    def __init__(self, target: FileScope, source: FileScope, homes: Sequence[RuleFile]) -> None:
        self._target, self._source, self._homes = target, source, homes
        self.vocabulary = with_scalars(target.vocabulary, source.vocabulary)
        self.sizes = {**target.sizes, **source.sizes}
        self.symmetric = source.symmetric

    def __getattr__(self, name: str) -> Any:
        return getattr(self._target, name)

    def _side(self, name: str) -> FileScope:
        key = canonical(name)
        entry = self._source.vocabulary.entries.get(key)
        return self._source if entry is not None and entry is self.vocabulary.entries.get(key) else self._target

    def scalar(self, name: str) -> Coefficient | None:
        return self._side(name).scalar(name)

    def member(self, name: str, indices: tuple[int, ...]) -> Coefficient:
        return self._side(name).member(name, indices)

    def declarations(self, name: str) -> Sequence[Declaration]:
        return self._side(name).declarations(name)

    def within(self, home: RuleFile) -> FileScope:
        return (self._source if home in self._homes else self._target).within(home)
