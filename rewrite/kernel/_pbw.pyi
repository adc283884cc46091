from collections.abc import Callable, Sequence
from typing import Any

# The packings of engines/compiled/ give the ring and the rows. A job that stops early raises one of errors.py.
_Rows = list[tuple[Any, ...]]

def create(
    words: int,
    ring: tuple[Any, ...],
    generators: Sequence[Any],
    rules: Sequence[tuple[int, int, _Rows]],
    mirrored: bool,
    legs: int,
    /,
) -> object:
    """A kernel for the algebra, or with `legs` for that tensor power of it."""

def product(
    kernel: object,
    factors: Sequence[_Rows],
    schedule: Sequence[int],
    relations: Sequence[tuple[Any, _Rows]],
    counting: bool,
    budget: int,
    report: Callable[[int], None],
    caps: tuple[int, int, int],
    /,
) -> _Rows:
    """A budget of 0 is none. The caps are on terms, and on the bytes of the result and of the memo."""

def memo_bytes(kernel: object, /) -> int: ...
def layers(width: int, digits: bytes, whole: bool, /) -> list[list[int]]:
    """Integers whose sums, with weights 1, 2^56, ..., are those of a polynomial. With `whole`, in one layer."""
