"""Parameters that stand for something: q^n, traces of constant matrices, conjugates, and exponentials."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from ..affine import Affine, N

# A matrix, "" or the mark of its transpose T, adjoint H or conjugate C, and an exponent.
Factor = tuple[str, str, int]

_MARKS = ("", "H", "T", "C")  # in order of preference; they compose as their places do under exclusive or
_TRANSPOSE, _CONJUGATE = 2, 3


class SymbolicPower(NamedTuple):
    """What a parameter such as q^n stands for: a named scalar or a rational number, raised to a symbolic exponent."""

    base: str | Fraction
    exponent: Affine = N

    @property
    def name(self) -> str:
        """The name under which a field and its stored descriptor list it."""
        return f"{self.base}^{self.exponent}" if str(self.base).isalnum() else f"({self.base})^{self.exponent}"


def nth_power_name(q: object) -> str:
    """Return the name of the parameter that stands for q^n, where q is a name or a number."""
    return SymbolicPower(str(q)).name


def powers_among(names: Iterable[str]) -> dict[str, SymbolicPower]:
    """Return what each of these names of parameters stands for, if that is a symbolic power."""
    found = filter(None, (re.fullmatch(r"(?:\(?(-?[0-9/]+)\)?|(.+))\^n", name) for name in names))
    return {match[0]: SymbolicPower(Fraction(match[1]) if match[1] else match[2].strip("()")) for match in found}


def trace_name(word: Iterable[tuple[str, str]]) -> str:
    """Return the name of the parameter for the trace of a product of matrices, each given with its mark.

    Products that differ by a rotation or by transposition get the same name.
    """
    letters = [(name, _MARKS.index(mark)) for name, mark in word]
    transposed = [(name, mark ^ _TRANSPOSE) for name, mark in reversed(letters)]
    rotations = (w[i:] + w[:i] for w in (letters, transposed) for i in range(len(w)))
    best = min(rotations, key=lambda w: (sum(mark for _, mark in w), [name for name, _ in w], w))
    runs = [(f"{name}.{_MARKS[mark]}" if mark else name, len(list(run))) for (name, mark), run in groupby(best)]
    return f"tr({'*'.join(factor if k == 1 else f'{factor}**{k}' for factor, k in runs)})"


def conjugate_trace(name: str) -> str:
    """Return the name of the complex conjugate of a trace."""
    factors = trace_factors(name)
    return trace_name((m, _MARKS[_MARKS.index(mark) ^ _CONJUGATE]) for m, mark, k in factors for _ in range(k))


def is_trace(name: str) -> bool:
    return name.startswith("tr(")


def trace_factors(name: str) -> list[Factor]:
    """Parse the name of a trace into its factors."""
    return [(m, mark, int(k or 1)) for m, mark, k in re.findall(r"([^*.]+)(?:\.([THC]))?(?:\*\*(\d+))?", name[3:-1])]


def conjugate_name(name: str, parameters: Collection[str]) -> str:
    """Return the conjugate of a plain parameter. It is complex if its starred name is among the parameters too."""
    other = name.removesuffix("^*") if name.endswith("^*") else f"{name}^*"
    return other if other in parameters else name


class Transcendental(NamedTuple):
    """What a parameter stands for that is a function of a multiple of a monomial in other parameters.

    Values hold only "exp", and "cis" for exp(i x). The functions cos, sin, cosh and sinh serve to print them.
    """

    function: str
    monomial: tuple[tuple[str, int], ...]  # sorted by name
    scale: Fraction = Fraction(1)

    @property
    def name(self) -> str:
        return f"{self.function}({' '.join([str(self.scale), *(f'{name}:{k}' for name, k in self.monomial)])})"

    @staticmethod
    def named(name: str) -> Transcendental | None:
        if not (match := re.fullmatch(r"(exp|cis|cosh?|sinh?)\((\S+)(.*)\)", name)):
            return None
        monomial = tuple((base, int(k)) for base, k in re.findall(r"(\S+):(\S+)", match[3]))
        return Transcendental(match[1], monomial, Fraction(match[2]))

    def conjugated(self, parameters: Collection[str]) -> Transcendental:
        """Return the same function of the conjugate monomial."""
        return self._replace(monomial=tuple(sorted((conjugate_name(x, parameters), k) for x, k in self.monomial)))
