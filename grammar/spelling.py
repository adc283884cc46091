"""How names are spelt: Greek letters, accents, subscripts, and the marks of a†, a^*, K^-1 and E^+."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
        "omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(),
    )
)
ACCENTS = {"\u0302": "hat", "\u0303": "tilde", "\u0304": "bar", "\u0307": "dot", "\u030c": "check", "\u20d7": "vec"}
STARS = ("†", "^*", "'")
INVERSE = "^-1"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵐᵏⁱʲᵀ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖₗₘₙ₊₋"
_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("∗⋆", "*"),
    **dict.fromkeys("′’", "'"),
    **dict.fromkeys("⁄∕÷", "/"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\u2062\ufeff\u00ad", " "),
    **dict.fromkeys("“”", '"'),
    "ˆ": "^",
    "\u0305": "\u0304",
}
_SAME_ACCENT = {"widehat": "hat", "widetilde": "tilde", "overline": "bar"}
_ACCENT = "|".join([*ACCENTS.values(), *_SAME_ACCENT, "mathcal", "mathfrak", "mathbf"])
_COMMAND = rf"\\(?:var)?(?:{'|'.join(GREEK.values())}|hbar|ell|det|partial)(?![A-Za-z])"
_UPRIGHT = r"\\(?:mathrm|mathit|operatorname|text)\{\s*[^\W\d](?:\w|\\_)*\s*\}"
_LETTER = rf"(?:[^\W\d_{SUPERSCRIPTS}{SUBSCRIPTS}][{''.join(ACCENTS)}]?|∂)"
_ACCENTED = rf"\\(?:{_ACCENT})(?:\s*\{{\s*(?:[^\W\d_]|\\[A-Za-z]+)\s*\}}|\s+[^\W\d_]|\s*\\[A-Za-z]+)"
SUBSCRIPT = rf"_\{{[^{{}}]*\}}|_[-+]|[{SUBSCRIPTS}]+(?:,[{SUBSCRIPTS}]+)*"
UNIT = rf"_?(?:{_LETTER}|[0-9]|{_COMMAND})|{_UPRIGHT}|{_ACCENTED}|\{{\\det\}}|{SUBSCRIPT}"
WORD = rf"(?![_0-9{SUBSCRIPTS}])(?:{UNIT})++"
NAME_COMMAND = rf"\\(?:(?:{_ACCENT})\{{\\?\w+\}}|hbar|ell|partial)"  # those that our own plain text may hold
_SYMBOLS = GREEK | {"ħ": "hbar", "∂": "partial"}


class Unit(NamedTuple):
    """The smallest part of a word: a letter, a digit, a Greek name or a subscript. `text` is its canonical spelling."""

    text: str
    start: int
    end: int
    subscript: bool


class Parts(NamedTuple):
    r"""The parts of a name.

    \hat{J}_+† has the accent "hat", the stem "J", the subscript "+" and the mark "†". ħ has the stem "hbar".
    """

    accent: str
    stem: str
    subscript: str
    mark: str


@cache
def _unit_pattern() -> re.Pattern[str]:
    return re.compile(UNIT)


def unify(text: str) -> str:
    """Replace look-alike characters one for one, so that every position stays."""
    if text.isascii():
        return text
    table = {}
    for character in set(text):
        plain = _LOOKALIKES.get(character) or unicodedata.normalize("NFKC", character)
        if len(plain) == 1 and character not in SUPERSCRIPTS + SUBSCRIPTS:
            table[ord(character)] = plain
    return text.translate(table)


def units(word: str, offset: int) -> list[Unit]:
    """Split a word that starts at `offset` in its source into units."""
    found = []
    for match in _unit_pattern().finditer(word):
        text, accent = match.group(), ""
        subscript = text[0] == "_" or text[0] in SUBSCRIPTS
        if text[-1] in ACCENTS:
            text, accent = text[:-1], ACCENTS[text[-1]]
        elif command := text[0] == "\\" and re.match(rf"\\({_ACCENT})(?![A-Za-z])", text):
            text, accent = text[command.end() :], _SAME_ACCENT.get(command[1], command[1])
        if not text.isalnum():
            text = re.sub(r"^\\(?:mathrm|mathit|operatorname|text)|\\var|[\\_{}\s]", "", text)
        text = "".join(_SYMBOLS.get(c, c) for c in unicodedata.normalize("NFKC", text).replace("−", "-"))
        text = f"\\{accent}{{{text}}}" if accent else text
        found.append(Unit(text, offset + match.start(), offset + match.end(), subscript))
    return found


def split_mark(name: str) -> tuple[str, str]:
    """Split a name into its stem and its mark: K^-1 gives K and ^-1."""
    mark = next((mark for mark in (*STARS, INVERSE, "^+", "^-") if name.endswith(mark)), "")
    return name.removesuffix(mark), mark


def canonical(name: str) -> str:
    r"""Return the key under which D_q, D_{q} and Dq, or α, \alpha and alpha, or a† and a^*, are one name."""
    if name.isascii() and name.isalnum():
        return name
    stem, mark = split_mark(name)
    return "".join(unit.text for unit in units(unify(stem), 0)) + (STARS[0] if mark in STARS else mark)


def shown(word: Iterable[Unit], typed: str) -> str:
    r"""Return a declared name as output writes it: its key, except that ħ, \hbar, \hat{x} and J_+ stay as typed."""
    text, is_plain = "", True
    for unit in word:
        original = unify(typed[unit.start : unit.end])
        if unit.subscript and not (is_plain and unit.text.isalnum()):
            text += f"_{unit.text}" if len(unit.text) == 1 else f"_{{{unit.text}}}"
        elif unit.text[:1] == "\\" or original in ("ħ", "∂", r"\hbar", r"\ell", r"\partial"):
            is_command = original[0] == "\\" and unit.text[0] == "\\"
            text += re.sub(r"\{(\w\w+)\}", r"{\\\1}", unit.text) if is_command else original
            is_plain = is_plain and original == "ħ"
        else:
            text += unit.text
    return text


def parts(name: str) -> Parts:
    """Split a name into its parts, for typesetting or export."""
    base, mark = split_mark(name)
    pieces = units(base, 0)
    stem = "".join(unit.text for unit in pieces if not unit.subscript)
    accented = re.fullmatch(r"\\(\w+)\{(\w+)\}(\w*)", stem)
    subscript = "".join(unit.text for unit in pieces if unit.subscript)
    return (
        Parts(accented[1], accented[2], accented[3] + subscript, mark) if accented else Parts("", stem, subscript, mark)
    )


def partner(name: str) -> tuple[str, str] | None:
    """Return ("star", "a") for a†, ("inverse", "K") for K^-1, and None for any other kind of name."""
    stem, mark = split_mark(name)
    return ("star", stem) if mark in STARS else ("inverse", stem) if mark == INVERSE else None


def with_indices(name: str, indices: Iterable[object]) -> str:
    """Write a name with its indices, as in x[1,2]. A mark follows the indices, as in c[1]†."""
    stem, mark = split_mark(name)
    inside = ",".join(map(str, indices))
    return f"{stem}[{inside}]{mark}" if inside else name
