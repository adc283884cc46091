"""Counts the steps of a search whose size is not known before it runs."""

from __future__ import annotations

from ...grammar.limits import Limits
from ...rewrite.budget import spend


class StepLimit:
    def __init__(self, limits: Limits, what: str) -> None:
        self._limits, self._what, self._left = limits, what, limits.weingarten

    def spend(self, steps: int) -> None:
        spend(steps * 700)
        self._left -= steps
        if self._left < 0:
            raise self._limits.exceeded("weingarten", f"the number of steps to {self._what}")
