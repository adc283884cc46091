"""Sums and products of scalars, formal elements and tensors."""

from __future__ import annotations

from collections.abc import Iterable

from ...grammar.errors import QhaarError, Span
from ..algebra.tensor import TensorSum
from ..free import formal
from ..free.formal import UNIT, Formal, as_formal
from .scalars import Arithmetic
from .scope import Value


def as_element(value: Value, span: Span | None) -> Formal:
    if isinstance(value, TensorSum):
        fix = "only an expression with one leg can stand here"
        raise QhaarError("a tensor stands where an element must", span, fix)
    return as_formal(value)


def add(scalars: Arithmetic, parts: Iterable[tuple[int, Value]]) -> Value:
    """Return the sum of values, each given with its sign."""
    one, minus = scalars.field.one, -scalars.field.one
    constants, elements, tensors = [], [], []
    for sign, value in parts:
        if isinstance(value, Formal):
            elements.append((one if sign > 0 else minus, value))
        elif isinstance(value, TensorSum):
            tensors.append(value if sign > 0 else value.times(minus))
        else:
            constants.append(value if sign > 0 else -value)
    scalar = scalars.sum(constants)
    if tensors:
        total = tensors[0].plus(elements[0][1] if elements else scalar)
        for tensor in tensors[1:]:
            total = total.plus(tensor)
        return total
    return formal.Sum(elements + ([(scalar, UNIT)] if scalar else [])) if elements else scalar


def multiply(scalars: Arithmetic, values: Iterable[Value]) -> Value:
    constants, elements, tensors = [], [], []
    for value in values:
        if isinstance(value, Formal):
            elements.append(value)
        elif isinstance(value, TensorSum):
            tensors.append(value)
        else:
            constants.append(value)
    scalar = scalars.product(constants)
    if tensors:
        total = tensors[0].times(elements[0] if elements else scalar)
        for tensor in tensors[1:]:
            total = total.times(tensor)
        return total
    if not elements:
        return scalar
    product = elements[0] if len(elements) == 1 else formal.Product(elements)
    return product if scalar is scalars.field.one else formal.Sum([(scalar, product)] if scalar else [])
