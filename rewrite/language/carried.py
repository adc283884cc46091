"""The statements that a completed file takes over as text: names, structure and queries."""

from __future__ import annotations

from collections.abc import Iterator

from ...grammar import statements, tree
from ...grammar.errors import shorten, warn
from ...grammar.lines import Line
from ...grammar.spelling import canonical
from ...grammar.tree import Node
from .names.namespace import Namespace
from .names.rulefile import RuleFile, is_images

Place = tuple[RuleFile, Line]


def carried(names: Namespace) -> Iterator[str]:
    """Yield the text of each statement to copy. One that would change its meaning is left out, with its dependents."""
    places = [(file, line) for file in names.closure for line in file.lines if _is_wanted(names, file, line)]
    lost = [place for place in places if not _keeps_its_meaning(names, *place)]
    for file, line in lost:
        if name := getattr(getattr(names.statement(file, line), "head", None), "name", None):
            lost += [p for p in places if p not in lost and _reads(names, *p, name, is_weak=file.shipped)]
    if told := [shorten(" ".join(line.span.text.split()), 60) for file, line in lost if not file.shipped]:
        fix = "write it again in that file"
        warn(f"the completed file leaves out what would not keep its meaning there: {'; '.join(told)}", fix=fix)
    for file, line in places:
        if (file, line) not in lost:
            yield line.span.text if line.query else _substituted(file, names.statement(file, line))


def _is_wanted(names: Namespace, file: RuleFile, line: Line) -> bool:
    """Return whether a line belongs in the completed file.

    The maps of a shipped group do not, since they may need the `group` statement, which a completed file lacks.
    """
    if line.query or line.keyword == "convention":
        return file is names.root
    if line.keyword == "map" or is_images(line):
        return names.covers(file) and not (file.shipped and names.lines("group"))
    return line.keyword == "let"


def _keeps_its_meaning(names: Namespace, file: RuleFile, line: Line) -> bool:
    if line.query:
        return True
    statement = names.statement(file, line)
    if isinstance(statement, statements.Let) and file.shipped and statement.head.name in names.definitions:
        return False
    if isinstance(statement, statements.Map) and (target := names.target(file, line)) and statement.into:
        # A path would start from another folder, and the new file has no size to hand on.
        is_sized = "n" not in names.sizes or any(getattr(s.target, "name", "") == "n" for s in statement.into.settings)
        return target.names.root.shipped and is_sized and not any(map(file.override, names.parameters))
    if any(isinstance(node, tree.Polynomial) for node in tree.walk(statement)):
        if any(map(file.override, names.parameters)):  # its tree has the place of each factor only once
            return False
    if file.override("q") is None and names.is_symmetric(file) == names.is_symmetric(names.root):
        return True
    return not any(map(_holds_q, tree.walk(statement)))


def _holds_q(node: Node) -> bool:
    """Return whether a node may depend on q without naming it, as [k] and qbinomial(m, k) do."""
    is_bracket = isinstance(node, tree.Bracket) and len(node.items) == 1
    return is_bracket or isinstance(node, tree.Call) and node.name[0] == "q"


def _reads(names: Namespace, file: RuleFile, line: Line, name: str, *, is_weak: bool) -> bool:
    """Return whether a statement refers to this name."""
    entry = file.vocabulary.entries.get(canonical(name))
    if line.query or entry is None or entry.weak != is_weak:
        return False
    return any(getattr(node, "name", None) == name for node in tree.walk(names.statement(file, line)))


def _substituted(file: RuleFile, root: Node) -> str:
    """Return the text of a tree, with the parameters that `use ... with` replaces written out."""
    found = {
        node.span.start: (node.span.end, declaration)
        for node in tree.walk(root)
        if isinstance(node, tree.Name) and (declaration := file.override(node.name))
    }
    text, done, pieces = root.span.source.text, root.span.start, []
    for start, (end, declaration) in sorted(found.items()):
        assert declaration.body is not None
        pieces += [text[done:start], f"({_substituted(declaration.home, declaration.body)})"]
        done = end
    return "".join([*pieces, text[done : root.span.end]])
