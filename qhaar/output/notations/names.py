"""Users' names as other programs need them: nothing but a name, and no two alike."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache

from ...grammar.spelling import GREEK, parts

_WORDS = {"†": "dag", "^*": "star", "'": "prime", "^-1": "inv", "+": "plus", "-": "minus", "^": ""}
_MARKS = {"†": r"^{\dagger}", "'": "'", "": ""}
_COMMANDS = {*GREEK.values(), "hbar"}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0307\u0308\u030c", "grave acute hat tilde bar dot ddot check".split())
)


def split(name: str) -> tuple[str, list[str]]:
    """Split a name into its family and its indices, as c[1,2]† into c† and ["1", "2"]."""
    before, bracket, rest = name.partition("[")
    inside, _, after = rest.partition("]")
    return before + after, inside.split(",") if bracket else []


def distinct(
    names: Iterable[str], spell: Callable[[str], str], vary: Callable[[str], str], reserved: Iterable[str] = ()
) -> dict[str, str]:
    """Give each name a different spelling. One that needs no change keeps it; the others vary until they are free."""
    spelt, taken = {name: spell(name) for name in names}, set(reserved)
    kept = {name for name, text in spelt.items() if text == name and name not in taken}
    taken |= kept
    for name, text in spelt.items():
        if name not in kept:
            while text in taken:
                text = vary(text)
            taken.add(text)
            spelt[name] = text
    return spelt


def _ascii(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]", lambda found: f"u{ord(found[0]):04x}" if found[0].isalnum() else "", text)


@lru_cache(1024)
def word(family: str) -> str:
    r"""Spell a name in ASCII letters and digits: adag for a†, Jplus for J_+, Kinv for K^-1, xhat for \hat{x}."""
    if family.isascii() and family.isalnum():
        return family
    accent, stem, subscript, mark = parts(family)
    return _ascii(stem + accent + re.sub(r"†|\^\*|'|\^-1|[-+^]", lambda found: _WORDS[found[0]], subscript + mark))


def _letters(text: str) -> str:
    """Return letters in LaTeX. pdflatex has few beyond ASCII, so one without a command is named by its code."""
    if text in _COMMANDS:
        return "\\" + text
    base, *accents = list(unicodedata.normalize("NFD", text))
    if base.isascii() and len(accents) == 1 and accents[0] in _ACCENTS:
        return rf"\{_ACCENTS[accents[0]]}{{{base}}}"
    return text if len(text) == 1 and text.isascii() else rf"\mathrm{{{_ascii(text)}}}"


@lru_cache(4096)
def typeset(name: str) -> str:
    """Return the LaTeX of a name, with its accent, subscripts and mark."""
    family, indices = split(name)
    accent, stem, subscript, mark = ("", family, "", "") if family.isascii() and family.isalnum() else parts(family)
    if not indices and not subscript and (numbered := re.fullmatch(r"(\D+)([0-9]+)", stem)):
        stem, subscript = numbered.groups()
    text = "\\" + stem if stem in ("ell", "partial") and not family.startswith(stem) else _letters(stem)
    text = rf"\{accent}{{{text}}}" if accent else text
    subscript = subscript if re.fullmatch(r"[-+,0-9]*", subscript) else _letters(subscript)
    if below := ",".join([subscript] * bool(subscript) + indices):
        text += f"_{{{below}}}"
    return text + _MARKS.get(mark, f"^{{{mark[1:]}}}")
