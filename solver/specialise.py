"""Haar values at a root of unity, or at a number of a finite field, where the methods would divide by 0.

The value is that of the rational function of q over the rationals. It is no function of the element alone: where h(y)
has a pole, h((1 + q^2) y) need not vanish at q = i. So it is found word by word, as the element is written; and where
the words have poles, from its text.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import Any

from ..grammar.errors import QhaarError, shorten
from ..rewrite.conditions import Conditions
from ..rewrite.fields.algebraic.homomorphism import Homomorphism
from ..rewrite.fields.field import Coefficient, Field, q_integer
from ..rewrite.fields.symbols import nth_power_name
from ..rewrite.free.formal import Expansion, Formal, Known, Letter, Product, Star, expand, spelt
from ..rewrite.free.spelling import Notation
from ..rewrite.language.presentation import load
from ..rewrite.language.settings import Settings
from ..rewrite.presented.algebra import PresentedAlgebra
from ..rewrite.progress import watched
from .derivation import Derivation
from .group import LinearGroup
from .hopf.structure import Structure
from .methods import Integral
from .schedule import Singular

Integrate = Callable[[PresentedAlgebra, Formal], Integral]
Reread = Callable[[PresentedAlgebra], Formal]  # the text of an element, read in another algebra

AS_WRITTEN = Conditions(hypotheses=("this expression as written, with the value of q put in last",))
_FEW_LETTERS = 3000  # up to which the words are tried before the text


class Specialisation:
    """Computes Haar values for a generic q, and then substitutes the q of a group."""

    def __init__(self, group: LinearGroup) -> None:
        self._group, self._field = group, group.field

    @cached_property
    def generic(self) -> PresentedAlgebra:
        """The shipped algebra of the same group, with a symbolic q."""
        group, presentation = self._group, self._group.presentation
        settings = Settings("n" if presentation.symbolic else group.n, limits=group.limits)
        return PresentedAlgebra(load(group.rules, settings, presentation.functions))

    @cached_property
    def _freed(self) -> PresentedAlgebra | None:
        """The algebra of the same files without the values given to their parameters, or None if that frees no q."""
        presentation = self._group.presentation
        ground = "QQ" if self._field.characteristic else presentation.settings.ground
        with suppress(QhaarError):
            settings = replace(presentation.settings, fixed={}, ground=ground, over=None, values={})
            freed = presentation.with_settings(settings)
            if not freed.cached(Structure).linear.is_degenerate:
                return freed
        return None

    def value(self, value: Coefficient, source: Field, what: str, *, freed: bool = False) -> Coefficient:
        """Substitute the group's q into a value, or with `freed` all its parameters. `what` names it in an error."""
        group, field = self._group, self._field
        given = dict(group.presentation.parameters) if freed else {"q": group.q}
        if group.presentation.symbolic and "q" in given and nth_power_name("q") in source.parameters:
            given[nth_power_name("q")] = group.presentation.evaluator().scalars.power(given["q"], group.n)
        given = {name: field.parameter(name) for name in field.parameters} | given
        try:
            if source.algebraics or not source.parameters:
                return Homomorphism(source, field, given)(value)
            return source.substitute(value, [given[name] for name in source.parameters], field)
        except ZeroDivisionError:
            where = f"in characteristic {field.characteristic}" if field.characteristic else "at this q"
            message = f"{what} has a pole {where}: in general it is {shorten(Notation(source, []).scalar(value), 200)}"
            raise QhaarError(message, fix="leave q free, or take another value or field") from None

    def integral(self, element: Formal, integrate: Integrate, reread: Reread | None) -> Integral:
        """Return a Haar value. It is one of the expression, and not of its element, if its order may have poles."""
        found, n = self._integral(element, integrate, reread), self._group.n
        if isinstance(n, int):
            length = self._group.presentation.cached(Structure).length(element, 1 / n, inf, (n - 1) / n)
            if length == inf or not all(q_integer(k, self._group.q) for k in range(2, int(length + 0.5 / n) + n)):
                return found._replace(conditions=found.conditions & AS_WRITTEN)
        return found

    def _integral(self, element: Formal, integrate: Integrate, reread: Reread | None) -> Integral:
        if reread is not None and (freed := self._freed) is not None:
            with suppress(QhaarError):
                return self._by_words(element, integrate, _FEW_LETTERS)
            general = None
            with suppress(QhaarError):  # the text may hold a name, such as i, that only the value of q brought
                general = reread(freed)
            if general is not None:
                found = integrate(freed, general)
                value = self.value(found.value, found.field, "this Haar value", freed=True)
                return found._replace(field=self._field, value=value)
        return self._by_words(element, integrate, self._group.limits.terms)

    def table(self, general: dict[Any, Coefficient], order: int) -> dict[Any, Coefficient]:
        """Specialise a table. A value that many monomials share is specialised once."""
        field, what = self.generic.field, f"a Haar value of order {order}"
        distinct = {id(value): value for value in general.values()}
        values = {key: self.value(value, field, what) for key, value in watched("evaluating", distinct.items())}
        return {monomial: values[id(value)] for monomial, value in general.items()}

    def derivation(self, derive: Callable[[], Derivation], value: Coefficient | None) -> Derivation:
        """Return the derivation in the group's own field, if its relations can be solved there and give the value."""
        with suppress(ZeroDivisionError, Singular):
            derivation = derive()
            values = derivation.schedule.solve()
            if value in (None, sum((c * values[x] for x, c in derivation.combination.items()), self._field.zero)):
                return derivation
        message = "a value on the way has a pole here, so there is no derivation"
        raise QhaarError(message, fix="leave q free, over the rationals")

    def _by_words(self, element: Formal, integrate: Integrate, most_letters: int) -> Integral:
        group, one = self._group, self._field.one
        limits, structure = replace(group.limits, terms=most_letters), self.generic.cached(Structure)
        names = {group.family: structure.linear.family, group.inverse: structure.linear.inverse}

        def leaf(node: Formal) -> Expansion | None:
            if isinstance(node, Known):
                return expand(spelt(node.terms, group.presentation.alphabet.generators), one, leaf, limits)
            if isinstance(node, Letter | Star):
                name, indices = node.generator
                return {(((names.get(name, name), indices), isinstance(node, Star)),): one}
            return None

        total = Integral(self._field, self._field.zero, by_degree=True)
        for word, scale in watched("integrating", expand(element, one, leaf, limits).items()):
            letters = [
                structure.star(Letter(generator)) if starred else Letter(generator) for generator, starred in word
            ]
            found = integrate(self.generic, Product(letters))
            text = " ".join(f"{name}{[*at] or ''}{'^*' * starred}".replace(" ", "") for (name, at), starred in word)
            value = total.value + scale * self.value(found.value, found.field, f"h({shorten(text, 100)})")
            conditions = total.conditions & found.conditions
            total = Integral(self._field, value, conditions, total.by_degree and found.by_degree)
        return total
