"""A fast reader for the long files that completion writes, whose equations are sums of plain products.

Each distinct factor goes through the parser once. Whatever is not of this form is left to the parser as a whole.
"""

from __future__ import annotations

import re

from flint import fmpz

from ....grammar import tree
from ....grammar.errors import QhaarError
from ....grammar.parser import parse_chain
from ...algebra.system import free_words
from ...evaluation.evaluator import Evaluator
from ...fields.field import Coefficient
from ...free.alphabet import Alphabet
from ...free.word import Word, Words, add_term

_Factor = tuple[Coefficient | None, Word]  # None for the coefficient 1
_NUMBER = re.compile(r"([0-9]+)(?:/([0-9]+))?")
_PIECE = re.compile(r"(?:[^\s()]++|\((?:[^()]++|\([^()]*+\))*+\))++|\S")  # what spaces part, outside of brackets
_BRACKET = re.compile(r"\([^()]*\)")


class _NotPlain(Exception):
    pass


class ListedReader:
    """Reads sums of plain products directly into words, and caches each distinct factor."""

    def __init__(self, evaluator: Evaluator, alphabet: Alphabet) -> None:
        self._evaluator = evaluator
        self._alphabet = alphabet
        self._factors: dict[str, _Factor] = {}

    def sides(self, text: str, sign: str) -> tuple[Words, Words] | None:
        """Return the two sides of an equation around `sign`, or None if it needs the parser."""
        left, found, right = text.partition(f" {sign} ")
        try:
            return (self._sum(left), self._sum(right)) if found else None
        except (_NotPlain, QhaarError):
            return None

    def _sum(self, text: str) -> Words:
        one, known = self._evaluator.field.one, self._factors
        total: Words = {}
        text = text.strip()
        negative = text.startswith("-")
        scale: Coefficient | None = None
        word: Word = ()
        is_empty = True
        for piece in (*_PIECE.findall(text.removeprefix("-")), "+"):
            if piece in ("+", "-"):
                if is_empty:
                    raise _NotPlain
                if scale is None or scale:
                    size = one if scale is None else scale
                    add_term(total, word, -size if negative else size)
                negative, scale, word, is_empty = piece == "-", None, (), True
                continue
            value, letters = known.get(piece) or self._factor(piece)
            if not is_empty and piece[0].isdigit():
                raise _NotPlain  # the parser has a word to say about 2 3 and x 2
            if value is not None:
                scale = value if scale is None else scale * value
            word, is_empty = word + letters, False
        return total

    def _factor(self, text: str) -> _Factor:
        field = self._evaluator.field
        if number := _NUMBER.fullmatch(text):
            if not (below := field.number(fmpz(number[2] or 1))):
                raise _NotPlain
            words: Words = {(): field.number(fmpz(number[1])) / below}
        elif _BRACKET.fullmatch(text):
            words = self._sum(text[1:-1])
        else:
            words = self._parsed(text)
        if len(words) > 1:
            raise _NotPlain
        ((word, value),) = words.items() or [((), field.zero)]
        self._factors[text] = None if value == field.one else value, word
        return self._factors[text]

    def _parsed(self, text: str) -> Words:
        evaluator = self._evaluator
        chain = parse_chain(text, evaluator.scope.vocabulary, evaluator.limits).tree
        node, *more = chain.sides
        if more or chain.clauses or isinstance(node, tree.Addition) or text[0] in "+-−[":
            raise _NotPlain
        return free_words(evaluator.element(node), self._alphabet, evaluator.field.one, evaluator.limits)
