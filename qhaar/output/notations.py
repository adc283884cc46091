"""The notations of other programs."""

from __future__ import annotations

import keyword
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from math import isqrt

from ..rewrite.fields.field import Field
from ..rewrite.fields.notation import Signed
from ..rewrite.fields.symbols import Factor, is_trace, trace_factors
from ..rewrite.free.spelling import Notation
from ..rewrite.free.word import Runs
from .names import distinct, split, typeset, word


def scalar_names(field: Field) -> list[str]:
    """Those that scalars are written in: parameters, generators of the field, and matrices."""
    names = [name for name in field.names if not name.endswith("^n") and not is_trace(name)]
    return [*dict.fromkeys(names + [m for name in field.names if is_trace(name) for m, _, _ in trace_factors(name)])]


def has_imaginary_unit(field: Field) -> bool:
    """Under the name i."""
    is_named = not field.characteristic and "i" in field.names and "i" not in field.parameters
    return is_named and field.parameter("i") ** 2 == -1 and not any(a.rank for a in field.algebraics if a.name == "i")


class Text(Notation):
    imaginary = "i"  # after a decimal

    def q_integer(self, k: str) -> str:
        return f"[{k}]"


class Renaming(Text):
    """A notation that changes names, and keeps them apart."""

    def __init__(self, field: Field, generators: Sequence[str] = ()) -> None:
        self.field = field
        self.spelt = self.spell([*scalar_names(field), *generators])
        super().__init__(field, generators)

    def spell(self, names: Sequence[str]) -> dict[str, str]:
        raise NotImplementedError

    def name(self, name: str) -> str:
        return self.spelt.get(name) or self.spell([name])[name]


class Python(Renaming):
    """What Python and SymPy read. Quotients stay in lowest terms, so that 0/0 never comes up in them."""

    times = noncommuting = "*"
    binomials = False
    imaginary = "j"
    marks = {"": "{}", "T": "{}.T", "H": "{}.H", "C": "{}.C"}
    reserved = {"Integer", "Rational", "Float", "Symbol", "Function", *keyword.kwlist}  # SymPy's reader calls these

    def spell(self, names: Sequence[str]) -> dict[str, str]:
        spelt = self.identifiers(names)
        return spelt | (
            {"i": "I"} if "i" in spelt and "I" not in spelt.values() and has_imaginary_unit(self.field) else {}
        )

    def identifiers(self, names: Sequence[str]) -> dict[str, str]:
        return distinct(names, self.identifier, lambda text: text + "_", self.reserved)

    def identifier(self, name: str) -> str:
        family, indices = split(name)
        stem = "lamda" if family == "lambda" else self.stem(family)
        return ("" if all(len(index) == 1 for index in indices) else "_").join([stem, *indices]).replace("-", "m")

    def stem(self, family: str) -> str:
        return family if family.isalnum() and family.isidentifier() else word(family)

    def power(self, base: str, exponent: str) -> str:
        return f"{base}**{exponent}" if exponent.isalnum() else f"{base}**({exponent})"

    def square_root(self, radicand: str) -> str:
        return self.power(radicand if radicand.isalnum() else self.bracket(radicand), "1/2")

    def sum(self, parts: Iterable[Signed]) -> str:
        parts = list(parts)
        while len(parts) > 100:  # Python's compiler recurses once for each + of a flat sum
            parts = [(False, self.bracket(Notation.sum(self, parts[i : i + 100]))) for i in range(0, len(parts), 100)]
        return super().sum(parts)

    def q_integer(self, k: str) -> str:
        return f"(({self.power('q', f'2*({k})')} - 1)/({self.power('q', '2')} - 1))"


class Sage(Python):
    imaginary = "*I"
    reserved = {"Integer", "RealNumber", "tensor", "matrix", "q_int", "sqrt", *keyword.kwlist}

    def identifiers(self, names: Sequence[str]) -> dict[str, str]:
        counts = Counter(family for family, indices in map(split, names) if len(indices) == 2)
        corners = {family: f"{family}[{isqrt(count)},{isqrt(count)}]" for family, count in counts.items()}
        self._widths = {f: len(str(isqrt(k))) for f, k in counts.items() if isqrt(k) ** 2 == k and corners[f] in names}
        return super().identifiers(names)

    def identifier(self, name: str) -> str:
        """Sage pads the indices of a square matrix to one width."""
        family, indices = split(name)
        if len(indices) == 2 and family in self._widths and all(map(str.isdigit, indices)):
            return word(family) + "".join(index.zfill(self._widths[family]) for index in indices)
        return super().identifier(name)

    def stem(self, family: str) -> str:
        return word(family)

    def power(self, base: str, exponent: str) -> str:
        return super().power(base, exponent).replace("**", "^")

    def square_root(self, radicand: str) -> str:
        return f"sqrt({radicand})"

    def trace(self, factors: list[Factor]) -> str:
        return f"({self.product(self.matrices(factors))}).trace()"

    def q_integer(self, k: str) -> str:
        return f"q_int({k}, q^2)" if k.isdigit() else super().q_integer(k)

    def legs(self, monomials: Sequence[Runs]) -> str:
        if len(monomials) == 1:
            return self.monomial(monomials[0])
        return f"tensor([{', '.join(self.monomial(m or ((0, 0),)) for m in monomials)}])"  # x^0, as 1 is no element


class Mathematica(Renaming):
    times = "*"
    noncommuting = " ** "
    tensor_sign = r" \[CircleTimes] "
    binomials = False
    imaginary = "*I"
    marks = {"": "{}", "T": "Transpose[{}]", "H": "ConjugateTranspose[{}]", "C": "Conjugate[{}]"}

    def spell(self, names: Sequence[str]) -> dict[str, str]:
        def head(family: str) -> str:
            return "qh" * word(family)[0].isupper() + word(family)  # E, K and many more are built in

        parted = {name: split(name) for name in names}
        heads = distinct((family for family, _ in parted.values()), head, lambda text: "qh" + text, ["haar"])
        spelt = {name: heads[f] + f"[{','.join(indices)}]" * bool(indices) for name, (f, indices) in parted.items()}
        return spelt | ({"i": "I"} if "i" in spelt and has_imaginary_unit(self.field) else {})

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{exponent}" if exponent.isalnum() else f"{base}^({exponent})"

    def square_root(self, radicand: str) -> str:
        return f"Sqrt[{radicand}]"

    def trace(self, factors: list[Factor]) -> str:
        marked = [(self.marks[mark].format(self.name(matrix)), k) for matrix, mark, k in factors]
        return f"Tr[{' . '.join(text if k == 1 else f'MatrixPower[{text}, {k}]' for text, k in marked)}]"

    def q_integer(self, k: str) -> str:
        return f"QBinomial[{k}, 1, q^2]"

    def legs(self, monomials: Sequence[Runs]) -> str:
        return self.bracket(super().legs(monomials)) if len(monomials) > 1 else super().legs(monomials)


class Latex(Renaming):
    tensor_sign = r" \otimes "
    imaginary = r"\,i"
    marks = {"": "{}", "T": "{}^{{T}}", "H": "{}^{{*}}", "C": r"\overline{{{}}}"}

    def spell(self, names: Sequence[str]) -> dict[str, str]:
        """Of x[1] and x1, the second is set as a word."""
        spelt = distinct(sorted(names, key=lambda name: "[" not in name), typeset, lambda text: text + "\0")
        return {
            name: rf"\mathrm{{{word(name)}}}" + "'" * (text.count("\0") - 1) if "\0" in text else text
            for name, text in spelt.items()
        }

    def power(self, base: str, exponent: str) -> str:
        return f"{base}^{{{exponent}}}"

    def letter_power(self, base: str, exponent: int) -> str:
        if base.endswith("^{-1}"):
            return self.power(base.removesuffix("^{-1}"), str(-exponent))
        return super().letter_power(base, exponent)

    def product(self, factors: Sequence[str]) -> str:
        """TeX drops spaces, so that a digit would join the number before it."""
        return "".join([(r" \cdot " if f[0].isdigit() else " ") + f if k else f for k, f in enumerate(factors)])

    def square_root(self, radicand: str) -> str:
        return rf"\sqrt{{{radicand}}}"

    def trace(self, factors: list[Factor]) -> str:
        return rf"\operatorname{{tr}}({self.product(self.matrices(factors))})"

    def fraction(self, above: Sequence[str], below: Sequence[str]) -> str:
        """A fraction that is wider than a line is written with a slash, which can break."""
        sides = [self.product(side) for side in (above, below)]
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
