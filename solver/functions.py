"""The functions that Hopf algebras and their Haar states add to expressions."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Any

from ..grammar.signatures import MAP, SYMBOLIC_SUM
from ..rewrite.conditions import IF_CANONICAL
from ..rewrite.evaluation.scope import Function, Site, Value
from ..rewrite.evaluation.values import as_element
from ..rewrite.fields.field import Coefficient, NeedsRoot
from ..rewrite.free.formal import Formal
from ..rewrite.presented.algebra import PresentedAlgebra
from .haar import Haar
from .hopf.structure import Structure


def _structure(site: Site) -> Structure:
    structure: Structure = site.owner.cached(Structure)
    return structure


def _later(place: str, first: Callable[[Site], Any] = lambda site: site) -> Callable[..., Any]:
    """A function whose module is loaded when it is called. It gets the site, or what `first` makes of that."""
    module, _, name = place.rpartition(".")
    return lambda site, *values: getattr(import_module(f".{module}", __package__), name)(first(site), *values)


def _haar(site: Site, element: Formal) -> Coefficient:
    def reread(presentation: PresentedAlgebra) -> Formal:
        return presentation.evaluator().element(site.node.arguments[0], site.variables)

    # The names of a file that another one uses may mean something else at the top.
    at_top = site.evaluator.scope is site.owner.evaluator().scope
    haar: Haar = site.owner.cached(Haar)
    integral = haar.integral(element, site.bare_stars, site.options.get("method", "auto"), reread if at_top else None)
    site.evaluator.assume(integral.conditions)
    if integral.field != site.owner.field:
        raise NeedsRoot(integral.field.descriptor)
    return integral.value


def _expect(site: Site, value: Value) -> Coefficient:
    _ = site.owner.left_module
    system = site.owner.system
    found: Coefficient = system.expect(as_element(value, site.node.span))
    site.evaluator.assume(system.conditions if system.is_canonical else system.conditions & IF_CANONICAL)
    return found


FUNCTIONS = {
    "expect": Function(_expect, ("value",), gives="scalar"),
    "haar": Function(_haar, gives="scalar", letter="h", title="the Haar state", statement="query"),
    "star": Function(lambda site, x: _structure(site).star(x, building=site.evaluator.building), statement="images"),
    "coproduct": Function(lambda site, x: _structure(site).coproduct(x), symbols=("Delta",), statement="images"),
    "counit": Function(
        lambda site, x: _structure(site).counit(x), gives="scalar", symbols=("epsilon",), statement="images"
    ),
    "antipode": Function(
        lambda site, x: _structure(site).antipode(x),
        inverse=_later("hopf.inverse.inverse_antipode", _structure),
        symbols=("S",),
        statement="images",
    ),
    "modular": Function(
        lambda site, x: _structure(site).modular(x),
        inverse=_later("hopf.inverse.inverse_modular", _structure),
        symbols=("phi",),
        statement="images",
    ),
    MAP: Function(lambda site, name, x: _structure(site).mapped(name, x)),
    "tr": Function(
        _later("weingarten.syntax.traces.trace"),
        ("tree",),
        gives="element",
        symbols=("Tr",),
        inside=("U", "J", "T"),
        inside_functions=("conj",),
    ),
    SYMBOLIC_SUM: Function(_later("weingarten.syntax.sums.symbolic_sum"), ("tree",)),
    "minor": Function(lambda site, *lists: _structure(site).matrices.minor(*lists), ("list", "list"), gives="element"),
    "cofactor": Function(
        lambda site, *place: _structure(site).matrices.cofactor(*place), ("integer", "integer"), gives="element"
    ),
    "character": Function(_later("corepresentations.functions.character"), ("list",), gives="element"),
    **{
        name: Function(_later(f"corepresentations.functions.{name}"), ("list", "integer", "integer"), gives="element")
        for name in ("corep", "ucorep")
    },
    "multiplicity": Function(_later("corepresentations.functions.multiplicity"), ("list",) * 3, gives="scalar"),
    **{
        side + name: Function(_later("corepresentations.functions.action"), ("integer", "element"), gives="element")
        for side in ("left", "right")
        for name in "EFK"
    },
}
