"""A hash in a large completed file, which shows that no one has changed its rules.

They then need no check before their first use, and a later completion goes on from their degree.
"""

from __future__ import annotations

from collections.abc import Iterable
from hashlib import sha256

from .names.rulefile import RuleFile

_HEAD = 1000  # characters
_SEALED = tuple("field parameters generators order weights truncated rule relation commute modulo".split())


def seal(statements: Iterable[str]) -> str:
    """Return the hash of those statements that determine the rules."""
    digest = sha256()
    for text in statements:
        if text.startswith(_SEALED):
            digest.update(f"{text}\n".encode())
    return digest.hexdigest()[:16]


def is_sealed(file: RuleFile) -> bool:
    """Return whether a file states the hash of its rules: by `seal`, or in the comment that a release wrote."""
    stated = [line.span.text.split()[-1] for line in file.having("seal")]
    stated += file.source.text[:_HEAD].partition("# Seal: ")[2].split()[:1]
    texts = (line.keyword + file.source.text[line.body : line.span.end] for line in file.lines)
    return bool(stated) and not file.used and seal(texts) in stated
