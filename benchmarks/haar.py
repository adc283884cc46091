"""The Haar state: with q symbolic and fixed, by the paper's method, and from the definition of a Hopf algebra."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from .checksum import checksum
from .measure import Command, agreeing, qhaar, timed
from .rewriting import HALF
from .tables import Options, heading, row

_TABLES = ((3, 10), (3, 20), (3, 30), (4, 5), (4, 6), (5, 3), (2, 1000))
_VALUES = (
    *((text, 3) for text in ("(aek)^20", "(ceg)^1000", "a^50 (a^*)^50", "(a^*)^20 a^20", "(a+e+k)^12")),
    *(("x22' x22 x22' x22' x22 x22 x22' x22", n) for n in (5, 50, "n")),
    *(("x11' x22 x33' x44 x11 x22' x33 x44'", n) for n in (5, 50, "n")),
    *(("x11 x22 x33 x44 x55 x66 x11' x22' x33' x44' x55' x66'", n) for n in (6, 50, "n")),
)

_EXAMPLES = Path(__file__).parents[1] / "examples" / "hopf"
# Each has its file, the shipped group and the indices of some words. The last index makes the longest normal forms.
_GROUPS = {
    "O_3^+": ("free-orthogonal", "free-orthogonal -n 3", ["11 12 22 21 " * 2, "33 33 23 21 11 13 33 33", "33 " * 8]),
    "O_q(3)": ("quantum-orthogonal", "oq -n 3", ["13 22 12 22 31 32", "33 33 33 11 11 11", "22 " * 6]),
    "S_4^+": ("free-symmetric", "free-symmetric -n 4", ["11 22 33 11 22"]),
}


def _at_half(output: str) -> list[int]:
    """Return the value of every 17th line at q = 1/2."""
    return [checksum(line.rpartition("=")[2], point=HALF) for line in output.splitlines()[::17]]


def haar(options: Options) -> Iterator[str]:
    tables = {f"n = {n}, order {order}": f"table {order} -n {n} --format text" for n, order in _TABLES}
    values = {f"`{text}`, n = {n}": f'haar "{text}" -n {n}' for text, n in _VALUES}
    for title, cases in ("table", tables), ("value", values):
        yield heading(title, "symbolic", "q = 1/2", "ratio")
        for name, line in options.chosen(cases):
            symbolic, fixed = agreeing(qhaar(line, read=_at_half), qhaar(f"{line} --q 1/2", read=_at_half))
            yield row(name, symbolic, fixed, f"{symbolic.cpu / fixed.cpu:.2f}")


def paper(options: Options) -> Iterator[str]:
    yield heading("table", "paper", "auto, same table", "ratio", "auto, ordered table", "ratio")
    for name, line in options.chosen({f"order {k}": f"table {k} --format text" for k in (3, 4, 5, 6, 8)}):
        slow, same = agreeing(qhaar(f"{line} --basis standard --method paper"), qhaar(f"{line} --basis standard"))
        ordered = timed(qhaar(line))
        yield row(name, slow, same, f"{slow.cpu / same.cpu:.1f}", ordered, f"{slow.cpu / ordered.cpu:.1f}")


def _by_definition(file: str, word: str) -> Command:
    rules = (_EXAMPLES / f"{file}.rules").read_text(encoding="utf-8")
    return qhaar(f'haar "{word}" --rules group.rules', {"group.rules": rules})


def definition(options: Options) -> Iterator[str]:
    yield heading("group", "word", "by definition", "by invariant tensors", "ratio")
    for group, (file, shipped, words) in options.chosen(_GROUPS):
        for indices in words:
            word = " ".join(f"u{pair}" for pair in indices.split())
            slow, fast = agreeing(_by_definition(file, word), qhaar(f'haar "{word}" --rules {shipped}'))
            yield row(group, f"`{word}`", slow, fast, f"{slow.cpu / fast.cpu:.1f}")


def samples() -> dict[str, Command]:
    lines = (
        "table 20 --format text",
        "table 5 -n 4 --q 1/2 --format text",
        "table 4 --basis standard --method paper --format text",
        "haar (aek)^16",
        "haar \"x11 x22 x33 x44 x55 x11' x22' x33' x44' x55'\" -n n",
    )
    found = {f"`{line.removesuffix(' --format text')}`": qhaar(line) for line in lines}
    return found | {"O_q(3) by definition": _by_definition("quantum-orthogonal", "u33^3 u11^3")}
