"""An expression with loops after it, and its results."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ...grammar.errors import QhaarError
from ...grammar.parser import only_side
from ...grammar.tree import Node
from ...output.document import Document, Several
from ...rewrite.conditions import Conditions, joined
from ...rewrite.evaluation.integers import visible
from ...rewrite.evaluation.labels import Label
from ...rewrite.progress import watched
from ..values.exports import Exportable, document_of
from ..values.presented import AlgebraBase, LoopCase

Variables = dict[str, Any]


class Results(Sequence[Any], Exportable):
    """The results of a loop, one for each entry of `variables`. Each is computed when it is first asked for."""

    def __init__(self, variables: Iterable[Variables], compute: Callable[[Variables], object]) -> None:
        self.variables = [*variables]
        self._compute = compute
        self._known: dict[int, object] = {}

    def __len__(self) -> int:
        return len(self.variables)

    def __getitem__(self, place: int | slice) -> Any:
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
        """Return a document that computes the results while they are written, each with its own conditions."""
        if self.variables == [{}]:
            return document_of(self[0])
        places = watched("turns of the loop", range(len(self)))
        return Several("results", ((plain(self.variables[i]), document_of(self[i])) for i in places))


def plain(variables: Mapping[str, object]) -> Variables:
    """Convert loop variables to the form in which JSON reads them back."""
    return {name: _plain_value(value) for name, value in variables.items()}


def _plain_value(value: object) -> object:
    if isinstance(value, tuple):
        return [*map(_plain_value, value)]
    return str(value) if isinstance(value, Fraction | str | Label) else value


def cases_of(algebra: AlgebraBase, clauses: Sequence[Node]) -> Iterator[Variables]:
    """Return the values of the loop variables in each case of some loops."""
    return map(visible, algebra._presentation.evaluator().integers.loops(clauses, {}))


def cases(algebra: AlgebraBase, text: str, *, state: bool = False) -> list[LoopCase]:
    """Return an expression once for each case of the loops after it."""
    (chain, bare_stars), finite, endless = algebra._chain(text, state=state)
    node = only_side(chain)
    loop_cases = [LoopCase(node, bare_stars, variables, endless) for variables in cases_of(algebra, finite)]
    if not loop_cases:
        raise QhaarError("this loop has no turn", finite[0].span, "write its range from the least value up")
    return loop_cases


def each(algebra: AlgebraBase, text: str, compute: Callable[[LoopCase], object], *, state: bool) -> Results:
    loop_cases = cases(algebra, text, state=state)
    variables = [dict(case.variables) for case in loop_cases]
    return Results(variables, lambda values: compute(loop_cases[0]._replace(variables=values)))
