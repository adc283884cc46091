"""The ground field, whose constants are names of the algebra."""

from __future__ import annotations

from ....grammar import statements
from ....grammar.errors import located
from ....grammar.names import Vocabulary
from ....grammar.rulefile import parse_statement
from ...fields.choice import RATIONALS, field_from
from ...fields.field import Field
from ..settings import Settings
from .rulefile import RuleFile


def ground_text(files: list[RuleFile], settings: Settings) -> statements.GroundField | None:
    """The last `field` statement, as a later `size` replaces an earlier one."""
    for line in [line for file in files for line in file.having("field")][-1:]:
        statement = parse_statement(line, Vocabulary(), settings.limits)[0]
        assert isinstance(statement, statements.GroundField)
        return statement
    return None


def ground_of(files: list[RuleFile], settings: Settings) -> Field:
    from ...fields.numbers import ground_field

    if settings.ground is not None:
        return ground_field(settings.ground)
    if (statement := ground_text(files, settings)) is None:
        return RATIONALS
    with located(statement.span):
        return ground_field(statement.text)


def names_of_field(ground: Field, settings: Settings) -> list[str]:
    """Those that can be typed. Others, such as q^n and tr(A), are reached by expressions."""
    names = [*ground.names, *(() if settings.over is None else field_from(settings.over).names)]
    return [name for name in dict.fromkeys(names) if "^" not in name and "(" not in name]
