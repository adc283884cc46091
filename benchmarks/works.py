"""The rewriting works, in a form that every program's script is written from."""

from __future__ import annotations

import random
from collections.abc import Callable
from itertools import combinations, permutations
from typing import NamedTuple

Term = tuple[int, tuple[int, ...]]  # (-q)^k times a word of generators, which count from 0
Factor = tuple[Term, ...]
_LETTERS = {"weyl": ["x", "d"], "sl2": ["e", "f", "h"], "uq-sl2": ["E", "F", "K", "Kinv"]}


class Work(NamedTuple):
    """Products, each a list of factors that is repeated `power` times. `texts` has them as a user types them."""

    rules: str
    n: int | None
    texts: list[str]
    products: list[list[Factor]]
    power: int

    def entries(self) -> list[str]:
        """Return the names x[i,j] of the entries of the matrix, row by row."""
        indices = range(1, (self.n or 0) + 1)
        return [f"x[{i},{j}]" for i in indices for j in indices]

    def letters(self) -> list[str]:
        """Return the generators as qhaar prints them."""
        return [*"abcdefghk"] if self.n == 3 else _LETTERS.get(self.rules) or self.entries()


def _letters(word: str) -> list[Factor]:
    return [((0, ("abcdefghk".index(letter),)),) for letter in word]


def _word_power(rules: str, word: str) -> Callable[[int], Work]:
    return lambda m: Work(rules, 3, [f"({word})^{m}"], [_letters(word)], m)


def _sum_power(rules: str, text: str, letters: int) -> Callable[[int], Work]:
    return lambda m: Work(rules, None, [f"({text})^{m}"], [[tuple((0, (g,)) for g in range(letters))]], m)


DETERMINANT: Factor = tuple(
    (sum(a > b for a, b in combinations(s, 2)), tuple(3 * i + j for i, j in enumerate(s)))
    for s in permutations(range(3))
)


def _random_words(length: int) -> Work:
    generator = random.Random(2023)
    words = ["".join(generator.choices("abcdefghk", k=length)) for _ in range(200)]
    return Work("mq", 3, words, [*map(_letters, words)], 1)


def _reversed_powers(m: int) -> Work:
    return Work("mq", 3, [f"k^{m} e^{m} a^{m}"], [_letters("k" * m + "e" * m + "a" * m)], 1)


def _diagonal(m: int) -> Work:
    return Work("mq", 4, [f"(x[4,4] x[3,3] x[2,2] x[1,1])^{m}"], [[((0, (g,)),) for g in (15, 10, 5, 0)]], m)


# Each with a small size, and one at which the best peer takes seconds.
WORKS: dict[str, tuple[Callable[[int], Work], int, int]] = {
    "(kea)^m": (_word_power("mq", "kea"), 9, 16),
    "(aek)^m": (_word_power("mq", "aek"), 10, 16),
    "k^m e^m a^m": (_reversed_powers, 9, 14),
    "Dq^m": (lambda m: Work("mq", 3, [f"Dq^{m}"], [[DETERMINANT]], m), 8, 13),
    "(aek)^m in slq": (_word_power("slq", "aek"), 8, 13),
    "(x44 x33 x22 x11)^m": (_diagonal, 4, 5),
    "200 words of length m": (_random_words, 18, 32),
    "(d + x)^m": (_sum_power("weyl", "d + x", 2), 150, 400),
    "(e + f + h)^m": (_sum_power("sl2", "e + f + h", 3), 40, 80),
    "(E + F)^m": (_sum_power("uq-sl2", "E + F", 2), 24, 40),
}
