"""Finds the whole variables of a text: the names that nothing declares, and that stand where a whole number must."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import TypeVar

from . import tree
from .errors import QhaarError, Span
from .names import UnknownName, Vocabulary
from .parser import LONG, Parsed
from .tree import Node

Tree = TypeVar("Tree", bound=Node)

_MOST = 16
_RESERVED = ("T", "H", "i")  # which mean a transpose, an adjoint or the imaginary unit, unless a loop binds them
_COUNTING = ("binomial", "factorial", "!", "qint", "qnumber", "qfactorial", "qbinomial", "qpochhammer")


def with_variables(
    parse: Callable[[list[str]], Parsed[Tree]],
    vocabulary: Vocabulary,
    parameters: Collection[str],
    bound: Collection[str],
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
            if (
                not name.isalpha()
                or name in unknown
                or name in _RESERVED
                and not _is_index(error.span)
                or len(unknown) >= _MOST
                or is_adjoint
            ):
                raise (error if name in _RESERVED else errors[0]) from None
            unknown.append(name)
        except QhaarError as error:
            raise (errors[0] if errors else error) from None
    span = parsed.tree.span
    if not unknown and (not parameters and "[" not in span.text or span.end - span.start > LONG):
        return parsed, []
    nodes = [*tree.walk(parsed.tree)]
    looped = {node.variable for node in nodes if isinstance(node, tree.Loop)}
    indices = index_names(nodes)
    hidden = [name for name in indices if (e := vocabulary.entries.get(name)) and (e.weak and name == "i" or e.short)]
    if hidden := [name for name in dict.fromkeys(hidden) if name not in (*looped, *unknown, *bound)]:
        nodes = [*tree.walk((parsed := parse(unknown := unknown + hidden)).tree)]
    raised = _names([node.exponent for node in nodes if isinstance(node, tree.Exponentiation)])
    counted = raised + _names([part for node in nodes for part in _counted(node)]) + indices if unknown else raised
    elements = [
        name for name in raised if (entry := vocabulary.entries.get(name)) and entry.element and name not in looped
    ]
    if unknown and (elements or not set(unknown) <= set(counted)):
        raise errors[0] if elements else next(e for e in errors if e.name not in counted)
    free = [*unknown, *(name for name in dict.fromkeys(raised) if name in parameters and name not in looped)]
    free += [name for name in _unbound(parsed.tree, nodes, looped) if name not in (*free, *bound)]
    return parsed, [tree.Loop(span, name, tree.Onwards(span, None)) for name in sorted(free)]


def _unbound(root: Node, nodes: Sequence[Node], looped: Collection[str]) -> set[str]:
    """Return the variables of sums that also stand in an index outside their sums."""
    scopes = [
        (clause.variable, node.span, node is root)
        for node in nodes
        for clause in getattr(node, "clauses", ())
        if isinstance(clause, tree.Loop)
    ]
    return {
        name
        for node in (nodes if looped else ())
        for name in index_names([node])
        if name in looped
        and not any(x == name and (is_all or at.start <= node.span.start < at.end) for x, at, is_all in scopes)
    }


def _is_index(span: Span | None) -> bool:
    """Return whether a name stands inside the brackets or the subscript of another."""
    before = "" if span is None else span.source.text[max(span.start - 40, 0) : span.start]
    return re.search(r"([\w†*}]\[|delta\(|_\{)[^][(){}]*$|_\w?$", before) is not None


def index_names(nodes: Iterable[Node]) -> list[str]:
    """Return the names that stand in the indices of some nodes."""
    indexed = [node for node in nodes if isinstance(node, tree.Indexed) or getattr(node, "name", "") == "delta"]
    packed = [name for node in indexed for name in getattr(node, "packed", "") if name.isalpha()]
    return _names([index for node in indexed for index in tree.children(node)]) + packed


def _names(roots: Sequence[Node]) -> list[str]:
    return [node.name for root in roots for node in tree.walk(root) if isinstance(node, tree.Name)]


def _counted(node: Node) -> list[Node]:
    """Return the parts of a node, other than exponents, that are whole numbers."""
    if isinstance(node, tree.Call) and node.name in _COUNTING:
        return node.arguments[-1:] if node.name == "qpochhammer" else node.arguments
    return [node] if isinstance(node, tree.Range) else []


def split_loops(clauses: Sequence[Node], symbolic: Iterable[str]) -> tuple[list[Node], list[Node]]:
    """Separate the loops and conditions that can be run through from those that depend on a symbolic name."""
    finite, endless, names = list[Node](), list[Node](), {*symbolic}
    for clause in clauses:
        is_endless = isinstance(clause, tree.Loop) and isinstance(clause.values, tree.Onwards)
        if is_endless or not names.isdisjoint(_names([clause])):
            endless.append(clause)
            names |= {clause.variable} if isinstance(clause, tree.Loop) else set()
        else:
            finite.append(clause)
    return finite, endless
