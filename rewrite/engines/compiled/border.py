"""What each compiled engine does at its border with the kernel: it chooses a ring, sets caps and reads errors."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from ....grammar.limits import Limits
from ...fields.univariate import too_wide
from ...kernel.errors import Exceeded, Unable
from ..memory import out_of_memory
from .numbers import NumberPacking
from .objects import ObjectPacking
from .packing import Demand, Packing
from .polynomials import PolynomialPacking
from .residues import ResiduePacking
from .towers import TowerPacking

PACKINGS: list[type[Packing]] = [
    NumberPacking,
    PolynomialPacking,
    ResiduePacking,
    TowerPacking,
    ObjectPacking,
]
_LARGEST = 1 << 62

Result = TypeVar("Result")


def packing_for(demand: Demand) -> Packing | None:
    for kind in PACKINGS:
        with suppress(Unable):
            return kind(demand)
    return None


def call(job: Callable[..., Result], limits: Limits, *arguments: Any) -> Result:
    """A job of the kernel, whose last argument is its caps."""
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
