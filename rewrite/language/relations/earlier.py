"""A second reading of an equation, with the inverses that earlier ones give: after K^3 = 1, K^-1 is K^2."""

from __future__ import annotations

from typing import Any, cast

from ....grammar.errors import QhaarError
from ...algebra.system import System
from ...evaluation.evaluator import Evaluator
from ...evaluation.inverse import NoInverse
from ...evaluation.scope import Home, Memo, Scope
from ...free.alphabet import Alphabet
from ...free.order import Order
from ...free.rule import orient
from ...free.word import Words


class _EarlierScope:
    """A view of a scope in the algebra of the earlier equations.

    What their rules rewrite to 1 is 1, confluent or not.
    """

    def __init__(self, scope: Scope, system: System, memo: Memo) -> None:
        self._scope, self.system, self.memo = scope, system, memo

    def __getattr__(self, name: str) -> Any:
        return getattr(self._scope, name)

    def within(self, home: Home) -> _EarlierScope:
        return _EarlierScope(self._scope.within(home), self.system, self.memo)

    def relations(self) -> tuple[()]:
        return ()


def with_earlier(error: QhaarError, evaluator: Evaluator, alphabet: Alphabet, earlier: list[Words]) -> Evaluator:
    """Return an evaluator that uses the earlier equations. Raise `error` again unless a negative power caused it."""
    if not isinstance(error, NoInverse) or not earlier or alphabet.vectors:
        if "declares no" in error.message and error.span and error.span.text.endswith(("†", "^*")):
            error.fix = f"if {error.span.text} is meant as a generator, add it to the 'generators'"
        elif isinstance(error, NoInverse):
            error.fix = f"{error.fix}; or write first the relation that gives its inverse"
        raise error
    order = Order("deglex", [1] * len(alphabet))
    rules = [orient("", words, order) for words in earlier]
    system = System(alphabet, order, evaluator.field, rules, evaluator.limits, None)
    return Evaluator(cast(Scope, _EarlierScope(evaluator.scope, system, Memo())))
