"""The conditions that rule files state with `assume`, checked against the field and the values of the parameters."""

from __future__ import annotations

from collections.abc import Iterator

from ...grammar import statements
from ...grammar.errors import QhaarError, located, shorten
from ..conditions import ALWAYS, Conditions, joined
from . import released
from .names.rulefile import RuleFile
from .names.scope import Scopes

_FIX = "use the file of the relations with these values, or complete that again with them"


def stated_conditions(scopes: Scopes) -> tuple[Conditions, bool]:
    """Return what the files assume, and whether one of them names its characteristic, as a completed file does."""
    stated = [*scopes.names.statements(statements.Assume), *released.assumptions(scopes.names)]
    conditions = joined(found for file, statement in stated for found in _checked(scopes, file, statement))
    return conditions, any(statement.characteristic is not None for _, statement in stated)


def _checked(scopes: Scopes, file: RuleFile, statement: statements.Assume) -> Iterator[Conditions]:
    """Yield the conditions of one `assume` statement. Refuse it if the field or the given values violate it."""
    field, evaluator = scopes.field, scopes.free(file)
    if statement.characteristic not in (None, field.characteristic):
        raise QhaarError(
            f"these rules were completed over another field, and need characteristic {statement.characteristic}",
            statement.span,
            "use the file of the relations with this field, or complete that again with it",
        )
    for node in (*statement.nonzero, *statement.positive):
        span = node.span if node.span.source is file.source else statement.span
        with located(span):
            value, text = evaluator.scalar(node, {}), shorten(node.span.text, 80)
        is_nonzero = node in statement.nonzero
        if is_nonzero and not value:
            raise QhaarError(f"these rules assume that {text} is not 0, and for the values given it is 0", span, _FIX)
        try:
            yield Conditions.nonzero(field, [value]) if is_nonzero else Conditions.positive(field, value)
        except ArithmeticError:
            message = f"these rules assume that {text} > 0, which is false for the values given"
            raise QhaarError(message, span, _FIX) from None
    yield Conditions(error_probability=statement.error_probability) if statement.error_probability else ALWAYS
