"""The evaluator on a Presentation that is not yet a Scope."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ...grammar.errors import Span
from ...grammar.signatures import FORMER
from . import evaluator, scope
from .scope import Declaration, Memo
from .scope import Value as Value


class Function(NamedTuple):
    call: Callable[..., Value]
    lists: int = 0
    min_n: Any = None


class Adapter:
    symmetric = False

    def __init__(self, presentation: Any, module: Any) -> None:
        self.owner, self.module = presentation, module
        self.field, self.limits, self.sizes = presentation.field, presentation.limits, presentation.sizes
        self.vocabulary = module.vocabulary
        self.memo = vars(presentation).setdefault("memo", Memo())
        self._declarations = vars(presentation).setdefault("_declarations", {})

    @property
    def system(self) -> Any:
        return self.owner.system

    @property
    def functions(self) -> dict[str, scope.Function]:
        return {name: self._function(name, f) for name, f in self.owner.functions.items()}

    def _function(self, name: str, old: Any) -> scope.Function:
        if isinstance(old, scope.Function):
            return old

        def call(site: scope.Site, *values: Any) -> Value:
            stars = site.bare_stars if name == "haar" else []
            if old.min_n and self.owner.symbolic:
                site.require_n(old.min_n(*values))
            return old.call(*values, *([stars] if stars else []))

        return scope.Function(call, ("list",) * old.lists or ("element",), **vars(FORMER[name]))

    def _overriding(self, name: str) -> Any:
        module = self.module
        while module.parent is not None and name not in module.overrides:
            module = module.parent
        return module if module.parent is not None else None

    def scalar(self, name: str) -> Any:
        return None if self._overriding(name) else self.owner.parameters.get(name)

    def declarations(self, name: str) -> Sequence[Declaration]:
        module = self._overriding(name)
        if (name, module) not in self._declarations:
            if module:
                body = module.overrides[name]
                cases = [Declaration(evaluator.tree.Name(body.span, name), [], module.parent, body)]
            else:
                cases = [Declaration(*old) for old in self.owner.definitions.get(name, ())]
            self._declarations[name, module] = cases
        return self._declarations[name, module]

    def within(self, home: Any) -> Adapter:
        return Adapter(self.owner, home)

    def relations(self) -> Any:
        return ((module, statement.left) for module, statement in self.owner.statements("modulo", "rule", "relation"))


class Evaluator(evaluator.Evaluator):
    def __init__(self, presentation: Any, module: Any, bare_stars: Sequence[Span] = ()) -> None:
        super().__init__(Adapter(presentation, module), bare_stars, building=presentation.building)
        self.presentation = presentation
