"""Finds the whole variables of a text: the names that nothing declares, and that stand where a whole number must."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import TypeVar

from . import tree
from .errors import QhaarError
from .names import UnknownName, Vocabulary
from .parser import LONG, Parsed
from .tree import Node

Tree = TypeVar("Tree", bound=Node)

_MOST = 6
_RESERVED = ("T", "H", "i")  # which mean a transpose, an adjoint or the imaginary unit, unless a loop binds them
_COUNTING = ("binomial", "factorial", "!", "qint", "qnumber", "qfactorial", "qbinomial", "qpochhammer")


def with_variables(
    parse: Callable[[list[str]], Parsed[Tree]], vocabulary: Vocabulary, parameters: Collection[str]
) -> tuple[Parsed[Tree], list[Node]]:
    """Parse a text, given a function that takes the names to bind. Return it with a loop for each free variable.

    One of the `parameters` is such a variable too if it stands in an exponent.
    """
    unknown: list[str] = []
    errors: list[UnknownName] = []
    while True:
        try:
            parsed = parse(unknown)
            break
        except UnknownName as error:
            name = error.name
            errors.append(error)
            is_adjoint = error.span is not None and "dag" in error.span.source.text[max(error.span.start - 2, 0) :][:5]
            if not name.isalpha() or name in (*unknown, *_RESERVED) or len(unknown) >= _MOST or is_adjoint:
                raise (error if name in _RESERVED else errors[0]) from None
            unknown.append(name)
        except QhaarError as error:
            raise (errors[0] if errors else error) from None
    span = parsed.tree.span
    if not unknown and (not parameters or span.end - span.start > LONG):
        return parsed, []
    nodes = [*tree.walk(parsed.tree)]
    looped = {node.variable for node in nodes if isinstance(node, tree.Loop)}
    raised = _names([node.exponent for node in nodes if isinstance(node, tree.Exponentiation)])
    counted = raised + _names([part for node in nodes for part in _counted(node)]) if unknown else raised
    elements = [
        name for name in raised if (entry := vocabulary.entries.get(name)) and entry.element and name not in looped
    ]
    if unknown and (elements or not set(unknown) <= set(counted)):
        raise errors[0] if elements else next(e for e in errors if e.name not in counted)
    free = [*unknown, *(name for name in dict.fromkeys(raised) if name in parameters and name not in looped)]
    return parsed, [tree.Loop(span, name, tree.Onwards(span, None)) for name in sorted(free)]


def _names(roots: Sequence[Node]) -> list[str]:
    return [node.name for root in roots for node in tree.walk(root) if isinstance(node, tree.Name)]


def _counted(node: Node) -> list[Node]:
    """Return the parts of a node, other than exponents, that are whole numbers."""
    if isinstance(node, tree.Call) and node.name in _COUNTING:
        return node.arguments[-1:] if node.name == "qpochhammer" else node.arguments
    return [node] if isinstance(node, tree.Range) else []


def split_loops(clauses: Sequence[Node]) -> tuple[list[Node], list[Node]]:
    """Separate the loops and conditions that can be run through from those that depend on a loop with no end."""
    finite, endless, names = list[Node](), list[Node](), set[str]()
    for clause in clauses:
        is_endless = isinstance(clause, tree.Loop) and isinstance(clause.values, tree.Onwards)
        if is_endless or not names.isdisjoint(_names([clause])):
            endless.append(clause)
            names |= {clause.variable} if isinstance(clause, tree.Loop) else set()
        else:
            finite.append(clause)
    return finite, endless
