"""What a method for the Haar state must do, and the list of them. A method is loaded when it is first considered."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from importlib import import_module
from math import inf
from typing import Any, NamedTuple, Protocol

from ..grammar.errors import QhaarError, suggestion
from ..rewrite.conditions import ALWAYS, Conditions
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.free.formal import Formal
from .group import LinearGroup
from .hopf.structure import Structure


class Integral(NamedTuple):
    """A Haar value. Its `field` is the algebra's, or one that also has traces of constant matrices."""

    field: Field
    value: Coefficient
    conditions: Conditions = ALWAYS
    by_degree: bool = False  # whether it is 0 since no term has the degree that the state sees


class Existence(NamedTuple):
    """Why a Haar state exists; or, if that is not `proved`, what a value then means."""

    proved: bool
    reason: str


class State(Protocol):
    """It is made from a `Structure`, once for each algebra, and owns its caches.

    One that `derives` also has derivation(element, order), and one that `tabulates` has table(order), and perhaps
    standard_table(order).
    """

    def cost(self, element: Formal) -> float:
        """In steps of the ladder. At 0 or less, `auto` looks no further; at infinity, it takes this method last."""

    def value(self, element: Formal) -> Integral: ...


_FEW_STARS = 4  # in a word, up to which the ladder for n = 3 is done before another method is loaded


def _linear(structure: Structure) -> bool:
    return isinstance(structure.group, LinearGroup)


def _grouped(structure: Structure) -> bool:
    return structure.group is not None


def _has_coproduct(structure: Structure) -> bool:
    return structure.has("coproduct")


def _always(structure: Structure, element: Formal) -> bool:
    return True


def _never(structure: Structure, element: Formal) -> bool:
    return False


def _no_group(structure: Structure, element: Formal) -> bool:
    return structure.group is None


def _not_small(structure: Structure, element: Formal) -> bool:
    if not _linear(structure) or structure.linear.n > 3:
        return True
    stars = structure.length(element, 0, inf)  # a trace counts as infinitely many
    return stars > _FEW_STARS if structure.linear.n == 3 else stars == inf


class Method(NamedTuple):
    """`place` is the module and the class of its `State`. Where it `applies`, `automatic` says if `auto` weighs it."""

    name: str
    place: str
    applies: Callable[[Structure], bool]
    automatic: Callable[[Structure, Formal], bool] = _always
    derives: bool = False
    tabulates: bool = False

    def load(self, structure: Structure) -> Any:
        module, _, name = self.place.rpartition(".")
        return getattr(import_module(f".{module}", __package__), name)(structure)


# In the order in which `auto` asks for their costs.
KNOWN = (
    Method("weingarten", "weingarten.state.WeingartenState", _grouped, _not_small),
    Method("hecke", "weingarten.state.HeckeState", _linear, _never),
    Method("auto", "ladder.states.DirectState", _linear, tabulates=True),
    Method("ladder", "ladder.scheduled.LadderState", _linear, _never, derives=True, tabulates=True),
    Method("paper", "paper.state.PaperState", _linear, _never, derives=True, tabulates=True),
    Method("definition", "definition.state.DefinitionState", _has_coproduct, _no_group, derives=True, tabulates=True),
)
METHODS = tuple(dict.fromkeys(["auto", *(method.name for method in KNOWN)]))


def require_method(method: str, *, allowed: Sequence[str] = METHODS) -> None:
    if method not in allowed:
        cause = f"the method {method} does not apply here" if method in METHODS else f"there is no method '{method}'"
        raise QhaarError(cause, fix=suggestion(str(method), allowed) or f"take {', '.join(allowed)}")
