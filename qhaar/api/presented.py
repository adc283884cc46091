"""What elements, tensors and tables need of their algebra. `Algebra` adds what users ask of it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from ..grammar.errors import QhaarError, Span
from ..rewrite.algebra.system import System
from ..rewrite.algebra.tensor import TensorSum
from ..rewrite.free.formal import Formal
from ..rewrite.language.presentation import Presentation
from ..solver.group import QuantumGroup
from ..solver.paper.standard import StandardBasis
from ..solver.state import Haar
from .scalars import Scalar


class Reading(NamedTuple):
    """An element as it was written."""

    element: Formal
    bare_stars: Sequence[Span]  # products that may be meant as stars
    min_n: int  # with a symbolic n, from which n on the Haar values among its coefficients hold


def _haar_of(presentation: Presentation) -> Haar:
    return Haar(QuantumGroup(presentation))


class Presented:
    def __init__(self, presentation: Presentation) -> None:
        self._presentation = presentation
        self._field = presentation.field

    def _wrap(self, value: Formal | TensorSum, min_n: int = 0) -> Any:
        """The `Element` or the `Tensor` of a value."""
        raise NotImplementedError

    def _read(self, expression: object) -> Reading:
        raise NotImplementedError

    @property
    def _system(self) -> System:
        return self._presentation.system

    @cached_property
    def _group(self) -> QuantumGroup:
        return QuantumGroup(self._presentation)

    @cached_property
    def _haar(self) -> Haar:
        _ = self._group
        return self._presentation.part(_haar_of)

    @cached_property
    def _standard(self) -> StandardBasis:
        return StandardBasis(self._system)

    @cached_property
    def _is_group(self) -> bool:
        return any(self._presentation.covers(module) for module, _ in self._presentation.statements("group"))

    @property
    def _is_special(self) -> bool:
        return self._is_group and self._group.special

    @cached_property
    def _defers(self) -> bool:
        """Whether the normal form of an element waits until it is needed."""
        return self._is_group and self._presentation.sizes.get("n", 0) > 3

    def _require_same(self, other: Presented) -> None:
        if other != self:
            raise QhaarError(
                f"this belongs to another algebra: {other!r}, not {self!r}", fix="make both in one algebra"
            )

    def _integrate(self, reading: Reading, method: str) -> Scalar:
        haar, (element, bare_stars, min_n) = self._haar, reading
        value = haar.value(element, bare_stars, method)
        return Scalar(self._field, value, max(min_n, haar.smallest_n(element)) if self._presentation.symbolic else None)

    def __eq__(self, other: object) -> bool:
        return (
            self is other
            or isinstance(other, Presented)
            and self._presentation.structure == other._presentation.structure
        )

    def __hash__(self) -> int:
        return hash(self._presentation.structure)
