"""The functions that Hopf algebras and their Haar states add to expressions."""

from __future__ import annotations

from typing import Any

from ..grammar.errors import QhaarError
from ..rewrite.evaluation.scope import Function, Value
from ..rewrite.fields.field import Coefficient
from ..rewrite.free.formal import Formal
from .haar import Haar
from .hopf.structure import Structure


def _structure(site: Any) -> Structure:
    structure: Structure = site.owner.part(Structure)
    return structure


def _haar(site: Any, element: Formal) -> Coefficient:
    integral = site.owner.part(Haar).integral(element, site.bare_stars, site.options.get("method", "auto"))
    if integral.field != site.owner.field:
        raise QhaarError("a value with traces of matrices cannot stand inside an expression", fix="use 'qhaar haar'")
    site.require_n(integral.min_n)
    return integral.value


def _star(site: Any, element: Formal) -> Value:
    return _structure(site).star(element, building=site.evaluator.building)


FUNCTIONS = {
    "haar": Function(_haar, gives="scalar", letter="h", statement="query"),
    "star": Function(_star, statement="images"),
    "coproduct": Function(lambda site, x: _structure(site).coproduct(x), symbols=("Delta",), statement="images"),
    "counit": Function(
        lambda site, x: _structure(site).counit(x), gives="scalar", symbols=("epsilon",), statement="images"
    ),
    "antipode": Function(lambda site, x: _structure(site).antipode(x), symbols=("S",), statement="images"),
    "modular": Function(lambda site, x: _structure(site).modular(x), symbols=("phi",), statement="images"),
    "minor": Function(lambda site, rows, columns: _structure(site).linear.minor(rows, columns), ("list", "list")),
    "map": Function(lambda site, name, x: _structure(site).mapped(name, x)),
}
