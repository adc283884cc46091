"""Which runs of the kernel make a completion over a field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice

from ....grammar.limits import Limits
from ...engines.memory import out_of_memory
from ...fields.field import Coefficient, Field
from ...fields.reconstruction import random_primes
from ...free.order import Order
from ...free.word import Words
from ...kernel import _f4
from ...kernel.errors import Unable
from ..result import ENDLESS, Attempt, Problem, Useful, exceeded
from .functions import lift_functions
from .numbers import lift_numbers
from .run import CONFLUENT, KernelJob, PackedRules, Run, job_of, numbers, run_kernel
from .samples import LANES, Place, Sampler, in_lanes, seeded_by

# Amounts of work, which is counted in products of coefficients.
_CONFLUENCE_BUDGET = 2_000_000  # for the overlaps beyond the degree, besides a share of the work up to it
_SMALL_WORK = 2_000_000  # over Q, this is done exactly in a blink
_COST_FACTOR = 10  # how much more a product costs in other fields

_ODD_PRIME = 3
_REDUCERS = 0  # as in KernelJob; the tests set other values


def accepts(order: Order) -> bool:
    fits = 0 < len(order.weights) < 1 << 16 and min(order.weights) > 0 and max(order.weights) < 1 << 32
    return fits and order.name != "degrevlex"


def attempt(problem: Problem, jobs: int, verify: bool) -> Attempt:
    """Complete the relations on so many cores. With `verify`, the result is certain."""
    field, limits = problem.field, problem.limits
    job, values = job_of(problem, _CONFLUENCE_BUDGET)
    job = job._replace(threads=jobs, reducers=_REDUCERS)
    try:
        if not field.characteristic and all(map(_is_between_words, problem.relations)):
            run, found = _between_words(job, values, field)
        elif not field.characteristic:
            run, found = _by_primes(job, values, field, verify)
        elif not field.width and field.characteristic < 1 << 31:
            run = run_kernel(_f4.modular, job, [field.characteristic], [*map(int, values)])  # type: ignore[arg-type]
            found = _completion(run, [*map(field.number, numbers(run.values))], field, 0.0, "exact")
        else:
            run, found = _exactly(job, values, field)
    except OverflowError as error:
        return Attempt(error=_cause(str(error), job, limits))
    except MemoryError:
        return Attempt(error=out_of_memory())
    return found._replace(error=_cause(run.stop, job, limits) if isinstance(run.stop, str) else run.stop)


def useful(problem: Problem) -> Useful | None:
    """Return what gives rules in one run modulo primes, or None if there is no such run."""
    (job, values), field = job_of(problem, 0), problem.field
    try:
        if not field.characteristic:
            run = Sampler(job, values, field).first
        elif not field.width and field.characteristic < 1 << 31:
            run = run_kernel(_f4.modular, job, [field.characteristic], [*map(int, values)])  # type: ignore[arg-type]
        else:
            return None
    except (Unable, OverflowError, MemoryError):
        return None
    if isinstance(run.stop, BaseException):
        raise run.stop
    found, entries = Useful(set(), set()), iter(numbers(run.sources))
    for length in entries:
        if length:
            found.overlaps.add(tuple(islice(entries, length)))
        else:
            found.relations.add(next(entries))
    return found


def regular(problem: Problem, roots: Sequence[tuple[int, int]]) -> list[bool]:
    """Return for each prime and value of the one parameter whether every round has the pivots of a random value."""
    job, values = job_of(problem, 0)
    inputs, found = [*map(problem.field.plain, values)], list[bool]()
    random = seeded_by(inputs)
    for start in range(0, len(roots), LANES - 1):
        some = roots[start : start + LANES - 1]
        prime = next(random_primes(random))
        places = [Place(p, (x,)) for p, x in [(prime, random.randrange(prime)), *some]]
        try:
            run = in_lanes(job._replace(mixes=True), inputs, places)
        except (ZeroDivisionError, OverflowError):
            found += [False] * len(some)
            continue
        if isinstance(run.stop, BaseException):
            raise run.stop
        found += [run.stop is None and not run.lost & 2 << lane for lane in range(len(some))]
    return found


def _cause(limit: str, job: KernelJob, limits: Limits) -> Exception:
    return out_of_memory() if limit == "result" and job.memory >> 20 < limits.result else exceeded(limit, limits)


def _completion(run: Run, values: list[Coefficient], field: Field, error_probability: float, method: str) -> Attempt:
    kinds = dict.fromkeys(numbers(run.kinds)[len(run.words) // 4 :]) if field.parameters else ()
    return Attempt(PackedRules(run, values), run.truncated, [values[kind] for kind in kinds], error_probability, method)


def exact_ring(
    field: Field,
) -> tuple[Coefficient, int, Callable[[Coefficient], int | None], Callable[[Coefficient], int]]:
    """Return a field as kernel/f4/rings/exact.hpp takes it."""
    bound = 2 if field.characteristic else 1 << 31
    units = {field.one: 1, -field.one: -1} if field.characteristic else {}

    def whole(value: Coefficient) -> int | None:
        if (number := field.rational(value)) is None:
            return units.get(value) if units else None
        return int(number.p) if number.q == 1 and abs(number.p) < bound else None

    def weigh(value: Coefficient) -> int:
        return 0 if field.is_constant(value) else 1 + len(field.parts(value)[0]) ** 2 + field.bits(value) // 64

    return field.one, bound, whole, weigh


def _exactly(job: KernelJob, values: Sequence[Coefficient], field: Field) -> tuple[Run, Attempt]:
    """Run the kernel over the field itself."""
    run = run_kernel(_f4.exact, job, values, *exact_ring(field))
    return run, _completion(run, run.values, field, 0.0, "exact")


def _is_between_words(relation: Words) -> bool:
    return len(relation) <= 2 and all(value == 1 or value == -1 for value in relation.values())


def _between_words(job: KernelJob, values: Sequence[Coefficient], field: Field) -> tuple[Run, Attempt]:
    """Complete relations that say only that one word is 0, or is another up to sign.

    All their consequences say the same, whatever the field, as long as 2 is not 0. So one odd prime is exact.
    """
    run = run_kernel(_f4.modular, job, [_ODD_PRIME], [1 if value == 1 else _ODD_PRIME - 1 for value in values])
    signs = [field.one if residue == 1 else -field.one for residue in numbers(run.values)]
    return run, Attempt(PackedRules(run, signs), run.truncated, method="exact")


def _by_primes(job: KernelJob, values: Sequence[Coefficient], field: Field, verify: bool) -> tuple[Run, Attempt]:
    """Run the kernel modulo primes and lift the result. A small or verified job is then redone exactly instead."""
    try:
        sampler = Sampler(job, values, field)
    except Unable:
        return _exactly(job, values, field)
    first = sampler.first
    is_small = first.work * (_COST_FACTOR if field.width else 1) <= _SMALL_WORK
    if is_small or (verify and not isinstance(first.stop, BaseException)):
        bounded = job._replace(
            max_degree=min(job.max_degree, first.reached),
            checkpoint=ENDLESS,
            patience=ENDLESS * (first.reached == CONFLUENT),
        )
        run, found = _exactly(bounded, values, field)
        return run._replace(stop=run.stop or first.stop), found
    error_probability = first.work * 2.0**-120  # that a row vanished in all four lanes by accident
    try:
        with suppress(Unable):
            if field.parameters:
                lifted, more = lift_functions(sampler, len(first.places) // 4)
            else:
                lifted, more = lift_numbers(sampler, first.in_rules())
            return first, _completion(first, lifted, field, error_probability + more, "modular")
        found = _exactly(job._replace(plan=first.plan), values, field)[1]
        return first, found._replace(truncated=first.truncated, error_probability=error_probability, method="modular")
    except KeyboardInterrupt as interrupt:
        highest = max((sum(job.weights[x] for x in left) for left in PackedRules(first, ()).lefts()), default=0)
        if first.stop is not None or (lower := min(job.max_degree, highest) - 1) < 1:
            raise
        run, found = _by_primes(job._replace(max_degree=lower, patience=0), values, field, False)
        return run._replace(stop=interrupt), found
