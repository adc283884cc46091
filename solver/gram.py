"""Gram matrices of the Haar state, and exact orthogonalisation."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from ..grammar.errors import QhaarError
from ..rewrite.fields.echelon import Echelon
from ..rewrite.fields.field import Coefficient, Field, NeedsRoot
from ..rewrite.free.formal import Formal, Product
from ..rewrite.progress import watched
from .haar import Haar

Rows = list[list[Coefficient]]


class Orthogonal(NamedTuple):
    """Row i of `combinations` is input i minus its projection on the earlier ones. Where the state is faithful, a norm
    of 0 means that the row is a linear relation between the inputs."""

    matrix: Rows
    combinations: Rows
    norms: list[Coefficient]
    min_n: int


def gram(haar: Haar, elements: Sequence[Formal], *, star_first: bool = True, method: str = "auto") -> Orthogonal:
    """Of the Hermitian matrix of the h(x_i^* x_j), or of the h(x_i x_j^*)."""
    haar.require()
    field, size, bounds = haar.structure.field, len(elements), [1]
    stars = [haar.structure.star(element) for element in elements]
    matrix = [[field.zero] * size for _ in range(size)]

    def entry(i: int, j: int) -> Coefficient:
        factors = [stars[i], elements[j]] if star_first else [elements[i], stars[j]]
        integral = haar.integral(Product(factors), method=method)
        if integral.field != field:
            raise NeedsRoot(integral.field.descriptor)
        bounds.append(integral.min_n)
        return integral.value

    for j, i in watched("filling the Gram matrix", list(combinations_with_replacement(range(size), 2))):
        matrix[i][j] = entry(i, j)
        if i != j:  # at a q that is not real, the star is none
            matrix[j][i] = field.conjugate(matrix[i][j]) if haar.structure.is_real else entry(j, i)
    linear = [list(column) for column in zip(*matrix)] if star_first else matrix
    return Orthogonal(matrix, *orthogonalize(linear, field), max(bounds))


def orthogonalize(matrix: Rows, field: Field) -> tuple[Rows, list[Coefficient]]:
    """Gram-Schmidt without square roots is elimination down the diagonal, of a form that is linear in its rows."""
    echelon, combinations, norms = Echelon(min), [], []
    for i, entries in enumerate(watched("orthogonalising", matrix)):
        row, combination = echelon.reduce({j: value for j, value in enumerate(entries) if value}, {i: field.one})
        if row and i not in row:
            raise QhaarError(
                f"element {i + 1} leaves a rest of norm 0 that is not orthogonal to the others",
                fix="take a real q; or put this element later",
            )
        echelon.add(row, combination)
        combinations.append([combination.get(j, field.zero) for j in range(len(matrix))])
        norms.append(row.get(i, field.zero))
    return combinations, norms
