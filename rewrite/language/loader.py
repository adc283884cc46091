"""Reads a rule file and those that it uses, and declares their names."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...grammar import tree
from ...grammar.errors import QhaarError, Source, Span, suggestion
from ...grammar.lexer import canonical
from ...grammar.limits import Limits
from ...grammar.names import Entry, Vocabulary
from ...grammar.rulefile import QUERIES, Line, declared_names, label_of, parse_statement, split_lines
from ...grammar.tree import Node, Statement
from ..evaluation.integers import SYMBOLIC, Integers, Number, Variables
from .files import File, Files, find
from .scope import Declaration, Module

_MAX_DEPTH = 100  # of files that use files


class Loader:
    """After loading, `sizes`, `parameters` and `definitions` hold every name of every file: there is one namespace."""

    def __init__(self, files: Files, n: int | str | None, limits: Limits) -> None:
        self.files = {place: file.current() for place, file in files.items()}
        self.limits = limits
        self.sizes: dict[str, int] = {}
        self.parameters: list[str] = []
        self.definitions: dict[str, list[Declaration]] = {}
        self.constants: list[str] = []  # the parameters that `use ... with` gives a value
        self.letters: set[str] = set()
        self.numbers: set[str] = set()  # the lets that stand for plain numbers
        self._integers = Integers(self.sizes, limits, _not_a_size)
        self._modules: dict[str, Module] = {}
        self._entries: dict[Module, list[Entry]] = {}
        self._declared: dict[str, tuple[str, Entry, Span]] = {}
        (root,) = (file for (user, _), file in self.files.items() if not user)
        self.root = self._read(root, None, [])
        modules = self.root.closure
        self._settle_sizes(modules, n)
        for module in modules:
            self._declare(module)

    def _read(self, file: File, parent: Module | None, above: list[str]) -> Module:
        source = Source(file.text, file.name)
        module = self._modules[file.key] = Module(source, split_lines(source), file.shipped, parent)
        for line in _lines(module, "use"):
            label, _ = label_of(line)
            assert label is not None
            if (file.key, label.text) not in self.files:
                quoted = source.text[label.span.start - 1] in "\"'“"
                self.files[file.key, label.text] = find(label.text, file, self.limits, label.span, is_path=quoted)
            used = self.files[file.key, label.text]
            if used.key in (*above, file.key):
                through = "" if used.key == file.key else f", through {file.name}"
                raise QhaarError(f"{used.name} uses itself{through}", label.span, "remove this use")
            if len(above) > _MAX_DEPTH:
                raise QhaarError(f"files use files more than {_MAX_DEPTH} deep", label.span, "join some of them")
            module.used.append((line, self._modules.get(used.key) or self._read(used, module, [*above, file.key])))
        return module

    def _parse(self, line: Line, vocabulary: Vocabulary) -> Statement:
        return parse_statement(line, vocabulary, self.limits)[0]

    def _settle_sizes(self, modules: list[Module], n: int | str | None) -> None:
        """A later `size` replaces an earlier one, and the user's n replaces those. `use ... with` fixes one."""
        fixed: dict[str, Span] = {}
        for module in modules:
            self._entries[module] = [
                self._register(line.keyword, *declared)
                for line in _lines(module, "size", "parameters")
                for declared in declared_names(line, self.limits)
            ]
            self.parameters += [e.name for e in self._entries[module] if self._kind(e.name) == "parameters"]
            vocabulary = self._vocabulary(module)
            for line in _lines(module, "use", "size"):
                for head, value in _settings(self._parse(line, vocabulary)):
                    if self._kind(head.name) != "size":
                        self._substitute(module, line, head, value)
                        continue
                    size = self._integers.integer(value, {})
                    if head.name in fixed and size != self.sizes[head.name]:
                        raise QhaarError(
                            f"{head.name} is fixed by a 'use ... with'", head.span, "remove one of the two"
                        )
                    self._set_size(head.name, size, value.span)
                    if line.keyword == "use":
                        fixed[head.name] = head.span.to(value.span)
        self.parameters = [name for name in dict.fromkeys(self.parameters) if name not in self.definitions]
        if n is None or "n" not in self.sizes:
            return
        if "n" in fixed and n != self.sizes["n"]:
            raise QhaarError(f"this algebra has n = {self.sizes['n']} only", fixed["n"], "leave n out")
        if isinstance(n, str):
            self.sizes["n"] = SYMBOLIC
        else:
            self._set_size("n", n, None)

    def _set_size(self, name: str, size: int, span: Span | None) -> None:
        if size < 1:
            raise QhaarError(f"{name} must be at least 1", span, "give a positive whole number")
        self.limits.require("n", size, f"the size {name}", span)
        self.sizes[name] = size

    def _substitute(self, module: Module, line: Line, head: tree.Name, value: Node) -> None:
        used = next(used for use, used in module.used if use == line)
        known = [e.name for m in used.closure for e in self._entries[m]]
        if head.name not in known or head.name in self.definitions:
            fix = suggestion(head.name, known) or "remove the setting"
            raise QhaarError(f"the used file has no free parameter or size {head.name}", head.span, fix)
        if not any(isinstance(node, tree.Name) and node.name == head.name for node in tree.walk(value)):
            self.definitions[head.name] = [Declaration(head, [], module, value)]
            self.constants.append(head.name)
            return
        inside = used.closure
        users = [m for m in self._modules.values() if m not in inside for _, u in m.used if u in inside]
        if len(users) > 1:
            raise QhaarError("a file cannot be used twice with different parameters", head.span, "use it once")
        used.overrides[head.name] = value

    def _kind(self, name: str) -> str | None:
        return self._declared.get(canonical(name), (None,))[0]

    def _register(self, keyword: str, entry: Entry, span: Span) -> Entry:
        kind, earlier, place = self._declared.setdefault(canonical(entry.name), (keyword, entry, span))
        if keyword in ("size", "parameters", "letters") and entry.arity:
            raise QhaarError(f"a name after '{keyword}' takes no indices", span, "give each its own name")
        may_repeat = keyword in ("size", "parameters") or entry.arity > 0
        if place != span and not (kind == keyword and earlier.arity == entry.arity and may_repeat):
            raise QhaarError(
                f"{entry.name} is declared already, by '{kind}' in {place.source.name}, line {place.line}",
                span,
                "choose another name",
            )
        return entry

    def _vocabulary(self, module: Module) -> Vocabulary:
        return Vocabulary(entry for used in module.closure for entry in self._entries[used])

    def _declare(self, module: Module) -> None:
        entries = self._entries[module]
        for line in _lines(module, "generators", "let"):
            entries += [self._register(line.keyword, *declared) for declared in declared_names(line, self.limits)]
        for line in _lines(module, "letters"):
            statement = self._parse(line, self._vocabulary(module))
            declared = declared_names(line, self.limits)
            heads, values = statement.parts[: len(declared)], statement.parts[len(declared) :]
            if len(heads) != len(values) or any(isinstance(clause, tree.Loop) for clause in statement.clauses):
                raise QhaarError("each letter needs one generator", line.span, "list as many as there are letters")
            if all(self._integers.holds(clause, {}, large_n=True) for clause in statement.clauses):
                for name, head, value in zip(declared, heads, values):
                    entries.append(self._register("letters", *name))
                    self.letters.add(name[0].name)
                    self._define(head, [], module, value)
        self._mark_scalars(module)
        module.vocabulary = self._vocabulary(module)
        for line in module.lines:
            if line.keyword not in (*QUERIES, "use", "size", "letters"):
                statement = self._parse(line, module.vocabulary)
                module.statements.append(statement)
                if line.keyword == "let":
                    self._define(statement.parts[0], statement.clauses, module, statement.parts[1])
                for head in statement.parts if line.keyword == "generators" else ():
                    self._define(head, statement.clauses, module, None)

    def _define(self, head: Node, clauses: list[Node], module: Module, body: Node | None) -> None:
        if not isinstance(head, tree.Name | tree.Indexed) or isinstance(head, tree.Indexed) and head.packed:
            raise QhaarError("a name must stand here", head.span, "write indices in brackets, as in x[i,j]")
        self.definitions.setdefault(head.name, []).append(Declaration(head, clauses, module, body))

    def _mark_scalars(self, module: Module) -> None:
        """Find the lets that hold no generator: x**m is then a power, and [m] a q-integer."""
        vocabulary = self._vocabulary(module)
        uses: dict[str, set[str]] = {}
        for line in _lines(module, "let"):
            head, body = self._parse(line, vocabulary).parts
            assert isinstance(head, tree.Name | tree.Indexed)
            bound = {getattr(index, "name", "") for index in getattr(head, "indices", ())}
            uses.setdefault(head.name, set()).update(set(_names_outside_states(body)) - bound)
        elements = {"minor", *(e.name for e in vocabulary.entries.values() if e.element and e.name not in uses)}
        others = {*self.parameters, "q", "haar", "counit", "qint", "qfactorial", "qbinomial", "[", *elements}
        others |= self.definitions.keys() - self.numbers
        for marked in (elements, others):
            while more := {name for name, used in uses.items() if name not in marked and used & marked}:
                marked |= more
        self.numbers |= uses.keys() - others
        self._entries[module] = [e._replace(element=e.name in elements) for e in self._entries[module]]


def _lines(module: Module, *keywords: str) -> list[Line]:
    return [line for line in module.lines if line.keyword in keywords]


def _settings(statement: Statement) -> Iterator[tuple[tree.Name, Node]]:
    for head, value in zip(statement.parts[::2], statement.parts[1::2]):
        if not isinstance(head, tree.Name):
            raise QhaarError("a plain name must stand here", head.span, "write it as n = 3")
        yield head, value


def _names_outside_states(root: Node) -> Iterator[str]:
    """The names that a value is built from. Indices, exponents and arguments of haar and counit do not count."""
    stack: list[Any] = [root]
    while stack:
        node = stack.pop()
        if isinstance(node, tree.Name | tree.Indexed | tree.Call):
            yield node.name
            stack += node.arguments if isinstance(node, tree.Call) and node.name not in ("haar", "counit") else []
        elif isinstance(node, tree.Addition | tree.Multiplication):
            stack += [part for _, part in (node.parts if isinstance(node, tree.Addition) else node.factors)]
        elif isinstance(node, tree.Bracket | tree.Tensoring):
            yield "["
            stack += node.items if isinstance(node, tree.Bracket) else node.legs
        elif isinstance(node, tree.Group | tree.Exponentiation):
            stack.append(node.body if isinstance(node, tree.Group) else node.base)


def _not_a_size(node: Node, variables: Variables) -> Number:
    raise QhaarError("only whole numbers and sizes can stand here", node.span, "write a number")
