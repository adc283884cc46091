"""The Haar state by invariant tensors, for every group that is declared by name."""

from __future__ import annotations

from functools import cached_property
from math import inf

from ...rewrite.affine import Affine
from ...rewrite.free.formal import Deferred, Formal, Known, Longest, Star, leaves
from ..group import LinearGroup
from ..hopf.structure import Structure
from ..methods import Integral
from .integrals import Integrals, calculus_of

_SHORT = 12  # for n <= 3, the ladder takes a shorter word in less time than it takes to load the calculus


class WeingartenState:
    shortcuts = True

    def __init__(self, structure: Structure) -> None:
        assert structure.group is not None
        self._group = structure.group

    @cached_property
    def _integrals(self) -> Integrals:
        return Integrals(calculus_of(self._group, shortcuts=self.shortcuts))

    def cost(self, element: Formal) -> float:
        if not isinstance(self._group, LinearGroup) or isinstance(self._group.n, Affine):
            return 0
        if self._group.n <= 3 and Longest(lambda leaf: not isinstance(leaf, Known))(element) < _SHORT:
            if not any(isinstance(leaf, Deferred) and not isinstance(leaf, Star) for leaf in leaves(element)):
                return inf
        return self._integrals.cost(element)

    def value(self, element: Formal) -> Integral:
        return self._integrals.value(element)


class HeckeState(WeingartenState):
    """The Weingarten method without shortcuts, so that every word goes through the Hecke algebra."""

    shortcuts = False
