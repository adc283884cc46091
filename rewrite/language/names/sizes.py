"""The sizes and parameters of an algebra, and what `use ... with` puts for them."""

from __future__ import annotations

from collections.abc import Iterator

from ....grammar import statements, tree
from ....grammar.errors import QhaarError, Span, suggestion
from ....grammar.limits import Limits
from ....grammar.tree import Node
from ...affine import Affine, N, Number
from ...evaluation.integers import Integers, Variables
from ...evaluation.scope import Declaration
from .rulefile import RuleFile


class SizeTable:
    """The values of the sizes.

    A later `size` replaces an earlier one, the user's n replaces those, and `use ... with` fixes one.
    """

    def __init__(self, limits: Limits) -> None:
        self.values: dict[str, int | Affine] = {}
        self.integers = Integers(self.values, limits, _not_a_size)
        self._limits = limits
        self._fixed: dict[str, Span] = {}

    def settle(self, head: tree.Name, value: Node, *, final: bool) -> None:
        """Set a size from a statement. With `final`, no later setting may differ."""
        size = self.integers.integer(value, {})
        if head.name in self._fixed and size != self.values[head.name]:
            raise QhaarError(f"{head.name} is fixed by a 'use ... with'", head.span, "remove one of the two")
        self._set(head.name, size, value.span)
        if final:
            self._fixed[head.name] = head.span.to(value.span)

    def choose(self, n: int | str | None) -> None:
        """Apply the user's n. A string makes it symbolic."""
        if n is None or "n" not in self.values:
            return
        if "n" in self._fixed and n != self.values["n"]:
            raise QhaarError(f"this algebra has n = {self.values['n']} only", self._fixed["n"], "leave n out")
        if isinstance(n, str):
            self.values["n"] = N
        else:
            self._set("n", n, None)

    def _set(self, name: str, size: int, span: Span | None) -> None:
        if size < 1:
            raise QhaarError(f"{name} must be at least 1", span, "give a positive whole number")
        self._limits.require("n", size, f"the size {name}", span)
        self.values[name] = size


def named(settings: list[statements.Setting]) -> Iterator[tuple[tree.Name, Node]]:
    """Yield the name and the value of each setting. Refuse a target that is not a plain name."""
    for head, value in settings:
        if not isinstance(head, tree.Name):
            raise QhaarError("a plain name must stand here", head.span, "write it as n = 3")
        yield head, value


def no_such_parameter(head: tree.Name, known: list[str]) -> QhaarError:
    fix = suggestion(head.name, known) or "remove the setting"
    return QhaarError(f"the used file has no free parameter or size {head.name}", head.span, fix)


def override(used: RuleFile, files: list[RuleFile], declaration: Declaration) -> None:
    """Replace a parameter by an expression in that parameter, as in q = q^2, in a used file."""
    inside = used.closure
    if len([file for file in files if file not in inside for _, below in file.used if below in inside]) > 1:
        raise QhaarError("a file cannot be used twice with different parameters", declaration.head.span, "use it once")
    used.overrides[declaration.head.name] = declaration


def _not_a_size(node: Node, variables: Variables) -> Number:
    raise QhaarError("only whole numbers and sizes can stand here", node.span, "write a number")
