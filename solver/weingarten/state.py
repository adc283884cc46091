"""The Haar state by invariant tensors, for every group that is declared by name."""

from __future__ import annotations

from math import inf

from ...rewrite.affine import Affine
from ...rewrite.free.formal import Deferred, Formal, Known, Longest, Star, leaves
from ..group import LinearGroup
from .integrals import Integrals

_SHORT = 12  # for n <= 3, the ladder takes a shorter word in less time than it takes to load the calculus


class WeingartenState(Integrals):
    def cost(self, element: Formal) -> float:
        if not isinstance(self.group, LinearGroup) or isinstance(self.group.n, Affine):
            return 0
        if self.group.n <= 3 and Longest(lambda leaf: not isinstance(leaf, Known))(element) < _SHORT:
            if not any(isinstance(leaf, Deferred) and not isinstance(leaf, Star) for leaf in leaves(element)):
                return inf
        return super().cost(element)
