from collections.abc import Callable, Sequence
from typing import Any

# The packings of engines/compiled/ give the ring and the rows. A job that stops early raises one of errors.py.
_Rows = list[tuple[Any, ...]]

def create(ring: tuple[Any, ...], moves: Sequence[Sequence[int]], lengths: Sequence[int], /) -> object:
    """A kernel for the automaton of a `Matcher`, and the lengths of its left sides."""

def run(
    kernel: object,
    elements: Sequence[_Rows],
    schedule: Sequence[int] | None,
    legs: int,
    right_side: Callable[[int], _Rows],
    report: Callable[[int], None],
    caps: tuple[int, int, int],
    /,
) -> _Rows | list[_Rows]:
    """The product of the elements in the order of the schedule; with none, the normal form of each."""

def memo_bytes(kernel: object, /) -> int: ...
