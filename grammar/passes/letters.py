"""One letter in two roles: h as a generator and as a function, or k as a generator and as a variable."""

from __future__ import annotations

from typing import Literal

from ..errors import QhaarError, warn
from ..lexer import Token, bracketed
from ..signatures import Signature

# "never": the letter is not the function. "clear": it is, where it can be no generator. "always": also where it can.
Mode = Literal["never", "clear", "always"]
_ENDS_TERM = frozenset(["+", "-", "=", ",", "ROW", "->", "@", "for", "if"])
_OPERATORS = frozenset(["*", "·", "**"])


class _Term:
    """The term that is being read, in one pair of brackets."""

    def __init__(self, head: Token | None, in_call: bool) -> None:
        self.head = head
        self.in_call = in_call
        self.opens = True  # no element stands in it yet
        self.holds_element = False  # in any term between these brackets


def read_letters(tokens: list[Token], name: str, function: Signature, mode: Mode) -> list[Token]:
    """Turn a function's letter into a call where it stands before a round bracket, with no element before it.

    Before a square bracket, or after an element and a gap, it may be either. Then the whole term is read both ways, and
    the evaluator chooses.
    """
    stack = [_Term(None, False)]
    start = 0
    terms: list[tuple[int, int, list[int]]] = []
    ambiguous: list[int] = []
    for position, token in enumerate(tokens):
        term, before = stack[-1], tokens[position - 1] if position else None
        after = tokens[position + 1] if position + 1 < len(tokens) else None
        is_letter = token.kind == "NAME" and token.text == function.letter and token.element
        if is_letter and after is not None and after.kind in ("(", "[") and (before is None or before.kind != "^"):
            if term.opens and after.kind == "(":
                if mode != "never" and not term.in_call:
                    _call(token, name)
                elif after.text == "(":
                    raise QhaarError(
                        f"{token.text}( has two readings: {function.title}, "
                        f"or the generator {token.text} times a bracket",
                        token.span,
                        f"write {name}(...) for the one, or {token.text} * (...) for the product",
                    )
            elif mode == "always" and not term.in_call:
                is_attached = before is not None and before.kind in _OPERATORS
                if term.opens or is_attached or before is not None and before.span.end < token.span.start:
                    token.role = "opens" if term.opens else "attached" if is_attached else "apart"
                    ambiguous.append(position)
        elif is_letter and mode != "never" and term.opens and not term.in_call and _is_raised_call(tokens, position):
            fix = f"write {token.text}(...)^2 for a power of {function.title}, or put * before the bracket"
            warn(f"this {token.text} is read as the generator, raised to a power", token.span, fix)
        if token.kind in ("(", "["):
            is_named = before is not None and before.kind == "FUNCTION" and before.text == name
            is_call = is_named or position - 1 in ambiguous
            stack.append(_Term(before, term.in_call or is_call and mode != "never" and after is not None))
        elif token.kind in (")", "]"):
            stack.pop()
            if term.holds_element and not (term.head and term.head.role == "scalar"):
                stack[-1].opens, stack[-1].holds_element = False, True
        elif token.element:
            term.opens, term.holds_element = False, True
        elif token.kind in _ENDS_TERM and (before is None or before.kind not in (*_OPERATORS, "^", "/")):
            term.opens = True
            if len(stack) == 1 and token.kind != "@":
                terms += [(start, position, ambiguous)] * bool(ambiguous)
                start, ambiguous = position + 1, []
    terms += [(start, len(tokens), ambiguous)] * bool(ambiguous)
    for start, end, ambiguous in reversed(terms):
        tokens[start:end] = _both_readings(tokens[start:end], [position - start for position in ambiguous], name)
    return tokens


def _is_raised_call(tokens: list[Token], position: int) -> bool:
    """Return whether the letter at this position is followed by a power and a bracket: h^2( or h^{2}(."""
    kinds = [token.kind for token in tokens[position + 1 : position + 6]]
    return kinds[:3] == ["^", "NUMBER", "("] or kinds == ["^", "(", "NUMBER", ")", "("]


def _call(token: Token, name: str) -> None:
    token.kind, token.text, token.role, token.element = "FUNCTION", name, "scalar", False


def _both_readings(term: list[Token], ambiguous: list[int], name: str) -> list[Token]:
    """Return a READINGS token and the term twice: with the ambiguous letters as generators, and as calls."""
    first = term[ambiguous[0]]
    mark = Token("READINGS", name, first.span, role=first.role)
    calls = [token.copy() for token in term]
    for position in ambiguous:
        term[position].role = ""
        _call(calls[position], name)
    return [mark, *bracketed(term, first.span), *bracketed(calls, first.span)]


def warn_of_call(function: Signature) -> None:
    """Warn that a letter is read as the function, not as the generator."""
    warn(f"{function.letter}(...) is read as {function.title}, not as the generator {function.letter}")


def warn_of_generator(tokens: list[Token], name: str, function: Signature) -> None:
    """Warn that a generator declared under the function's letter stays a generator before a bracket."""
    letter = function.letter
    for before, token, after in zip([None, *tokens], tokens, tokens[1:]):
        if token.text == letter and after.kind == "(" and not (before and before.element):
            fix = f"write {name}(...) if {function.title} is meant, or {letter} * (...) for the product"
            warn(f"{letter}(...) is read as the generator {letter} times a bracket", token.span, fix)


def tell_apart(tokens: list[Token], variable: str, *, has_sign: bool = False) -> None:
    r"""Decide which occurrences of a letter are the variable, and which are the generator of the same name.

    Next to another generator, as in aek, the letter is the generator. Alone it is the variable, under a \sum or if it
    occurs in such a word too. Otherwise it gets no role, and is later refused as a factor.
    """
    occurrences = [
        place
        for place, token in enumerate(tokens)
        if token.kind == "NAME" and token.text == variable and not token.role
    ]
    in_words = {place for place in occurrences if _is_in_word(tokens, place)}
    for place in occurrences:
        tokens[place].element = place in in_words
        tokens[place].role = "declared" if place in in_words else "variable" if in_words or has_sign else ""


def _is_in_word(tokens: list[Token], place: int) -> bool:
    """Return whether a letter touches a generator. The exponent k of (ceg)^ke does not count as touching e."""
    _, start, end = tokens[place].span
    if place and tokens[place - 1].kind == "^":
        return False
    beside = (token for token in tokens[max(place - 1, 0) : place + 2] if token.element and token.kind == "NAME")
    return any(token.span.end == start or token.span.start == end for token in beside)
