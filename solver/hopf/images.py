"""The images of the generators, as the rule files give them. Each is read when it is first needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from ...grammar.errors import QhaarError
from ...rewrite.free.formal import Generator
from ...rewrite.language.presentation import Presentation

KINDS = ("star", "coproduct", "counit", "antipode", "modular")


class Images:
    def __init__(self, presentation: Presentation) -> None:
        self.presentation = presentation
        self.outward: list[str] = []
        self._known: dict[tuple[str, Generator], Any] = {}

    def declares(self, name: str) -> bool:
        return False

    def is_users(self, name: str) -> bool:
        return False

    def claimed(self) -> list[str]:
        return []

    def partner(self, generator: Generator) -> None:
        return None

    def undeclared(self, name: str) -> QhaarError:
        return QhaarError(f"{self.presentation.name} declares no quantum group and no {name}", fix="use slq or glq")

    def of(self, name: str, generator: Generator, implied: Callable[[str, Generator], Any]) -> Any:
        if (name, generator) not in self._known:
            self._known[name, generator] = implied(name, generator)
        return self._known[name, generator]
