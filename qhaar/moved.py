"""Released pickles name their classes by module. The modules that have moved since answer to their old names here."""

from __future__ import annotations

import sys
from importlib import import_module
from types import ModuleType
from typing import Any

_MOVED = {
    "algebras": "api.algebras",
    "elements": "api.values.elements",
    "grams": "api.integration.grams",
    "rulefiles": "api.completions",
    "scalars": "api.values.scalars",
    "tables": "api.integration.tables",
    "tensors": "api.values.tensors",
    "rewrite.confluence": "rewrite.groebner.confluence",
    "rewrite.files": "rewrite.language.files",
}


class _Forward(ModuleType):
    """It imports the new module only when a name is asked for."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(import_module(f"qhaar.{_MOVED[self.__name__.removeprefix('qhaar.')]}"), name)


def answer_to_old_names() -> None:
    for old in _MOVED:
        sys.modules.setdefault(f"qhaar.{old}", _Forward(f"qhaar.{old}"))
