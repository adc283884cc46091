"""The notation of each format. One is loaded when it is first used."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module

from ...rewrite.fields.field import Field
from .text import Text


def _loaded(module: str) -> Callable[..., Text]:
    def make(field: Field, generators: Sequence[str] = ()) -> Text:
        return getattr(import_module(f".{module}", __package__), module.title())(field, generators)

    return make


NOTATIONS: dict[str, Callable[..., Text]] = {
    "text": Text,
    "json": _loaded("python"),
    "csv": _loaded("python"),
    "latex": _loaded("latex"),
    "mathematica": _loaded("mathematica"),
    "sage": _loaded("sage"),
}
