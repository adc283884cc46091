"""The ground field, whose constants are names of the algebra."""

from __future__ import annotations

from ....grammar import statements
from ....grammar.errors import QhaarError, Span, located, shorten
from ....grammar.names import Vocabulary
from ....grammar.rulefile import parse_statement
from ...fields.choice import RATIONALS, field_from
from ...fields.field import Field
from ...fields.numbers import ground_field
from ...fields.relations import Reducible, adjoin
from ..settings import Settings
from .rulefile import RuleFile


def ground_texts(files: list[RuleFile], settings: Settings) -> list[tuple[str, Span | None]]:
    """Return the text and span of each `field` statement, followed by the user's choice of field.

    Qubits and spins need i, and so count as a first such statement.
    """
    spins = [line for file in files for line in file.lines if line.kind and line.kind not in statements.MODES]
    texts: list[tuple[str, Span | None]] = [("QQ(i)", line.span) for line in spins[:1]]
    for line in (line for file in files for line in file.having("field")):
        statement = parse_statement(line, Vocabulary(), settings.limits)[0]
        assert isinstance(statement, statements.GroundField)
        texts.append((statement.text, line.span))
    return texts if settings.ground is None else [*texts, (settings.ground, None)]


def ground_of(files: list[RuleFile], settings: Settings) -> Field:
    """Return the ground field. A later field replaces an earlier one, but keeps its i, which the files may use."""
    field = RATIONALS
    for text, span in ground_texts(files, settings):
        with located(span):
            later = ground_field(text)
            field = _with_i(later, text) if "i" in field.names and "i" not in later.names else later
    return field


def _with_i(field: Field, text: str) -> Field:
    try:
        return adjoin(field, "i", [field.one, field.zero, field.one])
    except Reducible:
        raise QhaarError(
            f"the rules use i, and {shorten(text)} has no one root of -1 that could stand for it",
            fix="take a field in which -1 is no square, such as GF(7), or one that names i",
        ) from None


def names_of_field(ground: Field, settings: Settings) -> list[str]:
    """Return the field's names that can be typed. Others, such as q^n and tr(A), are reached by expressions."""
    names = [*ground.names, *(() if settings.over is None else field_from(settings.over).names)]
    return [name for name in dict.fromkeys(names) if not {*"^(["} & {*name}]
