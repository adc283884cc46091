"""The two sides of completed rules as text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from operator import add

from ..free.order import Order
from ..free.rule import Rule
from ..free.spelling import Notation
from ..free.word import Word, to_monomial, to_terms
from ..progress import watched
from .f4.run import PackedRules

_LABEL = "\0"


def spell_rules(rules: Sequence[Rule], notation: Notation, order: Order) -> Iterator[tuple[str, str, str]]:
    """Yield the name, the left side and the right side of each rule as text."""
    if isinstance(rules, PackedRules):
        return _spell_packed(rules, notation)
    return ((r.name, notation.monomial(to_monomial(r.left)), notation.element(to_terms(r.right), order)) for r in rules)


def _spell_packed(rules: PackedRules, notation: Notation) -> Iterator[tuple[str, str, str]]:
    """Format packed rules. Each distinct word and coefficient is formatted only once."""

    @cache
    def piece(word: Word) -> str:
        return notation.monomial(to_monomial(word))

    def by_halves(word: Word) -> str:
        cut = len(word) // 2
        while 0 < cut < len(word) and word[cut - 1] == word[cut]:
            cut += 1
        return piece(word[:cut]) + notation.noncommuting + piece(word[cut:]) if 0 < cut < len(word) else piece(word)

    @cache
    def before_word(kind: int) -> str:
        negative, text = notation.term(rules.values[kind], _LABEL)
        return (" - " if negative else " + ") + text.removesuffix(_LABEL)

    labels = [*map(by_halves, rules.words)]
    for index in watched("writing the rules", range(len(rules))):
        left, words, kinds = rules.row(index)
        if words and rules.words[words[-1]]:
            text = "".join(map(add, map(before_word, kinds), map(labels.__getitem__, words)))
            right = text[3:] if text[1] == "+" else "-" + text[3:]
        else:
            right = notation.combination([(labels[word], rules.values[kind]) for word, kind in zip(words, kinds)])
        yield f"r{index + 1}", labels[left], right
