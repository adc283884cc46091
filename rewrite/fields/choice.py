"""Makes fields: the kind for each descriptor, and larger fields from smaller ones."""

from __future__ import annotations

import copyreg
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from importlib import import_module
from math import lcm
from operator import methodcaller
from typing import TYPE_CHECKING, TypeVar

from .field import Coefficient, Descriptor, Field, Frozen, NeedsRoot, require_characteristic, two_meanings

if TYPE_CHECKING:
    from .algebraic.homomorphism import Homomorphism

Result = TypeVar("Result")

# Each kind is loaded when it is first needed. They stand by whether the characteristic is positive, and then by the
# number of parameters.
_BOTTOMS = (
    ("rationals.Rationals", "one_parameter.UnivariateField", "several_parameters.MultivariateField"),
    ("prime.PrimeField", "prime_parameters.ModularField", "prime_parameters.ModularField"),
)
_SIMPLE = ("number_field.NumberField", "galois.GaloisField")


@cache
def _kind(name: str) -> Callable[..., Field]:
    module, _, own = name.partition(".")
    kind = getattr(import_module(f".kinds.{module}", __package__), own)
    copyreg.pickle(kind, lambda field: (field_from, (field.descriptor,)))
    return kind


@lru_cache(512)
def field_from(descriptor: Descriptor) -> Field:
    is_modular = descriptor.characteristic > 0
    if not descriptor.algebraics:
        return _kind(_BOTTOMS[is_modular][min(len(descriptor.parameters), 2)])(descriptor)
    base = field_from(descriptor._replace(algebraics=descriptor.algebraics[:-1]))
    return _kind("extension.Extension" if base.width else _SIMPLE[is_modular])(base, descriptor.algebraics[-1])


def field_of(parameters: Sequence[str] = (), characteristic: int = 0) -> Field:
    return field_from(Descriptor(characteristic, tuple(parameters), (1,) * len(parameters)))


RATIONALS = field_of()
FORMAL = field_of(["q"])


def with_parameters(field: Field, names: Iterable[str]) -> Field:
    """With these too, unless it has them."""
    new = tuple(name for name in dict.fromkeys(names) if name not in field.names)
    place, none = len(field.parameters), (0,) * len(new)

    def widened(frozen: Frozen) -> Frozen:
        return tuple(tuple((e[:place] + none + e[place:], c) for e, c in part) for part in frozen)

    algebraics = (
        a._replace(minimal=(*map(widened, a.minimal),), radicand=widened(a.radicand)) for a in field.algebraics
    )
    ramification = field.ramification + (1,) * len(new)
    return field_from(Descriptor(field.characteristic, field.parameters + new, ramification, tuple(algebraics)))


@lru_cache(512)
def join(first: Field, second: Field) -> Field:
    """The least field that holds both. It keeps all the names of the first."""
    require_characteristic(second, first)
    field = with_parameters(first, second.parameters)
    if clash := {*second.parameters} - {*field.parameters}:
        raise two_meanings(min(clash))
    theirs = dict(zip(second.parameters, second.ramification))
    ramification = tuple(lcm(d, theirs.get(name, 1)) for name, d in zip(field.parameters, field.ramification))
    if ramification != field.ramification:
        field = _with_generators(
            field_from(field.bottom.descriptor._replace(ramification=ramification)), first, named=True
        )
    return _with_generators(field, second, named=False)


def _with_generators(field: Field, source: Field, *, named: bool) -> Field:
    from .algebraic.roots import extended

    for k, algebraic in enumerate(source.algebraics):
        field, image = over_enough(field, methodcaller("convert", source.variable(len(source.parameters) + k), source))
        if named and algebraic.name and algebraic.name not in field.names:
            field = field_from(extended(field, algebraic.name, [-image, field.one], None))
    return field


def enlarged(field: Field, needed: Descriptor) -> Field:
    """The field in which to try again after a `NeedsRoot`."""
    if needed._replace(algebraics=needed.algebraics[: len(field.algebraics)]) == field.descriptor:
        return field_from(needed)
    return join(field, field_from(needed))


def over_enough(field: Field, work: Callable[[Field], Result]) -> tuple[Field, Result]:
    """The work in the field, enlarged by the roots that it turns out to need."""
    while True:
        try:
            return field, work(field)
        except NeedsRoot as needed:
            field = enlarged(field, needed.descriptor)


def with_root(field: Field, value: Coefficient, k: int) -> tuple[Field, Coefficient]:
    """A field that holds the positive k-th root, and that root."""
    return over_enough(field, lambda larger: larger.root(larger.convert(value, field), k))


def reductions(field: Field, p: int, values: Sequence[int]) -> list[Homomorphism]:
    """Every homomorphism to GF(p) that gives these values to the variables of the parameters."""
    from .algebraic.homomorphism import Homomorphism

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
