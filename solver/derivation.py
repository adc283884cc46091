"""How a Haar value, or a whole order, follows from linear relations."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ..rewrite.fields.field import Coefficient
from ..rewrite.presented.algebra import PresentedAlgebra
from .schedule import Label, Schedule


class Derivation(NamedTuple):
    """The linear relations that give the value of an element, or the values of a whole `order`.

    The unknowns can be sorted. The origin of a relation has a "step" in words; or a "determinant"; or an "equation",
    whose coproduct is taken, and the left leg that is "comparing". Those of the paper also have a "section".
    """

    presentation: PresentedAlgebra  # whose generators the labels are in
    method: str
    schedule: Schedule
    combination: dict[Any, Coefficient]  # the element, as far as the state sees it
    heading: str  # what the combination is
    name: Callable[[Any], Label]  # of an unknown
    level: Callable[[Any], int]  # the order, or the degree, of an unknown
    order: int | None = None
    by_degree: bool = False  # whether no term has the degree that the state sees
    caveat: str = ""  # what is not known about the state
