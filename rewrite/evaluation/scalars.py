"""Arithmetic on the scalars of a text, within the limits."""

from __future__ import annotations

from collections.abc import Callable
from operator import add, mul

from flint import fmpq

from ...grammar import tree
from ...grammar.errors import QhaarError
from ..fields.field import Coefficient, Field, q_integer
from ..pairwise import fold, halve
from .integers import SYMBOLIC, Integers, Number, Variables, arguments, zero_division

SCALAR_FUNCTIONS = ("inv", "binomial", "min", "max", "qint", "qfactorial", "qbinomial")


def nth_power_name(q: object) -> str:
    """The parameter that stands for q^n when n is symbolic, where q is a name or a number."""
    return f"{q}^n" if str(q).isalnum() else f"({q})^n"


def nth_power(field: Field, base: Coefficient) -> Coefficient:
    """base^n for a symbolic n, where base is a power of q."""
    if base == 1:
        return field.one
    for name in field.parameters:
        if name.endswith("^n"):
            root = name[:-2]
            q = field.parameter(root) if root in field.parameters else field.number(fmpq(root.strip("()")))
            for k in (1, 2, -1, -2, 3, -3, 4, -4, 6, -6, 8, -8):
                if q**k == base:
                    return field.parameter(name) ** k
    raise QhaarError("with a symbolic n, only q can be raised to a power that holds n", fix="write it as q^(2n + 1)")


class Scalars:
    def __init__(self, field: Field, integers: Integers, q: Callable[[], Coefficient]) -> None:
        self.field = field
        self.integers = integers
        self._q = q

    def _require(self, bits: int) -> None:
        self.integers.limits.require("scalar", bits, "the size of this scalar in bits")

    def _linear(self, value: Number) -> tuple[int, Number]:
        """k and r such that the value is k n + r, for a symbolic n."""
        k = (2 * value + SYMBOLIC) // (2 * SYMBOLIC) if self.integers.is_symbolic(value) else 0
        if self.integers.is_symbolic(value - k * SYMBOLIC):
            raise QhaarError(
                "with a symbolic n, this must be a whole multiple of n plus a number", fix="give n a value"
            )
        return k, value - k * SYMBOLIC

    def number(self, value: Number) -> Coefficient:
        k, rest = self._linear(value)
        return self.field.number(rest) + k * self.field.parameter("n") if k else self.field.number(rest)

    def sum(self, values: list[Coefficient]) -> Coefficient:
        return fold(add, values, self.field.zero)

    def product(self, values: list[Coefficient]) -> Coefficient:
        while len(values) > 1:
            sizes = sorted(map(self.field.bits, values))
            self._require(sum(sizes) + 2 * sum(sizes[:-1]))
            values = halve(mul, values)
        return values[0] if values else self.field.one

    def power(self, base: Coefficient, exponent: int) -> Coefficient:
        k, rest = self._linear(exponent)
        if not base and exponent < 0:
            raise zero_division(None)
        self._require(self.field.bits(base, abs(int(rest))))
        # Reordering multiplies exponents, so that those of parameters get far larger than those of generators.
        if max(abs(k), abs(int(rest))) > self.integers.limits.exponent**3:
            raise self.integers.limits.exceeded("exponent", "the cube root of this exponent of a scalar")
        if k:
            return nth_power(self.field, base ** (2 if k % 2 == 0 else 1)) ** (k if k % 2 else k // 2) * base**rest
        return base**rest

    def q_integer(self, k: int) -> Coefficient:
        q = self._q()
        if q * q == 1:
            return self.number(k)
        if not self.integers.is_symbolic(k):
            self.integers.limits.require("exponent", abs(k), "this q-integer")
            self._require(self.field.bits(q, 2 * abs(k)))
            return q_integer(k, q)
        return (self.power(q, 2 * k) - 1) / (q * q - 1)

    def call(self, node: tree.Call, variables: Variables) -> Coefficient:
        if not node.name.startswith("q"):
            if node.clauses:
                raise QhaarError(f"{node.name} takes no loop", fix="list its arguments")
            return self.number(self.integers.number(node, variables))
        top = self.integers.integer(node.arguments[0], variables, symbolic=node.name != "qfactorial")
        if node.name == "qint":
            arguments(node, 1)
            return self.q_integer(top)
        count = self.integers.integer(arguments(node, 1 if node.name == "qfactorial" else 2)[-1], variables)
        if top < 0:
            raise QhaarError(f"{node.name} needs a first argument of at least 0", fix="shift it")
        if node.name == "qbinomial" and not 0 <= count <= top:
            return self.field.zero
        count = count if node.name == "qfactorial" else min(count, top - count)
        self._require(count**2 * (count if self.integers.is_symbolic(top) else top) * count.bit_length())
        above = self.product([self.q_integer(top - i) for i in range(count)])
        return above if node.name == "qfactorial" else above / self.product([*map(self.q_integer, range(1, count + 1))])

    def at(self, value: Coefficient, point: Coefficient) -> Coefficient:
        """The value where q is `point`. Scalars are in lowest terms, so that this is also the limit there."""
        names = self.field.parameters
        if "q" not in names or "q^n" in names:
            raise QhaarError("at needs a symbolic q and a numeric n", fix="leave q without a value")
        number = self.field.rational(point)
        try:
            if number is not None and len(names) == 1:
                return self.field.number(self.field.substitute(value, [number], Field()))
            images = [point if name == "q" else self.field.parameter(name) for name in names]
            return self.field.substitute(value, images, self.field)
        except ZeroDivisionError:
            raise QhaarError("the value has a pole there", fix="take another point") from None
