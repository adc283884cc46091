"""An order on words, with the sequence of the generators that it rests on."""

from __future__ import annotations

from typing import NamedTuple

from ...grammar.errors import shorten
from .alphabet import Alphabet
from .order import Order
from .word import Words


class Arrangement(NamedTuple):
    """An order on words, together with the alphabet whose sequence of generators it uses."""

    alphabet: Alphabet
    order: Order

    def translate(self, words: Words, declared: Alphabet) -> Words:
        """Renumber words from the `declared` alphabet to this one."""
        if declared is self.alphabet:
            return words
        places = [self.alphabet.place[generator] for generator in declared.place]
        return {tuple(places[letter] for letter in word): value for word, value in words.items()}

    def with_vectors(self) -> Order:
        """Return the order extended to the monomials of a module."""
        vectors, order = self.alphabet.vectors, self.order
        return Order(order.name, [*order.weights, *(1 for _ in vectors)], order.eliminated) if vectors else order

    def quoted(self, declared: Alphabet) -> str:
        """Return the statements that select this order, quoted for a message."""
        return " and ".join(f"'{shorten(text, 300)}'" for text in self.statements(declared))

    def statements(self, declared: Alphabet) -> list[str]:
        """Return the statements that a rule file needs to select this order."""
        names, order = self.alphabet.declared[: len(self.alphabet)], self.order
        lines = [] if declared is self.alphabet else [f"generators {', '.join(names)}"]
        eliminated = ", ".join(names[letter] for letter in sorted(order.eliminated))
        lines.append(f"order {order.name} {eliminated}".rstrip())
        weights = [f"{name} = {weight}" for name, weight in zip(names, order.weights) if weight != 1]
        return lines + [f"weights {', '.join(weights)}"] * bool(weights)
