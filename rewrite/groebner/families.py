"""Why a completion does not end: a family of left sides such as K1 K2^m K1^-1, and an order without one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from ...grammar.limits import Limits
from ..fields.field import Field
from ..free.order import Order
from ..free.rule import Rule
from ..free.word import Word, Words
from ..progress import report
from .completion import complete
from .f4.run import lefts_of
from .orders import permuted
from .result import Completion

_MIN_MEMBERS = 3  # fewer make no family
_LONGEST = 200  # the left sides that are looked at
_MAX_PERIOD = 8
_FEW_LETTERS = 4  # letters, of which every order is tried


class Family(NamedTuple):
    """The left sides `before middle^m after`, which were seen for every m from `least` to `most`."""

    before: Word
    middle: Word
    after: Word
    least: int
    most: int


def family(rules: Sequence[Rule]) -> Family | None:
    """Return the largest family among those that reach the longest left sides, as an endless one would, or None."""
    lefts = lefts_of(rules)
    known, longest = set(lefts), max(map(len, lefts), default=0)
    found = (
        candidate
        for left in sorted(lefts, key=len)[-_LONGEST:]
        for candidate in _families_ending_in(left, known)
        if len(left) + 2 * len(candidate.middle) > longest and _is_long(candidate, longest)
    )
    return max(found, key=lambda f: (f.most - f.least, -len(f.before + f.middle + f.after)), default=None)


def _is_long(found: Family, longest: int) -> bool:
    """Return whether a family is long enough to be no accident. Among very many rules, a few always look like one."""
    members = found.most - found.least + 1
    return members >= _MIN_MEMBERS and 3 * members * len(found.middle) > longest


def _families_ending_in(left: Word, known: set[Word]) -> Iterator[Family]:
    """Yield the families of known left sides in which `left` is the last member."""
    for start in range(len(left)):
        for period in range(1, min(_MAX_PERIOD, (len(left) - start) // 2) + 1):
            before, middle, most = left[:start], left[start : start + period], 1
            while left[start + most * period : start + (most + 1) * period] == middle:
                most += 1
            after, least = left[start + most * period :], most
            while least and before + middle * (least - 1) + after in known:
                least -= 1
            yield Family(before, middle, after, least, most)


def better_order(
    relations: Sequence[Words], order: Order, field: Field, found: Completion, limits: Limits
) -> tuple[list[int], Completion] | None:
    """Search for a sequence of the letters in which relations complete, given their truncated completion.

    Return the letters in ascending order with that completion, or None. The letters of a family are moved next to each
    other, for as long as that leaves fewer rules.
    """
    best, tried = [*range(len(order.weights))], set[tuple[int, ...]]()
    degree = found.truncated or 0
    while (endless := family(found.rules)) is not None:
        bounded = replace(limits, rules=min(limits.rules, 2 * (len(found.rules) + len(relations))))
        start, size = best, len(found.rules)
        members = [start[x] for x in dict.fromkeys(endless.before + endless.middle + endless.after)]
        for letters in _moves(start, members):
            if letters == start or tuple(letters) in tried:
                continue
            tried.add(tuple(letters))
            report("trying orders of the generators", len(tried))
            place = {letter: place for place, letter in enumerate(letters)}
            renamed = [{tuple(map(place.__getitem__, w)): c for w, c in relation.items()} for relation in relations]
            if (trial := complete(renamed, permuted(order, letters), field, degree, bounded)).reason == "limit":
                continue
            if trial.unless_cut_short().truncated is None:
                return letters, trial
            if len(trial.rules) < len(found.rules):
                best, found = letters, trial
        if len(found.rules) == size:
            break
    return None


def _moves(letters: list[int], members: Sequence[int]) -> Iterator[list[int]]:
    """Yield sequences of the letters to try, first those that put one member of a family next to another."""
    for moved, anchor in permutations(members[::-1], 2):
        others = [letter for letter in letters if letter != moved]
        for place in (others.index(anchor) + 1, others.index(anchor)):
            yield [*others[:place], moved, *others[place:]]
    if len(letters) <= _FEW_LETTERS:
        yield from map(list, permutations(letters))
    yield letters[::-1]
