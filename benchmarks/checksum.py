"""The value of a printed noncommutative polynomial modulo a prime, by which the answers of two programs are compared.

It reads the notations of qhaar and of all the peers, and uses no code of any of them.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from zlib import crc32

PRIME = 2_147_483_353  # 1 modulo 56, so that it has i, the square root of 2 and the seventh roots of unity
_GENERATOR = 5
SEVENTH_ROOT, _EIGHTH_ROOT = (pow(_GENERATOR, (PRIME - 1) // k, PRIME) for k in (7, 8))
_ROOTS = {"i": _EIGHTH_ROOT**2, "sqrt_2": _EIGHTH_ROOT + _EIGHTH_ROOT**7, "sqrt_q": 1_234_577}
POINT = _ROOTS | {"q": _ROOTS["sqrt_q"] ** 2, "p": 7_654_337, "r": 3_456_791, "t": 98_711, "hbar": 54_323, "n": 102}

_SPELLINGS = ((r"\*\*", "^"), (r"(\w)\^\((-?\d+)/2\)", r"sqrt_\1^\2"), (r"\b(sqrt|y)\((\w+)\)", r"\1_\2"))
_BRACKET = re.compile(r"\(([^()]*)\)")
_TERM = re.compile(r"(?<!\^)(?=[-+])")
_FACTOR = re.compile(r"(/?)\s*(\d+|\w+(?:\[[\d,]+\])?)(?:\^ ?(-?\w+))?")


def checksum(text: str, letters: Sequence[str] = (), point: Mapping[str, int] = POINT, prime: int = PRIME) -> int:
    """Return the sum of the coefficients at a point, each times a hash of its word. Brackets may hold only scalars.

    >>> checksum("(q + 1) a^2 b", "ab") == checksum("x*x*y + q*x**2*y", "xy") != checksum("(q + 1) a b a", "ab")
    True
    """
    codes = {name: bytes([place]) for place, name in enumerate(letters)}

    def number(name: str) -> int:
        if name.lstrip("-").isdigit():
            return int(name)
        if name not in point:
            raise SystemExit(f"an answer has the unknown name {name}: {text[:300]}")
        return point[name]

    @lru_cache(1 << 16)
    def term(source: str) -> int:
        factors = _FACTOR.findall(source)
        value, word = -1 if source.startswith("-") else 1, b""
        for slash, base, exponent in factors:
            power = (number(exponent or "1") + prime // 2) % prime - prime // 2  # a bracket leaves a residue
            if base in codes:
                word += codes[base] * power
            else:
                value *= pow(number(base), -power if slash else power, prime)
        return value * (crc32(word) + 1) if factors else 0

    def total(source: str) -> int:
        return sum(map(term, _TERM.split(source))) % prime

    if not text.strip() or "?" in text:  # Singular marks an error so, and still ends with status 0
        raise SystemExit(f"a program printed no answer: {text[:300]}")
    for pattern, spelling in _SPELLINGS:
        text = re.sub(pattern, spelling, text)
    count = 1
    while count:
        text, count = _BRACKET.subn(lambda match: f" {total(match[1])}", text)
    return total(text)
