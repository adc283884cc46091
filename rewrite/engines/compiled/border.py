"""What each compiled engine does at its border with the kernel: it chooses a ring, sets caps and reads errors."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TypeVar

from ....grammar.limits import Limits
from ...budget import spend
from ...fields.univariate import too_wide
from ...kernel.errors import Exceeded, Unable
from ...progress import report
from ..memory import out_of_memory
from .numbers import NumberPacking
from .objects import ObjectPacking
from .packing import Demand, Packing, Row
from .polynomials import PolynomialPacking
from .residues import ResiduePacking
from .towers import TowerPacking

# In the order in which they are asked.
_PACKINGS: list[type[Packing]] = [PolynomialPacking, NumberPacking, ResiduePacking, TowerPacking, ObjectPacking]
_LARGEST = 1 << 62
_PAUSE = 20_000_000  # the work of the kernel between two reports, as in kernel/job.hpp

Result = TypeVar("Result")


def packing_for(demand: Demand) -> Packing | None:
    """Return the first packing that meets the demand, or None."""
    for kind in _PACKINGS:
        with suppress(Unable):
            return kind(demand)
    return None


def spend_on_rows(rows: Sequence[Row], passes: int) -> None:
    """Charge for rows that cross the border, and for as many passes of the kernel over them as it leaves unreported."""
    digits = rows[len(rows) // 2][-1] if rows else None
    size = len(digits) if isinstance(digits, bytes) else 8
    spend(30_000 + len(rows) * (3_000 + 25 * size) + min(len(rows) * passes * (500 + size), _PAUSE))


def on_pause(task: str, total: int, done: int) -> None:
    """Charge the work since the kernel's last pause, and report its progress."""
    spend(_PAUSE)
    report(task, done, total)


def call(job: Callable[..., Result], limits: Limits, *arguments: object) -> Result:
    """Call a kernel function with the limits as its last argument, and translate its errors."""
    caps = min(limits.terms, _LARGEST), min(limits.result << 20, _LARGEST), min(limits.memo << 19, _LARGEST)
    try:
        return job(*arguments, caps)
    except Exceeded as error:
        (limit,) = error.args
        what = "the number of terms" if limit == "terms" else "the size of the result in MiB"
        raise (too_wide() if limit == "width" else limits.exceeded(limit, what)) from None
    except OverflowError:  # an exponent that fills no machine word
        raise Unable from None
    except MemoryError:
        raise out_of_memory() from None
