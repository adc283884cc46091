"""The relations that the statements `bosons`, `fermions`, `qubits` and `spins` stand for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from ....grammar.statements import Generators
from ...fields.field import Field
from ...free.alphabet import Alphabet
from ...free.word import Word, Words

Equation = tuple[Word, Words]  # a word, and what it equals


class Operators(NamedTuple):
    """The operators of one site: a creation and an annihilation operator, or three Hermitian ones."""

    statement: Generators
    letters: tuple[int, ...]

    @property
    def is_odd(self) -> bool:
        return self.statement.kind == "fermions"

    def equations(self, field: Field) -> Iterator[Equation]:
        kind, one = self.statement.kind, field.one
        if self.statement.has_modes:
            up, down = self.letters
            yield (down, up), {(up, down): -one if self.is_odd else one, (): one}
            yield from (((letter, letter), {}) for letter in self.letters if self.is_odd)
            return
        i = field.parameter("i")
        for turn in range(3):
            x, y, z = self.letters[turn:] + self.letters[:turn]
            if kind == "spins":
                yield (x, y), {(y, x): one, (z,): i}
            else:
                yield (x, x), {(): one}
                yield (x, y), {(z,): i}
                yield (y, x), {(z,): -i}


def operators_of(alphabet: Alphabet, declared: Mapping[str, Generators]) -> dict[int, Operators]:
    """Return the site of each letter that is a declared operator, given the statement of each such name."""
    found: dict[int, Operators] = {}
    for letter, (name, indices) in enumerate(alphabet.generators):
        if letter not in found and (statement := declared.get(name)) is not None:
            heads = next(heads for heads in statement.sites() if any(head.name == name for head in heads))
            site = Operators(statement, tuple(alphabet.place[head.name, indices] for head in heads))
            found |= dict.fromkeys(site.letters, site)
    return found


def swaps(
    letters: Sequence[int], operators: Mapping[int, Operators], field: Field
) -> Iterator[tuple[Operators, Equation]]:
    """Yield how each declared operator among some ascending letters passes those that are not on its site."""
    for x, y in combinations(letters, 2) if not operators.keys().isdisjoint(letters) else ():
        first, second = operators.get(x), operators.get(y)
        if first is not second and (site := first or second):
            is_odd = first and second and first.is_odd and second.is_odd
            yield site, ((y, x), {(x, y): -field.one if is_odd else field.one})
