"""The plain engine: any rules, any word, one step at a time. The other engines are tested against it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush

from ...grammar.limits import Limits
from ..budget import spend
from ..free.matcher import Matcher
from ..free.order import Order
from ..free.rule import Rule
from ..free.word import Terms, Word, Words, add_term, to_terms, to_words
from ..progress import report, watched


class PlainEngine:
    """Rewrites words by a set of rules, which may be added and removed."""

    def __init__(self, rules: Iterable[Rule], order: Order, limits: Limits) -> None:
        self.order = order
        self.limits = limits
        self.rules: dict[Word, Rule] = {}
        self.matcher = Matcher()
        for rule in rules:
            self.add(rule)

    def add(self, rule: Rule) -> None:
        self.rules.setdefault(rule.left, rule)
        self.matcher.add(rule.left)

    def remove(self, left: Word) -> Rule:
        self.matcher.remove(left)
        return self.rules.pop(left)

    def match(self, word: Word) -> tuple[Rule, int] | None:
        """Return the leftmost rule that applies to the word and its position, or None."""
        found = self.matcher.first(word)
        return None if found is None else (self.rules[found[0]], found[1])

    def steps(self, words: Words) -> Iterator[tuple[Rule, Word, int]]:
        """Rewrite `words` in place, and give each step's rule, word and place once it is made.

        The largest word goes first, so that every word is met once, with its final coefficient.
        """
        key = self.order.descending
        heap = [(key(word), word) for word in words]
        heapify(heap)
        queued = set(words)
        while heap:
            word = heappop(heap)[1]
            queued.remove(word)
            if word not in words or (found := self.match(word)) is None:
                continue
            rule, place = found
            before, after = word[:place], word[place + len(rule.left) :]
            coefficient = words.pop(word)
            for middle, factor in rule.right.items():
                new = before + middle + after
                add_term(words, new, coefficient * factor)
                if new not in queued:
                    queued.add(new)
                    heappush(heap, (key(new), new))
            spend(8_000 * (1 + len(rule.right)))
            self.limits.require("terms", len(words), "the number of terms")
            yield rule, word, place

    def normalize(self, words: Words) -> Words:
        words = dict(words)
        for count, _ in enumerate(self.steps(words), 1):
            if count % 1024 == 0:
                report("rewriting", count)
        return words

    def product(self, factors: Sequence[Terms]) -> Terms:
        """Return the normal form of a product of one or more normal forms."""
        total = to_words(factors[0])
        for factor in watched("multiplying", factors[1:]):
            self.limits.require("terms", len(total) * len(factor), "the number of terms")
            spend(5_000 * len(total) * len(factor))
            words: Words = {}
            for right, scale in to_words(factor).items():
                for left, coefficient in total.items():
                    add_term(words, left + right, coefficient * scale)
            total = self.normalize(words)
        return to_terms(total)
