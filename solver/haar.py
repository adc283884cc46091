"""The Haar state of an algebra: chooses among the methods, and keeps those that it has loaded."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import inf
from typing import Any

from ..grammar.errors import LimitError, QhaarError, Span, warn
from ..rewrite.fields.field import Coefficient
from ..rewrite.free.formal import Formal
from ..rewrite.language.presentation import Presentation
from .derivation import Derivation
from .hopf.maps import Structure
from .methods import KNOWN, Integral, Method, State, require_method

Table = dict[tuple[int, ...], Coefficient]


class Haar:
    """Get it as `presentation.part(Haar)`."""

    def __init__(self, presentation: Presentation) -> None:
        self.structure = presentation.part(Structure)
        self._states: dict[Method, Any] = {}

    def require(self) -> None:
        """Refuse an algebra to which no method applies."""
        if not any(method.applies(self.structure) for method in KNOWN):
            _ = self.structure.linear

    def _methods(self, name: str, able: Callable[[Method], bool] = lambda method: True) -> list[Method]:
        """Those of a name; for `auto`, those that it weighs, or else the first that is able."""
        require_method(name)
        self.require()
        structure = self.structure
        fit = [method for method in KNOWN if able(method) and method.applies(structure)]
        require_method(name, allowed=[*dict.fromkeys(["auto"] * bool(fit) + [method.name for method in fit])])
        if name == "auto":
            return [method for method in fit if method.automatic(structure)] or fit[:1]
        return [method for method in fit if method.name == name]

    def _state(self, method: Method) -> Any:
        if method not in self._states:
            self._states[method] = method.load(self.structure)
        return self._states[method]

    def state(self, name: str) -> Any:
        """The `State` of a method. That of `auto` is the one that fills tables."""
        return self._state(self._methods(name, lambda method: method.name == name)[0])

    def _by_cost(self, methods: list[Method], element: Formal) -> Iterator[State]:
        """Cheapest first. One that costs nothing is not kept waiting for the others to be loaded."""
        weighed = []
        for state in map(self._state, methods):
            if len(methods) == 1 or (cost := state.cost(element)) <= 0:
                yield state
            else:
                weighed.append((cost, state))
        able = sorted((pair for pair in weighed if pair[0] < inf), key=lambda pair: pair[0])
        yield from (state for _, state in able or weighed[: len(weighed) == len(methods)])

    def integral(self, element: Formal, bare_stars: Sequence[Span] = (), method: str = "auto") -> Integral:
        """Where a method meets a limit, the next one gets its turn."""
        refusals = []
        for state in self._by_cost(self._methods(method), element):
            try:
                integral = state.value(element)
            except LimitError as refusal:
                refusals.append(refusal)
                continue
            if integral.by_degree:
                _warn_of_bare_stars(bare_stars)
            return integral
        raise refusals[-1]

    def derivation(
        self, element: Formal | None, order: int | None = None, bare_stars: Sequence[Span] = (), method: str = "auto"
    ) -> Derivation:
        state = self._state(self._methods(method, lambda method: method.derives)[0])
        if (element is None) == (order is None):
            raise QhaarError(
                "a graph is of one expression, or of one order", fix="give an expression or --order, not both"
            )
        derivation: Derivation = state.derivation(element, order)
        if derivation.by_degree:
            _warn_of_bare_stars(bare_stars)
        return derivation

    def table(self, order: int, method: str = "auto", *, standard: bool = False) -> Table:
        """The value of every ordered, or standard, monomial of an order, by its counting matrix."""
        state = self._state(self._methods(method, lambda method: method.tabulates)[0])
        table: Table = state.standard_table(order) if standard else state.table(order)
        return table


def _warn_of_bare_stars(bare_stars: Sequence[Span]) -> None:
    for span in bare_stars[:1]:
        warn("the value is 0 by degree, and a bare * is a product", span, "if you meant a star, write ^*")
