"""From a syntax tree to its value: a scalar, a formal element or a tensor."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from ...grammar import tree
from ...grammar.errors import QhaarError, Span, located, shorten
from ...grammar.tree import Node
from ..algebra.tensor import TensorSum
from ..fields.field import Coefficient
from ..free import formal
from ..free.formal import UNIT, Formal, as_formal
from ..language.scope import Declaration, Module, cuts, spell
from ..trampoline import Recursion, run
from .integers import SYMBOLIC, Integers, Number, Variables, arguments, number_of, zero_division
from .inverse import invert
from .scalars import SCALAR_FUNCTIONS, Scalars

if TYPE_CHECKING:
    from ..language.presentation import Presentation

Value = Formal | TensorSum | Coefficient


class Function(NamedTuple):
    """A function that a higher layer adds. It takes one element, or that many lists of indices."""

    call: Callable[..., Value]
    lists: int = 0
    min_n: Callable[[Formal], int] | None = None  # from which n on its value holds, if n is symbolic


class Evaluator:
    """Evaluates the expressions of one rule file, or those typed against it."""

    def __init__(self, presentation: Presentation, module: Module, bare_stars: Sequence[Span] = ()) -> None:
        self.presentation = presentation
        self.module = module
        self.bare_stars = bare_stars
        self.min_n = 0  # from which n on all values so far hold, if n is symbolic
        self.field = presentation.field
        self.limits = presentation.limits
        self.integers = Integers(presentation.sizes, self.limits, self._as_number)
        self.scalars = Scalars(self.field, self.integers, lambda: self.parameter("q"))

    def value(self, node: Node, variables: Variables | None = None) -> Value:
        return run(self._visit(node, variables or {}))

    def element(self, node: Node, variables: Variables | None = None) -> Formal:
        return self._as_element(self.value(node, variables), node.span)

    def parameter(self, name: str) -> Coefficient:
        if name not in self.presentation.parameters and name not in self.presentation.definitions:
            raise QhaarError(f"this needs a parameter {name}", fix=f"add 'parameters {name}' to the rule file")
        node = tree.Name(Span(self.module.source, 0, 0), name)
        return self._as_scalar(self.value(node), None, f"{name} is not a scalar")

    def _as_element(self, value: Value, span: Span) -> Formal:
        if isinstance(value, TensorSum):
            raise QhaarError("a tensor stands where an element must", span, "use an element without @ or coproduct")
        return as_formal(value)

    def _as_scalar(self, value: Value, span: Span | None, complaint: str, fix: str = "use a scalar") -> Coefficient:
        if isinstance(value, Formal) and not self.presentation.building:
            terms = self.presentation.system.normal(value)
            value = value if any(terms) else terms.get((), self.field.zero)
        if isinstance(value, Formal | TensorSum):
            raise QhaarError(complaint, span, fix)
        return value

    def _as_number(self, node: Node, variables: Variables) -> Number:
        value = self.value(node, variables)
        number = None if isinstance(value, Formal | TensorSum) else self.field.rational(value)
        if number is None:
            fix = "put a whole number here, or give the name values with a loop, as in 'for m in 1..4'"
            raise QhaarError(f"'{shorten(node.span.text)}' is not a number", node.span, fix)
        return int(number.p) if number.q == 1 else Fraction(int(number.p), int(number.q))

    def _visit(self, node: Node, variables: Variables) -> Recursion[Value]:
        while isinstance(node, tree.Group):
            node = node.body
        method = _METHODS.get(type(node))
        if method is None:
            raise QhaarError("a range stands where a value must", node.span, "use it in a loop, as in for i in 1..3")
        return method(self, node, variables)

    def _number(self, node: tree.Number, variables: Variables) -> Recursion[Value]:
        yield from ()
        return self.field.number(number_of(node.digits))

    def _name(self, node: tree.Name | tree.Indexed, variables: Variables) -> Recursion[Value]:
        presentation, name = self.presentation, node.name
        if name in variables or name in presentation.sizes:
            if name in variables and name in self.module.vocabulary.entries:
                raise QhaarError(
                    f"{name} is both a loop variable and a name of the algebra", node.span, "rename the loop variable"
                )
            return self.scalars.number(self.integers.number(node, variables))
        module: Module | None = self.module
        while module is not None and module.parent is not None:
            if name in module.overrides:
                return (yield Evaluator(presentation, module.parent)._visit(module.overrides[name], {}))
            module = module.parent
        if name in presentation.parameters:
            return presentation.parameters[name]
        declaration, indices, bound = self._find(node, variables)
        key = name, indices
        if declaration.body is None:
            return formal.Letter(key)
        if key not in presentation.values:
            if key in presentation.unfinished:
                raise QhaarError(f"{spell(key)} is defined by itself", node.span, "give the definition a base case")
            self.limits.require("nesting", len(presentation.unfinished), "the depth of definitions", node.span)
            presentation.unfinished.add(key)
            try:
                inner = Evaluator(presentation, declaration.module)
                presentation.values[key] = (yield inner._visit(declaration.body, bound)), inner.min_n
            finally:
                presentation.unfinished.remove(key)
        value, min_n = presentation.values[key]
        self.min_n = max(self.min_n, min_n)
        return value

    def _find(
        self, node: tree.Name | tree.Indexed, variables: Variables
    ) -> tuple[Declaration, tuple[int, ...], Variables]:
        declarations = self.presentation.definitions.get(node.name)
        if not declarations:
            raise QhaarError(f"{node.name} has no value here", node.span, "give it values with a loop: for i in 1..3")
        if isinstance(node, tree.Name):
            readings: list[tuple[int, ...]] = [()]
        elif node.packed:
            readings = cuts(node, len(declarations[0].indices), variables, self.integers)
        else:
            readings = [tuple(self.integers.integer(index, variables) for index in node.indices)]
        found = [hit for indices in readings if (hit := self.presentation.lookup(node.name, indices, self.integers))]
        if len(found) == 1:
            return found[0]
        if found:
            first, second = (spell((node.name, indices)) for _, indices, _ in found[:2])
            raise QhaarError(
                f"'{node.span.text}' has two readings: {first}, or {second}", node.span, "write one of these"
            )
        sizes = "".join(f", with {name} = {n}" for name, n in self.presentation.sizes.items() if n != SYMBOLIC)
        arity = len(declarations[0].indices)
        if len(readings) == 1 and len(readings[0]) == arity and all(abs(index) < 10**20 for index in readings[0]):
            message = f"the index of {spell((node.name, readings[0]))} is out of range"
        else:
            message = f"'{shorten(node.span.text)}' does not give {node.name} {arity} indices that are in range"
        raise QhaarError(message, node.span, f"keep to {'; '.join(d.describe() for d in declarations[:3])}{sizes}")

    def _bracket(self, node: tree.Bracket, variables: Variables) -> Recursion[Value]:
        if len(node.items) != 1:
            raise QhaarError("a list stands where a value must", node.span, "write a commutator as x y - y x")
        (item,) = node.items
        sizes = self.presentation.sizes
        names = (part for part in tree.walk(item) if isinstance(part, tree.Name | tree.Indexed | tree.Call))
        if all(part.name in variables or part.name in sizes or self._is_number(part) for part in names):
            with located(node.span):
                return self.scalars.q_integer(self.integers.integer(item, variables, symbolic=True))
        return (yield self._visit(item, variables))

    def _is_number(self, node: tree.Name | tree.Indexed | tree.Call) -> bool:
        if isinstance(node, tree.Call):
            return node.name in ("inv", "binomial", "min", "max")
        return node.name in self.presentation.numbers

    def _sum(self, node: tree.Addition, variables: Variables) -> Recursion[Value]:
        parts = []
        for sign, part in node.parts:
            parts.append((sign, (yield self._visit(part, variables))))
        with located(node.span):
            return self._add(parts)

    def _add(self, parts: list[tuple[int, Value]]) -> Value:
        one, minus = self.field.one, -self.field.one
        scalars, elements, tensors = [], [], []
        for sign, value in parts:
            if isinstance(value, Formal):
                elements.append((one if sign > 0 else minus, value))
            elif isinstance(value, TensorSum):
                tensors.append(value if sign > 0 else value.times(minus))
            else:
                scalars.append(value if sign > 0 else -value)
        scalar = self.scalars.sum(scalars)
        if tensors:
            total = tensors[0].plus(elements[0][1] if elements else scalar)
            for tensor in tensors[1:]:
                total = total.plus(tensor)
            return total
        return formal.Sum(elements + ([(scalar, UNIT)] if scalar else [])) if elements else scalar

    def _product(self, node: tree.Multiplication, variables: Variables) -> Recursion[Value]:
        if any(symbol == "%" for symbol, _ in node.factors):
            return self.scalars.number(self.integers.number(node, variables))
        values: list[Value] = []
        opens = True  # no element stands before this factor
        for place, (symbol, factor) in enumerate(node.factors):
            if opens and isinstance(factor, tree.Name) and factor.name == "h" and "h" not in variables:
                self._refuse_h(factor, node.factors[place + 1 : place + 2])
            value = yield self._visit(factor, variables)
            if symbol == "/":
                fix = "only scalars divide; where x has an inverse, multiply by x^-1"
                value = self._as_scalar(value, factor.span, "division by something that is not a scalar", fix)
                if not value:
                    raise zero_division(factor.span)
                value = 1 / value
            opens = opens and not isinstance(value, Formal)
            values.append(value)
        with located(node.span):
            return self._multiply(values)

    def _refuse_h(self, h: tree.Name, following: list[tuple[str, Node]]) -> None:
        for symbol, factor in following if "h" in self.presentation.letters else ():
            if not symbol and factor.span.source.text[factor.span.start] == "(":
                raise QhaarError(
                    "h( has two readings: the Haar state, or the generator h times a bracket",
                    h.span,
                    "write haar(...) for the state, or h * (...) for the product",
                )

    def _multiply(self, values: list[Value]) -> Value:
        elements = [value for value in values if isinstance(value, Formal)]
        tensors = [value for value in values if isinstance(value, TensorSum)]
        scalar = self.scalars.product([value for value in values if not isinstance(value, Formal | TensorSum)])
        if tensors:
            total = tensors[0].times(elements[0] if elements else scalar)
            for tensor in tensors[1:]:
                total = total.times(tensor)
            return total
        if not elements:
            return scalar
        product = elements[0] if len(elements) == 1 else formal.Product(elements)
        return product if scalar is self.field.one else formal.Sum([(scalar, product)] if scalar else [])

    def _tensor(self, node: tree.Tensoring, variables: Variables) -> Recursion[Value]:
        with located(node.span):
            system = self.presentation.system
            total = TensorSum(system, 0, {(): self.field.one})
            for leg in node.legs:
                value = yield self._visit(leg, variables)
                total @= (
                    value if isinstance(value, TensorSum) else TensorSum.of(system, system.normal(as_formal(value)))
                )
            return total

    def _power(self, node: tree.Exponentiation, variables: Variables) -> Recursion[Value]:
        base = yield self._visit(node.base, variables)
        exponent = self.integers.integer(node.exponent, variables, symbolic=not isinstance(base, Formal | TensorSum))
        with located(node.span):
            if isinstance(base, TensorSum) and exponent >= 0:
                return base.power(exponent)
            if not isinstance(base, Formal | TensorSum):
                return self.scalars.power(base, exponent)
            self.limits.require("exponent", abs(exponent), "the exponent", node.exponent.span)
            if exponent < 0:
                base = invert(self._as_element(base, node.span), self.presentation)
            return formal.Power(base, abs(exponent), node.span)

    def _call(self, node: tree.Call, variables: Variables) -> Recursion[Value]:
        name = node.name
        with located(node.span):
            if name in ("sum", "prod"):
                values = []
                for turn in self.integers.loops(node.clauses, variables):
                    values.append((yield self._visit(arguments(node, 1)[0], turn)))
                return self._add([(1, value) for value in values]) if name == "sum" else self._multiply(values)
            if name in SCALAR_FUNCTIONS:
                return self.scalars.call(node, variables)
            if name == "at":
                value, point = arguments(node, 2)
                scalar = self._as_scalar((yield self._visit(value, variables)), value.span, "at takes a scalar")
                return self.scalars.at(
                    scalar, self._as_scalar((yield self._visit(point, variables)), point.span, "q is a scalar")
                )
            function = self.presentation.functions.get(name)
            if function is None:
                raise QhaarError(f"{name} cannot stand here", fix="permutations(n) goes in a loop, after 'in'")
            if function.lists:
                return function.call(*(self.integers.listed(a, variables) for a in arguments(node, function.lists)))
            value = yield self._visit(arguments(node, 1)[0], variables)
            stars = [
                span for span in self.bare_stars if name == "haar" and node.span.start <= span.start < node.span.end
            ]
            element = self._as_element(value, node.span)
            result = function.call(element, *([stars] if stars else []))
            if function.min_n and self.presentation.symbolic:
                self.min_n = max(self.min_n, function.min_n(element))
            return result


_METHODS: dict[type, Callable[[Evaluator, Any, Variables], Recursion[Value]]] = {
    tree.Number: Evaluator._number,
    tree.Name: Evaluator._name,
    tree.Indexed: Evaluator._name,
    tree.Bracket: Evaluator._bracket,
    tree.Addition: Evaluator._sum,
    tree.Multiplication: Evaluator._product,
    tree.Tensoring: Evaluator._tensor,
    tree.Exponentiation: Evaluator._power,
    tree.Call: Evaluator._call,
}
