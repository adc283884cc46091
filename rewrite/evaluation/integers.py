"""The whole numbers of a text: indices, exponents, loops and conditions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, permutations
from math import comb, factorial
from typing import Any

from flint import fmpz

from ...grammar import tree
from ...grammar.errors import QhaarError, Span, shorten
from ...grammar.limits import Limits
from ...grammar.tree import Node

Number = int | Fraction
Variables = Mapping[str, Any]  # a loop variable holds a number, or a tuple of them

# A symbolic size stands in as this number. It is in no range that a text can mean, and k n + r reads back from it.
SYMBOLIC = 10**40 + 121
_ITERATIONS = ""  # under this key, variables hold how often the loops around them turn
_COMPARE = dict(zip("== != < <= > >=".split(), (getattr(operator, f) for f in "eq ne lt le gt ge".split())))


def number_of(digits: str) -> Number:
    whole, _, decimals = digits.partition(".")
    value = int(fmpz(whole + decimals))
    return Fraction(value, 10 ** len(decimals)) if decimals else value


class Integers:
    """`other` evaluates what is not plain arithmetic, such as a name that `let` defines."""

    def __init__(self, sizes: Mapping[str, int], limits: Limits, other: Callable[[Node, Variables], Number]) -> None:
        self.sizes = sizes
        self.limits = limits
        self._other = other
        self._symbolic = SYMBOLIC in sizes.values()

    def is_symbolic(self, value: Number) -> bool:
        return self._symbolic and abs(int(value)) > SYMBOLIC >> 40

    def integer(self, node: Node, variables: Variables, *, symbolic: bool = False) -> int:
        """With `symbolic`, the value may depend on a symbolic size."""
        value = self.number(node, variables)
        if value.denominator != 1:
            raise QhaarError(f"'{shorten(node.span.text)}' is not a whole number", node.span, "put a whole number here")
        if not symbolic:
            self._require_known(value, node.span)
        return value.numerator

    def _require_known(self, value: Number, span: Span) -> None:
        if self.is_symbolic(value):
            raise QhaarError("this needs the value of n, which is symbolic", span, "give n as a number")

    def number(self, node: Node, variables: Variables) -> Number:
        try:
            value = self._value(node, variables)
        except RecursionError:
            raise QhaarError("this whole number is nested too deeply", node.span, "use fewer brackets") from None
        if isinstance(value, tuple):
            raise QhaarError("a list stands where a number must", node.span, "take one entry, as in s[1]")
        return value

    def _value(self, node: Node, variables: Variables) -> Any:
        while isinstance(node, tree.Group):
            node = node.body
        if isinstance(node, tree.Name):
            if node.name in variables:
                return variables[node.name]
            if node.name in self.sizes:
                return self.sizes[node.name]
        elif isinstance(node, tree.Number):
            return number_of(node.digits)
        elif isinstance(node, tree.Addition):
            return sum(sign * self.number(part, variables) for sign, part in node.parts)
        elif isinstance(node, tree.Multiplication):
            return self._product(node, variables)
        elif isinstance(node, tree.Exponentiation):
            base, exponent = self.number(node.base, variables), self.integer(node.exponent, variables)
            self._require_known(base, node.base.span)
            size = max(abs(base.numerator) - 1, 0).bit_length() + (base.denominator - 1).bit_length()
            self.limits.require("scalar", abs(exponent) * size * 64, "the size of this number", node.span)
            if not base and exponent < 0:
                raise zero_division(node.span)
            return Fraction(base) ** exponent
        elif isinstance(node, tree.Indexed) and node.name in variables:
            items = variables[node.name]
            place = self.integer(node.indices[0], variables) if len(node.indices) == 1 else 0
            if not isinstance(items, tuple) or not 1 <= place <= len(items):
                raise QhaarError(f"{node.name} has no such entry", node.span, "entries count from 1, as in s[1]")
            return items[place - 1]
        elif isinstance(node, tree.Call) and node.name in ("inv", "binomial", "min", "max") and not node.clauses:
            return self._call(node, variables)
        return self._other(node, variables)

    def _product(self, node: tree.Multiplication, variables: Variables) -> Number:
        total: Number = 1
        for symbol, factor in node.factors:
            value = self.number(factor, variables)
            if symbol in ("/", "%") or self.is_symbolic(total) and self.is_symbolic(value):
                self._require_known(total, node.span)
                self._require_known(value, node.span)
            if symbol in ("/", "%") and not value:
                raise zero_division(factor.span)
            total = Fraction(total) / value if symbol == "/" else total % value if symbol == "%" else total * value
        return total

    def _call(self, node: tree.Call, variables: Variables) -> Number:
        if node.name == "inv":
            items = self.listed(arguments(node, 1)[0], variables)
            return sum(a > b for a, b in combinations(items, 2))
        if node.name == "binomial":
            top, bottom = (self.integer(argument, variables) for argument in arguments(node, 2))
            if top < 0:
                raise QhaarError("binomial needs a first argument of at least 0", node.span, "shift it")
            size = min(bottom, top - bottom) * top.bit_length() * 64
            self.limits.require("scalar", size, "the size of this number", node.span)
            return comb(top, bottom) if bottom >= 0 else 0
        return (min if node.name == "min" else max)(self.integer(item, variables) for item in node.arguments)

    def listed(self, node: Node, variables: Variables) -> tuple[Any, ...]:
        """A list such as [1, 3], 1..n or a permutation."""
        count, items = self._values(node, variables)
        self.limits.require("loop", count, "the length of this list", node.span)
        return tuple(items())

    def _values(self, node: Node, variables: Variables) -> tuple[int, Callable[[], Any]]:
        """How many values a loop takes, and a way to get them."""
        if isinstance(node, tree.Range):
            values = self._range(node, variables)
            self._require_known(max(abs(values.start), abs(values.stop)), node.span)
            return max(values.stop - values.start, 0), lambda: values
        if isinstance(node, tree.Call) and node.name == "permutations":
            size = max(self.integer(arguments(node, 1)[0], variables), 0)
            return factorial(min(size, 100)), lambda: permutations(range(1, size + 1))
        if isinstance(node, tree.Bracket):
            items: list[Any] = []
            for item in node.items:
                if isinstance(item, tree.Range):
                    items += self.listed(item, variables)
                else:
                    items.append((self.listed if isinstance(item, tree.Bracket) else self.number)(item, variables))
            return len(items), lambda: items
        if isinstance(node, tree.Name) and isinstance(variables.get(node.name), tuple):
            return len(variables[node.name]), lambda: variables[node.name]
        raise QhaarError("a list or a range must stand here", node.span, "write it as 1..4 or [1, 2, 5]")

    def _range(self, node: tree.Range, variables: Variables) -> range:
        first, last = (self.integer(end, variables, symbolic=True) for end in (node.first, node.last))
        return range(first, last + 1)

    def holds(self, node: Node, variables: Variables, *, large_n: bool = False) -> bool:
        """With `large_n`, a symbolic size compares as larger than any number."""
        if isinstance(node, tree.Logic):
            results = (self.holds(operand, variables, large_n=large_n) for operand in node.operands)
            try:
                return all(results) if node.operator == "and" else any(results) == (node.operator == "or")
            except RecursionError:
                raise QhaarError("this condition is nested too deeply", node.span, "split it up") from None
        assert isinstance(node, tree.Comparison)
        values = [self.number(operand, variables) for operand in node.operands]
        if not large_n:
            self._require_known(max(values) - min(values), node.span)
        return all(_COMPARE[symbol](a, b) for symbol, a, b in zip(node.operators, values, values[1:]))

    def loops(self, clauses: Sequence[Node], variables: Variables, given: Collection[str] = ()) -> Iterator[Variables]:
        """The variables at each turn. A loop over one of the `given` variables only asks if its value is in range."""
        stack: list[Iterator[Variables]] = [iter([variables])]
        while stack:
            current = next(stack[-1], None)
            if current is None:
                stack.pop()
            elif len(stack) > len(clauses):
                yield current
            else:
                stack.append(self._turns(clauses[len(stack) - 1], current, given))

    def _turns(self, clause: Node, variables: Variables, given: Collection[str]) -> Iterator[Variables]:
        if not isinstance(clause, tree.Loop):
            if self.holds(clause, variables):
                yield variables
        elif clause.variable in given:
            values = clause.values
            among = self._range(values, variables) if isinstance(values, tree.Range) else self.listed(values, variables)
            if variables[clause.variable] in among:
                yield variables
        else:
            count, items = self._values(clause.values, variables)
            count *= variables.get(_ITERATIONS, 1)
            self.limits.require("loop", count, "the number of turns of this loop", clause.span)
            for value in items():
                yield {**variables, clause.variable: value, _ITERATIONS: count}


def visible(variables: Variables) -> dict[str, Any]:
    """The loop variables alone."""
    return {name: value for name, value in variables.items() if name != _ITERATIONS}


def arguments(call: tree.Call, count: int) -> list[Node]:
    if len(call.arguments) != count or call.clauses and call.name not in ("sum", "prod"):
        wanted = "one argument" if count == 1 else f"{count} arguments"
        raise QhaarError(f"{call.name} takes {wanted}", call.span, "see docs/expressions.md for its form")
    return call.arguments


def zero_division(span: Span | None) -> QhaarError:
    return QhaarError("division by zero", span, "change the divisor, or the value given to a parameter in it")
