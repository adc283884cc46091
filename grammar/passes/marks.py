"""Joins a name to the mark after it, where the two are declared as one: a†, c[1]†, E^+, K^-1."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from ..errors import QhaarError
from ..lexer import Token
from ..signatures import NameEntry
from ..spelling import INVERSE, canonical, split_mark

_MARKS = {("-", "1"): INVERSE, ("+",): "^+", ("-",): "^-"}


def mark_at(tokens: list[Token], position: int) -> tuple[str, int]:
    """Return the mark that begins here, as names spell it, and the position after it."""
    token = tokens[position] if position < len(tokens) else None
    if token is not None and token.kind == "DAGGER":
        return "†" if "†" in token.text or "dag" in token.text else "'" if token.text == "'" else "^*", position + 1
    if token is not None and token.kind == "^":
        texts = [
            later.kind if later.kind in ("(", ")") else later.text for later in tokens[position + 1 : position + 5]
        ]
        for inner, mark in _MARKS.items():
            for spelling in ([*inner], ["(", *inner, ")"]):
                if texts[: len(spelling)] == spelling:
                    return mark, position + 1 + len(spelling)
    return "", position


def move_marks(tokens: list[Token], marked: Mapping[str, NameEntry]) -> None:
    """Move each mark behind its indices, in place: c†[1] becomes c[1]†."""
    for position, token in enumerate(tokens):
        if token.kind != "WORD":
            continue
        mark, end = mark_at(tokens, position + 1)
        if mark and end < len(tokens) and tokens[end].kind == "[":
            spelt = token.text + canonical(f"x{mark}")[1:]
            if any(entry.arity and spelt.endswith(key) for key, entry in marked.items()):
                close = _matching_bracket(tokens, end, 1) + 1
                tokens[position + 1 : close] = tokens[end:close] + tokens[position + 1 : end]


def _matching_bracket(tokens: list[Token], position: int, step: int) -> int:
    """Return the position of the square bracket that matches this one, searching in the direction `step`."""
    depth = 0
    while depth := depth + (tokens[position].kind == "[") - (tokens[position].kind == "]"):
        position += step
    return position


def attach_marks(tokens: list[Token], marked: Mapping[str, NameEntry], declared: Collection[str]) -> list[Token]:
    """Join each name with its declared mark. K^-1 stays a power, so that it is read as K^-2 is."""
    joined: list[Token] = []
    position = 0
    while position < len(tokens):
        joined.append(last := tokens[position])
        position += 1
        if last.kind not in ("NAME", "PACKED", "]"):
            continue
        mark, end = mark_at(tokens, position)
        if not mark and last.kind != "NAME":
            continue
        head = last
        if last.kind != "NAME":
            indices = len(joined) - 1 if last.kind == "PACKED" else _matching_bracket(joined, len(joined) - 1, -1)
            head = joined[indices - 1]
        if head.kind != ("NAME" if last.kind == "NAME" else "FAMILY"):
            continue
        entry = marked.get(canonical(head.text + mark))
        if mark and mark != INVERSE and entry is not None and bool(entry.arity) == (head.kind == "FAMILY"):
            head.text, head.element = entry.name, entry.element
            last.span = last.span.to(tokens[end - 1].span)
            position = end
        elif entry is None and (key := canonical(head.text)) not in declared:
            if names := [entry.name for other, entry in marked.items() if split_mark(other)[0] == key]:
                raise QhaarError(f"unknown name '{head.text}'", head.span, f"did you mean {' or '.join(names)}?")
    return joined
