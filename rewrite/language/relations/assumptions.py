"""The expressions in the parameters that rules were divided by. The rules hold only where none of them is 0."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ....grammar import statements
from ....grammar.errors import QhaarError, Span, located, shorten
from ....grammar.parser import parse_chain
from ....grammar.tree import Node
from ...fields.field import Coefficient, Field
from ...free.spelling import Notation
from ..names.rulefile import RuleFile
from ..names.scope import Scopes

COMPLETED = "# Written by qhaar complete."
_COMMENT = re.compile(r"^# Assumed nonzero: (.+)$", re.MULTILINE)


def commented(file: RuleFile) -> Span | None:
    """A file that the first release completed names its assumptions only in a comment."""
    found = None if file.having("assume") else _COMMENT.search(file.source.text)
    return found and Span(file.source, *found.span(1))


def stated(scopes: Scopes) -> dict[Coefficient, Span]:
    """What the files assume. If the values of the parameters make one of those 0, the files are refused."""
    found = {}
    for file, node, span in _nodes(scopes):
        with located(span):
            value = scopes.free(file).scalar(node, {})
        if not value:
            raise QhaarError(
                f"these rules assume that {shorten(node.span.text, 80)} is not 0, and for the values given it is 0",
                span,
                "use the file of the relations with these values, or complete that again with them",
            )
        found[value] = span
    if characteristic := scopes.field.characteristic:
        for file in scopes.names.closure:
            own = rf"^(?:field GF\(\s*{characteristic}\s*\)|relation {characteristic} = 0)"
            if file.source.text.startswith(COMPLETED) and not re.search(
                own, file.source.text, re.MULTILINE | re.IGNORECASE
            ):
                raise QhaarError(
                    f"these rules were completed over another field, and may assume that {characteristic} is not 0",
                    Span(file.source, 0, len(COMPLETED)),
                    "use the file of the relations with this field, or complete that again with it",
                )
    return found


def _nodes(scopes: Scopes) -> Iterator[tuple[RuleFile, Node, Span]]:
    for file, statement in scopes.names.statements(statements.Assume):
        yield from ((file, node, node.span) for node in statement.nonzero)
    for file in scopes.names.closure:
        if (span := commented(file)) is not None:
            for text in span.text.split(", "):
                try:
                    yield file, parse_chain(text, file.vocabulary, scopes.names.limits).tree.sides[0], span
                except QhaarError:  # a comment in words
                    continue


def factors(divisors: Iterable[Coefficient], field: Field) -> list[Coefficient]:
    """The parameters that divide their numerators, and the rest of each numerator unless it is a constant."""
    found: dict[Coefficient, None] = {}
    for divisor in dict.fromkeys(divisors):
        if field.is_constant(divisor):
            continue
        above = field.parts(divisor)[0]
        size, free = len(next(iter(above))), len(field.parameters)
        low = [min(exponents[k] for exponents in above) if k < free else 0 for k in range(size)]
        rest = field.build(above, {tuple(low): 1})
        found |= dict.fromkeys(field.parameter(name) for name, least in zip(field.parameters, low) if least > 0)
        if not field.is_constant(rest):
            found[rest] = None
    return list(found)


def hidden(
    assumed: Sequence[Coefficient], sums: Callable[[], Iterable[Mapping[Any, Coefficient]]], field: Field
) -> list[Coefficient]:
    """All but the parameters that stand in a denominator of the right sides, as q does in y x -> q^-1 x y."""
    places = {field.parameter(name): place for place, name in enumerate(field.parameters)}

    def shows(place: int) -> bool:
        values = (value for terms in sums() for value in terms.values())
        return any(exponents[place] < 0 for value in values for exponents in field.parts(value)[0])

    return [value for value in assumed if value not in places or not shows(places[value])]


def spelt(assumed: Iterable[Coefficient], field: Field) -> list[str]:
    notation = Notation(field)
    return list(dict.fromkeys(text for value in assumed for text in notation.irreducible_factors(value)))
