from collections.abc import Callable, Sequence
from typing import Any

# `job` is a Job of groebner/f4/run.py, and the result has the members of its Run. OverflowError names a limit that was
# passed with nothing to show for it.

def modular(job: Any, primes: Sequence[int], residues: Sequence[int], vectors: bool = True, /) -> tuple[Any, ...]:
    """Over GF(p) for one prime, or else in 4 or 16 lanes. The residues of each coefficient stand together.

    Raises ZeroDivisionError if the lanes disagree. Without `vectors`, it takes the code that runs on any processor.
    """

def exact(
    job: Any,
    values: Sequence[Any],
    one: Any,
    bound: int,
    whole: Callable[[Any], int | None],
    weigh: Callable[[Any], int],
    /,
) -> tuple[Any, ...]:
    """Over the field of `one`. f4/rings/exact.hpp explains the last three."""

def functions(
    points: Sequence[int], prime: int, columns: Sequence[bytes], spare: int, /
) -> list[tuple[list[int], list[int]]]:
    """Numerators and denominators with these values at each point, up to the first that needs more points.

    Their coefficients are the residues nearest to 0, and the lowest one of each denominator is 1.
    """
