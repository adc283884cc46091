"""Left Gröbner bases by the kernel, in an algebra of solvable type whose sorted monomials are all normal."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq

from ..algebra.system import System
from ..budget import spend
from ..engines.memory import out_of_memory
from ..fields.field import Coefficient
from ..free.order import Order
from ..free.word import Runs, Terms
from ..kernel import _left
from ..kernel.errors import Unable
from ..progress import report
from .f4.method import exact_ring

_MOST_LETTERS = 200
_HIGHEST = 2000  # weight and exponent, as in kernel/left/basis.hpp


class Found(NamedTuple):
    """A reduced basis by its leading monomials, what was divided by, and the letters that ever were in such a one."""

    monic: dict[Runs, Terms]
    divisors: list[Coefficient]
    letters: set[int]


def left_basis(algebra: System, order: Order, elements: Sequence[Terms], *, is_commutative_ideal: bool) -> Found:
    """Complete elements of a free module, whose monomials end in a vector. Raise `Unable` for other algebras."""
    rules, field, limits, size = algebra.pair_rules, algebra.field, algebra.limits, len(algebra.alphabet)
    if rules is None or rules.ascending or algebra.relations or size > _MOST_LETTERS or max(order.weights) > _HIGHEST:
        raise Unable
    values: list[Any] = [value for terms in rules.pairs.values() for value in terms.values()]
    are_integers = isinstance(field.one, fmpq) and all(value.q == 1 for value in values)
    prime = field.characteristic if not field.width and field.characteristic < 1 << 31 else 0

    def row(terms: dict[Runs, Any]) -> list[tuple[tuple[int, ...], Any]]:
        common = lcm(*(int(value.q) for value in terms.values())) if are_integers else 1
        return [(_exponents(m, size), int((value * common).p) if are_integers else value) for m, value in terms.items()]

    charged = 0

    def pause(members: int, terms: int, effort: int) -> None:
        nonlocal charged
        charged, earlier = effort, charged
        spend(effort - earlier)
        limits.require("rules", members, "the number of rules")
        limits.require("terms", terms // 4, "the number of terms")
        report("completing under divisibility: relations", members)

    ring = prime, are_integers, *exact_ring(field)
    matrix = [*([*weights, 0] for weights in order.matrix(size)), [0] * size + [1]]
    given = [(y * size + x, row(terms)) for (y, x), terms in rules.pairs.items()], [*map(row, elements)]
    try:
        found = _left.complete(matrix, not order.graded, *given, is_commutative_ideal, pause, ring)
    except MemoryError:
        raise out_of_memory() from None
    if found is None:
        raise Unable
    rows, divisors, leads = found
    monic = {}
    for terms in rows:
        scale = field.one / terms[0][1]
        monic[_runs(terms[0][0])] = {_runs(exponents): scale * value for exponents, value in terms}
    letters = {letter for exponents in leads for letter in range(size) if exponents[letter]}
    return Found(monic, [] if prime else divisors, letters)


def _exponents(monomial: Runs, size: int) -> tuple[int, ...]:
    exponents = [0] * (size + 1)
    for letter, power in monomial:
        if power > _HIGHEST:
            raise Unable
        exponents[min(letter, size)] = power if letter < size else letter - size
    return tuple(exponents)


def _runs(exponents: tuple[int, ...]) -> Runs:
    *powers, vector = exponents
    return *((letter, power) for letter, power in enumerate(powers) if power), (len(powers) + vector, 1)
