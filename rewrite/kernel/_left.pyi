from collections.abc import Callable, Sequence
from typing import Any

_Exponents = tuple[int, ...]  # of each letter, and then the number of the vector
_Row = list[tuple[_Exponents, Any]]

def complete(
    order: Sequence[Sequence[int]],
    degree_row: int,
    rules: Sequence[tuple[int, _Row]],
    relations: Sequence[_Row],
    is_commutative_ideal: bool,
    report: Callable[[int, int, int], None],
    ring: tuple[int, bool, Any, int, Callable[[Any], int | None], Callable[[Any], int]],
    /,
) -> tuple[list[_Row], list[Any], list[_Exponents]] | None:
    """The reduced basis with each leading term first, the divisors, and all leading monomials that there ever were.

    It is None if the degree gets too high. `order` is a matrix, one of whose rows is the degree. The rule for y x has
    the number y * letters + x. `report` gets the numbers of members and of stored terms, and the effort. `ring` is a
    prime or 0, whether the values are integers, and what f4/rings/exact.hpp takes.
    """
