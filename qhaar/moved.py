"""Released pickles name their classes by module. The modules that have moved since answer to their old names here.

A module that is still there keeps the old name of a class itself, as an alias beside the class.
"""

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
    "output.proofs": "output.documents.proofs",
    "rewrite.confluence": "rewrite.groebner.confluence",
    "rewrite.files": "rewrite.language.files",
}
_RENAMED = {("output.proofs", "Cofactor"): "NamedCofactor"}


class _Forward(ModuleType):
    """A stand-in for a module that has moved. It imports the new module only when a name is asked for."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        old = self.__name__.removeprefix("qhaar.")
        return getattr(import_module(f"qhaar.{_MOVED[old]}"), _RENAMED.get((old, name), name))


def answer_to_old_names() -> None:
    """Register a stand-in under the old name of each module that has moved."""
    for old in _MOVED:
        sys.modules.setdefault(f"qhaar.{old}", _Forward(f"qhaar.{old}"))
