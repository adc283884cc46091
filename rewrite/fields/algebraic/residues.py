"""The values of an algebraic extension: polynomials in its generator, modulo the minimal polynomial."""

from __future__ import annotations

from typing import Any

from flint import fmpq

from ..field import Coefficient, Dense
from . import dense


class Residue:
    """The base class of residues, which derives the other operators from sums, products and inverses."""

    __slots__ = ()

    def __add__(self, other: Any) -> Any:
        raise NotImplementedError

    def __mul__(self, other: Any) -> Any:
        raise NotImplementedError

    def inverse(self) -> Any:
        raise NotImplementedError

    def __neg__(self) -> Coefficient:
        return self * -1

    def __sub__(self, other: Any) -> Coefficient:
        return self + -other

    def __rsub__(self, other: Any) -> Coefficient:
        return -self + other

    def __truediv__(self, other: Any) -> Coefficient:
        return self * (other if isinstance(other, Residue) else self * 0 + other).inverse()

    def __rtruediv__(self, other: Any) -> Coefficient:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Any:
        if not exponent:
            return self * 0 + 1
        total = base = self if exponent > 0 else self.inverse()
        for bit in bin(abs(exponent))[3:]:
            total = total * total * base if bit == "1" else total * total
        return total


class FlintResidue(Residue):
    """A residue over the rationals or modulo a prime, stored as one of FLINT's polynomials."""

    __slots__ = ("poly", "modulus")

    def __init__(self, poly: Any, modulus: Any) -> None:
        self.poly = poly
        self.modulus = modulus

    def __bool__(self) -> bool:
        return not self.poly.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, FlintResidue):
            return self.poly == other.poly
        return (self.poly - other).is_zero() if isinstance(other, int | fmpq) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self.poly.coeffs()))

    def __add__(self, other: Any) -> FlintResidue:
        return FlintResidue(self.poly + (other.poly if isinstance(other, FlintResidue) else other), self.modulus)

    __radd__ = __add__

    def __mul__(self, other: Any) -> FlintResidue:
        product = self.poly * other.poly % self.modulus if isinstance(other, FlintResidue) else self.poly * other
        return FlintResidue(product, self.modulus)

    __rmul__ = __mul__

    def inverse(self) -> FlintResidue:
        if not self:
            raise ZeroDivisionError
        return FlintResidue(self.poly.xgcd(self.modulus)[1], self.modulus)

    def __repr__(self) -> str:
        return f"({self.poly}) mod ({self.modulus})"


class ListResidue(Residue):
    """A residue over any field, stored as a list of coefficients."""

    __slots__ = ("coefficients", "modulus")

    def __init__(self, coefficients: Dense, modulus: Dense) -> None:
        self.coefficients = coefficients
        self.modulus = modulus

    def _of(self, other: Any) -> Dense:
        return other.coefficients if type(other) is ListResidue else dense.trimmed([self.modulus[-1] * other])

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return self.coefficients == self._of(other) if isinstance(other, ListResidue | int | fmpq) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self.coefficients))

    def __neg__(self) -> ListResidue:
        return ListResidue([-c for c in self.coefficients], self.modulus)

    def __add__(self, other: Any) -> ListResidue:
        return ListResidue(dense.added(self.coefficients, self._of(other)), self.modulus)

    __radd__ = __add__

    def __mul__(self, other: Any) -> ListResidue:
        a, b, modulus = self.coefficients, self._of(other), self.modulus
        if len(a) > len(b):
            a, b = b, a
        if len(a) < 2:
            return ListResidue([a[0] * c if c else c for c in b] if a else a, modulus)
        return ListResidue(dense.divided(dense.multiplied(a, b, modulus[-1] * 0), modulus)[1], modulus)

    __rmul__ = __mul__

    def inverse(self) -> ListResidue:
        if not self:
            raise ZeroDivisionError
        return ListResidue(dense.inverse(self.coefficients, self.modulus, self.modulus[-1] * 0), self.modulus)

    def __repr__(self) -> str:
        return f"{self.coefficients} mod {self.modulus}"
