from collections.abc import Callable, Sequence
from typing import Any

# Over polynomials, a term is (monomial, poles, low, integers), or (monomial, poles, low, width, digits) as `product`
# gives it. Over numbers, it is (monomial, (sign, low, span, poles), the bytes of a natural number).
_Element = Sequence[tuple[Any, ...]]

def create(
    words: int,
    bases: Sequence[bytes],
    generators: Sequence[Any],
    rules: Sequence[tuple[int, int, _Element]],
    mirrored: bool,
    counting: bool,
    /,
) -> object:
    """A kernel over numbers with these three bases; with none, over polynomials."""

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
) -> list[tuple[Any, ...]] | float | str | None:
    """The terms; or how far a nonzero budget reached; or the limit that was passed; or None for a job not done here."""

def memo_bytes(kernel: object, /) -> int: ...
def layers(width: int, digits: bytes, /) -> list[list[int]]: ...
