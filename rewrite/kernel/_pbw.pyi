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

def speller() -> object:
    """What `spell` keeps of the monomials of one notation."""

def spell(
    speller: object,
    pieces: Sequence[tuple[tuple[int, ...], int, int, int, bytes]],
    label_of: Callable[[list[int]], tuple[str, str]],
    /,
) -> tuple[bool, str, int] | None:
    """Whether a polynomial starts with a minus, its text with that sign taken out, and the number of its terms.

    Each piece has its lowest exponents, its dense variable, its step, its width and its digits. `label_of` gives
    what stands between a number and a monomial, and the monomial.
    """
