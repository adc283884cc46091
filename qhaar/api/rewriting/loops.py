"""An expression with loops after it, and its results."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from ...grammar.collector import paused_for
from ...grammar.errors import QhaarError
from ...grammar.parser import Parsed, parse_chain, parse_expression
from ...grammar.statements import Chain
from ...grammar.tree import Node
from ...output.style import Style
from ...rewrite.evaluation.integers import visible
from ...rewrite.progress import watched
from ..values.exports import Exportable, export, pieces_of
from ..values.presented import Presented, Turn

Variables = dict[str, Any]


class Results(Sequence[Any], Exportable):
    """One result for each of the `variables`. Each is computed when it is first asked for."""

    def __init__(self, variables: Iterable[Variables], compute: Callable[[Variables], Any]) -> None:
        self.variables = [*variables]
        self._compute = compute
        self._known: dict[int, Any] = {}

    def __len__(self) -> int:
        return len(self.variables)

    def __getitem__(self, place: Any) -> Any:
        places = range(len(self))[place]
        if isinstance(places, range):
            return [self[i] for i in places]
        if places not in self._known:
            try:
                self._known[places] = self._compute(self.variables[places])
            except QhaarError as error:
                error.message += "".join(f", at {name} = {v}" for name, v in plain(self.variables[places]).items())
                raise
        return self._known[places]

    @property
    def min_n(self) -> int | None:
        """With a symbolic n, the least n from which all formulas hold."""
        return max((getattr(result, "min_n", None) or 0 for result in self), default=0) or None

    def _pieces(self, style: Style) -> Iterable[str]:
        if self.variables == [{}]:
            return pieces_of(self[0], style)
        from ...output import loops

        places = watched("turns of the loop", range(len(self)))
        return loops.joined(style, "results", ((plain(self.variables[i]), partial(pieces_of, self[i])) for i in places))

    def __repr__(self) -> str:
        return export(self)


def plain(value: Any) -> Any:
    """Loop variables as JSON reads them back."""
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    return (
        [*map(plain, value)] if isinstance(value, tuple) else str(value) if isinstance(value, Fraction | str) else value
    )


def chain_of(algebra: Presented, text: str, *, state: bool) -> Parsed[Chain]:
    presentation = algebra._presentation
    with paused_for(len(text)):
        return parse_chain(text, presentation.root.vocabulary, presentation.limits, state=state)


def turns_of(algebra: Presented, clauses: Sequence[Node]) -> Iterator[Variables]:
    return map(visible, algebra._presentation.evaluator().integers.loops(clauses, {}))


def turns(algebra: Presented, text: str, *, state: bool = False) -> list[Turn]:
    """Of one expression, with any loops after it."""
    chain, bare_stars = chain_of(algebra, text, state=state)
    if len(chain.sides) > 1:  # that has the message
        parse_expression(text, algebra._presentation.root.vocabulary, algebra._presentation.limits, state=state)
    if not (found := [Turn(chain.sides[0], bare_stars, variables) for variables in turns_of(algebra, chain.clauses)]):
        raise QhaarError("this loop has no turn", chain.clauses[0].span, "write its range from the least value up")
    return found


def each(algebra: Presented, text: str, compute: Callable[[Turn], Any], *, state: bool) -> Results:
    found = turns(algebra, text, state=state)
    return Results(
        (dict(turn.variables) for turn in found), lambda values: compute(found[0]._replace(variables=values))
    )
