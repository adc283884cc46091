"""Parsing of expressions: the lexer, then the passes over its tokens, then Lark's parser."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Generic, NamedTuple, TypeVar

from lark import Lark, UnexpectedToken

from .builder import Builder
from .cache import cached_parser
from .errors import QhaarError, Source, Span, shorten
from .lexer import Token, is_latex, misplaced_subscript, scan
from .limits import Limits
from .names import KEYWORDS, UnknownName, Vocabulary
from .passes import letters
from .passes.bounds import close_bounds, read_bounds
from .passes.flat import scan_flat
from .passes.operators import bounded_variables, loop_variables, mark_pasted_size, match_brackets, resolve_operators
from .passes.rows import join_rows
from .signatures import NameEntry
from .statements import Chain, Statement
from .tree import Exponentiation, Loop, Name, Node, walk

LONG = 2000  # the number of characters from which the fast reader of long sums is worth using
_END = SimpleNamespace(type="$END")

Tree = TypeVar("Tree", bound=Node)


class Parsed(NamedTuple, Generic[Tree]):
    tree: Tree
    bare_stars: list[Span]  # products that the writer may have meant as stars


def parse_chain(
    text: str, vocabulary: Vocabulary, limits: Limits, *, state: bool = False, bound: Iterable[str] = ()
) -> Parsed[Chain]:
    """Parse an expression or equations, with their loops. With `state`, the h of h(aek) is read as a function."""
    limits.require("input", len(text), "the length of the input")
    whole = Span(Source(text), 0, len(text))
    tokens = join_rows((not bound and scan_long(whole, vocabulary, limits)) or scan(whole, rows=True))
    closing = match_brackets(tokens, limits)
    if not tokens:
        raise QhaarError("the expression is empty", whole, "give one, such as 1 or the name of a generator")
    is_call = state and closing.get(1) == len(tokens) - 1 > 2 and tokens[1].text != "["
    for function in vocabulary.functions.values():
        if is_call and tokens[0].text == function.letter:
            letters.warn_of_call(function)
            tokens, state = tokens[2:-1], False
            break
    tokens = with_names(tokens, vocabulary, bound, "always" if state else "never")
    return parse_tokens(tokens, "chain", pasted=True)


def scan_long(span: Span, vocabulary: Vocabulary, limits: Limits) -> list[Token] | None:
    """Cut a long text into tokens, with one for each long side. Return None unless those sides are plain sums."""
    if span.end - span.start < LONG:
        return None

    def parse(piece: Span) -> tuple[Node, bool]:
        tokens = scan(piece)
        match_brackets(tokens, limits)
        if not (tokens := with_names(tokens, vocabulary)):
            raise QhaarError("this is no factor")
        chain = parse_tokens(tokens, "chain", pasted=True).tree
        return chain.sides[0], any(token.element for token in tokens)

    return scan_flat(span, vocabulary, parse, LONG)


def parse_expression(text: str, vocabulary: Vocabulary, limits: Limits, *, state: bool = False) -> Parsed[Node]:
    """Parse one expression, with no = and no loop after it."""
    chain, bare_stars = parse_chain(text, vocabulary, limits, state=state)
    return Parsed(only_side(chain, chain.clauses), bare_stars)


def only_side(chain: Chain, loops: Sequence[Node] = ()) -> Node:
    """Return the one expression of a chain. Refuse an equation, and any of these loops."""
    if len(chain.sides) > 1:
        first, second = (side.span for side in chain.sides[:2])
        equals = first.source.text.find("=", first.end, second.start)
        fix = "to test an identity, use 'qhaar prove', or check in a rule file; otherwise give one side only"
        raise QhaarError("'=' cannot stand here", Span(first.source, equals, equals + 1), fix)
    if loops:
        fix = "put it inside sum(...) or prod(...), or ask for each value, in Python by A.each(text)"
        raise QhaarError("a loop or a condition cannot stand here", loops[0].span, fix)
    return chain.sides[0]


def free_variables(text: str, vocabulary: Vocabulary, limits: Limits, *, state: bool = False) -> list[str]:
    """Return, in order, the letters that nothing declares or binds, and generators that stand in an exponent."""
    unknown: list[str] = []
    while True:
        try:
            chain = parse_chain(text, vocabulary, limits, state=state, bound=unknown).tree
            break
        except UnknownName as error:
            if not error.name.isalpha() or error.name in unknown or len(unknown) > 8:
                raise
            unknown.append(error.name)
    nodes = [*walk(chain)]
    elements = {entry.name for entry in vocabulary.entries.values() if entry.element and not entry.arity}
    raised = {id(part) for node in nodes if isinstance(node, Exponentiation) for part in walk(node.exponent)}
    names = (
        n.name for n in nodes if isinstance(n, Name) and (n.name in unknown or n.name in elements and id(n) in raised)
    )
    looped = {node.variable for node in nodes if isinstance(node, Loop)}
    return [name for name in dict.fromkeys(names) if name not in looped]


def with_names(
    tokens: list[Token], vocabulary: Vocabulary, bound: Iterable[str] = (), mode: letters.Mode = "never"
) -> list[Token]:
    """Resolve the words, with `bound` and the variables of the text's own loops added to the vocabulary."""
    has_bounds = any(token.kind in ("SUM", "PRODUCT") for token in tokens)
    if has_bounds:
        read_bounds(tokens)
    declared = {key for key, entry in vocabulary.entries.items() if entry.element and not (entry.arity or entry.weak)}
    variables = [NameEntry(name, 0, name in declared) for name in bound]
    for position, token in enumerate(tokens):
        if token.kind == "WORD":
            keyword = token.text.lower()
            if token.text in KEYWORDS or keyword == "in" and position > 1 and tokens[position - 2].kind in ("for", ","):
                token.kind = keyword
            elif keyword == "for" and any(t.text.lower() in ("in", ">=") for t in tokens[position + 2 : position + 3]):
                token.kind = keyword
        for variable in loop_variables(tokens, position) if token.kind == "in" else ():
            variable.kind = "VARIABLE"
            source = [later.text for later in tokens[position + 1 : position + 3]]
            is_list = source[:1] == ["permutations"] or source == ["[", "["]
            if source[:1] == ["ZZ"] and "ZZ" not in vocabulary.entries:
                tokens[position + 1].kind, tokens[position + 1].role = "NAME", "integers"
            variables.append(NameEntry(variable.text, int(is_list), variable.text in declared))
        for variable in bounded_variables(tokens, position, [entry.name for entry in variables], vocabulary.entries):
            variable.kind = "VARIABLE"
            variables.append(NameEntry(variable.text))
            declared.discard(variable.text)
    lists = {entry.name for entry in variables if entry.arity}
    for token, after in zip(tokens, tokens[1:]) if lists else ():
        if token.kind == "WORD" and token.text in lists and after.kind != "[":
            token.kind = "NAME"
    names = vocabulary.extended(variables) if variables else vocabulary
    lettered = [(name, function) for name, function in vocabulary.functions.items() if function.letter]
    for name, function in lettered if mode != "never" else ():
        names = names if function.letter in names.entries else names.with_spelling(function.letter, name)
    tokens = names.resolve(tokens)
    if has_bounds:
        close_bounds(tokens, declared)
    for name in declared.intersection(entry.name for entry in variables):
        letters.tell_apart(tokens, name)
    for name, function in lettered:
        entry = names.entries.get(function.letter)
        occurrences = [token for token in tokens if token.text == function.letter] if entry and entry.element else []
        if occurrences and entry and not entry.short:
            if mode == "always" and not any(token.kind == "=" for token in tokens):
                letters.warn_of_generator(tokens, name, function)
        elif occurrences:
            tokens = letters.read_letters(tokens, name, function, mode)
            if any(token.kind == "FUNCTION" for token in occurrences):
                letters.warn_of_call(function)
    return tokens


def parse_tokens(tokens: list[Token], start: str, *, pasted: bool) -> Parsed[Any]:
    """Parse resolved tokens. `pasted` text may come from a paper, whose n need not be the algebra's size."""
    bare_stars = resolve_operators(tokens)
    if pasted and any(token.text == "n" for token in tokens):
        mark_pasted_size(tokens, is_latex(tokens[0].span.to(tokens[-1].span).text))
    tokens = _with_runs(tokens) if start == "chain" else tokens
    parser, terminals = _parser()
    feed: Callable[..., Statement] = parser.parse_interactive(start=start).parser_state.feed_token
    try:
        for token in tokens:
            token.type = terminals.get(token.kind, token.kind)
            feed(token)
        return Parsed(feed(_END, is_end=True), bare_stars)
    except UnexpectedToken as error:
        expected = {kind for kind, name in terminals.items() if name in error.expected} | error.expected
        raise _unexpected(tokens, len(tokens) if error.token is _END else tokens.index(token), expected) from None


@cache
def _parser() -> tuple[Lark, dict[str, str]]:
    """Return the parser of both .lark files, and Lark's name for each terminal that is quoted in them."""
    files = (Path(__file__).with_name(name) for name in ("expression.lark", "rules.lark"))
    grammar = "\n".join(file.read_text(encoding="utf-8") for file in files)
    options = {"parser": "lalr", "lexer": "basic", "keep_all_tokens": True, "maybe_placeholders": False}
    parser = cached_parser(grammar, _Callbacks(), start=["chain", "statement"], **options)
    return parser, {terminal.pattern.value: terminal.name for terminal in parser.terminals}


class _Callbacks:
    """The methods of a Builder, with their arguments in one list. Lark's v_args does the same more slowly."""

    def __getattr__(self, rule: str) -> Callable[[list[object]], object]:
        method = getattr(Builder(), rule)
        return lambda children: method(*children)


def _with_runs(tokens: list[Token]) -> list[Token]:
    """Join the inner names of each run of names into one NAMES token."""
    joined = tokens[:1]
    run: list[Token] = []
    for before, token, after in zip(tokens, tokens[1:], [*tokens[2:], None]):
        if after is None or not before.kind == token.kind == after.kind == "NAME":
            joined.append(token)
        elif joined[-1].kind == "NAMES":
            run.append(token)
        else:
            joined.append(Token("NAMES", token.text, token.span))
            joined[-1].run = run = [token]
    return joined


_FIXES = {
    "=": "a rule takes ->, and a check takes one =; give each step of a chain its own line",
    "->": "write an equation with =; only rule, modulo and map take ->",
    "COMPARE": "a comparison goes after 'if'; for a factorial before =, write k! = with a space",
    "!": "a factorial follows a whole number, as in 3! or [3]!",
    ",": "give one expression or equation at a time; a commutator is [x, y], and a list goes in [...]",
    ";": "a q-Pochhammer symbol is written (a; q)_k; give one expression at a time",
    "..": "a range is written 1..3, in a loop; write out the terms that dots stand for, or use sum(...)",
    "for": "a loop goes inside sum(...) or prod(...), or at the very end",
    "if": "a condition goes inside sum(...) or prod(...), or at the very end",
}


def _unexpected(tokens: list[Token], position: int, expected: Collection[str]) -> QhaarError:
    """Return the error for the token that the parser rejected at this position."""
    wanted = "a number, a name or a bracket" if "NUMBER" in expected else "a name" if "NAME" in expected else ""
    is_complete = "+" in expected and "*" in expected
    if is_complete or not wanted:
        wanted = " or ".join(f"'{s}'" for s in ("->", "=", "in", "with", "(", ")", "[", "]") if s in expected)
    if position == len(tokens):
        last = tokens[-1].span
        end = Span(last.source, last.end, last.end + 1)
        return QhaarError(f"something is missing after '{shorten(last.text)}'", end, f"add {wanted or 'the rest'}")
    token = tokens[position]
    if token.kind == "_":
        return misplaced_subscript(token.span)
    if token.kind == "," and position:
        pair = tokens[position - 1].span.to(tokens[min(position + 1, len(tokens) - 1)].span)
        if match := re.fullmatch(r"(\d+),(\d+)", pair.text):
            return QhaarError(
                f"'{shorten(pair.text)}' has two readings: a decimal, or two numbers",
                pair,
                f"write a decimal with a point, as in {shorten(match[1])}.{shorten(match[2])}",
            )
    fix = f"put {wanted} before it" if wanted and not is_complete else "see docs/expressions.md for where it may stand"
    if token.kind in _FIXES and (is_complete or "NUMBER" not in expected or token.kind in ("!", "..")):
        fix = _FIXES[token.kind]
    return QhaarError(f"'{shorten(token.span.text)}' cannot stand here", token.span, fix)
