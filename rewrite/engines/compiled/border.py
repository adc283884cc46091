"""What each compiled engine does at its border with the kernel: it chooses a ring, sets caps and reads errors."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any, TypeVar

from ....grammar.limits import Limits
from ...fields.univariate import too_wide
from ...kernel.errors import Exceeded, Unable
from ..memory import out_of_memory
from .packing import Demand, Packing

# In the order in which they are asked. Each is loaded only when those before it have refused.
PACKINGS = [
    "polynomials.PolynomialPacking",
    "numbers.NumberPacking",
    "residues.ResiduePacking",
    "towers.TowerPacking",
    "objects.ObjectPacking",
]
_LARGEST = 1 << 62

Result = TypeVar("Result")


def packing_for(demand: Demand) -> Packing | None:
    for place in PACKINGS:
        module, _, name = place.rpartition(".")
        kind: type[Packing] = getattr(import_module(f".{module}", __package__), name)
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
