"""Breaks long formulas over lines, and holds the frame of a document."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .notations.latex import LINE, width

PREAMBLE = "\\documentclass{article}\n\\usepackage{amsmath}\n\\allowdisplaybreaks\n\\begin{document}\n"
ENDING = "\\end{document}\n"


def _pieces(formula: str) -> Iterator[str]:
    """Cut a formula outside braces, before each +, -, = or ( that follows a space or a slash."""
    depth = start = 0
    for place, character in enumerate(formula):
        depth += (character == "{") - (character == "}")
        if not depth and place > start + 2 and formula[place - 1] in " /" and character in "+-=(":
            yield formula[start:place]
            start = place
    yield formula[start:]


def lines(formula: str, room: float = LINE) -> list[str]:
    """Break a formula into lines that are about `room` digits wide."""
    rows, used = [""], 0.0
    for piece in _pieces(formula):
        size = width(piece)
        if used and used + size > room:
            rows.append("")
            used = 2
        rows[-1] += piece
        used += size
    return [row.strip() for row in rows]


def inline(formula: str) -> str:
    """Return a formula for use in math mode, in an `aligned` environment if it needs several lines."""
    rows = lines(formula)
    return formula if len(rows) == 1 else "\\begin{aligned}\n" + _aligned(rows) + "\n\\end{aligned}"


def display(formula: str) -> str:
    """Return a formula as a display for use in text. It can break over pages."""
    rows = lines(formula)
    # amsmath reads a whole align* into memory, so that a very long one is cut into several.
    parts = [_aligned(rows[start : start + 200]) for start in range(0, len(rows), 200)]
    return "".join(f"\\begin{{align*}}\n{part}\n\\end{{align*}}\n" for part in parts)


def _aligned(rows: list[str]) -> str:
    return "& " + " \\\\\n& \\quad ".join(rows)


def verbatim(text: str) -> str:
    """Return any text for the typewriter font, which has every character of ASCII."""
    text = text.encode("ascii", "backslashreplace").decode()
    return re.sub(r"[\\{}$&#^_%~]", lambda match: f"\\char{ord(match[0])}{{}}", text)
