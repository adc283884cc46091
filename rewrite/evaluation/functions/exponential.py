"""exp and log of an element, by their series; exp, cos and their like of a scalar; and roots of unity."""

from __future__ import annotations

from fractions import Fraction
from typing import cast

from ....grammar import tree
from ....grammar.errors import QhaarError, warn
from ....grammar.spelling import canonical
from ....grammar.tree import Node
from ...fields.exponentials import exponential, imaginary_unit
from ...fields.field import Coefficient
from ...free.formal import UNIT, Commutator, Formal, Sum
from ..integers import DEGREE, LetArgument, Variables, arguments, zero_division
from ..scope import Evaluating, Site, Value
from ..values import as_element
from . import series


def _holds_pi(site: Site, node: Node) -> bool:
    scope = site.evaluator.scope
    is_declared = "pi" in site.variables or scope.scalar("pi") is not None or scope.declarations("pi")
    return not is_declared and any(isinstance(part, tree.Name) and part.name == "pi" for part in tree.walk(node))


def _angle(evaluator: Evaluating, node: Node, variables: Variables, wanted: list[str]) -> Fraction:
    """Return the rational number r of a term 2 pi i r or 2 pi r, whose constants are the `wanted` ones."""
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
    if sorted(constants) != wanted:
        fix = "write it as in exp(2 pi i/5) or cos(pi/3); i must not be a loop variable"
        raise QhaarError("pi stands only in a root of unity, since scalars are exact", node.span, fix)
    return total


def _apart_from_pi(site: Site, node: Node, wanted: list[str]) -> tuple[Coefficient, Node]:
    """Return the root of unity that the terms with pi in an argument stand for, and the sum of the other terms."""
    evaluator, terms = site.evaluator, node.parts if isinstance(node, tree.Addition) else [(1, node)]
    angles = (sign * _angle(evaluator, part, site.variables, wanted) for sign, part in terms if _holds_pi(site, part))
    rest = [(sign, part) for sign, part in terms if not _holds_pi(site, part)]
    return evaluator.scalars.root_of_unity(sum(angles, Fraction())), tree.Addition(node.span, rest)


def _with_pi(site: Site, node: Node) -> Formal | None:
    """Return exp(x + pi y) for elements x and y that commute, or None if the argument is a scalar."""
    evaluator, one = site.evaluator, site.evaluator.field.one
    entries = (evaluator.scope.vocabulary.entries.get(canonical(getattr(part, "name", ""))) for part in tree.walk(node))
    if not any(entry and entry.element for entry in entries):
        return None
    system = evaluator.scope.system
    at = [evaluator.element(node, {**site.variables, "pi": LetArgument(k, is_whole=True)}) for k in (0, 1, 1009)]
    slope = Sum([(one, at[1]), (-one, at[0])])
    bend = Sum([(one, at[2]), (-one, at[0]), (-1009 * one, slope)])
    if system.normal(bend) or system.normal(Commutator(one, at[0], slope)):
        raise QhaarError("pi must multiply an element that commutes with the rest", node.span, "use two exponentials")
    return series.Unsummed(system, series.exponential, at[0], site.node.span, slope)


def trigonometric(site: Site, node: Node) -> Value:
    """Evaluate cos, sin, tan or a hyperbolic function, of a scalar."""
    evaluator, name, field = site.evaluator, site.node.name, site.evaluator.field
    is_circular = not name.endswith("h")
    turn, rest = _apart_from_pi(site, node, ["pi"] if is_circular else ["i", "pi"])
    fix = "write a function of an element with exp(...), or as a series with sum(...)"
    argument = evaluator.as_scalar(evaluator.value(rest, site.variables), node.span, f"{name} takes a scalar", fix)
    unit = imaginary_unit(field) if is_circular and not field.characteristic else field.one
    power = turn * exponential(field, unit * argument)
    cosine, sine = (power + 1 / power) / 2, (power - 1 / power) / (2 * unit)
    if name.startswith("tan") and not cosine:
        raise zero_division(site.node.span)
    return cosine if name.startswith("cos") else sine if name.startswith("sin") else sine / cosine


def bch(site: Site, left: Formal, right: Formal, degree: int) -> Value:
    if degree < 0:
        raise QhaarError("the degree must be at least 0", site.node.span, "take 0, 1, 2, ...")
    return series.hausdorff(site.evaluator.scope.system, left, right, degree)


def exp_or_log(site: Site) -> Value:
    """Evaluate exp(x) or log(x), or exp(x, d) or log(x, d) up to degree d. The degree holds for inner series too."""
    evaluator, node, variables = site
    body, *stated = arguments(node, min(len(node.arguments), 2))
    if node.name == "exp" and _holds_pi(site, body):
        if not evaluator.building and (turned := _with_pi(site, body)) is not None:
            return turned
        turn, rest = _apart_from_pi(site, body, ["i", "pi"])
        return turn * exponential(evaluator.field, evaluator.scalar(rest, variables))
    degree = evaluator.integers.integer(stated[0], variables) if stated else variables.get(DEGREE)
    if degree is not None and degree < 0:
        raise QhaarError("the degree must be at least 0", node.span, "take 0, 1, 2, ...")
    value = evaluator.value(body, variables if degree is None else {**variables, DEGREE: degree})
    one, is_exp = evaluator.field.one, node.name == "exp"
    if evaluator.field.holds(value):
        if is_exp:
            return exponential(evaluator.field, cast(Coefficient, value))
        if value != 1:
            raise QhaarError("log of this scalar is not exact", node.span, "write its series with sum(...)")
        return evaluator.field.zero
    if evaluator.building:
        fix = "write the series out with sum(...)"
        raise QhaarError(f"a rule cannot hold {node.name} of an element", node.span, fix)
    system, taylor = evaluator.scope.system, series.exponential if is_exp else series.logarithm
    element: Formal = as_element(value, body.span)
    element = element if is_exp else Sum([(one, element), (-one, UNIT)])
    if degree is None:
        return series.Unsummed(system, taylor, element, node.span)
    if (total := series.cut_off(system, taylor, element, degree)) is not None:
        if not stated and is_exp and min({*(total.parts or ())} - {0}, default=2) > 1:
            fix = "bch(x, y, 4) counts the factors x and y of log(exp(x) exp(y)) instead"
            warn("the degree counts letters, and each term of this argument has several", body.span, fix)
        return total
    shown = "its argument" if is_exp else "its argument minus 1"
    message = f"{node.name} up to a degree needs {shown} to have no constant term"
    raise QhaarError(message, node.span, "split the constant off, as in exp(c + x) = exp(c) exp(x)")
