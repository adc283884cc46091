"""Which relations the algorithm of Lu's sections 4 and 5 takes, and for which monomial. None of their coefficients.

In this file A, F, B, G and H count the segments aek, afh, bdk, bfg and cdh, and ceg fills up the order.
docs/paper.md lists where this pool departs from the printed one.
"""

from __future__ import annotations

from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from .standard import Spelling, Standard, spelling

_MIRROR = (0, 2, 1, 4, 3, 5)  # transposing swaps afh with bdk, and bfg with cdh


class Choice(NamedTuple):
    """A relation, given by an equation basis and a comparing basis, and the monomial that it is solved for.

    With no comparing basis, it says that Dq times the equation basis has the same value as that basis.
    """

    section: str
    equation: Spelling
    comparing: Standard | None
    unknown: Standard

    def mirrored(self) -> Choice:
        swap = itemgetter(*_MIRROR)
        equation = tuple(_MIRROR[segment] for segment in self.equation)
        # The three segments of low complexity commute, so that they can keep their standard order.
        equation = tuple(sorted(equation, key=lambda segment: segment if segment > 2 else 0))
        return Choice(self.section, equation, self.comparing and swap(self.comparing), swap(self.unknown))


Steps = Iterator[Choice]


def _both(steps: Steps) -> Steps:
    for step in steps:
        yield from (step, step.mirrored())


class Choices:
    """The steps of order m in the paper's sequence. With `as_printed`, without our corrections and additions."""

    def __init__(self, m: int, *, as_printed: bool = False) -> None:
        self.m = m
        self.as_printed = as_printed

    def _counts(self, A: int = 0, F: int = 0, B: int = 0, G: int = 0, H: int = 0) -> Standard:
        return A, F, B, G, H, self.m - A - F - B - G - H

    def _step(self, section: str, equation: Standard, comparing: Standard | None, unknown: Standard) -> Steps:
        if min(*equation, *unknown, *(comparing or ())) >= 0:
            bdk_first = section in ("5.3.5", "5.3.6")
            segments = sorted(spelling(equation), key=lambda s: _MIRROR[s] if bdk_first and s < 3 else s)
            yield Choice(section, tuple(segments), comparing, unknown)

    def _by_afh(self, section: str, equation: Standard, unknown: Standard) -> Steps:
        return self._step(section, equation, (self.m - 1, 1, 0, 0, 0, 0), unknown)

    def _more_cdh(self, section: str, **counts: int) -> Steps:
        """Yield the step for a monomial that compares at (aek)^(m-1) afh, which turns a ceg into a cdh."""
        unknown = self._counts(**counts)
        return self._by_afh(section, (*unknown[:4], unknown[4] - 1, unknown[5] + 1), unknown)

    def _more_bdk(self, section: str, **counts: int) -> Steps:
        """Yield the step for a monomial that compares at (aek)^(m-1) afh, which turns a bfg into a bdk."""
        A, F, B, G, H, C = unknown = self._counts(**counts)
        return self._by_afh(section, (A, F, B - 1, G + 1, H, C), unknown)

    def _more_aek(self, section: str, **counts: int) -> Steps:
        """Yield the step that gets a monomial from the one with an aek less, by Dq = 1."""
        unknown = self._counts(**counts)
        return self._step(section, (unknown[0] - 1, *unknown[1:]), None, unknown)

    def __iter__(self) -> Steps:
        m = self.m
        yield from self._source_matrix()
        for i in range(2, m + 1):
            yield from self._more_cdh("4.2", H=i)
            yield from (step.mirrored() for step in self._more_cdh("4.3", H=i))
        for j in range(1, m):
            yield from _both(self._more_cdh("5.1", G=1, H=j)) if j > 1 else ()
            yield from _both(self._more_cdh("5.1", B=1, H=j))
        yield from self._two_segments()
        for i in range(2, m - 1):
            yield from self._induction(i)
        if m > 2 and not self.as_printed:
            yield from _both(self._more_cdh("5.3.1, added", B=m - 1, H=1))
        for H in range(m - 1, 0, -1):
            yield from _both(self._ending_in_cdh("5.4.1", m - H, H))
        yield from self._high_segments_only()

    def _source_matrix(self) -> Steps:
        m, counts = self.m, self._counts
        for comparing, unknown in (
            ((m - 1, 1, 0, 0, 0, 0), counts(H=1)),
            ((m - 1, 0, 1, 0, 0, 0), counts(G=1)),
            ((m - 2, 1, 1, 0, 0, 0), counts(G=1, H=1)),
            ((m - 1, 0, 0, 1, 0, 0), counts(F=1)),
            ((m - 1, 0, 0, 0, 1, 0), counts(B=1)),
            ((m - 1, 0, 0, 0, 0, 1), counts(A=1)),
        ):
            yield from self._step("4.1", counts(), comparing, unknown)
        yield from self._step("4.1", (0, 0, 0, 0, 0, m - 1), None, counts())

    def _two_segments(self) -> Steps:
        yield from _both(self._more_bdk("5.2.1", B=1, G=1))
        yield from _both(self._more_cdh("5.2.1", A=1, H=1))
        yield from _both(self._more_aek("5.2.2", A=1, H=2))
        yield from _both(self._more_cdh("5.2.2", F=1, H=2))
        yield from self._more_aek("5.2.3", A=1, G=1, H=1)
        yield from _both(self._more_cdh("5.2.3", F=1, G=1, H=1))
        yield from _both(self._more_bdk("5.2.4", B=2))
        yield from _both(self._more_aek("5.2.4", A=1, B=1))
        yield from self._more_aek("5.2.4", A=2)

    def _induction(self, i: int) -> Steps:
        yield from _both(self._more_cdh("5.3.1", B=i, H=1))
        for j in range(2, self.m - i + 1):
            for r in range(i + 1):
                yield from _both(self._more_cdh("5.3.1", B=r, G=i - r, H=j))
        yield from _both(self._more_aek("5.3.2", A=1, H=i + 1))
        yield from _both(self._more_cdh("5.3.2", F=1, H=i + 1))
        for G in range(1, i + 1):
            yield from self._more_aek("5.3.2", A=1, G=G, H=i + 1 - G)
        yield from _both(self._more_cdh("5.3.2", F=1, G=1, H=i))
        yield from self._one_more_high("5.3.3", i, 1)
        for w in range(2, i + 1):
            yield from _both(self._ending_in_cdh("5.3.4", w, i + 2 - w))
            low = [(i + 2 - w - H, H) for H in range(1, i + 2 - w)]
            for G, H in low:
                yield from self._one_bdk(w, G, H)
            for G, H in low:
                yield from self._several_bdk(w, G, H)
            yield from self._one_more_high("5.3.7", i, w)

    def _ending_in_cdh(self, section: str, w: int, H: int) -> Steps:
        for F in range(1, w + 1):
            yield from self._more_aek(section, A=1, F=F - 1, B=w - F, H=H)
            yield from self._more_cdh(section, F=F, B=w - F, H=H)
        for A in range(2, w + 1):
            for F in range(w - A + 1):
                yield from self._more_aek(section, A=A, F=F, B=w - A - F, H=H)

    def _one_bdk(self, w: int, G: int, H: int) -> Steps:
        yield from self._more_aek("5.3.5", A=1, F=w - 1, G=G, H=H)
        if G == 1:
            yield from self._more_cdh("5.3.5", F=w, G=1, H=H)
        # For G > 1 the printed equation basis has no bdk, and so repeats a relation of the zigzag.
        B = 0 if self.as_printed and G > 1 else 1
        equation = self._counts(F=w - B, B=B, G=G - 1, H=H)
        yield from self._step("5.3.5", equation, (self.m - 1, 0, 1, 0, 0, 0), self._counts(F=w - 1, B=1, G=G, H=H))

    def _several_bdk(self, w: int, G: int, H: int) -> Steps:
        for B in range(2, w + 1):
            yield from self._more_aek("5.3.6", A=1, F=w - B, B=B - 1, G=G, H=H)
            equation = self._counts(F=w - B + 1, B=B - 1, G=G, H=H - 1)
            yield from self._by_afh("5.3.6", equation, self._counts(F=w - B, B=B, G=G, H=H))
        for A in range(2, w + 1):
            for B in range(w - A + 1):
                yield from self._more_aek("5.3.6", A=A, F=w - A - B, B=B, G=G, H=H)

    def _one_more_high(self, section: str, i: int, w: int) -> Steps:
        for G in range(i - w + 1):
            yield from _both(self._more_bdk(section, B=w + 1, G=G, H=i - w - G))
            for A in range(1, w + 2):
                yield from _both(self._more_aek(section, A=A, F=w + 1 - A, G=G, H=i - w - G))

    def _high_segments_only(self) -> Steps:
        m = self.m
        for B in range(2, m + 1):
            yield from self._more_bdk("5.4.2", F=m - B, B=B)
        yield from (step.mirrored() for step in self._more_bdk("5.4.2", B=m))
        if m > 1 and not self.as_printed:
            yield from self._more_bdk("5.4.2, added", F=m - 1, B=1)
        for A in range(1, m + 1):
            for F in range(m - A + 1):
                yield from self._more_aek("5.4.2", A=A, F=F, B=m - A - F)
