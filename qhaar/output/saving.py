"""Files that appear whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..grammar.errors import QhaarError

if TYPE_CHECKING:
    from pathlib import Path


def path_of(name: str | os.PathLike[str]) -> Path:
    from pathlib import Path  # it is slow to load, and most commands write no file

    return Path(name)


def cannot_write(path: Path, error: OSError) -> QhaarError:
    fix = "check that the folder exists, may be written to, and has room"
    return QhaarError(f"cannot write {path}: {error.strerror or error}", fix=fix)


def require_writable(path: Path) -> None:
    """To be called before long work."""
    folder = path.resolve().parent
    if path.is_dir() or not folder.is_dir():
        cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        raise QhaarError(f"cannot write {path}: {cause}", fix="name a file in a folder that exists")


def save(path: Path, pieces: Iterable[str | bytes]) -> None:
    """Stream into a neighbour of the file, and give it the file's name once it is complete and on disk."""
    data = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    try:
        if path.exists() and not path.is_file():  # a device or a pipe
            with path.open("wb") as stream:
                stream.writelines(data)
            return
        target = path.resolve()
        partial = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")
        try:
            with partial.open("xb") as stream:
                stream.writelines(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot_write(path, error) from None
