"""An expression with loops after it, and its results."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...grammar.collector import paused_for
from ...grammar.errors import QhaarError
from ...grammar.parser import Parsed, parse_chain, parse_expression
from ...grammar.statements import Chain
from ...grammar.tree import Node
from ...output.document import Document, Several
from ...rewrite.conditions import Conditions, joined
from ...rewrite.evaluation.integers import visible
from ...rewrite.progress import watched
from ..values.exports import Exportable, document_of, export
from ..values.presented import AlgebraBase, LoopCase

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
        return self._joined().min_n or None

    @property
    def conditions(self) -> list[str]:
        """The conditions under which all the results hold."""
        return self._joined().texts()

    def _joined(self) -> Conditions:
        return joined(result._conditions for result in self if isinstance(result, Exportable))

    def _document(self) -> Document:
        """The results are computed while they are written, and each carries its own conditions."""
        if self.variables == [{}]:
            return document_of(self[0])
        places = watched("turns of the loop", range(len(self)))
        return Several("results", ((plain(self.variables[i]), document_of(self[i])) for i in places))

    def __repr__(self) -> str:
        return export(self)


def plain(value: Any) -> Any:
    """Loop variables as JSON reads them back."""
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    return (
        [*map(plain, value)] if isinstance(value, tuple) else str(value) if isinstance(value, Fraction | str) else value
    )


def chain_of(algebra: AlgebraBase, text: str, *, state: bool) -> Parsed[Chain]:
    presentation = algebra._presentation
    with paused_for(len(text)):
        return parse_chain(text, presentation.root.vocabulary, presentation.limits, state=state)


def cases_of(algebra: AlgebraBase, clauses: Sequence[Node]) -> Iterator[Variables]:
    return map(visible, algebra._presentation.evaluator().integers.loops(clauses, {}))


def cases(algebra: AlgebraBase, text: str, *, state: bool = False) -> list[LoopCase]:
    """Return an expression once for each case of the loops after it."""
    chain, bare_stars = chain_of(algebra, text, state=state)
    if len(chain.sides) > 1:  # that has the message
        parse_expression(text, algebra._presentation.root.vocabulary, algebra._presentation.limits, state=state)
    if not (
        found := [LoopCase(chain.sides[0], bare_stars, variables) for variables in cases_of(algebra, chain.clauses)]
    ):
        raise QhaarError("this loop has no turn", chain.clauses[0].span, "write its range from the least value up")
    return found


def each(algebra: AlgebraBase, text: str, compute: Callable[[LoopCase], Any], *, state: bool) -> Results:
    found = cases(algebra, text, state=state)
    return Results(
        (dict(case.variables) for case in found), lambda values: compute(found[0]._replace(variables=values))
    )
