"""Reads a rule file as a list of statements, each parsed when its names are known."""

from __future__ import annotations

import codecs
import re
from typing import NamedTuple

from .errors import QhaarError, Source, Span, shorten, suggestion
from .lexer import Token, scan
from .limits import Limits
from .names import KEYWORDS, Entry, Vocabulary
from .operators import match_brackets
from .parser import parse_tokens, with_names
from .tree import Statement

QUERIES = ("normalize", "haar", "check")
_STATEMENTS = (
    *"algebra use size parameters generators letters order weights let rule relation modulo group truncated".split(),
    *QUERIES,
)
_SPELLINGS = {"normalise": "normalize", "parameter": "parameters", "generator": "generators", "weight": "weights"}
_LINE = re.compile(r"^([^\S\n]*)([A-Za-z]+\b|[^\s#])([^\n]*)", re.MULTILINE)
_LABEL = re.compile(r"""\s*(?:"([^"\n]*)"|'([^'\n]*)'|“([^”\n]*)”|([^\s#"']+))""")
_RULE_LABEL = re.compile(r"\s*([\w\-.']*)\s*:")
_UNFINISHED = re.compile(r"(?:[-+−*/^=,(\[{\\>→·:]|\b(?:for|if|in|and|or|with))$", re.IGNORECASE)
_CONTINUES = re.compile(r"[-+−*/^=,)\]}→·]|(?:for|if|and|or|with|leading)$", re.IGNORECASE)


class Line(NamedTuple):
    """A statement that is not parsed yet. It may go on over several lines."""

    keyword: str
    span: Span
    body: int  # where the text after the keyword begins


def decode(data: bytes, name: str) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    elif b"\0" in data[:200]:
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    else:
        encoding = "utf-8-sig"
    # A byte of another encoding becomes U+FFFD: harmless in a comment, and an error with a place anywhere else.
    return re.sub("\r\n?|[\x85\u2028\u2029]", "\n", data.decode(encoding, errors="replace"))


def split_lines(source: Source) -> list[Line]:
    lines: list[Line] = []
    unfinished = False
    indent = 0
    for match in _LINE.finditer(source.text):
        word = _SPELLINGS.get(match[2].lower(), match[2].lower())
        code = (match[2] + match[3]).split("#")[0].rstrip()
        end = match.end() if word == "use" else match.start(2) + len(code)
        deeper = len(match[1].expandtabs()) > indent
        is_call = word == "haar" and match[3].startswith("(") and (unfinished or deeper)
        if word in _STATEMENTS and not (is_call and lines):
            lines.append(Line(word, Span(source, match.start(2), end), match.end(2)))
            indent = len(match[1].expandtabs())
        elif lines and (unfinished or deeper or _CONTINUES.match(word)):
            lines[-1] = lines[-1]._replace(span=Span(source, lines[-1].span.start, end))
        else:
            close = suggestion(word, _STATEMENTS)
            raise QhaarError(
                f"a statement cannot begin with '{shorten(match[2])}'",
                Span(source, *match.span(2)),
                close or f"begin with one of {', '.join(_STATEMENTS)}; or indent the line to continue the one above",
            )
        unfinished = _UNFINISHED.search(code) is not None and not code.endswith("^*") and word != "use"
    return lines


def label_of(line: Line) -> tuple[Token | None, Span]:
    """The label that follows the keyword, if this statement takes one, and the text after it."""
    source, end = line.span.source, line.span.end
    match = None
    if line.keyword in ("algebra", "use", "order", "group"):
        match = _LABEL.match(source.text, line.body, end)
        if match is None:
            raise QhaarError(f"{line.keyword} needs a name after it", line.span, "add one; close any open quote")
    elif line.keyword in ("rule", "relation"):
        match = _RULE_LABEL.match(source.text, line.body, end)
    if match is None or match.lastindex is None:
        return None, Span(source, line.body, end)
    label = Token("LABEL", match[match.lastindex], Span(source, *match.span(match.lastindex)))
    return label, Span(source, match.end(), end)


def declared_names(line: Line, limits: Limits) -> list[tuple[Entry, Span]]:
    """The names that a size, parameters, generators, letters or let statement introduces."""
    tokens = scan(label_of(line)[1])
    return [
        (Entry(tokens[position].text, arity, line.keyword not in ("size", "parameters")), tokens[position].span)
        for position, arity in _heads(line.keyword, tokens, match_brackets(tokens, limits))
    ]


def _heads(keyword: str, tokens: list[Token], closing: dict[int, int]) -> list[tuple[int, int]]:
    """The position and the number of indices of each name that is being declared or set."""
    heads = []
    position = 0
    while position < len(tokens):
        token = tokens[position]
        after = tokens[position + 1].kind if position + 1 < len(tokens) else ""
        if keyword in ("size", "use"):
            if token.kind == "WORD" and after == "=":
                heads.append((position, 0))
        elif token.kind == "=" or token.text.lower() in ("for", "if") and position:
            break
        elif token.kind == "WORD":
            if token.text in KEYWORDS:
                raise QhaarError(f"'{token.text}' is a keyword", token.span, "choose another name")
            if not token.text.isalnum():
                raise QhaarError("a name is made of letters and digits", token.span, "give indices as in x[i,j]")
            inside = tokens[position + 1 : closing[position + 1]] if after == "[" else []
            heads.append((position, sum(t.kind == "," for t in inside) + 1 if inside else 0))
            position += len(inside)
        position += 1
    return heads


def _index_variables(tokens: list[Token], vocabulary: Vocabulary, stop: str) -> list[str]:
    """The letters that stand alone as indices on the left side, as i and l do in x[i,l] or x_{il}."""
    names = []
    depth = 0
    for position, token in enumerate(tokens):
        if token.kind == stop:
            break
        depth += (token.kind == "[") - (token.kind == "]")
        if token.kind == "WORD" and depth:
            before = tokens[position - 1]
            known = vocabulary.entries.get(token.text)
            if before.kind in ("[", ",") and (known is None or known.element and not known.arity):
                names.append(token.text)
        for previous, unit in zip(token.units, token.units[1:]):
            if unit.subscript and vocabulary.entries.get(previous.text, Entry("")).arity:
                names += [c for c in unit.text if c.isalpha() and c not in vocabulary.entries]
    return names


def parse_statement(line: Line, vocabulary: Vocabulary, limits: Limits) -> tuple[Statement, list[Span]]:
    """The statement, and its bare * that may be meant as stars."""
    label, rest = label_of(line)
    tokens = scan(rest)
    if tokens and line.keyword == "algebra":
        raise QhaarError("the name of an algebra is one word", tokens[0].span, "join the words with hyphens")
    closing = match_brackets(tokens, limits)
    bound = []
    if line.keyword in ("rule", "relation", "let", "weights"):
        bound = _index_variables(tokens, vocabulary, "->" if line.keyword == "rule" else "=")
    if line.keyword in ("size", "use", "parameters", "generators", "letters", "let"):
        for position, arity in _heads(line.keyword, tokens, closing):
            tokens[position].kind = "FAMILY" if arity else "NAME"
    keyword = Token(line.keyword, line.keyword, Span(line.span.source, line.span.start, line.body))
    tokens = [keyword, *([label] if label else []), *with_names(tokens, vocabulary, bound)]
    statement, bare_stars = parse_tokens(tokens, "statement")
    assert isinstance(statement, Statement)
    statement.span = line.span
    return statement, bare_stars
