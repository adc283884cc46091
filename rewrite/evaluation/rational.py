"""In characteristic p, an index or an exponent is worked out over Q, so that x^(m + 7) is not x^m modulo 7."""

from __future__ import annotations

from typing import Any

from ...grammar.errors import Span
from ..fields.choice import RATIONALS
from .integers import not_a_number
from .scope import Home, Scope


class RationalScope:
    """A view of a scope over Q. It refuses the parameters and the algebra, whose values are residues modulo p."""

    def __init__(self, scope: Scope, span: Span) -> None:
        self._scope = scope
        self._span = span
        self.field = RATIONALS
        self.memo = scope.memo.rational

    def __getattr__(self, name: str) -> Any:
        if name in ("system", "owner", "member"):
            raise not_a_number(self._span)
        return getattr(self._scope, name)

    def scalar(self, name: str) -> None:
        if self._scope.scalar(name) is not None:
            raise not_a_number(self._span)

    def within(self, home: Home) -> RationalScope:
        return RationalScope(self._scope.within(home), self._span)
