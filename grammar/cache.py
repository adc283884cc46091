"""The user's cache folder, its files with checksums, and the parser that Lark keeps in it."""

from __future__ import annotations

import io
import os
import sys
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

import lark


def cache_folder() -> Path:
    """Return the folder of this user's cached files, which may not exist yet.

    It raises RuntimeError if no variable names a folder and the user has no home.
    """
    chosen = os.environ.get("QHAAR_CACHE")
    return Path(chosen) if chosen else Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "qhaar"


def read_checked(path: Path) -> bytes | None:
    """Return the data that `write_checked` has stored, or None if the file is damaged."""
    stored = path.read_bytes()
    return stored[32:] if sha256(stored[32:]).digest() == stored[:32] else None


def write_checked(path: Path, data: bytes) -> None:
    """Store data behind its checksum. The file has its final name only when it is whole."""
    draft = path.with_suffix(f".{os.urandom(4).hex()}")
    try:
        draft.write_bytes(sha256(data).digest() + data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def cached_parser(grammar: str, transformer: object, **options: object) -> lark.Lark:
    """Return Lark's parser of a grammar, as Lark saved it in the cache. A cache that fails only costs time.

    Lark's option `cache` writes its file in place and trusts what it reads, and a damaged table could misread a text
    in silence. So the same data gets a checksum here, and has its final name only when it is whole.
    """
    key = repr((grammar, type(transformer), options, lark.__version__, sys.version_info[:2]))
    name = Path("parser", sha256(key.encode()).hexdigest())
    with suppress(OSError, RuntimeError):
        if data := read_checked(cache_folder() / name):
            return lark.Lark.load(io.BytesIO(data))
    lark.Lark(grammar, transformer=transformer, **options).save(saved := io.BytesIO())
    with suppress(OSError, RuntimeError):
        path = cache_folder() / name
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_checked(path, saved.getvalue())
    return lark.Lark.load(io.BytesIO(saved.getvalue()))  # so that the first run has the same parser as later ones
