"""Files that appear whole or not at all."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from ..grammar.errors import QhaarError

_DESCRIPTOR_FOLDERS = Path("/dev/fd"), Path("/proc/self/fd")


def cannot_write(path: Path, error: Exception) -> QhaarError:
    fix = "check that the folder exists, may be written to, and has room"
    return QhaarError(f"cannot write {path}: {getattr(error, 'strerror', None) or error}", fix=fix)


def require_writable(path: Path, inputs: Iterable[str | Path] = ()) -> None:
    """Refuse, before any work, an output that cannot be written or that would replace one of the inputs."""
    try:
        folder = path.resolve().parent
        if _descriptor(path) is None and (path.is_dir() or not folder.is_dir()):
            cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
            raise QhaarError(f"cannot write {path}: {cause}", fix="name a file in a folder that exists")
        if path.is_file() and any(os.path.exists(other) and path.samefile(other) for other in inputs):
            raise QhaarError(f"{path} is one of the inputs, which the result would replace", fix="name another file")
        if is_replaced(path):
            (trial := _partial(path.resolve())).touch(exist_ok=False)
            trial.unlink()
    except (OSError, RuntimeError) as error:
        raise cannot_write(path, error) from None


def _descriptor(path: Path) -> int | None:
    """Return the open file that a name such as /dev/stdout stands for, also through links."""
    for _ in range(40):
        if path.name.isdigit() and path.parent.resolve() in map(Path.resolve, _DESCRIPTOR_FOLDERS):
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


def is_replaced(path: Path) -> bool:
    """Return whether saving makes a new file, as it does unless the path is a device, a pipe or an open file."""
    return _descriptor(path) is None and (path.is_file() or not path.exists())


def _partial(target: Path) -> Path:
    return target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.partial")


def save(path: Path, pieces: Iterable[str | bytes]) -> None:
    """Stream into a neighbour of the file, and give it the file's name once it is complete and on disk."""
    data = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    try:
        if not is_replaced(path):
            number = _descriptor(path)  # opening its name anew would lose the place in a file that is appended to
            with open(path if number is None else os.dup(number), "wb") as stream:
                stream.writelines(data)
            return
        partial = _partial(target := path.resolve())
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
