"""Feeds tokens to the LALR parser of the .lark files."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import lark

from .builder import Builder
from .errors import QhaarError, Source, Span, shorten, warn
from .lexer import Token, scan
from .limits import Limits
from .names import KEYWORDS, Entry, Vocabulary
from .operators import match_brackets, settle
from .tree import Node


class Parsed(NamedTuple):
    tree: Node
    bare_stars: list[Span]  # products that the writer may have meant as stars


@cache
def _parser() -> tuple[lark.Lark, dict[str, str]]:
    """The parser, and its terminal for each literal."""
    folder = Path(__file__).parent
    text = "\n".join((folder / name).read_text(encoding="utf-8") for name in ("expression.lark", "rules.lark"))
    parser = lark.Lark(
        text,
        parser="lalr",
        lexer="basic",
        start=["expression", "statement"],
        keep_all_tokens=True,
        maybe_placeholders=False,
        transformer=Builder(),
    )
    return parser, {terminal.pattern.value: terminal.name for terminal in parser.terminals}


def parse_expression(text: str, vocabulary: Vocabulary, limits: Limits, *, unwrap_h: bool = False) -> Parsed:
    """Parse an expression. With `unwrap_h`, an h(...) around all of it is taken as the Haar state and dropped."""
    limits.require("input", len(text), "the length of the input")
    whole = Span(Source(text), 0, len(text))
    tokens = scan(whole)
    if tokens and tokens[-1].kind == ",":
        tokens.pop()
    closing = match_brackets(tokens, limits)
    if unwrap_h and closing.get(1) == len(tokens) - 1 and tokens[0].text == "h" and tokens[1].text != "[":
        warn("h(...) around the whole argument is read as the Haar state, not as the generator h")
        tokens = tokens[2:-1]
    if not tokens:
        raise QhaarError("the expression is empty", whole, "give one, such as 1 or the name of a generator")
    return parse_tokens(with_names(tokens, vocabulary), "expression")


def with_names(tokens: list[Token], vocabulary: Vocabulary, bound: Iterable[str] = ()) -> list[Token]:
    """Resolve the words, with `bound` and the variables of the text's own loops added to the vocabulary."""
    variables = [Entry(name) for name in bound]
    for position, token in enumerate(tokens):
        if token.kind != "WORD":
            continue
        keyword = token.text.lower()
        if token.text in KEYWORDS or keyword == "in" and position > 1 and tokens[position - 2].kind in ("for", ","):
            token.kind = keyword
        elif keyword == "for" and any(later.text.lower() == "in" for later in tokens[position + 2 : position + 3]):
            token.kind = keyword
        if token.kind == "in" and position and tokens[position - 1].kind == "WORD":
            variable = tokens[position - 1]
            variable.kind = "VARIABLE"
            source = [later.text for later in tokens[position + 1 : position + 3]]
            is_list = source[:1] == ["permutations"] or source == ["[", "["]
            variables.append(Entry(variable.text, int(is_list)))
    if not variables:
        return vocabulary.resolve(tokens)
    lists = {entry.name for entry in variables if entry.arity}
    for token, after in zip(tokens, tokens[1:]):
        if token.kind == "WORD" and token.text in lists and after.kind != "[":
            token.kind = "NAME"
    return vocabulary.extended(variables).resolve(tokens)


def parse_tokens(tokens: list[Token], start: str) -> Parsed:
    bare_stars = settle(tokens)
    parser, terminals = _parser()
    state = parser.parse_interactive("", start=start)
    position = 0
    try:
        while position < len(tokens):
            token, end = tokens[position], position + 1
            if token.kind == "NAME" and start == "expression" and position and tokens[position - 1].kind == "NAME":
                while end + 1 < len(tokens) and tokens[end].kind == tokens[end + 1].kind == "NAME":
                    end += 1
            is_run = end > position + 1
            carrier = lark.Token("NAMES" if is_run else terminals.get(token.kind, token.kind), "")
            carrier.value = tokens[position:end] if is_run else token
            state.feed_token(carrier)
            position = end
        return Parsed(state.feed_eof(), bare_stars)
    except lark.UnexpectedToken as error:
        expected = {literal for literal, terminal in terminals.items() if terminal in error.expected}
        raise _unexpected(tokens, position, expected | set(error.expected)) from None


def _unexpected(tokens: list[Token], position: int, expected: set[str]) -> QhaarError:
    wanted = "a number, a name or a bracket" if "NUMBER" in expected else "a name" if "NAME" in expected else ""
    if "+" in expected and "*" in expected or not wanted:
        wanted = " or ".join(f"'{s}'" for s in ("->", "=", "in", "with", "(", ")", "[", "]") if s in expected)
    if position == len(tokens):
        last = tokens[-1].span
        end = Span(last.source, last.end, last.end + 1)
        return QhaarError(f"something is missing after '{shorten(last.text)}'", end, f"add {wanted or 'the rest'}")
    token = tokens[position]
    if token.kind == "," and position:
        pair = tokens[position - 1].span.to(tokens[min(position + 1, len(tokens) - 1)].span)
        if match := re.fullmatch(r"(\d+),(\d+)", pair.text):
            return QhaarError(
                f"'{shorten(pair.text)}' has two readings: a decimal, or two numbers",
                pair,
                f"write a decimal with a point, as in {shorten(match[1])}.{shorten(match[2])}",
            )
    fix = f"put {wanted} here" if wanted else "remove it"
    if token.kind == "=" and "NUMBER" in expected and "*" in expected:
        fix = "give one side only; a rule takes ->, and an identity goes after check or relation in a rule file"
    return QhaarError(f"'{shorten(token.span.text)}' cannot stand here", token.span, fix)
