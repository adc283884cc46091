"""Equations: whether they hold, by which rules, and a certificate that anyone can multiply out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

from ...grammar.errors import LimitError, QhaarError
from ...output import proofs
from ...output.proofs import Cofactor
from ...output.style import Style
from ...rewrite.algebra.system import free_words
from ...rewrite.algebra.tensor import TensorSum
from ...rewrite.free.formal import Formal, Known, Sum, as_formal
from ...rewrite.free.word import to_monomial, to_terms
from ...rewrite.groebner.certificate import certificate as cofactors
from ...rewrite.progress import watched
from ..values.elements import Element
from ..values.exports import Exportable, choice, export, pieces_of
from ..values.presented import Presented, Turn
from ..values.scalars import Scalar
from .loops import chain_of, plain, turns_of

_COUNTED = 20_000  # letters, and steps, up to which the rules that a proof uses are counted


@dataclass(frozen=True)
class Equation:
    """One = of a text, at one turn of its loops. The `residual` is LHS - RHS: a scalar, an element or a tensor."""

    sides: tuple[Turn, Turn]
    residual: Any
    holds: bool
    min_n: int | None = None

    @property
    def variables(self) -> dict[str, Any]:
        return plain(self.sides[0].variables)

    @property
    def text(self) -> str:
        return " = ".join(" ".join(side.node.span.text.split()) for side in self.sides)


def decide(algebra: Presented, left: Turn, right: Turn, method: str = "auto") -> Equation:
    def decided(algebra: Presented) -> Equation:
        first: Any
        second: Any
        (first, low), (second, high) = (side.evaluate(algebra._presentation, method) for side in (left, right))
        one, least = algebra._field.one, algebra._least_n(low, high, 1)
        residual: Any
        if tensors := [value for value in (first, second) if isinstance(value, TensorSum)]:
            first, second = (tensors[0].times(one * 0).plus(value) for value in (first, second))
            residual = algebra._wrap(first.plus(second.times(-one)))
        elif isinstance(first, Formal) or isinstance(second, Formal):
            # Normalised as one, since the rules may be completed further between two normal forms.
            residual = _residual(algebra, Sum([(one, as_formal(first)), (-one, as_formal(second))]))
        else:
            residual = algebra._scalar(first - second, least)
        return Equation((left, right), residual, not residual, least)

    return algebra._enlarging(decided)


def _residual(algebra: Presented, difference: Formal) -> Any:
    """Beyond the degree of truncated rules there is no normal form, but to reach 0 by them is still a proof."""
    try:
        return algebra._wrap(difference)
    except QhaarError as error:
        if type(error) is not QhaarError or (system := algebra._system).truncated is None:
            raise
        if any(system.rewrite([free_words(difference, system.alphabet, system.field.one, system.limits)])):
            raise
    zero = algebra._wrap(Known({}))
    zero._written = difference
    return zero


@dataclass(frozen=True)
class Proof(Exportable):
    """It is true if all its `steps` hold. `rules` counts the uses of each rule, unless that was too much work."""

    steps: Sequence[Equation]
    rules: dict[str, int] | None
    _certificates: Sequence[Sequence[Cofactor] | None] | None = field(default=None, repr=False)

    @property
    def holds(self) -> bool:
        return all(step.holds for step in self.steps)

    def __bool__(self) -> bool:
        return self.holds

    @property
    def min_n(self) -> int | None:
        """With a symbolic n, the least n for which it is proved."""
        return max((step.min_n or 0 for step in self.steps), default=0) or None if self.holds else None

    @property
    def certificate(self) -> list[dict[str, Any]] | None:
        """Of a single equation, as JSON has it; None unless it was asked for and the equation holds."""
        return self._record(Style("json")).get("certificate")

    def _shown(self, style: Style) -> list[proofs.Shown]:
        shown = []
        for step, certificate in zip(self.steps, self._certificates or [None] * len(self.steps)):
            residual = step.residual
            is_bare = isinstance(residual, Element) and not residual._reachable
            pieces = None if step.holds else [f"{residual}"] if is_bare else pieces_of(residual, style)
            presentation = residual._algebra._presentation if isinstance(residual, Element) else None
            text = None if pieces is None else "".join(pieces).rstrip("\n")
            shown.append(proofs.Shown(step.text, step.variables, text, is_bare, presentation, certificate))
        return shown

    def _record(self, style: Style) -> dict[str, Any]:
        return proofs.record(style, self._shown(style), self.rules, self.min_n)

    def _pieces(self, style: Style) -> Iterable[str]:
        choice("the format of a proof", style.format, ("text", "json", "latex"))
        return proofs.report(style, self._shown(style._replace(standalone=False)), self.rules, self.min_n)

    def __repr__(self) -> str:
        return export(self)


def prove(algebra: Presented, text: str, *, certificate: bool, method: str) -> Proof:
    if not isinstance(text, str):
        raise QhaarError("an equation must be a text", fix="write A.prove('a b = q b a'), or compare with ==")
    chain, bare_stars = chain_of(algebra, text, state=True)
    if not chain.steps:
        raise QhaarError("an equation needs two sides", chain.sides[0].span, "write LHS = RHS")
    sides = [
        (Turn(left, bare_stars, variables), Turn(right, bare_stars, variables))
        for variables in turns_of(algebra, chain.clauses)
        for left, right in chain.steps
    ]
    if not sides:
        raise QhaarError("this loop has no turn, so there is nothing to prove", chain.clauses[0].span, "widen it")
    steps = [decide(algebra, left, right, method) for left, right in watched("proving", sides)]
    if not certificate:
        return Proof(steps, _rules_used(steps))
    certificates = [_certificate(step) if step.holds else None for step in steps]
    return Proof(steps, dict(Counter(part.name for found in certificates for part in found or ())), certificates)


def _is_element(value: object) -> bool:
    return isinstance(value, Element) and not value._algebra._presentation.holds_vector(value._written)


def _rules_used(steps: Sequence[Equation]) -> dict[str, int] | None:
    """By the plain engine, if it is done soon."""
    used: Counter[str] = Counter()
    for residual in (step.residual for step in steps if step.holds):
        if isinstance(residual, Scalar):
            continue
        if not _is_element(residual) or not residual._reachable:
            return None
        system, names = residual._algebra._system, None
        with suppress(LimitError):
            words = free_words(
                residual._written, system.alphabet, system.field.one, replace(system.limits, terms=_COUNTED)
            )
            names = [rule.name for rule, _, _ in islice(system.plain.steps(words), _COUNTED)]
        if names is None or used.total() + len(names) >= _COUNTED:
            return None
        used.update(names + ["modulo"] * bool(words))
    return dict(used)


def _certificate(step: Equation) -> list[Cofactor]:

    if isinstance(step.residual, Scalar):
        return []
    if not isinstance(step.residual, Element):
        raise QhaarError("a certificate is for elements and vectors, not for tensors", fix="leave out --certificate")
    presentation = step.residual._algebra._presentation
    field, limits = presentation.field, presentation.limits
    difference = free_words(step.residual._written, presentation.system.alphabet, field.one, limits)
    of_module, order = ([], presentation.order) if _is_element(step.residual) else presentation.module_relations()
    written = sorted([*presentation.written_relations(), *of_module], key=lambda relation: relation.name == "modulo")
    own, central = ([r.words for r in written if (r.name == "modulo") == is_central] for is_central in (False, True))
    if (found := cofactors(difference, own, central, order, field, limits.degree, limits)) is None:
        raise limits.exceeded("degree", "the degree that this certificate needs")
    terms = {place: to_terms(written[place].words) for place in {part.relation for part in found}}
    return [
        Cofactor(scale, to_monomial(left), terms[place], to_monomial(right), written[place].name)
        for scale, left, place, right in found
    ]
