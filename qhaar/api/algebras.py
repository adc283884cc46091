"""Algebras, as the library hands them out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from ..drawing.derivation import Derivation
from ..grammar.errors import QhaarError, Span, shorten, warn
from ..grammar.limits import Limits
from ..rewrite.algebra import tensor
from ..rewrite.algebra.system import System
from ..rewrite.evaluation.evaluate import Function
from ..rewrite.free.formal import Formal, Known, Letter, Product, as_formal
from ..rewrite.free.word import to_monomial
from ..rewrite.groebner.confluence import Verdict
from ..rewrite.language.files import Files
from ..rewrite.language.presentation import Presentation, load
from ..solver.group import QuantumGroup
from ..solver.hopf import structure
from ..solver.hopf.gram import gram_matrix, orthogonalize
from ..solver.paper.standard import StandardBasis, matrix_of
from ..solver.state import Haar
from ..solver.weingarten.hecke import Hecke
from .elements import Element
from .grams import Gram
from .scalars import Scalar, coefficient_of, exact_number, min_n_of
from .tables import HaarTable, Monomial
from .tensors import Tensor

if TYPE_CHECKING:
    import networkx

BASES = ("ordered", "standard")


class Reading(NamedTuple):
    """An element as it was written."""

    element: Formal
    bare_stars: Sequence[Span]  # products that may be meant as stars
    min_n: int  # with a symbolic n, from which n on the Haar values among its coefficients hold


def algebra(
    rules: str | os.PathLike[str] = "slq",
    n: int | str | None = None,
    q: object = None,
    *,
    parameters: Mapping[str, object] | None = None,
    limits: Limits | None = None,
) -> Algebra:
    """The algebra of a shipped rule file or of a path.

    `n` replaces the file's size, and n="n" leaves it symbolic. `q` and `parameters` give exact values to parameters.
    """
    if not isinstance(rules, str | os.PathLike):
        raise QhaarError("the rules must be a name or a path", fix="write qhaar.algebra('slq', n=3)")
    fixed = fixed_values(q, parameters)
    presentation = load(os.fspath(rules), size_of(n), fixed, limits, is_path=not isinstance(rules, str))
    if n is not None and presentation.n is None:
        warn(f"{presentation.name} has no size n, so the value given for it is not used")
    for name in fixed.keys() - presentation.fixed.keys():
        warn(f"{presentation.name} has no parameter {shorten(name)}, so the value given for it is not used")
    return Algebra(presentation)


def size_of(n: object) -> int | str | None:
    if n is None or str(n) == "n":
        return None if n is None else "n"
    if isinstance(n, bool) or not (str(n).isascii() and str(n).removeprefix("-").isdigit()) or len(str(n)) > 100:
        raise QhaarError(f"n cannot be '{shorten(str(n))}'", fix="give a whole number, or n for a symbolic one")
    return int(str(n))


def fixed_values(q: object, parameters: Mapping[str, object] | None) -> dict[str, Fraction]:
    values = {**(parameters or {}), **({} if q is None else {"q": q})}
    return {name: exact_number(value, name) for name, value in values.items()}


class Algebra:
    """Call it on text to get an element. Make one with `qhaar.algebra`. It owns the memo tables of its products."""

    def __init__(self, presentation: Presentation, twin: Algebra | None = None) -> None:
        self._presentation = presentation
        self._field = presentation.field
        self._twin = twin
        self._method = "auto"  # of haar(...) inside expressions
        presentation.twin = twin._presentation if twin else None
        presentation.functions = {
            "star": Function(lambda x: structure.star(self._group, x)),
            "antipode": Function(lambda x: structure.antipode(self._group, x)),
            "modular": Function(lambda x: structure.modular(self._group, x)),
            "counit": Function(lambda x: structure.counit(self._group, x)),
            "coproduct": Function(lambda x: structure.coproduct(self._group, self._system.normal(x))),
            "minor": Function(lambda rows, columns: structure.minor(self._group, rows, columns), lists=2),
            "haar": Function(
                lambda x, stars=(): self._haar.value(x, stars, self._method), min_n=lambda x: self._haar.smallest_n(x)
            ),
        }

    @property
    def name(self) -> str:
        return self._presentation.name

    @property
    def n(self) -> int | str | None:
        """The size: a number, "n" if it is symbolic, or None if the rules have none."""
        return "n" if self._presentation.symbolic else self._presentation.sizes.get("n")

    @property
    def limits(self) -> Limits:
        return self._presentation.limits

    @property
    def generators(self) -> tuple[Element, ...]:
        """In their declared order."""
        return tuple(Element(self, Letter(generator)) for generator in self._presentation.alphabet.generators)

    @property
    def _system(self) -> System:
        return self._presentation.system

    @cached_property
    def _group(self) -> QuantumGroup:
        return QuantumGroup(self._presentation)

    @cached_property
    def _haar(self) -> Haar:
        group = self._group
        return Haar(group) if self._twin is None else self._twin._haar

    @cached_property
    def _standard(self) -> StandardBasis:
        return StandardBasis(self._system)

    @cached_property
    def _is_group(self) -> bool:
        return any(self._presentation.covers(module) for module, _ in self._presentation.statements("group"))

    @property
    def _is_special(self) -> bool:
        return self._is_group and self._group.special

    @cached_property
    def _defers(self) -> bool:
        return self._is_group and self._presentation.sizes.get("n", 0) > 3

    def _require_same(self, other: Algebra) -> None:
        if other != self:
            raise QhaarError(
                f"this belongs to another algebra: {other!r}, not {self!r}", fix="make both in one algebra"
            )

    def _tensor(self, inner: tensor.TensorSum) -> Tensor:
        return Tensor(self, inner)

    def _read(self, value: object, *, unwrap_h: bool = False) -> Reading:
        if not isinstance(value, str):
            element = self._element(value)
            return Reading(element._written, (), element._min_n)
        read, evaluator = self._presentation.read(value, unwrap_h=unwrap_h)
        if isinstance(read, tensor.TensorSum):
            raise QhaarError("a tensor stands where an element must", fix="use an element without @ or coproduct")
        return Reading(as_formal(read), evaluator.bare_stars, evaluator.min_n)

    def _element(self, value: object) -> Element:
        if isinstance(value, Element):
            self._require_same(value.algebra)
            return value
        if isinstance(value, Monomial):
            return self._element(value.element())
        if isinstance(value, str):
            reading = self._read(value)
            return Element(self, reading.element, min_n=reading.min_n)
        if (scalar := coefficient_of(value, self._field)) is None:
            raise QhaarError(
                f"a {type(value).__name__} is not an element", fix="give text, an element or an exact number"
            )
        return Element(self, as_formal(scalar), min_n=min_n_of(value))

    def __call__(self, expression: object) -> Any:
        """The `Element` that a text or a number stands for; a `Tensor` if the text has @ or coproduct."""
        if not isinstance(expression, str):
            return self._element(expression)
        value, evaluator = self._presentation.read(expression)
        if isinstance(value, tensor.TensorSum):
            return Tensor(self, value)
        return Element(self, as_formal(value), min_n=evaluator.min_n)

    def _integrate(self, element: Formal, bare_stars: Sequence[Span], min_n: int, method: str) -> Scalar:
        haar = self._haar
        value = haar.value(element, bare_stars, method)
        return Scalar(self._field, value, max(min_n, haar.smallest_n(element)) if self._presentation.symbolic else None)

    def haar(self, expression: object, method: str = "auto") -> Scalar:
        """The Haar state. Given text, it skips the terms of the normal form that do not matter."""
        _ = self._group
        if isinstance(expression, Element):
            return self._element(expression).haar(method)
        return self._integrate(*self._read(expression), method)

    def haar_table(self, order: int, method: str = "auto", basis: str = "ordered") -> HaarTable:
        """The values of all ordered, or standard, monomials of an order."""
        if basis not in BASES:
            raise QhaarError(f"there is no basis '{basis}'", fix=f"take {' or '.join(BASES)}")
        if basis == "ordered":
            return HaarTable(self, order, basis, self._haar.table(order, method))
        values = self._haar.standard_table(order, method)
        return HaarTable(self, order, basis, {matrix_of(counts): value for counts, value in values.items()})

    def graph(
        self, expression: object = None, *, order: int | None = None, method: str = "ladder"
    ) -> networkx.DiGraph[str]:
        """The dependency graph of one value, or of a whole order. docs/graph.md lists its attributes."""
        element = None if expression is None else self._read(expression)[0]
        return Derivation(self._haar, method, element, order).graph()

    def minor(self, rows: Sequence[int], columns: Sequence[int]) -> Element:
        """The quantum minor with these ascending indices, from 1."""
        return Element(self, structure.minor(self._group, rows, columns))

    def weingarten(self, k: int) -> dict[tuple[int, ...], Scalar]:
        """The q-Weingarten function: the coefficient of each T_w of the Hecke algebra of S_k, by w in one-line form."""
        if not isinstance(k, int) or k < 1:
            raise QhaarError("k must be a whole number, at least 1", fix="take 1, 2, 3, ...")
        values = Hecke(self._group).weingarten(k)
        return {w: Scalar(self._field, values[w], k if self._presentation.symbolic else None) for w in sorted(values)}

    def gram(self, elements: Iterable[object], *, star_first: bool = True, method: str = "auto") -> Gram:
        """The matrix of h(x_i^* x_j), or of h(x_i x_j^*), and an orthogonal basis."""
        haar, field = self._haar, self._field
        inputs = tuple(map(self._element, [elements] if isinstance(elements, str) else elements))
        written = [element._written for element in inputs]
        matrix = gram_matrix(haar, written, star_first=star_first, method=method)
        combinations, norms = orthogonalize(matrix, field.zero)
        pairs = (Product([structure.star(self._group, x), y]) for x in written for y in written)
        bounds = chain(map(haar.smallest_n, pairs), (element._min_n for element in inputs))
        least = max(bounds, default=1) if self._presentation.symbolic else None
        rows = [tuple(Scalar(field, value, least) for value in row) for row in (*matrix, *combinations, norms)]
        return Gram(inputs, tuple(rows[: len(inputs)]), tuple(rows[len(inputs) : -1]), rows[-1])

    def check(self) -> Verdict:
        """Prove termination and check confluence. The verdict is true if all holds, and lists its `failures` if not."""
        return self._presentation.verdict()

    def dimensions(self, degree: int | None = None) -> list[int]:
        """The number of normal words of each degree from 0; with no degree, all of a finite-dimensional algebra."""
        system = self._system
        if degree is None and (system.truncated is not None or not system.words.is_finite()):
            raise QhaarError("the normal words do not end, or are known only up to a degree", fix="give a degree")
        if degree is not None:
            if not isinstance(degree, int) or degree < 0:
                raise QhaarError("the degree must be a whole number, at least 0", fix="take 0, 1, 2, ...")
            self.limits.require("exponent", 100 * degree, "a hundred times the degree")
            system.require_degree(degree)
        return system.words.counts(degree)

    def basis(self, degree: int | None = None) -> list[Element]:
        """The normal words up to a degree."""
        counts = self.dimensions(degree)
        self.limits.require(
            "terms", sum(d * count for d, count in enumerate(counts)), "the number of letters in the list"
        )
        words = self._system.words.up_to(len(counts) - 1)
        return [Element(self, Known({to_monomial(word): self._field.one})) for word in words]

    def __eq__(self, other: object) -> bool:
        return (
            self is other
            or isinstance(other, Algebra)
            and self._presentation.structure == other._presentation.structure
        )

    def __hash__(self) -> int:
        return hash(self._presentation.structure)

    def __reduce__(self) -> tuple[Any, ...]:
        presentation = self._presentation
        return _restore, (presentation.files, presentation.n, presentation.fixed, self.limits)

    def __repr__(self) -> str:
        settings = {**({} if self.n is None else {"n": self.n}), **self._presentation.fixed}
        return f"<algebra {self.name}{''.join(f', {name} = {value}' for name, value in settings.items())}>"


def _restore(files: Files, n: int | str | None, fixed: dict[str, Fraction], limits: Limits) -> Algebra:
    return Algebra(Presentation(files, n, fixed, limits))
