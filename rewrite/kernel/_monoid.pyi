from collections.abc import Callable, Sequence

_Equation = tuple[tuple[int, ...], tuple[int, ...]]

def complete(
    equations: Sequence[_Equation],
    weights: Sequence[int],
    eliminated: Sequence[bool],
    counting: bool,
    known: int,
    max_degree: int,
    checkpoint: int,
    report: Callable[[int, int, int], None],
    /,
) -> tuple[list[_Equation], int, bool, BaseException | None]:
    """The reduced rules in ascending order, the degree up to which their overlaps join, and whether all do.

    `report` gets the last degree that was finished, the number of rules, and the effort. An exception that ends the
    work is returned last, beside the rules of that degree.
    """
