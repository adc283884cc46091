from collections.abc import Callable, Sequence

# kernel/bits/element.hpp describes an element. A job that stops early raises one of errors.py.
_Runs = tuple[tuple[int, int], ...]
_Pieces = tuple[tuple[int, int, int], ...]  # of a coefficient: the power of i, those of the parameters, and an integer

def pack(
    sites: Sequence[Sequence[int]], rows: Sequence[tuple[_Runs, int, int, int]], has_parameters: bool, length: int, /
) -> object:
    """An element from its monomials, each with one piece. No integer has more than `length` bits."""

def add_up(
    summands: Sequence[tuple[object, object, bool]], report: Callable[[int], None], caps: tuple[int, int, int], /
) -> object:
    """The sum of products of two elements, or of their commutators where the flag is set."""

def describe(element: object, /) -> tuple[int, int, list[int]]:
    """The number of rows, the most bits of an integer, and the ids of the sites."""

def count(element: object, /) -> int:
    """The number of monomials."""

def listing(element: object, is_upwards: bool, /) -> object:
    """A cursor before the monomials, which come by descending degree and then lexicographically."""

def take(cursor: object, most: int, /) -> list[tuple[_Runs, _Pieces]]:
    """The next terms."""

def spell(
    cursor: object,
    most: int,
    names: Sequence[str],
    primes: Sequence[tuple[int, int]],
    other: Callable[[_Runs, _Pieces], str],
    /,
) -> str:
    """The text of the next terms, each after its sign, divided by powers of primes below 2^32.

    `other` writes the constant term, and those whose coefficient is not a rational number, or one times i.
    """
