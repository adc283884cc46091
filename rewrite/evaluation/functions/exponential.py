"""exp and log: of an element, by their series, and exp(2 pi i r) as a root of unity."""

from __future__ import annotations

from fractions import Fraction

from ....grammar import tree
from ....grammar.errors import QhaarError
from ....grammar.tree import Node
from ...free.formal import UNIT, Formal, Sum
from ..integers import DEGREE, Variables, arguments, zero_division
from ..scope import Evaluating, Site, Value
from ..values import as_element
from . import series


def _holds_pi(site: Site, node: Node) -> bool:
    scope = site.evaluator.scope
    is_declared = "pi" in site.variables or scope.scalar("pi") is not None or scope.declarations("pi")
    return not is_declared and any(isinstance(part, tree.Name) and part.name == "pi" for part in tree.walk(node))


def _angle(evaluator: Evaluating, node: Node, variables: Variables) -> Fraction:
    """Return the rational number r of an exponent 2 pi i r."""
    constants: list[str] = []
    total, stack = Fraction(1, 2), [(node, False)]
    while stack:
        part, divides = stack.pop()
        if isinstance(part, tree.Group):
            stack.append((part.body, divides))
        elif isinstance(part, tree.Addition) and len(part.parts) == 1:
            total *= part.parts[0][0]
            stack.append((part.parts[0][1], divides))
        elif isinstance(part, tree.Multiplication) and all(symbol != "%" for symbol, _ in part.factors):
            stack += [(factor, divides != (symbol == "/")) for symbol, factor in part.factors]
        elif isinstance(part, tree.Name) and part.name in ("pi", "i") and part.name not in variables:
            constants += [part.name] * (1 + divides)
        elif any(isinstance(inner, tree.Name) and inner.name == "pi" for inner in tree.walk(part)):
            constants.append("")
        else:
            factor = evaluator.integers.known(part, variables)
            if divides and not factor:
                raise zero_division(part.span)
            total = total / factor if divides else total * factor
    if sorted(constants) != ["i", "pi"]:
        fix = "write it as in exp(2 pi i/5); i must not be a loop variable"
        raise QhaarError("pi stands only in a root of unity, since scalars are exact", node.span, fix)
    return total


def exp_or_log(site: Site) -> Value:
    """Evaluate exp(x) or log(x), or exp(x, d) or log(x, d) up to degree d. The degree holds for inner series too."""
    evaluator, node, variables = site
    body, *stated = arguments(node, min(len(node.arguments), 2))
    if node.name == "exp" and _holds_pi(site, body):
        return evaluator.scalars.root_of_unity(_angle(evaluator, body, variables))
    degree = evaluator.integers.integer(stated[0], variables) if stated else variables.get(DEGREE)
    if degree is not None and degree < 0:
        raise QhaarError("the degree must be at least 0", node.span, "take 0, 1, 2, ...")
    value = evaluator.value(body, variables if degree is None else {**variables, DEGREE: degree})
    one, is_exp = evaluator.field.one, node.name == "exp"
    if evaluator.field.holds(value):
        if value != (0 if is_exp else 1):
            fix = "exp takes an element, or a rational multiple of pi i; write a series in a parameter with sum(...)"
            raise QhaarError(f"{node.name} of this scalar is not exact", node.span, fix)
        return one if is_exp else evaluator.field.zero
    if evaluator.building:
        fix = "write the series out with sum(...)"
        raise QhaarError(f"a rule cannot hold {node.name} of an element", node.span, fix)
    system, taylor = evaluator.scope.system, series.exponential if is_exp else series.logarithm
    element: Formal = as_element(value, body.span)
    element = element if is_exp else Sum([(one, element), (-one, UNIT)])
    if degree is None:
        total = series.nilpotent_sum(system, taylor, element)
    else:
        total = series.cut_off(system, taylor, element, degree)
    if total is not None:
        return total
    shown = "its argument" if is_exp else "its argument minus 1"
    if degree is None:
        message = f"the series of {node.name} is not seen to end, since no power of {shown} was found to be 0"
        raise QhaarError(message, node.span, f"state a degree, as in {node.name}(..., 6)")
    message = f"{node.name} up to a degree needs {shown} to have no constant term"
    raise QhaarError(message, node.span, "split the constant off, as in exp(c + x) = exp(c) exp(x)")
