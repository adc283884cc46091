"""Algebras, as the library hands them out."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..grammar.errors import QhaarError, shorten, warn
from ..grammar.limits import Limits
from ..rewrite.algebra import tensor
from ..rewrite.evaluation.evaluate import Function
from ..rewrite.free.formal import Formal, Known, Letter, as_formal
from ..rewrite.free.word import to_monomial
from ..rewrite.groebner.confluence import Verdict
from ..rewrite.language.files import Files
from ..rewrite.language.presentation import Presentation, from_text, load
from ..rewrite.language.settings import Settings
from ..solver.weingarten.hecke import Hecke
from .elements import Element, Named
from .exports import choice, require_whole
from .presented import Presented, Reading
from .scalars import Scalar, coefficient_of, min_n_of
from .settings import settings_of
from .tensors import Tensor

if TYPE_CHECKING:
    import networkx

    from .derivations import Explanation, Trace
    from .grams import Gram
    from .pictures import Graph, Plot
    from .tables import HaarTable

BASES = ("ordered", "standard")


def algebra(
    rules: str | os.PathLike[str] = "slq",
    n: int | str | None = None,
    q: object = None,
    *,
    parameters: Mapping[str, object] | None = None,
    limits: Limits | None = None,
    field: str | None = None,
    matrices: str | Iterable[str] | None = None,
    text: str | None = None,
) -> Algebra:
    """The algebra of a shipped rule file, of a path, or of the `text` of its rules; several lines are such a text too.

    `n` replaces the file's size, and n="n" leaves it symbolic. `q` and `parameters` give exact values to parameters.
    """
    if not isinstance(rules, str | os.PathLike) or not isinstance(text, str | None):
        raise QhaarError("the rules must be a name, a path or a text", fix="write qhaar.algebra('slq', n=3)")
    settings = settings_of(n, q, parameters=parameters, limits=limits, field=field, matrices=matrices)
    if text is not None or isinstance(rules, str) and "\n" in rules:
        presentation = from_text(str(rules) if text is None else text, settings, {})
    else:
        presentation = load(os.fspath(rules), settings, {}, is_path=not isinstance(rules, str))
    if n is not None and presentation.n is None:
        warn(f"{presentation.name} has no size n, so the value given for it is not used")
    for name in settings.fixed.keys() - presentation.fixed.keys():
        warn(f"{presentation.name} has no parameter {shorten(name)}, so the value given for it is not used")
    return Algebra(presentation)


class Algebra(Presented):
    """Call it on text to get an element. Make one with `qhaar.algebra`. It owns the memo tables of its products."""

    def __init__(self, presentation: Presentation) -> None:
        super().__init__(presentation)
        presentation.functions = {
            "star": Function(lambda x: self._structure.star(x)),
            "antipode": Function(lambda x: self._structure.antipode(x)),
            "modular": Function(lambda x: self._structure.modular(x)),
            "counit": Function(lambda x: self._structure.counit(x)),
            "coproduct": Function(lambda x: self._structure.coproduct(x)),
            "minor": Function(lambda rows, columns: self._group.minor(rows, columns), lists=2),
            "haar": Function(
                lambda x, stars=(): self._haar.integral(x, stars).value, min_n=lambda x: self._haar.integral(x).min_n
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
    def engine(self) -> str:
        """The name of the engine that fits the rules."""
        presentation = self._presentation
        return presentation.base.quotient(presentation.relations).engines.name

    @property
    def has_queries(self) -> bool:
        """Whether its file is a batch."""
        return any(line.keyword in ("normalize", "haar", "check") for line in self._presentation.root.lines)

    def _wrap(self, value: Formal | tensor.TensorSum, min_n: int = 0) -> Any:
        return Tensor(self, value) if isinstance(value, tensor.TensorSum) else Element(self, value, min_n=min_n)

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
        if isinstance(value, Named):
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

    def haar(self, expression: object, method: str = "auto") -> Scalar:
        """The Haar state. Given text, it skips the terms of the normal form that do not matter."""
        _ = self._haar
        if isinstance(expression, Element):
            return self._element(expression).haar(method)
        return self._integrate(self._read(expression, unwrap_h=True), method)

    def haar_table(self, order: int, method: str = "auto", basis: str = "ordered") -> HaarTable:
        """The values of all ordered, or standard, monomials of an order."""
        from .tables import HaarTable

        basis = choice("--basis", basis, BASES)
        return HaarTable(self, order, basis, self._haar.table(order, method, standard=basis == "standard"))

    def graph(
        self, expression: object = None, *, order: int | None = None, method: str = "auto"
    ) -> networkx.DiGraph[str]:
        """The dependency graph of one value, or of a whole order. docs/graph.md lists its attributes."""
        return self.drawing(expression, order=order, method=method).to_networkx()

    def drawing(self, expression: object = None, *, order: int | None = None, method: str = "auto") -> Graph:
        """The same graph, to be shown or saved."""
        from .pictures import Graph

        _ = self._haar
        return Graph(self, None if expression is None else self._read(expression, unwrap_h=True), order, method)

    def explain(self, expression: object, method: str = "auto") -> Explanation:
        """The derivation of a Haar value, relation by relation."""
        from .derivations import Explanation

        _ = self._haar
        return Explanation(self, self._read(expression, unwrap_h=True), method)

    def trace(self, expression: object) -> Trace:
        """The way to the normal form, rule by rule."""
        from .derivations import Trace

        return Trace(self, self._read(expression).element)

    def plot(self, expressions: Iterable[object], first: object = 0, last: object = 2, method: str = "auto") -> Plot:
        """Haar values against q, from `first` to `last`."""
        from .pictures import Plot

        if self._field.parameters != ("q",):
            raise QhaarError("a plot needs q to be the only symbol", fix="give n a number, and other parameters --set")
        return Plot(((str(x), self.haar(x, method)) for x in _several(expressions)), first, last)

    def minor(self, rows: Sequence[int], columns: Sequence[int]) -> Element:
        """The quantum minor with these ascending indices, from 1."""
        return Element(self, self._group.minor(rows, columns))

    def weingarten(self, k: int) -> dict[tuple[int, ...], Scalar]:
        """The q-Weingarten function: the coefficient of each T_w of the Hecke algebra of S_k, by w in one-line form."""
        require_whole("k", k, 1)
        values = Hecke(self._group).weingarten(k)
        return {w: Scalar(self._field, values[w], k if self._presentation.symbolic else None) for w in sorted(values)}

    def gram(self, elements: Iterable[object], *, star_first: bool = True, method: str = "auto") -> Gram:
        """The matrix of h(x_i^* x_j), or of h(x_i x_j^*), and an orthogonal basis."""
        from ..solver.gram import gram
        from .grams import Gram

        haar, field = self._haar, self._field
        inputs = tuple(map(self._element, _several(elements)))
        found = gram(haar, [element._written for element in inputs], star_first=star_first, method=method)
        least = self._least_n(found.min_n, *(element._min_n for element in inputs))
        matrix, combinations, (norms,) = (
            tuple(tuple(Scalar(field, value, least) for value in row) for row in rows)
            for rows in (found.matrix, found.combinations, [found.norms])
        )
        return Gram(inputs, matrix, combinations, norms, star_first)

    def check(self) -> Verdict:
        """Prove termination, confluence and the declared structure. The verdict is true, or lists its `failures`."""
        verdict = self._presentation.verdict()
        return replace(verdict, failures=self._structure.failures()) if verdict else verdict

    def dimensions(self, degree: int | None = None) -> list[int]:
        """The number of normal words of each degree from 0; with no degree, all of a finite-dimensional algebra."""
        system = self._system
        if degree is None and (system.truncated is not None or not system.words.is_finite()):
            raise QhaarError("the normal words do not end, or are known only up to a degree", fix="give a degree")
        if degree is not None:
            require_whole("the degree", degree, 0)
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

    def __reduce__(self) -> tuple[Any, ...]:
        presentation = self._presentation
        return _rebuild, (presentation.files, presentation.settings)

    def __repr__(self) -> str:
        settings = {**({} if self.n is None else {"n": self.n}), **self._presentation.fixed}
        return f"<algebra {self.name}{''.join(f', {name} = {value}' for name, value in settings.items())}>"


def _several(expressions: object) -> list[object]:
    return [*expressions] if isinstance(expressions, Iterable) and not isinstance(expressions, str) else [expressions]


def _rebuild(files: Files, settings: Settings) -> Algebra:
    return Algebra(Presentation(files, settings, {}))


def _restore(files: Files, n: int | str | None, fixed: dict[str, Fraction], limits: Limits) -> Algebra:
    """As the first release pickled it."""
    return _rebuild(files, Settings(n, fixed, limits=limits))
