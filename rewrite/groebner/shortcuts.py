"""Short consequences of linear relations, which are found before those eliminate any letter.

Let a relation r be a sum of letters, and let other relations shorten each of them beside x or beside y. Then x r y has
the degree 2. Completion finds that too, but only among all overlaps of degree 3, which elimination has made dense. The
relations of a quantum group of permutations are of this kind.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..budget import spend
from ..fields.field import Coefficient
from ..free.word import Word, Words, add_term

DEGREE = 3  # of the overlaps that give them
_FEW_LETTERS = 20  # up to which all those overlaps cost little


class Cofactor(NamedTuple):
    """One term coefficient * left * relation * right of a certificate."""

    coefficient: Coefficient
    left: Word
    relation: int  # its place among the relations, which the central ones follow
    right: Word


def shortcuts(relations: Sequence[Words], letters: int) -> Iterator[tuple[Words, list[Cofactor]]]:
    """Yield new relations that set one word to 0, each with the multiples of the given ones that add up to it."""
    linear = [place for place, words in enumerate(relations) if words and max(map(len, words)) == 1]
    if letters <= _FEW_LETTERS or not linear:
        return
    pairs: dict[Word, int] = {}  # the relation that shortens each
    after, before = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
    for place, words in enumerate(relations):
        if len(long := [word for word in words if len(word) > 1]) == 1 and len(long[0]) == 2 and len(words) <= 2:
            if words[long[0]] in (1, -1):
                pairs.setdefault(long[0], place)
                after[long[0][0]].add(long[0][1])
                before[long[0][1]].add(long[0][0])
    known = {word for word, place in pairs.items() if len(relations[place]) == 1}
    for place in linear:
        support = {word[0] for word in relations[place] if word}
        lefts, rights = (_by_rest(support, touched) for touched in (after, before))
        spend(300 * (len(after) + len(before) + len(lefts) * len(rights)))
        for xs, ys in ((lefts[a], rights[b]) for a in lefts for b in rights if a.isdisjoint(b)):
            for x, y in ((x, y) for x in xs for y in ys if (x, y) not in known):
                words, parts = _shortened(x, place, y, relations, pairs)
                if len(words) == 1 and known.isdisjoint(words):
                    known.update(words)
                    yield words, parts


def _by_rest(support: set[int], touched: dict[int, set[int]]) -> dict[frozenset[int], list[int]]:
    """Group the letters that shorten some of the given ones, but not all, by those that they leave."""
    groups: dict[frozenset[int], list[int]] = {}
    for letter, others in touched.items():
        if 0 < len(rest := frozenset(support - others)) < len(support):
            groups.setdefault(rest, []).append(letter)
    return groups


def _shortened(
    x: int, place: int, y: int, relations: Sequence[Words], pairs: dict[Word, int]
) -> tuple[Words, list[Cofactor]]:
    total: Words = {}
    parts = [Cofactor(1, (x,), place, (y,))]
    for word, value in relations[place].items():
        add_term(total, (x, *word, y), value)
        if word:
            pair, left, right = ((x, *word), (), (y,)) if (x, *word) in pairs else ((*word, y), (x,), ())
            parts.append(Cofactor(scale := -value * relations[pairs[pair]][pair], left, pairs[pair], right))
            for other, factor in relations[pairs[pair]].items():
                add_term(total, (*left, *other, *right), scale * factor)
    spend(2_000 * len(parts))
    return total, parts
