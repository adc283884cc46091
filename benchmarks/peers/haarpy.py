"""Haarpy, with each algorithm that it has for a group."""

from __future__ import annotations

from collections.abc import Sequence

Letter = tuple[int, int, bool]  # from 1; for the symplectic group, -i is the mirror image of i

POINT = 102  # the n at which symbolic results are compared

_SCRIPT = """
import time, haarpy, sympy
n, d = sympy.symbols("n d")
{warm}
started = time.process_time()
value = {call}
print(time.process_time() - started, sympy.sympify(value).subs({{n: {point}, d: {point} // 2}}))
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


def scripts(rules: str, word: Sequence[Letter], n: int | str, small: Sequence[Letter]) -> dict[str, str]:
    """Each prints its seconds and the value. The `small` word is integrated first, so that all code is loaded."""
    warm = _calls(rules, small, n)
    return {way: _SCRIPT.format(warm=warm[way], call=call, point=POINT) for way, call in _calls(rules, word, n).items()}
