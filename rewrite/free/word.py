"""Words, monomials and their linear combinations."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from itertools import groupby
from typing import TypeVar

from ..fields.field import Coefficient

Word = tuple[int, ...]  # generators, by their place in the declared order
Runs = tuple[tuple[int, int], ...]  # a monomial: a word as runs of (generator, power)
Terms = dict[Runs, Coefficient]  # no coefficient is 0
Words = dict[Word, Coefficient]
Legs = tuple[Runs, ...]  # a tensor product of monomials
TensorTerms = dict[Legs, Coefficient]

Key = TypeVar("Key", bound=Hashable)


def to_monomial(word: Word) -> Runs:
    return tuple((generator, len(list(run))) for generator, run in groupby(word))


def to_word(monomial: Runs) -> Word:
    word: list[int] = []
    for generator, power in monomial:
        word += [generator] * power
    return tuple(word)


def to_terms(words: Words) -> Terms:
    return {to_monomial(word): coefficient for word, coefficient in words.items()}


def to_words(terms: Terms) -> Words:
    return {to_word(monomial): coefficient for monomial, coefficient in terms.items()}


def join(left: Runs, right: Runs) -> Runs:
    """Concatenate two monomials."""
    if left and right and left[-1][0] == right[0][0]:
        return (*left[:-1], (right[0][0], left[-1][1] + right[0][1]), *right[1:])
    return left + right


def add_term(total: dict[Key, Coefficient], key: Key, coefficient: Coefficient) -> None:
    """Add a term to `total` in place. Its coefficient must not be 0."""
    if key not in total:
        total[key] = coefficient
    elif value := total[key] + coefficient:
        total[key] = value
    else:
        del total[key]


def combine(parts: Iterable[tuple[Coefficient, Mapping[Key, Coefficient]]]) -> dict[Key, Coefficient]:
    """Return the linear combination of (scalar, terms) pairs."""
    total: dict[Key, Coefficient] = {}
    for scale, terms in parts:
        if scale:
            unit = scale == 1
            for key, coefficient in terms.items():
                add_term(total, key, coefficient if unit else scale * coefficient)
    return total


class Remembered(dict[tuple[int, int], str]):
    """The text of each run, which a function makes when it is first needed."""

    def __init__(self, make: Callable[[tuple[int, int]], str]) -> None:
        self._make = make

    def __missing__(self, run: tuple[int, int]) -> str:
        text = self[run] = self._make(run)
        return text
