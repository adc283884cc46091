"""What elements, tensors and tables need of their algebra. `Algebra` adds what users ask of it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ..grammar.errors import QhaarError, Span
from ..rewrite.algebra.system import System
from ..rewrite.algebra.tensor import TensorSum
from ..rewrite.free.formal import Formal
from ..rewrite.language.presentation import Presentation
from ..solver.group import LinearGroup
from ..solver.haar import Haar
from ..solver.hopf.maps import Structure
from .scalars import Scalar

if TYPE_CHECKING:
    from ..solver.paper.standard import StandardBasis


class Reading(NamedTuple):
    """An element as it was written."""

    element: Formal
    bare_stars: Sequence[Span]  # products that may be meant as stars
    min_n: int  # with a symbolic n, from which n on the Haar values among its coefficients hold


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

    @property
    def _structure(self) -> Structure:
        return self._presentation.part(Structure)

    @property
    def _group(self) -> LinearGroup:
        """SU_q(n) or U_q(n), for what only those have."""
        return self._structure.linear

    @cached_property
    def _haar(self) -> Haar:
        haar = self._presentation.part(Haar)
        haar.require()
        return haar

    @cached_property
    def _standard(self) -> StandardBasis:
        from ..solver.paper.standard import StandardBasis

        return StandardBasis(self._system)

    @property
    def _is_special(self) -> bool:
        return isinstance(self._structure.group, LinearGroup) and self._group.special

    def _require_same(self, other: Presented) -> None:
        if other != self:
            raise QhaarError(
                f"this belongs to another algebra: {other!r}, not {self!r}", fix="make both in one algebra"
            )

    def _integrate(self, reading: Reading, method: str) -> Scalar:
        integral = self._haar.integral(reading.element, reading.bare_stars, method)
        return Scalar(integral.field, integral.value, self._least_n(reading.min_n, integral.min_n))

    def _least_n(self, *bounds: int) -> int | None:
        return max(bounds) if self._presentation.symbolic else None

    def __eq__(self, other: object) -> bool:
        return (
            self is other
            or isinstance(other, Presented)
            and self._presentation.structure == other._presentation.structure
        )

    def __hash__(self) -> int:
        return hash(self._presentation.structure)
