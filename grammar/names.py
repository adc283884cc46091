"""Cuts runs of letters, such as kea or qx11x22, into the names that an algebra declares."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .errors import QhaarError, Span, shorten, suggestion
from .lexer import Token, Unit, canonical, scan, units_of
from .limits import Limits
from .operators import match_brackets

KEYWORDS = frozenset("for in if and or not with leading".split())
FUNCTIONS = frozenset(
    "haar star antipode counit coproduct modular minor "
    "sum prod permutations inv binomial qint qfactorial qbinomial min max at".split()
)
_FUNCTION_SYMBOLS = {"S": "antipode", "Delta": "coproduct", "epsilon": "counit", "phi": "modular"}


class Entry(NamedTuple):
    """A declared name, the number of its indices, and whether it stands for an element rather than a scalar."""

    name: str
    arity: int = 0
    element: bool = False


class Vocabulary:
    """The names in scope, by their canonical keys."""

    def __init__(self, entries: Iterable[Entry] = ()) -> None:
        self.entries = {canonical(entry.name): entry for entry in entries}
        self.longest = max(map(len, self.entries), default=1)
        self._letters = {key for key, entry in self.entries.items() if len(key) == 1 and not entry.arity}
        if any(len(key) > 1 and self._letters.issuperset(key) for key in self.entries):
            self._letters = set()  # a run of them may have two readings

    def extended(self, entries: Iterable[Entry]) -> Vocabulary:
        return Vocabulary([*self.entries.values(), *entries])

    def resolve(self, tokens: list[Token]) -> list[Token]:
        """Replace each WORD by the keyword, function or names that it spells."""
        resolved: list[Token] = []
        for position, token in enumerate(tokens):
            if token.kind != "WORD":
                resolved.append(token)
                continue
            after = tokens[position + 1].kind if position + 1 < len(tokens) else ""
            entry = self.entries.get(token.text)
            function = _FUNCTION_SYMBOLS.get(token.text, token.text)
            if entry is not None and (not entry.arity or after == "["):
                resolved.append(_named(entry, token.span))
            elif entry is None and after == "(" and function in FUNCTIONS:
                resolved.append(Token("FUNCTION", function, token.span, element=function == "minor"))
            elif not token.units and self._letters.issuperset(token.text):
                source, start, _ = token.span
                resolved += [_named(self.entries[c], Span(source, i, i + 1)) for i, c in enumerate(token.text, start)]
            else:
                resolved += self._cut(token, after)
        return resolved

    def _pieces(self, units: list[Unit], start: int, after: str) -> Iterator[tuple[Entry, int, int]]:
        """Each name that begins at `start`: its entry, where it ends, and where its indices end."""
        key = ""
        for end in range(start + 1, len(units) + 1):
            key += units[end - 1].text
            if len(key) > self.longest:
                return
            entry = self.entries.get(key)
            if entry is None:
                continue
            stop = _indices_end(units, end, entry.arity) if entry.arity else end
            if stop == len(units):
                if not entry.arity or stop > end or after == "[":
                    yield entry, end, stop
            elif not units[stop].subscript and (stop > end or not entry.arity):
                yield entry, end, stop

    def _cut(self, word: Token, after: str) -> list[Token]:
        units = units_of(word)
        # ways[i] holds up to two last pieces of a reading of units[:i].
        ways: dict[int, list[tuple[int, Entry, int]]] = {0: []}
        for start in range(len(units)):
            if start in ways:
                for entry, end, stop in self._pieces(units, start, after):
                    ways.setdefault(stop, []).append((start, entry, end))
        if len(units) not in ways:
            if word.text.lower() in KEYWORDS:
                return [Token(word.text.lower(), word.text, word.span)]
            raise self._unknown(word, units, max(ways), after)
        pieces: list[list[Token]] = []
        stop = len(units)
        while stop:
            if len(ways[stop]) > 1:
                first, second = (_reading(ways, way) for way in ways[stop][:2])
                raise QhaarError(
                    f"'{shorten(word.text)}' has two readings: {first}, or {second}",
                    word.span,
                    "put spaces between the names",
                )
            start, entry, end = ways[stop][0]
            name = _named(entry, Span(word.span.source, units[start].start, units[end - 1].end))
            pieces.append([name, *self._indices(word, units[end:stop])])
            stop = start
        return [token for piece in reversed(pieces) for token in piece]

    def _indices(self, word: Token, units: list[Unit]) -> list[Token]:
        if not units:
            return []
        span = Span(word.span.source, units[0].start, units[-1].end)
        text = "".join(unit.text for unit in units)
        if text.isalnum() and not (text.isdigit() and len(span.text.strip("_{} ").split()) > 1):
            return [Token("PACKED", text, span)]
        inner = []
        if span.text.startswith("_{") and not text.isdigit():
            inner = self.resolve(scan(Span(span.source, span.start + 2, span.end - 1)))
            match_brackets(inner, Limits())
        else:
            for index in span.text.strip("_{} ").split() if text.isdigit() else text.split(","):
                inner += [Token(",", ",", span), Token("NUMBER" if index.isdigit() else "NAME", index, span)]
            del inner[:1]
        return [Token("[", "[", span), *inner, Token("]", "]", span)]

    def _unknown(self, word: Token, units: list[Unit], reached: int, after: str) -> QhaarError:
        names = [entry.name for entry in self.entries.values()]
        unit = units[reached]
        here = Span(word.span.source, unit.start, unit.end)
        entry = self.entries.get(word.text) or self.entries.get(unit.text)
        if entry is not None and entry.arity:
            example = f"{entry.name}[{','.join('1' * entry.arity)}]"
            return QhaarError(f"{entry.name} needs indices", here, f"write it as in {example}")
        if word.text in FUNCTIONS:
            return QhaarError(f"{word.text} is a function", word.span, f"write {word.text}(...)")
        if word.text == "h" and after == "(":
            return QhaarError("unknown name 'h'", word.span, "the Haar state is haar(...)")
        if unit.text.isdigit() and reached and not unit.subscript:
            letter, digits = units[reached - 1].text, unit.text
            return QhaarError(
                f"'{shorten(word.text)}' is not a name, and its digit could be a power or a factor",
                word.span,
                f"write {letter}^{digits} or {digits} {letter}",
            )
        known = shorten(", ".join(e.name + ("[...]" if e.arity else "") for e in self.entries.values()), 100)
        close = suggestion(word.text, [*names, *(sorted(FUNCTIONS) if after == "(" or len(word.text) > 3 else ())])
        if close is None and unit.text.swapcase() in self.entries:
            close = f"did you mean {unit.text.swapcase()}? Names are case-sensitive."
        whole = close is not None and len(units) > 1 and unit.text.swapcase() not in self.entries
        if whole or unit.subscript or len(units) == 1 or entry is not None:
            message, here = f"unknown name '{shorten(word.text)}'", word.span
        else:
            message = f"unknown name '{unit.text}' in '{shorten(word.text)}'"
        return QhaarError(message, here, f"{close + ' ' if close else ''}The names here are: {known or 'none'}")


def _named(entry: Entry, span: Span) -> Token:
    return Token("FAMILY" if entry.arity else "NAME", entry.name, span, element=entry.element)


def _indices_end(units: list[Unit], start: int, arity: int) -> int:
    if start == len(units):
        return start
    first = units[start]
    if first.subscript and (first.end - first.start != 2 or len(first.text) > 1):  # a whole group, as in _{11}
        return start + 1
    if first.subscript and first.text.isalpha():  # x_ij
        return min(start + arity, len(units))
    while start < len(units) and units[start].text.isdigit():
        start += 1
    return start


def _reading(ways: dict[int, list[tuple[int, Entry, int]]], last: tuple[int, Entry, int]) -> str:
    names = [last[1].name]
    while last[0] and len(names) < 8:
        last = ways[last[0]][0]
        names.append(last[1].name)
    return " ".join(reversed(names))
