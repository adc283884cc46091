"""Plain text, and what the notations that change names share."""

from __future__ import annotations

from collections.abc import Sequence

from ...rewrite.fields.field import Field
from ...rewrite.fields.symbols import is_trace, trace_factors
from ...rewrite.free.spelling import Notation


def scalar_names(field: Field) -> list[str]:
    """Those that scalars are written in: parameters, generators of the field, and matrices."""
    names = [name for name in field.names if name not in field.powers and not is_trace(name)]
    return [*dict.fromkeys(names + [m for name in field.names if is_trace(name) for m, _, _ in trace_factors(name)])]


def has_imaginary_unit(field: Field) -> bool:
    """Under the name i."""
    is_named = not field.characteristic and "i" in field.names and "i" not in field.parameters
    return is_named and field.parameter("i") ** 2 == -1 and not any(a.rank for a in field.algebraics if a.name == "i")


class Text(Notation):
    imaginary = "i"  # after a decimal

    def q_integer(self, k: str) -> str:
        return f"[{k}]"


class Renaming(Text):
    """A notation that changes names, and keeps them apart."""

    def __init__(self, field: Field, generators: Sequence[str] = ()) -> None:
        self.field = field
        self.spelt = self.spell([*scalar_names(field), *generators])
        super().__init__(field, generators)

    def spell(self, names: Sequence[str]) -> dict[str, str]:
        raise NotImplementedError

    def name(self, name: str) -> str:
        return self.spelt.get(name) or self.spell([name])[name]
