"""Haarpy, with each algorithm that it has for a group."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial

from ..checksum import POINT, checksum
from ..measure import Command

Letter = tuple[int, int, bool]  # from 1; for the symplectic group, -i is the mirror image of i

_SCRIPT = """
import haarpy, sympy
n, d = sympy.symbols("n d")
print({})
"""


def _calls(rules: str, word: Sequence[Letter], n: int | str) -> dict[str, str]:
    plain, starred = (tuple(zip(*((i - 1, j - 1) for i, j, s in word if s == star))) for star in (False, True))
    if rules in ("unitary", "orthogonal"):
        sides = f"{plain}, {starred}" if rules == "unitary" else f"{plain}"
        return {way: f"haarpy.haar_integral_{rules}({sides}, {n}, {way!r})" for way in ("Collins", "Gorin")}
    if rules == "symplectic":
        sides = ", ".join(f"({', '.join(f'{i}' if i >= 0 else f'd + {-i - 2}' for i in side)})" for side in plain)
        return {"Collins": f"haarpy.haar_integral_symplectic(({sides}), d)"}
    if rules == "symmetric":
        return {"closed form": f"haarpy.haar_integral_permutation(*{plain}, {n})"}
    return {"Gram matrix": f"haarpy.haar_integral_{rules.replace('-', '_')}({plain}, {n})"}


def commands(rules: str, word: Sequence[Letter], n: int | str) -> dict[str, Command]:
    read = partial(checksum, point=POINT | {"d": POINT["n"] // 2})
    scripts = {way: _SCRIPT.format(call) for way, call in _calls(rules, word, n).items()}
    return {way: Command([sys.executable, "script"], {"script": script}, read) for way, script in scripts.items()}
