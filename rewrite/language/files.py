"""Finds rule files by name or path, and remembers them, so that an algebra can be loaded again without a disk."""

from __future__ import annotations

import os
from functools import cache
from typing import NamedTuple

from ... import rules
from ...grammar.errors import QhaarError, Span, shorten, suggestion
from ...grammar.limits import Limits
from ...grammar.lines import decode

_FOLDER = os.path.dirname(rules.__file__)


class File(NamedTuple):
    key: str  # the same for every way to reach the file
    name: str  # as messages show it
    text: str

    @property
    def shipped(self) -> bool:
        """The key of any other file is an absolute path."""
        return self.key in shipped_names()

    def current(self) -> File:
        """A pickle holds a shipped file as its version of qhaar had it. Today's presents the same algebra."""
        return _shipped(self.key) if self.shipped else self


Files = dict[tuple[str, str], File]  # by the key of the file that asks ("" for the user), and the label that it gives


@cache
def shipped_names() -> tuple[str, ...]:
    return tuple(sorted(name.removesuffix(".rules") for name in os.listdir(_FOLDER) if name.endswith(".rules")))


@cache
def _shipped(name: str) -> File:
    with open(os.path.join(_FOLDER, f"{name}.rules"), encoding="utf-8") as stream:
        return File(name, f"{name}.rules", stream.read())


def typed(text: str, name: str, limits: Limits) -> File:
    """Rules that are in no file. The paths that they use start from the working folder."""
    data = text.encode(errors="replace")
    limits.require("input", len(data), f"the size of {name}")
    return File(os.path.abspath("<text>"), name, decode(data, name))


def find(label: str, user: File | None, limits: Limits, span: Span | None = None, *, is_path: bool = False) -> File:
    """A shipped name, or a path from the folder of the file that uses it."""
    if not is_path and label in shipped_names():
        return _shipped(label)
    from pathlib import Path

    try:
        given = Path(label).expanduser()
        path = given if user is None else Path(user.key).parent / given
        if not path.is_file() and Path(f"{path}.rules").is_file():
            path, given = Path(f"{path}.rules"), Path(f"{given}.rules")
        with path.open("rb") as stream:
            data = stream.read(limits.input + 1)
    except FileNotFoundError:
        if label in shipped_names():
            return _shipped(label)
        close = suggestion(label, shipped_names())
        fix = f"give the path of a file, or one of {', '.join(shipped_names())}"
        raise QhaarError(
            f"there is no rule file '{shorten(label, 200)}'", span, f"{close} Or {fix}" if close else fix
        ) from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise QhaarError(
            f"cannot read '{shorten(label, 200)}': {cause}", span, "give the path of a readable file"
        ) from None
    name = str(given) if user is None else os.path.normpath(Path(user.name).parent / given)
    limits.require("input", len(data), f"the size of {name}", span)
    return File(str(path.resolve()), name, decode(data, name))
