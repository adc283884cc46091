"""The method of Ting Lu, Computing the Haar state on O(SL_q(3)). It takes no value from the ladder."""

from __future__ import annotations

from functools import cache

from ...grammar.errors import QhaarError
from ...rewrite.fields.field import Coefficient
from ..group import LinearGroup
from ..schedule import LinearRelation
from .choices import Choice, Choices
from .comparison import CoefficientComparison
from .standard import Standard, StandardBasis, label, spelled_label


def _first_steps(m: int) -> dict[Standard, Choice]:
    """Return the first step that the paper has for each standard monomial of order m.

    The paper also solves for monomials with all of afh, bdk and ceg, and for some twice. Those steps are spare.
    """
    steps, taken = {}, set()
    for step in Choices(m):
        _, afh, bdk, _, _, ceg = step.unknown
        if not afh * bdk * ceg and step.unknown not in steps and step[1:3] not in taken:
            steps[step.unknown] = step
            taken.add(step[1:3])
    return steps


class PaperMethod:
    """The paper's relations among the standard monomials, offered to the scheduler."""

    def __init__(self, group: LinearGroup) -> None:
        if group.n != 3:
            raise QhaarError("the paper's method is for n = 3", fix="use --method ladder, which is for every n")
        self.group, self.limits = group, group.limits
        self.basis = StandardBasis(group.system)
        self._comparison = CoefficientComparison(self.basis)
        self.steps = cache(_first_steps)

    def derive(self, step: Choice) -> dict[Standard, Coefficient]:
        if step.comparing is None:
            return self._comparison.determinant_relation(step.equation)
        return self._comparison.relation(step.equation, step.comparing)

    def relation(self, unknown: Standard) -> LinearRelation:
        field = self.group.field
        if not any(unknown):
            return LinearRelation({unknown: field.one}, field.one, {"step": "normalization"})
        step = self.steps(sum(unknown))[unknown]
        origin = {"section": step.section}
        if step.comparing is None:
            origin["determinant"] = spelled_label(step.equation)
        else:
            origin |= {"equation": spelled_label(step.equation), "comparing": label(step.comparing)}
        return LinearRelation(self.derive(step), field.zero, origin)
