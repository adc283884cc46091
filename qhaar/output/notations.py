"""The notations of other programs. Names hold only letters and digits, so that none can be more than a name."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Sequence

from ..grammar.lexer import GREEK
from ..rewrite.free.spelling import Notation, Signed


class Text(Notation):
    def q_integer(self, k: str) -> str:
        return f"[{k}]"


class Python(Text):
    """What Python and SymPy read. Quotients stay in lowest terms, so that 0/0 never comes up in them."""

    times = noncommuting = "*"
    binomials = False

    def name(self, name: str) -> str:
        return {"lambda": "lamda"}.get(name) or name + "_" * keyword.iskeyword(name)

    def power(self, base: str, exponent: str) -> str:
        return f"{base}**{exponent}" if exponent.isalnum() else f"{base}**({exponent})"

    def sum(self, parts: Iterable[Signed]) -> str:
        parts = list(parts)
        while len(parts) > 100:  # Python's compiler recurses once for each + of a flat sum
            parts = [(False, self.bracket(Notation.sum(self, parts[i : i + 100]))) for i in range(0, len(parts), 100)]
        return super().sum(parts)

    def q_integer(self, k: str) -> str:
        return f"(({self.power('q', f'2*({k})')} - 1)/(q**2 - 1))"


class Sage(Python):
    def name(self, name: str) -> str:
        family, *indices = re.split(r"[\[,]", name.rstrip("]"))
        plain = all(len(index) == 1 for index in indices)
        return super().name(("" if plain else "_").join([family, *indices]).replace("-", "m"))

    def power(self, base: str, exponent: str) -> str:
        return super().power(base, exponent).replace("**", "^")

    def q_integer(self, k: str) -> str:
        return f"q_int({k}, q^2)" if k.isdigit() else super().q_integer(k).replace("**", "^")


class Mathematica(Text):
    times = "*"
    noncommuting = " ** "
    tensor_sign = r" \[CircleTimes] "
    binomials = False

    def name(self, name: str) -> str:
        return "qh" + name if name[0].isascii() and name[0].isupper() else name  # E, K and many more are built in

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent}" if exponent.isalnum() else f"{base}^({exponent})"

    def q_integer(self, k: str) -> str:
        return f"QBinomial[{k}, 1, q^2]"


class Latex(Text):
    tensor_sign = r" \otimes "

    def name(self, name: str) -> str:
        stem, _, indices = name.rstrip("]").partition("[")
        if not indices and (numbered := re.fullmatch(r"(\D+)(\d+)", stem)):
            stem, indices = numbered.groups()
        stem = "\\" + stem if stem in GREEK.values() else stem if len(stem) == 1 else rf"\mathrm{{{stem}}}"
        return f"{stem}_{{{indices}}}" if indices else stem

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{{{exponent}}}"

    def fraction(self, above: Sequence[str], below: Sequence[str]) -> str:
        """A fraction that is wider than a line is written with a slash, which can break."""
        sides = [" ".join(side) for side in (above, below)]
        if max(map(width, sides)) > LINE - 15:
            return super().fraction(above, below)
        bare = [
            text[1:-1] if len(side) == 1 and text[0] + text[-1] == "()" else text
            for side, text in zip((above, below), sides)
        ]
        return rf"\frac{{{bare[0]}}}{{{bare[1]}}}"


LINE = 58  # about how many digits fit on a line of an article


def width(latex: str) -> float:
    """About how many digits wide it is set."""
    total = 0.0
    for top, bottom in re.findall(_FRACTION, latex):
        total += max(width(top), width(bottom)) + 1
    latex = re.sub(_FRACTION, "", latex)
    small = sum(len(script) for script in re.findall(r"[_^]\{([^{}]*)\}", latex))
    rest = re.sub(r"[_^]\{[^{}]*\}|\\mathrm|[{} ]", "", re.sub(r"\\(?!mathrm)[a-zA-Z]+", "w", latex))
    return total + 0.85 * small + len(rest) + 1.5 * sum(map(rest.count, "+-=")) - 0.2 * sum(map(rest.count, "()"))


_BRACED = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_FRACTION = rf"\\frac{_BRACED}{_BRACED}"
NOTATIONS: dict[str, type[Text]] = {
    "text": Text,
    "json": Python,
    "csv": Python,
    "latex": Latex,
    "mathematica": Mathematica,
    "sage": Sage,
}
