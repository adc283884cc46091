"""A fast way to read a long sum of plain products: each distinct factor goes through the parser only once.

The pieces are cut only where the parser would see two factors whatever stands around them. A text with anything else
in it, or with an error, is left to the parser as a whole, which then has the place to report.
"""

from __future__ import annotations

import re
from fractions import Fraction

from ...grammar.errors import QhaarError, Source, Span
from ...grammar.lexer import is_latex
from ...grammar.names import KEYWORDS
from ...grammar.parser import parse_expression
from ..algebra.tensor import TensorSum
from ..fields.field import Coefficient, NeedsRoot
from ..free.formal import UNIT, Formal, Product, Sum
from .scope import Evaluating, Value

_GROUP = r"\((?:[^()]++|\((?:[^()]++|\([^()]*+\))*+\))*+\)|\[[^][]*+\]|\{[^{}]*+\}"
_WORD = r"[^\W\d_](?:_[-+]|_\{[^{}]*+\}|\w)*+"
_ATOM = rf"{_WORD}(?:\s*+(?:{_GROUP}))?+|[0-9]*+\.[0-9]++|[0-9]++|{_GROUP}"
_POWER = rf"(?:{_ATOM})(?:['†]|\^\*|\^-?(?:[0-9]++(?!\.)|{_GROUP}))*+"
_RATIONAL = r"[0-9]++(?:/[0-9]++(?![\w\[{]))?+(?![.^/]|\s*+[/0-9])"
_QUOTIENT = rf"\s*+/\s*+{_POWER}(?:\s*+{_POWER})?+"  # with the next factor, of which the parser may warn
_PIECE = rf"{_RATIONAL}|{_POWER}(?:{_QUOTIENT})*+|\S"
_DOUBTFUL = r"""
    \*[*+-] | [^\s^]\*\s | \*\s*+(?:[*+)-]|$)                       # a * that may be a star
    | [0-9][eE][-+][0-9]                                            # a power of ten
    | [0-9]\s++[0-9.] | \.[0-9]*+\. | [^\s0-9(*/+-]\.               # numbers side by side
    | [†'*1+-]\[                                                    # indices after a mark
    | [\#\\$]
"""

Factor = tuple[Coefficient | None, tuple[Formal, ...]]  # None for the coefficient 1


class _NotFlat(Exception):
    pass


def read_flat(evaluator: Evaluating, text: str) -> Value | None:
    vocabulary = evaluator.scope.vocabulary
    letters = "".join(function.letter for function in vocabulary.functions.values())
    if re.search(_DOUBTFUL, text, re.VERBOSE) or letters and re.search(rf"[{letters}]\s*+[(\[{{]", text):
        return None
    if is_latex(text) and re.search(r"\^[0-9]{2}", text):
        return None
    reader = _Reader(evaluator)
    try:
        value = reader.sum(text)
    except NeedsRoot:
        raise
    except (_NotFlat, QhaarError, ZeroDivisionError):
        return None
    if reader.starred and (star := re.search(rf"{re.escape(reader.starred)}\s*\*", text)):
        evaluator.bare_stars = [Span(Source(text), star.end() - 1, star.end())]
    return value


class _Reader:
    def __init__(self, evaluator: Evaluating) -> None:
        self.evaluator = evaluator
        self.starred = ""  # the first element that a bare * follows
        self._factors: dict[str, Factor] = {}
        self._pieces = re.compile(_PIECE).findall

    def sum(self, text: str) -> Value:
        field, known = self.evaluator.field, self._factors
        signs = {"+": field.one, "-": -field.one}
        constants: list[Coefficient] = []
        parts: list[tuple[Coefficient, Formal]] = []
        sign, scale, last = "+", None, ""
        word: list[Formal] = []
        for piece in [*self._pieces(text), "+"]:
            factor = known.get(piece)
            if factor is None and piece in signs:
                if last in ("+", "-", "*"):
                    raise _NotFlat
                if last:
                    value = signs[sign] if scale is None else scale if sign == "+" else -scale
                    if not word:
                        constants.append(value)
                    elif value:
                        parts.append((value, word[0] if len(word) == 1 else Product(word)))
                sign, scale, word = piece, None, []
            elif factor is None and piece == "*":
                if last in ("", "+", "-", "*"):
                    raise _NotFlat
                if word and not self.starred:
                    self.starred = last
            else:
                number, letters = factor or self._factor(piece)
                if number is not None:
                    scale = number if scale is None else scale * number
                word += letters
            last = piece
        constant = self.evaluator.scalars.sum(constants)
        return Sum(parts + ([(constant, UNIT)] if constant else [])) if parts else constant

    def _factor(self, piece: str) -> Factor:
        scope = self.evaluator.scope
        stem, caret, exponent = piece.partition("^")
        if len(piece) < 1000 and piece.isascii() and piece.replace("/", "", 1).isdigit():
            return scope.field.number(Fraction(piece) if "/" in piece else int(piece)), ()
        if len(stem) > 1 and scope.vocabulary.is_run(stem) and stem.lower() not in KEYWORDS:
            factors = [self._factors.get(own) or self._factor(own) for own in (*stem[:-1], stem[-1] + caret + exponent)]
            numbers = [number for number, _ in factors if number is not None]
            letters = tuple(letter for _, own in factors for letter in own)
            return self.evaluator.scalars.product(numbers) if numbers else None, letters
        if piece[0] + piece[-1] == "()" and "(" not in piece[1:] and piece[1:-1].strip():
            value = self.sum(piece[1:-1])
        else:
            value = self.evaluator.value(parse_expression(piece, scope.vocabulary, scope.limits).tree)
        if isinstance(value, TensorSum):
            raise _NotFlat
        self._factors[piece] = (None, (value,)) if isinstance(value, Formal) else (value, ())
        return self._factors[piece]
