"""A fast way to read a long sum of plain products: each distinct factor goes through the parser only once.

The pieces are cut only where the parser would see two factors whatever stands around them. A text with anything else
in it, or with an error, is left to the parser as a whole, which then has the place to report.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from ..errors import QhaarError, Span
from ..lexer import Token, is_latex, scan
from ..names import KEYWORDS, Vocabulary
from ..spelling import unify
from ..tree import Node, Pieces, Polynomial

_GROUP = r"\((?:[^()]++|\((?:[^()]++|\([^()]*+\))*+\))*+\)|\[[^][]*+\]|\{[^{}]*+\}"
_WORD = r"(?:[^\W\d_]|∂)(?:_[-+]|_\{[^{}]*+\}|[\w∂])*+"
_ATOM = rf"{_WORD}(?:\s*+(?:{_GROUP}))?+|[0-9]*+\.[0-9]++|[0-9]++|{_GROUP}"
_POWER = rf"(?:{_ATOM})(?:['†]|\^\*|\^-?(?:[0-9]++(?!\.)|{_GROUP}))*+"
_RATIONAL = r"[0-9]++(?:/[0-9]++(?![\w∂\[{]))?+(?![.^/]|\s*+[/0-9])"
_QUOTIENT = rf"\s*+/\s*+{_POWER}(?:\s*+{_POWER})?+"  # with the next factor, of which the parser may warn
_COMMON = r"[-+*]|[A-Za-z](?=[-+*]| [-+A-Za-z])"  # the rest finds these too, but later
_PIECE = rf"{_COMMON}|{_RATIONAL}|{_POWER}(?:{_QUOTIENT})*+|\S"
# Each begins with a fixed character, which a search finds far sooner than one of several alternatives.
_NEEDS_PARSER = (
    r"\*(?:(?<=[^\s^]\*)\s|\s*+(?:[-+*)]|$))",  # a * that may be a star
    *(rf"{e}(?<=[0-9].)[-+][0-9]" for e in "eE"),  # a power of ten
    *(r"\.[0-9]*+\.", r"\.(?<=[^\s0-9(*/+-].)", r"[0-9]\s++[0-9.]"),  # numbers side by side
    r"\[(?<=[†'*1+-].)",  # indices after a mark
    *(rf"{sign}\s*+(?:[-+*)]|$)" for sign in (r"\+", "-")),  # a missing factor
    *(r"\(\s*+[*)]", r"\$"),
)

ParseFactor = Callable[[Span], tuple[Node, bool]]  # also says whether it holds an element


def scan_flat(whole: Span, vocabulary: Vocabulary, parse: ParseFactor, least: int) -> list[Token] | None:
    """Return the tokens, with one POLYNOMIAL for each side of at least `least` characters.

    Return None unless all such sides are plain sums.
    """
    text = whole.text
    letters = "".join(function.letter for function in vocabulary.functions.values())
    if letters and re.search(rf"[{letters}]\s*+[(\[{{]", text) or is_latex(text) and re.search(r"\^[0-9]{2}", text):
        return None
    if re.search(r"[#\\]", text) or re.search(r"\b(?:for|if|leading)\b", text.lower()):
        return None
    if unify(text) != text:  # the patterns here know no look-alikes, such as wide digits
        return None
    tokens: list[Token] = []
    start = whole.start
    for place, part in enumerate(re.split("(==?|->|→)", text)):
        span = Span(whole.source, start, start := start + len(part))
        if span.end < whole.end and (part.endswith("!") or part.rstrip(" &~$").rstrip().endswith((".", ";"))):
            return None  # on its own, this side would seem to end in a factorial or a full stop
        if place % 2 or len(part) < least:
            tokens += scan(span)
            continue
        if part.lstrip()[:1] in "*)" or any(re.search(pattern, part) for pattern in _NEEDS_PARSER):
            return None
        try:
            tokens.append(_Cutter(span, vocabulary, parse).token())
        except QhaarError:
            return None
    return tokens


class _Cutter:
    """Cuts one long sum into pieces, and parses each distinct factor once."""

    def __init__(self, span: Span, vocabulary: Vocabulary, parse: ParseFactor) -> None:
        self._span, self._vocabulary, self._parse = span, vocabulary, parse
        self._cut = re.compile(_PIECE).findall
        self._factors: dict[str, Node] = {}
        self._sums: dict[str, list[str]] = {}
        self._elements: set[str] = set()
        self._seen = {"+", "-", "*"}

    def token(self) -> Token:
        source, start, end = self._span
        pieces = self._add("", self._cut(self._span.text), start)
        token = Token("POLYNOMIAL", "", self._span, element="" in self._elements)
        token.node = Polynomial(self._span, [*self._factors.values()], Pieces([*self._factors], self._sums))
        starred = (piece for piece, after in zip(pieces, pieces[1:]) if after == "*" and piece in self._elements)
        piece = next(starred, None)
        if piece and (star := re.compile(rf"{re.escape(piece)}\s*\*").search(source.text, start, end)):
            token.run = [Token("*", "*", Span(source, star.end() - 1, star.end()))]
        return token

    def _add(self, key: str, pieces: list[str], start: int) -> list[str]:
        """Record a sum and parse its new pieces. They come in text order, so each search starts at the last one."""
        source = self._span.source
        self._sums[key] = pieces
        for piece in dict.fromkeys(pieces):
            if piece in self._seen:
                continue
            self._seen.add(piece)
            stem, caret, exponent = piece.partition("^")
            if len(piece) < 1000 and piece.isascii() and piece.replace("/", "", 1).isdigit() and "/0" not in piece:
                continue
            start = source.text.find(piece, start)
            if len(stem) > 1 and self._vocabulary.is_run(stem) and stem.lower() not in KEYWORDS:
                self._add(piece, [*stem[:-1], stem[-1] + caret + exponent], start)
            elif piece[0] + piece[-1] == "()" and "(" not in piece[1:]:
                self._add(piece, self._cut(piece[1:-1]), start)
            else:
                self._factors[piece], is_element = self._parse(Span(source, start, start + len(piece)))
                self._elements.update([piece] * is_element)
        if not self._elements.isdisjoint(pieces):
            self._elements.add(key)
        return pieces
