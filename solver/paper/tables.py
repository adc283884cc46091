"""The values of the standard monomials, from those of the ordered ones."""

from __future__ import annotations

from collections.abc import Callable

from ...grammar.errors import QhaarError
from ...rewrite.fields.field import Coefficient
from ...rewrite.progress import watched
from ..group import LinearGroup
from ..ladder.matrices import Matrix
from ..ladder.orders import by_matrix, whole_order
from .standard import StandardBasis, standard_of


def standard_table(
    group: LinearGroup, order: int, integrate: Callable[[dict[Matrix, Coefficient]], Coefficient]
) -> dict[Matrix, Coefficient]:
    if group.n != 3:
        raise QhaarError("the standard monomials belong to n = 3", fix="use --basis ordered")
    basis = StandardBasis(group.system)
    matrices = watched("filling the table", whole_order(group, order))
    return {matrix: integrate(by_matrix(group, basis.expansion(standard_of(matrix)))) for matrix in matrices}
