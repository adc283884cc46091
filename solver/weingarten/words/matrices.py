"""Words in the matrix U and in constant matrices, as they stand under a trace."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ....rewrite.fields.symbols import trace_name


class Matrix(NamedTuple):
    name: str
    conjugated: bool = False
    transposed: bool = False


Cycle = tuple[Matrix, ...]  # the empty one has the trace n
Traces = tuple[Cycle, ...]  # a product

U = "U"
J = "(J)"  # the form that Sp(n) preserves, under a name that no declared matrix has


def transpose(word: Cycle) -> Cycle:
    return tuple(Matrix(name, conjugated, not transposed) for name, conjugated, transposed in reversed(word))


def conjugate(word: Cycle) -> Cycle:
    return tuple(Matrix(name, not conjugated, transposed) for name, conjugated, transposed in word)


def adjoint(word: Cycle) -> Cycle:
    return conjugate(transpose(word))


def stars_of(traces: Traces) -> list[bool]:
    """Return for each letter U of a product of traces whether its entries are starred."""
    return [matrix.conjugated for word in traces for matrix in word if matrix.name == U]


def degree(words: Iterable[Cycle]) -> int:
    return sum(matrix.name == U for word in words for matrix in word)


def canonical(word: Cycle) -> Cycle:
    """Return the least of the words that have the same trace by rotation and transposition."""
    return min((both[i:] + both[:i] for both in (word, transpose(word)) for i in range(len(word))), default=())


def reduced(word: Cycle) -> tuple[int, Cycle]:
    """Write a trace of constant matrices as a sign times a canonical one, using J^T = -J and J^2 = -1.

    The sign is 0 if these make the trace its own negative.
    """
    sign, stack = 1, list[Matrix]()
    for matrix in word:
        if matrix.name != J:
            stack.append(matrix)
            continue
        sign *= -1 if matrix.transposed else 1
        if stack[-1:] == [Matrix(J)]:
            sign = -sign
            stack.pop()
        else:
            stack.append(Matrix(J))
    if len(stack) > 1 and stack[0] == stack[-1] == Matrix(J):
        sign, stack = -sign, stack[1:-1]
    backward = [Matrix(J) if matrix.name == J else matrix for matrix in transpose(tuple(stack))]
    forms = {
        ((*both[i:], *both[:i]), factor)
        for both, factor in ((stack, sign), (backward, sign * (-1) ** stack.count(Matrix(J))))
        for i in range(len(stack) or 1)
    }
    first, factor = min(forms, key=lambda form: (sum(m.conjugated != m.transposed for m in form[0]), form))
    return 0 if (first, -factor) in forms else factor, first


def name_of(word: Cycle) -> str:
    """Return the name of the parameter that stands for a trace of constant matrices."""
    return trace_name((m.name.strip("()"), ("", "T", "C", "H")[2 * m.conjugated + m.transposed]) for m in word)
