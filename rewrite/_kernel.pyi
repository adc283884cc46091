from collections.abc import Callable, Sequence
from typing import Any

# A term is (monomial, poles, low, integers), or (monomial, poles, low, width, digits) as `product` gives it.
_Element = Sequence[tuple[Any, ...]]

def create(
    words: int, generators: Sequence[Any], rules: Sequence[tuple[int, int, _Element]], mirrored: bool, counting: bool, /
) -> object: ...
def product(
    kernel: object,
    factors: Sequence[_Element],
    schedule: Sequence[int],
    relations: Sequence[tuple[Any, _Element]],
    report: Callable[[int], None],
    budget: int,
    terms: int,
    result: int,
    memo: int,
    /,
) -> list[tuple[Any, int, int, int, bytes]] | float | str | None:
    """The terms; or how far a nonzero budget reached; or the limit that was passed; or None for a job not done here."""

def memo_bytes(kernel: object, /) -> int: ...
def layers(width: int, digits: bytes, /) -> list[list[int]]: ...
