"""The public mapping for Weingarten functions."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping

from ...grammar.errors import QhaarError
from ...rewrite.conditions import ALWAYS, Conditions
from ...solver.group import LinearGroup
from ...solver.haar import Haar
from ...solver.hopf.structure import Structure
from ...solver.weingarten.calculus import WeingartenValues
from ...solver.weingarten.integrals import calculus_of, no_value
from ..values.exports import Reduced
from ..values.presented import AlgebraBase
from ..values.scalars import Scalar


class Weingarten(Mapping[Hashable, Scalar]):
    """A Weingarten function, whose values are computed on demand. docs/groups.md lists the keys of each group."""

    def __init__(self, algebra: AlgebraBase, function: WeingartenValues) -> None:
        self._algebra, self._function = algebra, function

    def __getitem__(self, key: Hashable) -> Scalar:
        try:
            value = self._function[key]
        except ZeroDivisionError:
            raise no_value() from None
        is_symbolic = self._algebra._presentation.symbolic
        return self._algebra._scalar(value, Conditions(self._function.min_n) if is_symbolic else ALWAYS)

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._function)

    def __len__(self) -> int:
        return len(self._function)

    def __repr__(self) -> str:
        return f"<Weingarten function of {self._algebra!r}, with {self._function.__len__()} values>"

    def __reduce__(self) -> Reduced:
        return dict, (dict(self),)


def weingarten(algebra: AlgebraBase, k: int) -> Mapping[Hashable, Scalar]:
    if (group := algebra._structure.group) is None:
        fix = "use slq, glq, or one of the groups of docs/groups.md"
        raise QhaarError(f"{algebra._presentation.name} names no group, so it has no Weingarten function", fix=fix)
    if not isinstance(group, LinearGroup):
        return Weingarten(algebra, calculus_of(group).function(k))
    if (special := algebra._presentation.cached(Haar).specialisation) is None:
        return dict(Weingarten(algebra, calculus_of(group).function(k)))
    generic = special.generic.cached(Structure).group
    assert generic is not None
    values = calculus_of(generic).function(k)
    specialised = WeingartenValues(values, lambda w: special.value(values[w], generic.field, f"Wg{w}"), k)
    return dict(Weingarten(algebra, specialised))
