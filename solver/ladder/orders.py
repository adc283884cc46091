"""The ordered monomials that the Haar state sees: those of an element, or of a whole order."""

from __future__ import annotations

from collections.abc import Callable

from ...grammar.errors import QhaarError
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.word import Terms
from ..group import LinearGroup
from .matrices import Matrix, count_doubly_stochastic, counting_matrix, doubly_stochastic
from .relations import typical_bytes


def without_inverse(group: LinearGroup, terms: Terms) -> Terms:
    """Drop the inverses of Dq. In degree 0, the state of U gives x^M Dq^-m what that of SU gives x^M."""
    if group.special:
        return terms
    return {tuple(run for run in monomial if run[0] < group.n**2): value for monomial, value in terms.items()}


def by_matrix(group: LinearGroup, terms: Terms) -> dict[Matrix, Coefficient]:
    """Key the coefficients of ordered monomials of degree 0 by their counting matrices."""
    return {counting_matrix(monomial, group.n): value for monomial, value in without_inverse(group, terms).items()}


def whole_order(group: LinearGroup, order: int, entry_bytes: Callable[[int], int] | None = None) -> list[Matrix]:
    """Return the matrices of an order, or raise an error if their table would exceed the limits.

    `entry_bytes` estimates the size of an entry from the order. The default is for the scheduler's entries.
    """
    n, limits = group.n, group.limits
    if group.presentation.symbolic:
        raise QhaarError("a whole order needs the value of n", fix="give n as a number")
    if not isinstance(order, int) or order < 0:
        raise QhaarError("the order must be a whole number, at least 0", fix="take 1, 2, 3, ...")
    count = count_doubly_stochastic(n, order, limits.table)
    limits.require("table", count, f"the number of monomials of order {order}")
    limits.require("rules", n * n, "the number of generators")
    size = count * (8 * n * n + (entry_bytes(order) if entry_bytes else typical_bytes(n, order)))
    limits.require("result", size >> 20, f"the estimated size in MiB of the table of order {order}")
    return doubly_stochastic(n, order)
