"""Keeps vectors away from what is defined only on the algebra."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ....grammar.errors import QhaarError
from ...evaluation.scope import Function, Site, Value
from ...free import formal
from ...free.alphabet import Alphabet
from ...free.formal import Formal


def holds_vector(element: Formal, names: set[str], alphabet: Callable[[], Alphabet]) -> bool:
    return any(
        (isinstance(leaf, formal.Letter) and leaf.generator[0] in names)
        or (isinstance(leaf, formal.Known) and any(m and m[-1][0] >= len(alphabet()) for m in leaf.terms))
        for leaf in formal.leaves(element)
    )


def not_an_element() -> QhaarError:
    return QhaarError(
        "this takes an element of the algebra, and is given a vector", fix="write the vector after it, as in a^* v"
    )


def guarded(function: Function) -> Function:
    """It refuses a vector."""
    inverse = function.inverse and partial(_call, function.inverse)
    changed: dict[str, Any] = {"call": partial(_call, function.call), "inverse": inverse}
    return Function(**vars(function) | changed)


def _call(call: Callable[..., Value], site: Site, *arguments: Any) -> Value:
    if any(isinstance(argument, Formal) and site.owner.holds_vector(argument) for argument in arguments):
        raise not_an_element()
    return call(site, *arguments)
