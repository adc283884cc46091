"""Images of a completion modulo primes, at sample values of the parameters."""

from __future__ import annotations

import marshal
from array import array
from collections.abc import Iterator, Sequence
from concurrent import futures
from contextlib import suppress
from math import prod
from operator import mul
from random import Random
from threading import Event

from flint import nmod_mat

from ...fields.choice import reductions
from ...fields.field import Coefficient, Field, Plain
from ...fields.reconstruction import random_primes
from ...kernel import _f4
from ...kernel.errors import Unable
from ...progress import report
from .run import KernelJob, Run, numbers, run_kernel

LANES = 16
_TRIES = 8  # each fails by a chance of about 2^-31 for each pivot


class Place(dict[tuple[int, ...], int]):
    """A homomorphism to GF(prime), by the images of the variables. It remembers those of their monomials."""

    def __init__(self, prime: int, images: tuple[int, ...]) -> None:
        self.prime = prime
        self.images = images

    def __missing__(self, exponents: tuple[int, ...]) -> int:
        self[exponents] = prod(pow(x, k, self.prime) for x, k in zip(self.images, exponents)) % self.prime
        return self[exponents]

    def of(self, value: Plain) -> int:
        try:
            num, den = [sum(map(mul, part.values(), map(self.__getitem__, part))) for part in value]
            return num * pow(den, -1, self.prime) % self.prime
        except ValueError:
            raise ZeroDivisionError from None


def places_over(field: Field, prime: int, point: Sequence[int]) -> list[Place]:
    """Return all homomorphisms to GF(prime) that give these values to the variables of the parameters."""
    if not field.algebraics:
        return [Place(prime, tuple(point))]
    try:
        maps = reductions(field, prime, point)
    except ZeroDivisionError:
        return []
    return [Place(prime, tuple(int(found.images[k]) for k in range(field.width))) for found in maps]  # type: ignore[call-overload]


def seeded_by(inputs: Sequence[Plain]) -> Random:
    """Return a source of primes and points that is the same in every run, but that no input can be fitted to."""
    return Random(marshal.dumps([*inputs], 2))


def _lanes(places: int) -> int:
    return 4 if places <= 4 else LANES


def in_lanes(job: KernelJob, inputs: Sequence[Plain], places: Sequence[Place]) -> Run:
    """Run the kernel once, with a lane for each place. Raise ZeroDivisionError if one of them is unlucky."""
    places = [*places, *[places[-1]] * (_lanes(len(places)) - len(places))]
    residues = [place.of(value) for value in inputs for place in places]
    return run_kernel(_f4.modular, job, [place.prime for place in places], residues)


class Sampler:
    """Computes images of one completion modulo primes.

    The first run, in four lanes, learns which rows give rules. The later runs reduce only those.
    """

    def __init__(self, job: KernelJob, values: Sequence[Coefficient], field: Field) -> None:
        self.field = field
        self._job = job
        self._inputs = [*map(field.plain, values)]
        self.random = seeded_by(self._inputs)
        self.primes = random_primes(self.random)
        self._done = self._failures = 0
        self._cancelled = Event()
        for _ in range(_TRIES):
            self.first_places = [self._any_place() for _ in range(4)]
            with suppress(ZeroDivisionError):
                self.first = in_lanes(job, self._inputs, self.first_places)
                return
        raise Unable

    def _any_place(self) -> Place:
        for _, prime in zip(range(50 * self.field.degree), self.primes):
            point = [self.random.randrange(2, prime) for _ in self.field.parameters]
            if places := places_over(self.field, prime, point):
                return places[0]
        raise Unable

    def split(self, candidates: Iterator[tuple[int, Sequence[int]]], count: int) -> list[list[Place]]:
        """Return the places over `count` of the primes and points, skipping those where the field does not split."""
        found: list[list[Place]] = []
        for _, (prime, point) in zip(range(20 * self.field.degree * (count + 2)), candidates):
            if len(places := places_over(self.field, prime, point)) == self.field.degree:
                found.append(places)
                if len(found) == count:
                    return found
        raise Unable

    def batch(self) -> int:
        """Return how many primes or points fill the lanes of all cores."""
        return max(1, LANES * self._job.threads // self.field.degree)

    def coordinates(self, fibres: Sequence[Sequence[Place]], kinds: Sequence[int]) -> list[Sequence[int]] | None:
        """Return, for the places over each point, the coordinates of these values over the bottom field.

        The coordinates of one value stand together. Return None if a place is unlucky.
        """
        try:
            found = self._solved(fibres, self._images([place for fibre in fibres for place in fibre], kinds))
        except ZeroDivisionError:
            self._failures += 1
            if self._failures > _TRIES:
                raise Unable from None
            return None
        self._failures = 0
        return found

    def _solved(self, fibres: Sequence[Sequence[Place]], images: list[Sequence[int]]) -> list[Sequence[int]]:
        field, degree = self.field, self.field.degree
        if degree == 1:
            return images
        basis = [field.plain(field.combine([field.bottom.zero] * k + [field.bottom.one])) for k in range(degree)]
        solved: list[Sequence[int]] = []
        for start, fibre in zip(range(0, len(images), degree), fibres):
            p = fibre[0].prime
            powers = nmod_mat([[place.of(unit) for unit in basis] for place in fibre], p)
            values = nmod_mat([list(image) for image in images[start : start + degree]], p)
            solved.append(array("I", map(int, (powers.inv() * values).transpose().entries())))
        return solved

    def _images(self, places: Sequence[Place], kinds: Sequence[int]) -> list[Sequence[int]]:
        wanted = array("I", map(numbers(self.first.places).__getitem__, kinds)).tobytes()
        batches = [places[start : start + LANES] for start in range(0, len(places), LANES)]
        threads = max(1, self._job.threads // len(batches))
        job = self._job._replace(plan=self.first.plan, wanted=wanted, threads=threads, report=self._progress)

        def replay(some: Sequence[Place]) -> list[Sequence[int]]:
            run = in_lanes(job, self._inputs, some)
            if run.shape != self.first.shape:
                raise ZeroDivisionError
            self._done += len(some)
            return [numbers(run.values)[lane :: _lanes(len(some))] for lane in range(len(some))]

        self._progress()
        if self._job.threads == 1 or len(batches) == 1:
            return [image for batch in batches for image in replay(batch)]
        with futures.ThreadPoolExecutor(self._job.threads) as pool:
            try:
                return [image for images in pool.map(replay, batches) for image in images]
            except KeyboardInterrupt:
                self._cancelled.set()
                raise

    def _progress(self, *_: int) -> None:
        if self._cancelled.is_set():  # only the main thread hears Ctrl-C
            raise KeyboardInterrupt
        report("lifting the rules: samples", self._done)
