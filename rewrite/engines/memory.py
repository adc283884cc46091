"""Refuses a result that would not fit. FLINT aborts the process when it gets no memory, so that we must ask first."""

from __future__ import annotations

import sys

from ...grammar.errors import LimitError
from ...grammar.limits import Limits

if sys.platform != "win32":
    import resource

_SMALL_MIB = 8  # MiB, up to which the system is not asked
_WORKSPACE = 2  # arithmetic on a result takes about its size again


def available() -> int | None:
    """Return the MiB that the process may still take, or None if the system sets no cap."""
    if sys.platform == "win32":
        return None
    caps = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    try:
        with open("/proc/self/statm") as file:
            sizes = [int(pages) * resource.getpagesize() for pages in file.read().split()]
        used = [sizes[0], sizes[5]]
    except OSError:
        used = [0, 0]
    rooms = [max(cap - taken, 0) >> 20 for cap, taken in zip(caps, used) if cap != resource.RLIM_INFINITY]
    return min(rooms, default=None)


def require_room(limits: Limits, bits: int, what: str = "the size of the result") -> None:
    """Raise LimitError if a result of this many bits would pass the limit, or would not fit in memory."""
    mib = bits >> 23
    limits.require("result", mib, f"{what} in MiB")
    if mib > _SMALL_MIB and (room := available()) is not None and _WORKSPACE * mib > room:
        raise out_of_memory(f"{what} is about {mib} MiB, and this process may take only {room} MiB more")


def out_of_memory(message: str = "this needs more memory than the process may have") -> LimitError:
    return LimitError(message, fix="ask for less, or allow more memory (ulimit -v, --max-memory)")
