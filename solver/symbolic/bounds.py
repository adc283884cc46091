"""The written form of the bounds of a region: as comparisons, and as the ends of sums."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ...rewrite.symbolic.regions import Region, Whole, constant_of, slopes, variable
from .written import Written, node


class BoundWriter(ABC):
    """Writes bounds, given a way to write an affine form."""

    @abstractmethod
    def form(self, form: Whole) -> Written: ...

    def comparison(self, form: Whole) -> tuple[Written, Written]:
        """Return two sides whose difference is a form, with no minus before a variable."""
        positive = sum((k * variable(name) for name, k in slopes(form).items() if k > 0), 0)
        left = positive if slopes(positive) else constant_of(form)
        return self.form(left), self.form(left - form)

    def end(self, guard: Region, name: str, sign: int) -> Written:
        """Write the lower end of a variable's range for the sign 1, and its upper end for -1."""
        ends = []
        for form in sorted(guard.forms, key=lambda form: (len(slopes(form)), sorted(slopes(form)))):
            if (k := sign * slopes(form).get(name, 0)) > 0:
                rest = sign * (sign * k * variable(name) - form) + (k - 1) * (sign > 0)
                ends.append(self.form(rest) if k == 1 else node("floor", self.form(rest), node("number", k)))
        return ends[0] if len(ends) == 1 else node("max" if sign > 0 else "min", *ends)
