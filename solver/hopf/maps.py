"""The structure of an algebra: star, coproduct, counit, antipode, modular automorphism, and the file's own maps."""

from __future__ import annotations

from functools import cached_property

from ...grammar.errors import QhaarError
from ...rewrite.algebra.tensor import TensorSum
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Formal
from ...rewrite.groebner.confluence import Failure
from ...rewrite.language.presentation import Presentation
from ..group import LinearGroup, QuantumGroup, group_of
from . import structure


class Structure:
    """Get it as `presentation.part(Structure)`."""

    def __init__(self, presentation: Presentation) -> None:
        self.presentation, self.field, self.limits = presentation, presentation.field, presentation.limits

    @cached_property
    def group(self) -> QuantumGroup | None:
        return group_of(self.presentation)

    @property
    def linear(self) -> LinearGroup:
        return QuantumGroup(self.presentation) if self.group is None else self.group

    @cached_property
    def defers(self) -> bool:
        """Whether the normal form of an element should wait until it is needed."""
        presentation = self.presentation
        declared = any(presentation.covers(module) for module, _ in presentation.statements("group"))
        return declared and presentation.sizes.get("n", 0) > 3

    def has(self, kind: str) -> bool:
        return self.group is not None

    def star(self, element: Formal, *, building: bool = False) -> Formal:
        return structure.star(self.linear, element)

    def antipode(self, element: Formal) -> Formal:
        return structure.antipode(self.linear, element)

    def modular(self, element: Formal) -> Formal:
        return structure.modular(self.linear, element)

    def counit(self, element: Formal) -> Coefficient:
        return structure.counit(self.linear, element)

    def coproduct(self, element: Formal) -> TensorSum:
        return structure.coproduct(self.linear, self.presentation.system.normal(element))

    def mapped(self, name: str, element: Formal) -> Formal:
        raise QhaarError(f"there is no map {name}", fix="declare it")

    def failures(self) -> list[Failure]:
        try:
            _ = self.group
        except QhaarError as error:
            return [Failure("group", error.message, error.span, error.fix or "")]
        return []
