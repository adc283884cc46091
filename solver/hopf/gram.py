"""Gram matrices of the Haar state, and exact orthogonalisation."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Formal, Product
from ...rewrite.progress import watched
from ..state import Haar
from .structure import star

Rows = list[list[Coefficient]]


class Orthogonal(NamedTuple):
    """Row i of `combinations` is input i minus its projection on the earlier ones. The state is faithful, so a norm
    of 0 means that the row is a linear relation between the inputs."""

    combinations: Rows
    norms: list[Coefficient]


def gram_matrix(haar: Haar, elements: Sequence[Formal], *, star_first: bool, method: str) -> Rows:
    """h(x_i^* x_j), or h(x_i x_j^*). All coefficients are real, so that it is symmetric."""
    size = len(elements)
    stars = [star(haar.group, element) for element in elements]
    matrix = [[haar.field.zero] * size for _ in range(size)]
    for j, i in watched("filling the Gram matrix", list(combinations_with_replacement(range(size), 2))):
        factors = [stars[i], elements[j]] if star_first else [elements[i], stars[j]]
        matrix[i][j] = matrix[j][i] = haar.value(Product(factors), method=method)
    return matrix


def orthogonalize(matrix: Rows, zero: Coefficient) -> Orthogonal:
    """Gram-Schmidt without square roots."""
    size = len(matrix)
    found = Orthogonal([], [])
    for i in watched("orthogonalising", range(size)):
        row = [zero + int(i == j) for j in range(size)]
        for earlier, norm in zip(*found):
            if norm and (overlap := sum((a * b for a, b in zip(earlier, matrix[i])), zero)):
                scale = overlap / norm
                row = [a - scale * b for a, b in zip(row, earlier)]
        found.combinations.append(row)
        found.norms.append(sum((a * b for a, b in zip(row, matrix[i])), zero))
    return found
