"""Gram matrices of the Haar state, and exact orthogonalisation."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

from ..grammar.errors import QhaarError
from ..rewrite.conditions import Conditions, joined
from ..rewrite.fields.echelon import Echelon
from ..rewrite.fields.field import Coefficient, Field, NeedsRoot
from ..rewrite.free.formal import Formal, Product, Sum
from ..rewrite.progress import watched
from .haar import Haar
from .hopf.structure import Structure

Rows = list[list[Coefficient]]


class OrthogonalBasis(NamedTuple):
    """A Gram matrix and the result of orthogonalising it.

    Row i of `combinations` is input i minus its projection on the earlier ones. A norm of 0 means that the row is a
    linear relation between the inputs.
    """

    matrix: Rows
    combinations: Rows
    norms: list[Coefficient]
    conditions: Conditions


def gram(haar: Haar, elements: Sequence[Formal], *, star_first: bool = True, method: str = "auto") -> OrthogonalBasis:
    """Compute and orthogonalise the Hermitian matrix of the h(x_i^* x_j), or else of the h(x_i x_j^*)."""
    haar.require()
    field, size, conditions = haar.structure.field, len(elements), list[Conditions]()
    stars = [haar.structure.star(element) for element in elements]
    matrix = [[field.zero] * size for _ in range(size)]

    def entry(i: int, j: int) -> Coefficient:
        factors = [stars[i], elements[j]] if star_first else [elements[i], stars[j]]
        integral = haar.integral(Product(factors), method=method)
        if integral.field != field:
            raise NeedsRoot(integral.field.descriptor)
        conditions.append(integral.conditions)
        return integral.value

    for j, i in watched("filling the Gram matrix", list(combinations_with_replacement(range(size), 2))):
        matrix[i][j] = entry(i, j)
        if i != j:  # at a q that is not real, the star is none
            matrix[j][i] = field.conjugate(matrix[i][j]) if haar.structure.is_real else entry(j, i)
    linear = [list(column) for column in zip(*matrix)] if star_first else matrix
    combinations, norms = orthogonalize(linear, field)
    for place, (row, norm) in enumerate(zip(combinations, norms)):
        if not norm and not _vanishes(haar.structure, Sum([part for part in zip(row, elements) if part[0]])):
            raise _not_definite(place)
    return OrthogonalBasis(matrix, combinations, norms, joined(conditions))


def _vanishes(structure: Structure, element: Formal) -> bool:
    """Test whether an element of norm 0 is 0. It is for a compact quantum group, whose state is faithful."""
    if structure.is_faithful or structure.presentation.symbolic:
        return True
    presentation, element = structure.located(element)
    return not presentation.system.normal(element)


def _not_definite(place: int) -> QhaarError:
    return QhaarError(
        f"the form is not definite: element {place + 1}, less its projection on the others, has norm 0 but is not 0",
        fix="orthogonalising needs a positive state, with a compact star and real parameters; 'haar' gives each entry",
    )


def orthogonalize(matrix: Rows, field: Field) -> tuple[Rows, list[Coefficient]]:
    """Return the combinations and squared norms of Gram-Schmidt, for a form that is linear in its rows.

    Without square roots, this is elimination down the diagonal.
    """
    echelon, combinations, norms = Echelon(min), [], []
    for i, entries in enumerate(watched("orthogonalising", matrix)):
        row, combination = echelon.reduce({j: value for j, value in enumerate(entries) if value}, {i: field.one})
        if row and i not in row:
            raise _not_definite(i)
        echelon.add(row, combination)
        combinations.append([combination.get(j, field.zero) for j in range(len(matrix))])
        norms.append(row.get(i, field.zero))
    return combinations, norms
