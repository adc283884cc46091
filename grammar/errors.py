"""Places in a user's text, and the errors and warnings that point at them."""

from __future__ import annotations

import difflib
import re
import unicodedata
import warnings
from bisect import bisect_right
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

_CONTEXT = 50  # characters shown on each side of a caret


class Source:
    """A text, with the name of its file if it has one, and the line of that file on which it starts."""

    def __init__(self, text: str, name: str | None = None, first_line: int = 1) -> None:
        self.text = text
        self.name = name
        self.first_line = first_line

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """Return the line and column of an offset, both counted from 1."""
        line = bisect_right(self._line_starts, offset)
        return line + self.first_line - 1, offset - self._line_starts[line - 1] + 1


class Span(NamedTuple):
    """A stretch of a source text, from the offset `start` up to but not including `end`."""

    source: Source
    start: int
    end: int

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    def to(self, other: Span) -> Span:
        """Extend this span to the end of another one."""
        return Span(self.source, self.start, max(self.end, other.end))

    def excerpt(self) -> str:
        """Return the position and the line of this span, with carets under it, for a message."""
        text = self.source.text
        line, column = self.source.position(self.start)
        first = self.start - column + 1
        last = text.find("\n", self.start)
        last = len(text) if last < 0 else last
        left, end = max(first, self.start - _CONTEXT), min(self.end, last, self.start + _CONTEXT)
        right = min(last, end + _CONTEXT)
        before = ("..." if left > first else "") + text[left : self.start]
        shown = before + text[self.start : right] + ("..." if right < last else "")
        shown = "".join(c if c.isprintable() else " " for c in shown)
        carets = " " * _width(before) + "^" * max(1, _width(text[self.start : end]))
        if self.source.name is not None:
            place = f"{self.source.name}:{line}:{column}"
        else:
            place = f"line {line}, column {column}" if "\n" in text.rstrip() else f"column {column}"
        return f"  at {place}\n    {shown}\n    {carets}"


def _width(text: str) -> int:
    """Return the number of terminal columns that a text takes."""
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _describe(message: str, span: Span | None, fix: str | None) -> str:
    return "\n".join([message, *([span.excerpt()] if span else []), *([f"  fix: {fix}"] if fix else [])])


class QhaarError(Exception):
    """An error caused by bad input or by a limit. It prints as the cause, the place and a fix."""

    status = 2  # with which a command ends

    def __init__(self, message: str, span: Span | None = None, fix: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.span = span
        self.fix = fix

    def __str__(self) -> str:
        return _describe(self.message, self.span, self.fix)


class LimitError(QhaarError):
    """The work would pass one of the `Limits`."""


class QhaarWarning(UserWarning):
    """The input has a second plausible reading, or the result needs a caveat."""


def warn(message: str, span: Span | None = None, fix: str | None = None) -> None:
    warnings.warn(_describe(message, span, fix), QhaarWarning, stacklevel=2)


class located:
    """A context manager that gives its span to any `QhaarError` raised without one."""

    __slots__ = ("span",)

    def __init__(self, span: Span | None) -> None:
        self.span = span

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, QhaarError):
            error.span = error.span or self.span


def suggestion(name: str, known: Iterable[str]) -> str | None:
    """Return 'did you mean ...?' for a misspelt name, or None if no known name is close."""
    known = list(known)
    close = [k for k in known if k.lower() == name.lower()] or difflib.get_close_matches(name[:80], known, 1, 0.6)
    return f"did you mean {' or '.join(close)}?" if close else None


def shorten(text: str, width: int = 40) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."
