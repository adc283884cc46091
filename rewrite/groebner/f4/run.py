"""One run of the kernel: what it is given, and the flat arrays in which it gives its rules."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from random import Random
from typing import Any, NamedTuple, overload

from flint import nmod_mat

from ...budget import spend
from ...engines.memory import available
from ...fields.field import Coefficient
from ...free.rule import Rule
from ...free.word import Word, Words
from ...progress import report
from ..result import ENDLESS, Problem

CONFLUENT = (1 << 64) - 1
_TERM = 1000  # the work of handing one term to the kernel, or of taking one back
_MODULUS = (1 << 31) - 1


def _progress(degree: int, rules: int, rows: int, columns: int, effort: int) -> None:
    report(f"completing degree {degree}, matrix {rows:,} x {columns:,}: rules", rules)


class KernelJob(NamedTuple):
    """The input of one run of the kernel's F4."""

    relations: list[list[tuple[Word, int]]]  # each coefficient as its place among the values that the run is given
    weights: Sequence[int]
    eliminated: list[bool]
    counting: bool
    grading: list[int]
    max_degree: int
    known: int
    rules: int
    terms: int
    memory: int  # in bytes
    patience: int  # the work that the overlaps beyond `max_degree` may take; with 0 they are not looked at
    checkpoint: int  # the effort after which the run ends with the degree that it is in
    threads: int = 1
    reducers: int = 0  # whichever prove cheaper; 1 is only the tables, and 2 a matrix wherever the words fit
    mixes: bool = False  # as in kernel/f4/elimination.hpp
    report: Callable[..., None] = _progress
    plan: bytes | None = None  # of an earlier run: only the rows that gave rules there are reduced
    wanted: bytes | None = None  # the places of the terms whose values are wanted, if not all that are distinct


class Run(NamedTuple):
    """The output of one run of the kernel. The first five members are as in kernel/f4/listing.hpp.

    The divisors are listed after the terms of the rules.
    """

    letters: bytes
    word_starts: bytes
    lefts: bytes
    right_starts: bytes
    words: bytes
    kinds: bytes  # for each term, its place among the values
    values: Any  # a list of coefficients, or bytes with the lanes of each value together
    places: bytes  # for each value, its first term
    shape: int
    plan: bytes
    work: int
    reached: int  # the degree up to which the overlaps join, or CONFLUENT
    stop: str | BaseException | None  # the name of a limit, or what was raised
    lost: int  # with `mixes`, the lanes whose left sides are not those of the others, as bits
    effort: int  # the work in the units of a `Budget`
    sources: bytes  # of the rules: 0 and the place of a relation, or the length and the letters of an overlap

    @property
    def truncated(self) -> int | None:
        return None if self.reached == CONFLUENT else self.reached

    def in_rules(self) -> int:
        """Return how many of the values are coefficients of the rules. The others are only divisors."""
        return bisect_left(numbers(self.places), len(self.words) // 4)


def run_kernel(kernel: Callable[..., tuple[Any, ...]], job: KernelJob, *ring: object) -> Run:
    """Run one of the kernel's functions, and charge its work to the open budgets as it goes."""
    charged = 0

    def pause(degree: int, rules: int, rows: int, columns: int, effort: int) -> None:
        nonlocal charged
        spend(effort - charged)
        charged = effort
        job.report(degree, rules, rows, columns, effort)

    run = Run(*kernel(job._replace(report=pause), *ring))
    spend(run.effort - charged + _TERM * (sum(map(len, job.relations)) + len(run.words) // 4 + 100))
    return run


def numbers(data: bytes) -> Sequence[int]:
    """View bytes as unsigned 32-bit integers."""
    return memoryview(data).cast("I")


def job_of(problem: Problem, patience: int) -> tuple[KernelJob, list[Coefficient]]:
    """Return the kernel's job for the relations, and the distinct coefficients to which it refers by index."""
    relations, order, _, max_degree, limits, known, checkpoint = problem
    values: dict[Coefficient, int] = {}
    terms = [[(word, values.setdefault(c, len(values))) for word, c in relation.items()] for relation in relations]
    size, room = len(order.weights), available()
    mib = min(limits.result, ENDLESS >> 20 if room is None else room * 2 // 3)
    eliminated = [letter in order.eliminated for letter in range(size)]
    letters = order.weights, eliminated, order.name == "counting", grading(relations, size)
    bounds = [min(bound, ENDLESS) for bound in (max_degree, known, limits.rules, limits.terms, mib << 20)]
    degree, known, rules, most, memory = bounds
    return KernelJob(terms, *letters, degree, known, rules, most, memory, patience, checkpoint), list(values)


def grading(relations: Sequence[Words], size: int) -> list[int]:
    """Return weights of the letters that tell apart the grades of the finest grading. They only group the work."""
    steps: set[tuple[Word, Word]] = set()
    for relation in relations:
        first, *others = sorted({tuple(sorted(word)) for word in relation}) or [()]
        steps.update((first, other) for other in others)
    if size * size * len(steps) > 10**8 or size > 1000:
        return [0] * size
    matrix = nmod_mat(len(steps) + 1, size, _MODULUS)
    for row, (first, other) in enumerate(steps):
        for letter in {*first, *other}:
            matrix[row, letter] = first.count(letter) - other.count(letter)
    kernel, dimension = matrix.nullspace()
    random = Random(0)
    mixed = kernel * nmod_mat(size, 1, [random.randrange(_MODULUS) * (k < dimension) for k in range(size)], _MODULUS)
    return [*map(int, mixed.entries())]


class PackedRules(Sequence[Rule]):
    """Rules that are unpacked only when they are read: there may be millions of terms."""

    def __init__(self, run: Run, values: Sequence[Coefficient]) -> None:
        self._arrays = run[:6]
        self.values = values[: run.in_rules()]

    def __len__(self) -> int:
        return len(self._arrays[2]) // 4

    @cached_property
    def words(self) -> list[Word]:
        letters, starts = tuple(memoryview(self._arrays[0]).cast("H")), numbers(self._arrays[1])
        return [letters[start:end] for start, end in zip(starts, starts[1:])]

    @cached_property
    def _rows(self) -> list[Sequence[int]]:
        return [array("I", data) for data in self._arrays[2:]]

    def lefts(self) -> list[Word]:
        letters, starts = memoryview(self._arrays[0]).cast("H"), numbers(self._arrays[1])
        return [tuple(letters[starts[left] : starts[left + 1]]) for left in numbers(self._arrays[2])]

    def row(self, index: int) -> tuple[int, Sequence[int], Sequence[int]]:
        """Return a rule's left side and right words as indices into `words`, and its coefficients into `values`."""
        lefts, starts, words, kinds = self._rows
        span = slice(starts[index], starts[index + 1])
        return lefts[index], words[span], kinds[span]

    @overload
    def __getitem__(self, index: int) -> Rule: ...
    @overload
    def __getitem__(self, index: slice) -> list[Rule]: ...
    def __getitem__(self, index: int | slice) -> Rule | list[Rule]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        index = range(len(self))[index]
        left, words, kinds = self.row(index)
        right = dict(zip(map(self.words.__getitem__, words), map(self.values.__getitem__, kinds)))
        return Rule(f"r{index + 1}", self.words[left], right)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


def lefts_of(rules: Sequence[Rule]) -> list[Word]:
    """Return the left sides, without unpacking the rules."""
    return rules.lefts() if isinstance(rules, PackedRules) else [rule.left for rule in rules]


def coefficients_of(rules: Sequence[Rule]) -> Iterable[Coefficient]:
    """Return the coefficients of the right sides, without unpacking the rules."""
    return rules.values if isinstance(rules, PackedRules) else (c for rule in rules for c in rule.right.values())
