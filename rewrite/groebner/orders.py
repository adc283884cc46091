"""Finds an order that given rules decrease, for a file that names none."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from heapq import heappop, heappush

from ..free.alphabet import Alphabet
from ..free.arrangement import Arrangement
from ..free.order import Order
from ..free.word import Word

Descent = tuple[Word, Word]  # the left side of a rule, and a word of its right side

_MOST_STEPS = 200  # of raising weights


def decreases(descents: Sequence[Descent], order: Order) -> bool:
    return all(order.descending(left) < order.descending(word) for left, word in descents)


def search(descents: Sequence[Descent], alphabet: Alphabet, weights: Sequence[int] | None) -> Arrangement | None:
    """Return a deglex order that the descents decrease, or None if none is found.

    The sequence of the generators changes only if it must, and weights are chosen only if none are given.
    """
    found = list(weights) if weights else _weights(descents, len(alphabet))
    if found is None:
        return None
    order = Order("deglex", found)
    if decreases(descents, order):
        return Arrangement(alphabet, order)
    if any(order.weight(left) < order.weight(word) or left == word for left, word in descents):
        return None
    ties = [(left, word) for left, word in descents if order.weight(left) == order.weight(word)]
    if (sequence := _ascending(ties, len(alphabet))) is None:
        return None
    return rearranged(Arrangement(alphabet, order), sequence)


def sorting_descents(relations: Iterable[Collection[Word]], size: int, inverses: Mapping[int, int]) -> list[Descent]:
    """Return what an order must decrease so that relations sort every pair of letters, or nothing if one lacks one.

    A letter and its inverse count as one.
    """
    found: dict[frozenset[int], list[Descent]] = {}
    for words in relations:
        pairs = [word for word in words if len(word) == 2 and word[0] > word[1] and word[::-1] in words]
        if len(pairs) == 1:
            kinds = frozenset(min(letter, inverses.get(letter, letter)) for letter in pairs[0])
            found.setdefault(kinds, [(pairs[0], word) for word in words if word != pairs[0]])
    count = size - len(inverses) // 2
    is_complete = sum(len(kinds) == 2 for kinds in found) == count * (count - 1) // 2
    return [descent for descents in found.values() for descent in descents] if is_complete else []


def by_weights(descents: Sequence[Descent], size: int) -> Order | None:
    """Return a deglex order that the descents decrease, with the letters as they are declared, or None."""
    weights = [1] * size
    for _ in range(_MOST_STEPS):
        order = Order("deglex", [*weights])
        left, word = next((descent for descent in descents if not decreases([descent], order)), ((), ()))
        if not (lost := Counter(left) - Counter(word)):
            return None if left else order
        weights[max(lost)] += 1
    return None


def rearranged(old: Arrangement, sequence: Sequence[int]) -> Arrangement:
    """Return the same kind of order, with the letters in a new ascending sequence."""
    alphabet, order = old
    generators = [alphabet.generators[letter] for letter in sequence]
    return Arrangement(Alphabet(generators, alphabet.letters, alphabet.vectors), permuted(order, sequence))


def permuted(order: Order, sequence: Sequence[int]) -> Order:
    """Return an order of the same kind, in which each letter is renamed to its place in the sequence."""
    eliminated = frozenset(place for place, letter in enumerate(sequence) if letter in order.eliminated)
    return Order(order.name, [order.weights[letter] for letter in sequence], eliminated)


def _weights(descents: Sequence[Descent], size: int) -> list[int] | None:
    """Return weights under which no rule makes a word heavier, or None if none are found.

    A letter that an offending rule uses up gains the weight that is missing.
    """
    weights = [1] * size
    weight = Order("deglex", weights).weight
    for _ in range(_MOST_STEPS + size):
        left, word = next(((left, word) for left, word in descents if weight(left) < weight(word)), ((), ()))
        if left == word:
            return weights
        if not (lost := Counter(left) - Counter(word)):
            return None
        letter = max(lost)
        weights[letter] += -((weight(left) - weight(word)) // lost[letter])
    return None


def _ascending(ties: Sequence[Descent], size: int) -> list[int] | None:
    """Sort the letters so that each left side is the larger where its two words first differ, or return None.

    Otherwise the letters stay as they were declared.
    """
    pairs = {next((b, a) for a, b in zip(left, word) if a != b) for left, word in ties}
    above: list[list[int]] = [[] for _ in range(size)]
    for smaller, larger in pairs:
        above[smaller].append(larger)
    waiting = Counter(larger for _, larger in pairs)
    ready = [letter for letter in range(size) if not waiting[letter]]
    sequence = []
    while ready:
        sequence.append(heappop(ready))
        for larger in above[sequence[-1]]:
            waiting[larger] -= 1
            if not waiting[larger]:
                heappush(ready, larger)
    return sequence if len(sequence) == size else None
