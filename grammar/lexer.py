"""Cuts text into tokens, as people type it: plain, LaTeX, Sage, Mathematica, or copied from a PDF."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from .errors import QhaarError, Source, Span, shorten, warn

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
        "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(),
    )
)
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵐᵏⁱʲ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₗₘₙ"
_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("∗⋆", "*"),
    **dict.fromkeys("′’", "'"),
    **dict.fromkeys("⁄∕÷", "/"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff\u00ad", " "),
    **dict.fromkeys("“”", '"'),
    "ˆ": "^",
}
_SYMBOLS = {
    **{symbol: symbol for symbol in "+ - * / % ^ ** ( ) [ ] , .. -> = @".split()},
    **dict.fromkeys(["·", "⋅", "×", "∙", "•", r"\cdot", r"\times"], "·"),
    **dict.fromkeys(["→", "⟶", "↦", r"\to", r"\rightarrow", r"\mapsto"], "->"),
    **dict.fromkeys(["⊗", r"\otimes"], "@"),
    **dict.fromkeys(["'", "†"], "DAGGER"),
    **dict.fromkeys([r"\frac", r"\dfrac", r"\tfrac"], "FRACTION"),
    **dict.fromkeys(["{", r"\{"], "("),
    **dict.fromkeys(["}", r"\}"], ")"),
    **dict.fromkeys(["...", "…"], ".."),
    "==": "=",
    r"\ast": "*",
}
_COMPARISONS = {"<": "<", ">": ">", "<=": "<=", ">=": ">=", "!=": "!=", "≤": "<=", "≥": ">=", "≠": "!="}
_STAR = r"(?:\*|†|\\(?:ast|star|dagger|dag)(?![A-Za-z]))"
_GREEK_COMMAND = rf"\\(?:var)?(?:{'|'.join(GREEK.values())})(?![A-Za-z])"
_UPRIGHT = r"\\(?:mathrm|mathit|operatorname|text)\{\s*[^\W\d](?:\w|\\_)*\s*\}"
_LETTER = rf"[^\W\d_{_SUPERSCRIPTS}{_SUBSCRIPTS}]"
_SUBSCRIPT = rf"_\{{[^{{}}]*\}}|[{_SUBSCRIPTS}]+(?:,[{_SUBSCRIPTS}]+)*"
_UNIT = re.compile(rf"_?(?:{_LETTER}|[0-9]|{_GREEK_COMMAND})|{_UPRIGHT}|{_SUBSCRIPT}")
_TOKEN = re.compile(
    rf"""(?P<skip>\s+|\#[^\n]*)
    |(?P<word>(?:{_LETTER}|{_GREEK_COMMAND}|{_UPRIGHT})(?:{_UNIT.pattern})*+)
    |(?P<number>[0-9]+(?:\.[0-9]+)?|\.[0-9]+)
    |(?P<star>\^\s*(?:{_STAR}|\{{\s*{_STAR}\s*\}}|\(\s*\*\s*\)))
    |(?P<star_power>\^\{{\s*{_STAR})
    |(?P<layout>[$&~]|\\\\(?:\[[0-9.]+[a-z]{{2}}\])?|\\[,;:!\s()\[\]]|\\(?:begin|end|label|tag)\{{[^{{}}]*\}}|\{{\}}
        |\\(?:left|right)\.|\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|nonumber|notag|allowbreak)(?![A-Za-z]))
    |(?P<short_fraction>\\[dt]?frac\s*[0-9]\s*[0-9A-Za-z])
    |(?P<superscript>[{_SUPERSCRIPTS}]+)
    |(?P<subscript>{_SUBSCRIPT}|_[0-9]+)
    |(?P<symbol>\*\*|\.\.\.?|->|[=<>!]=|\\[A-Za-z]+|\\[{{}}]|.)""",
    re.VERBOSE | re.DOTALL,
)
_SCIENTIFIC = re.compile(r"[eE][-+][0-9]+(?![\w(])")
_IS_LATEX = re.compile(r"\$|\\[A-Za-z,]|[_^]\{")


class Unit(NamedTuple):
    """The least part of a word: a letter, a digit, a Greek name or a subscript."""

    text: str
    start: int
    end: int
    subscript: bool


@dataclass(slots=True)
class Token:
    kind: str
    text: str
    span: Span
    units: list[Unit] = field(default_factory=list)  # of a word that is not plain letters and digits
    element: bool = False  # a generator, or the bracket of a group that holds one


def canonical(name: str) -> str:
    """The key under which D_q, D_{q} and Dq, or α, \\alpha and alpha, are one name."""
    if name.isascii() and name.isalnum():
        return name
    return "".join(unit.text for unit in _units(_unify(name), 0))


def _unify(text: str) -> str:
    """Replace look-alike characters one for one, so that every position stays."""
    if text.isascii():
        return text
    table = {}
    for character in set(text):
        plain = _LOOKALIKES.get(character) or unicodedata.normalize("NFKC", character)
        if len(plain) == 1 and character not in _SUPERSCRIPTS + _SUBSCRIPTS:
            table[ord(character)] = plain
    return text.translate(table)


def _units(word: str, offset: int) -> list[Unit]:
    units = []
    for match in _UNIT.finditer(word):
        text = match.group()
        subscript = text[0] == "_" or text[0] in _SUBSCRIPTS
        text = re.sub(r"^\\(?:mathrm|mathit|operatorname|text)|\\var|[\\_{}\s]", "", text)
        text = "".join(GREEK.get(c, c) for c in unicodedata.normalize("NFKC", text))
        units.append(Unit(text, offset + match.start(), offset + match.end(), subscript))
    return units


def units_of(word: Token) -> list[Unit]:
    start = word.span.start
    return word.units or [Unit(c, start + i, start + i + 1, False) for i, c in enumerate(word.text)]


def scan(span: Span) -> list[Token]:
    """The tokens of a stretch of text. Runs of letters stay whole, as tokens of kind WORD."""
    source, offset = span.source, span.start
    text = _unify(span.text)
    latex = _IS_LATEX.search(re.sub(r"#[^\n]*", "", text)) is not None
    tokens: list[Token] = []
    raised: Token | None = None  # the last word with a superscript, which takes the subscript in x^*_{11}
    for match in _TOKEN.finditer(text):
        kind, piece = match.lastgroup, match.group()
        if kind == "skip" or kind == "layout":
            continue
        here = Span(source, offset + match.start(), offset + match.end())
        if piece[0] in "^'†" and tokens:
            raised = tokens[-1] if tokens[-1].kind == "WORD" else None
        if kind == "word":
            if piece.isascii() and piece.isalnum():
                tokens.append(Token("WORD", piece, here))
            else:
                units = _units(piece, here.start)
                tokens.append(Token("WORD", "".join(unit.text for unit in units), here, units))
        elif kind == "number":
            _refuse_ambiguous_number(piece, here, tokens, latex)
            if tail := _SCIENTIFIC.match(text, match.end()):
                whole = Span(source, here.start, offset + tail.end())
                message = f"'{shorten(whole.text)}' is read with the name {tail[0][0]}, not with a power of ten"
                warn(message, whole, "add spaces if that is right; otherwise write the power, as in 2 * 10^-3")
            tokens.append(Token("NUMBER", piece, here))
        elif kind == "star":
            tokens.append(Token("DAGGER", piece, here))
        elif kind == "star_power":
            tokens += [Token("DAGGER", "^*", here), Token("^", "^", here), Token("(", "{", here)]
        elif kind == "superscript":
            plain = unicodedata.normalize("NFKC", piece)
            inner = [Token(t.kind, t.text, here) for t in scan(Span(Source(plain), 0, len(plain)))]
            tokens += [Token("^", "^", here), Token("(", "(", here), *inner, Token(")", ")", here)]
        elif kind == "short_fraction":
            top, bottom = piece.split("frac")[1].strip()[0], piece[-1]
            last = Token("NUMBER" if bottom.isdigit() else "WORD", bottom, here)
            tokens += [Token("(", "(", here), Token("NUMBER", top, here), Token("/", "/", here), last]
            tokens.append(Token(")", ")", here))
        elif kind == "subscript" and raised is not None and _ends_superscript(raised, here):
            raised.units = units_of(raised) + _units(piece, here.start)
            raised.text = "".join(unit.text for unit in raised.units)
        elif piece in _SYMBOLS:
            tokens.append(Token(_SYMBOLS[piece], piece, here))
        elif piece in _COMPARISONS:
            tokens.append(Token("COMPARE", _COMPARISONS[piece], here))
        elif piece in ".;" and not _has_tokens(text, match.end()):
            break
        else:
            raise _unreadable(piece, here)
    return tokens


def _ends_superscript(word: Token, subscript: Span) -> bool:
    between = subscript.source.text[word.span.end : subscript.start]
    return re.fullmatch(r"\s*(?:['†]|\^\s*(?:\{[^{}]*\}|\\[a-z]+|\S))\s*", between) is not None


def _has_tokens(text: str, start: int) -> bool:
    return any(match.lastgroup not in ("skip", "layout") for match in _TOKEN.finditer(text, start))


def _refuse_ambiguous_number(digits: str, here: Span, tokens: list[Token], latex: bool) -> None:
    if not tokens:
        return
    last = tokens[-1]
    if latex and last.kind == "^" and len(digits) > 1:
        digits = shorten(digits)
        raise QhaarError(
            f"^{digits} has two readings: the power {digits}, or, as LaTeX sets it, the power {digits[0]} "
            f"times {digits[1:]}",
            here,
            f"write ^{{{digits}}} or ^{{{digits[0]}}} \\cdot {digits[1:]}",
        )
    after_exponent = len(tokens) > 1 and tokens[-2].kind in ("^", "**")
    if (
        last.kind == "NUMBER"
        and not after_exponent
        or digits[0] == "."
        and last.span.end == here.start
        and (last.kind in ("NUMBER", "WORD", ")", "]"))
    ):
        raise QhaarError(
            "this number could continue what stands before it, or multiply it",
            last.span.to(here),
            "write it as one number, or put * between the two",
        )


def _unreadable(piece: str, here: Span) -> QhaarError:
    if piece.startswith("\\") and len(piece) > 1:
        return QhaarError(
            f"unknown LaTeX command {shorten(piece)}", here, "write out what it stands for; macros are not expanded"
        )
    if piece.startswith("_") or piece[0] in _SUBSCRIPTS:
        return QhaarError("a subscript must follow a name directly", here, "write it as in x_{11} or x[1,1]")
    if piece == ".":
        return QhaarError("a full stop is read only at the very end", here, "write a product with * or a space")
    shown = f"'{piece}'" if piece.isprintable() else f"U+{ord(piece[0]):04X}"
    return QhaarError(f"the character {shown} has no meaning here", here, "remove it")
