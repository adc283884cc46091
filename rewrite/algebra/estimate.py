"""Refuses at once a power that would only reach a limit after hours."""

from __future__ import annotations

from math import log2
from typing import TYPE_CHECKING

from ..free.word import Terms

if TYPE_CHECKING:
    from .system import System


def refuse_huge_power(system: System, base: Terms, exponent: int) -> None:
    """Square a few times, and carry the last rate of growth on to the exponent.

    Polynomial growth steepens towards its degree, so that this errs on the low side.
    """
    if system.truncated is not None or system.words.is_finite():
        return
    power, terms, sizes = 1, base, []
    while True:
        bits = sum(map(system.field.bits, terms.values()))
        sizes.append((max(len(terms), 1), bits + 64 * len(terms) + 1))
        if 4 * power > exponent or power >= 1024 or len(sizes) > 1 and (len(terms) > 100 or bits > 100_000):
            break
        if len(terms) > 1000:
            return
        power, terms = 2 * power, system.product([terms, terms], reduce=False)
    if len(sizes) < 2:
        return
    count, size = (log2(new) + log2(new / old) * log2(exponent / power) for old, new in zip(*sizes[-2:]))
    system.limits.require("terms", 1 << int(min(max(count, 0), 200)), "the estimated number of terms of this power")
    system.limits.require("result", 1 << int(min(max(size - 23, 0), 200)), "the estimated size of this power in MiB")
