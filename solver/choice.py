"""The methods that compute the Haar state, and the algebras to which each applies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import NamedTuple

from ..grammar.errors import QhaarError, suggestion
from ..rewrite.free.formal import Formal
from .group import LinearGroup
from .hopf.structure import Structure
from .ladder.states import DirectState
from .methods import State

_FEW_STARS = 4  # in a word, up to which the ladder for n = 3 is done before another method is weighed


def _weingarten(structure: Structure, *, shortcuts: bool = True) -> State:
    from .weingarten.state import WeingartenState  # which is slow to load

    return WeingartenState(structure, shortcuts)


def _scheduled(name: str, structure: Structure) -> State:
    from .definition.state import DefinitionState  # these too
    from .ladder.scheduled import LadderState
    from .paper.state import PaperState

    states: dict[str, Callable[..., State]] = {
        "ladder": LadderState,
        "paper": PaperState,
        "definition": DefinitionState,
    }
    return states[name](structure)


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


def _no_formula(structure: Structure, element: Formal) -> bool:
    return structure.group is None or structure.group.is_degenerate and structure.group.q != 1


def _not_small(structure: Structure, element: Formal) -> bool:
    if not _linear(structure) or structure.linear.n > 3:
        return True
    stars = structure.length(element, 0, inf)  # a trace counts as infinitely many
    return stars > _FEW_STARS if structure.linear.n == 3 else stars == inf


class Method(NamedTuple):
    """A method that computes Haar values.

    `applies` says whether it can be used for an algebra, and `automatic` whether `auto` considers it for an element.
    `derives` and `tabulates` say whether it also gives derivations, and tables of whole orders.
    """

    name: str
    make: Callable[[Structure], State]
    applies: Callable[[Structure], bool]
    automatic: Callable[[Structure, Formal], bool] = _always
    derives: bool = False
    tabulates: bool = False


# In the order in which `auto` asks for their costs.
KNOWN = (
    Method("weingarten", _weingarten, _grouped, _not_small),
    Method("hecke", partial(_weingarten, shortcuts=False), _linear, _never),
    Method("auto", DirectState, _linear, tabulates=True),
    Method("ladder", partial(_scheduled, "ladder"), _linear, _never, derives=True, tabulates=True),
    Method("paper", partial(_scheduled, "paper"), _linear, _never, derives=True, tabulates=True),
    Method("definition", partial(_scheduled, "definition"), _has_coproduct, _no_formula, derives=True, tabulates=True),
)
METHODS = tuple(dict.fromkeys(["auto", *(method.name for method in KNOWN)]))


def require_method(method: str, *, allowed: Sequence[str] = METHODS) -> None:
    """Raise a QhaarError unless the name is that of an allowed method."""
    if method not in allowed:
        cause = f"the method {method} does not apply here" if method in METHODS else f"there is no method '{method}'"
        raise QhaarError(cause, fix=suggestion(str(method), allowed) or f"take {', '.join(allowed)}")
