"""The time and the memory that a query may take: as text with a unit, or in seconds and bytes."""

from __future__ import annotations

import re

from ..grammar.errors import QhaarError, shorten


def seconds_of(time: object) -> float | None:
    """Convert a time such as 30, "90s", "5m" or "2h" to seconds."""
    if time is None:
        return None
    text = f"{min(time, 9_999_999):.6f}" if isinstance(time, int | float) else str(time)
    match = re.fullmatch(r"([0-9]{1,7}\.?[0-9]*|\.[0-9]+) ?(s|m|min|h)?", text.strip().lower())
    if not match or not float(match[1]):
        raise QhaarError(f"--timeout cannot be '{shorten(text)}'", fix="give a time such as 30, 90s, 5m or 2h")
    return min(float(match[1]) * {"m": 60, "h": 3600}.get((match[2] or "s")[0], 1), 1e8)


def bytes_of(size: object) -> int | None:
    """Convert a size such as "500M" or "2G" to bytes. A number counts bytes, and a text with no unit MiB."""
    if size is None:
        return None
    text = f"{size:.0f}b" if isinstance(size, int | float) else str(size)
    match = re.fullmatch(r"([0-9]{1,15}\.?[0-9]*) ?(?:([kmgt])i?b?|(b))?", text.strip().lower())
    if not match or not float(match[1]):
        raise QhaarError(f"--max-memory cannot be '{shorten(text)}'", fix="give a size such as 500M or 2G")
    return int(float(match[1]) * 1024 ** "bkmgt".index(match[2] or match[3] or "m")) or 1
