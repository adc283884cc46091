"""The Haar state: tables and single values with q symbolic and fixed, and beside the paper's method."""

from __future__ import annotations

import os
from collections.abc import Iterator

from .library import heading, timed, with_q_fixed
from .measure import QHAAR, measure

_TABLES = ((3, 10), (3, 20), (3, 30), (4, 5), (4, 6), (5, 3), (2, 1000))
_COPY = (
    "distinct = {id(value): value for value in result._values.values()}\n"
    "copy = dict(result._values), [type(v)(v.low, type(v.rest)(v.rest), v.product) for v in distinct.values()]"
)


def tables() -> Iterator[str]:
    yield from heading("table", "symbolic", "q = 1/2", "ratio", "to copy it", "as text", "as text, q = 1/2")
    for n, order in _TABLES:
        work = f"A.haar_table({order})"
        both = with_q_fixed("slq", n, work, "(result[key] for key in list(result)[::17])")
        (copy,) = timed(f"'slq', {n}", work, _COPY, repeat=1).after
        texts = " | ".join(_as_text(str(order), "-n", str(n), *q) for q in ((), ("--q", "1/2")))
        yield f"| n = {n}, order {order} | {both} | {copy:.3f} | {texts} |"


def _as_text(*arguments: str) -> str:
    run = measure([*QHAAR, "table", *arguments, "--format", "text", "-o", os.devnull], seconds=900)
    if run.status:
        raise SystemExit(f"the table failed: {run.errors}")
    return f"{run.cpu:.3g}"


def values() -> Iterator[str]:
    yield from heading("value, as text", "n", "symbolic", "q = 1/2", "ratio")
    for text, size in (
        ("(aek)^20", 3),
        ("(ceg)^1000", 3),
        ("a^50 (a^*)^50", 3),
        ("(a^*)^20 a^20", 3),
        ("(a+e+k)^12", 3),
        *(("x22' x22 x22' x22' x22 x22 x22' x22", n) for n in (5, 50, "n")),
        *(("x11' x22 x33' x44 x11 x22' x33 x44'", n) for n in (5, 50, "n")),
        *(("x11 x22 x33 x44 x55 x66 x11' x22' x33' x44' x55' x66'", n) for n in (6, 50, "n")),
    ):
        both = with_q_fixed("slq", size, f"str(value := A.haar({text!r}))", "[value]")
        yield f"| `{text}` | {size} | {both} |"


def paper() -> Iterator[str]:
    yield from heading("order", "paper, CPU s", "MiB", "auto, same table", "ratio", "auto, ordered table", "ratio")
    for order in (3, 4, 5, 6, 8):
        work = f"A.haar_table({order}, basis='standard')"
        agree = f"assert dict(result) == dict({work})"
        slow = timed("'slq'", f"A.haar_table({order}, 'paper', 'standard')", agree, repeat=1)
        same, ordered = timed("'slq'", work), timed("'slq'", f"A.haar_table({order})")
        ratios = " | ".join(f"{fast.work:.3f} | {slow.work / fast.work:.0f}" for fast in (same, ordered))
        yield f"| {order} | {slow.work:.2f} | {slow.mib:.0f} | {ratios} |"


def haar() -> Iterator[str]:
    yield from tables()
    yield from values()
