"""A hash in a truncated file, by which a later run knows that no one has changed its rules, and goes on from them."""

from __future__ import annotations

from collections.abc import Iterable
from hashlib import sha256

from ..names.namespace import Namespace

_SEALED = (
    "field",
    "parameters",
    "generators",
    "order",
    "weights",
    "truncated",
    "rule",
    "relation",
    "commute",
    "modulo",
)


def seal(statements: Iterable[str]) -> str:
    digest = sha256()
    for text in statements:
        if text.startswith(_SEALED):
            digest.update(f"{text}\n".encode())
    return f"# Seal: {digest.hexdigest()[:16]}"


def is_sealed(names: Namespace) -> bool:
    root = names.root
    lines = [f"{line.keyword}{root.source.text[line.body : line.span.end]}" for line in root.lines]
    return not root.used and names.settings.ground is None and seal(lines) in root.source.text
