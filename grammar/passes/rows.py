r"""The rows of an align block: which \\ ends an equation, and which only breaks a line."""

from __future__ import annotations

from ..errors import warn
from ..lexer import Token

_CONTINUES = frozenset(["+", "-", "=", "*", "·", "/", "@", "^"])


def join_rows(tokens: list[Token]) -> list[Token]:
    """Keep only the ROW tokens that separate equations.

    A row begins an equation if it has a left side and an = of its own, and the rows above it have an = too.
    """
    rows: list[list[Token]] = [[]]
    breaks: list[Token] = []
    depth, is_looping = 0, False
    for token in tokens:
        depth += (token.kind in ("(", "[")) - (token.kind in (")", "]"))
        if token.text == "for" and not depth and not is_looping:
            is_looping, rows = True, [*filter(None, rows)] or [[]]
            if rows[-1] and rows[-1][-1].kind == ",":  # the punctuation of a display, before the loop added to it
                rows[-1].pop()
        if token.kind != "ROW":
            rows[-1].append(token)
        elif not depth and rows[-1] and not is_looping:
            rows.append([])
            breaks.append(token)
    joined: list[Token] = []
    is_equation = False
    for place, row in enumerate(filter(None, rows)):
        has_equals = any(token.kind == "=" for token in row)
        is_closed = bool(joined) and joined[-1].kind == ","
        goes_on = not joined or joined[-1].kind in _CONTINUES or row[0].kind in _CONTINUES and not is_closed
        if is_closed and (has_equals or row[0].kind in _CONTINUES):
            joined.pop()
        if is_equation and has_equals and not goes_on and row[0].kind != "=":
            joined.append(breaks[place - 1])
        elif is_equation and not goes_on and not is_closed:
            message = "this row begins with no sign, so it is read as a factor of the last term above"
            warn(message, row[0].span, r"begin it with =, +, - or \cdot")
        joined += row
        is_equation = is_equation or has_equals
    return joined[:-1] if joined and joined[-1].kind == "," else joined
