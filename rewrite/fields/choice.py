"""Makes fields: the kind for each descriptor, and larger fields from smaller ones."""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from math import lcm
from operator import methodcaller
from typing import TypeVar

from .algebraic.homomorphism import Homomorphism
from .algebraic.roots import extended
from .field import Coefficient, Descriptor, Field, NeedsRoot, require_characteristic, two_meanings
from .kinds.extension import Extension
from .kinds.galois import GaloisField
from .kinds.number_field import NumberField
from .kinds.one_parameter import UnivariateField
from .kinds.prime import PrimeField
from .kinds.prime_parameters import ModularField
from .kinds.rationals import Rationals
from .kinds.several_parameters import MultivariateField

Result = TypeVar("Result")


@lru_cache(512)
def field_from(descriptor: Descriptor) -> Field:
    """Return the field that a descriptor names, in the kind that serves it best."""
    is_modular, count = descriptor.characteristic > 0, len(descriptor.parameters)
    if descriptor.algebraics:
        base = field_from(descriptor._replace(algebraics=descriptor.algebraics[:-1]))
        kind = Extension if base.width else GaloisField if is_modular else NumberField
        return kind(base, descriptor.algebraics[-1])
    if is_modular:
        return (ModularField if count else PrimeField)(descriptor)
    return (Rationals, UnivariateField, MultivariateField)[min(count, 2)](descriptor)


_BOTTOMS: list[type[Field]] = [Rationals, UnivariateField, MultivariateField, PrimeField, ModularField]
_EXTENSIONS: list[type[Field]] = [NumberField, GaloisField, Extension]
for _kind in [*_BOTTOMS, *_EXTENSIONS]:
    copyreg.pickle(_kind, lambda field: (field_from, (field.descriptor,)))


def field_of(parameters: Sequence[str] = (), characteristic: int = 0) -> Field:
    """Return the field of rational functions in these parameters, over Q or GF(p)."""
    return field_from(Descriptor(characteristic, tuple(parameters), (1,) * len(parameters)))


RATIONALS = field_of()
FORMAL = field_of(["q"])


def with_parameters(field: Field, names: Iterable[str]) -> Field:
    """Return the field extended by free parameters, for those of the names that it does not have yet."""
    new = tuple(name for name in dict.fromkeys(names) if name not in field.names)
    place, none = len(field.parameters), (0,) * len(new)
    algebraics = (a.reindexed(lambda e: e[:place] + none + e[place:]) for a in field.algebraics)
    ramification = field.ramification + (1,) * len(new)
    return field_from(Descriptor(field.characteristic, field.parameters + new, ramification, tuple(algebraics)))


@lru_cache(512)
def join(first: Field, second: Field) -> Field:
    """Return the smallest field that contains both fields. It keeps all the names of the first."""
    require_characteristic(second, first)
    field = with_parameters(first, second.parameters)
    if clash := {*second.parameters} - {*field.parameters}:
        raise two_meanings(min(clash))
    theirs = dict(zip(second.parameters, second.ramification))
    ramification = tuple(lcm(d, theirs.get(name, 1)) for name, d in zip(field.parameters, field.ramification))
    if ramification != field.ramification:
        ramified = field_from(field.bottom.descriptor._replace(ramification=ramification))
        field = _with_generators(ramified, first, named=True)
    return _with_generators(field, second, named=False)


def _with_generators(field: Field, source: Field, *, named: bool) -> Field:
    """Extend the field until it contains the algebraic generators of `source`, with their names if `named`."""
    for k, algebraic in enumerate(source.algebraics):
        field, image = over_enough(field, methodcaller("convert", source.variable(len(source.parameters) + k), source))
        if named and algebraic.name and algebraic.name not in field.names:
            field = field_from(extended(field, algebraic.name, [-image, field.one], None))
    return field


def enlarged(field: Field, needed: Descriptor) -> Field:
    """Return the field in which to try again after a `NeedsRoot`."""
    if needed._replace(algebraics=needed.algebraics[: len(field.algebraics)]) == field.descriptor:
        return field_from(needed)
    return join(field, field_from(needed))


def over_enough(field: Field, work: Callable[[Field], Result]) -> tuple[Field, Result]:
    """Call `work` on the field, enlarging it for each root that is missing. Return the field and the result."""
    while True:
        try:
            return field, work(field)
        except NeedsRoot as needed:
            field = enlarged(field, needed.descriptor)


def with_root(field: Field, value: Coefficient, k: int) -> tuple[Field, Coefficient]:
    """Return a field that contains the positive k-th root of the value, and that root."""
    return over_enough(field, lambda larger: larger.root(larger.convert(value, field), k))


def reductions(field: Field, p: int, values: Sequence[int]) -> list[Homomorphism]:
    """Return every homomorphism to GF(p) that gives these values to the variables of the parameters."""
    target = field_of((), p)
    maps = [Homomorphism(field, target, {}, dict(enumerate(map(target.number, values))))]
    for k in range(len(field.algebraics)):
        maps = [
            Homomorphism(field, target, {}, known.images | {len(values) + k: -factor[0]})
            for known in maps
            for factor, _ in target.factor_polynomial(known.minimal(k))
            if len(factor) == 2
        ]
    return maps
