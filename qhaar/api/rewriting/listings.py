"""What an algebra is made of: its normal words and their number, its centre, and its matrices on a module."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ...grammar.errors import QhaarError, warn
from ...output.document import Context, Several
from ...output.documents.algebras import MatricesDocument, SeriesDocument, SparseMatricesDocument
from ...rewrite.algebra.centre import centre as central_elements
from ...rewrite.conditions import Conditions, joined
from ...rewrite.fields.choice import field_of
from ...rewrite.fields.field import Polynomial
from ...rewrite.free.formal import Known
from ...rewrite.free.word import Word
from ...rewrite.groebner.series import hilbert_series
from ..values.elements import Element
from ..values.exports import Exportable, Reduced, document_of, require_whole
from ..values.presented import AlgebraBase
from ..values.scalars import Scalar

if TYPE_CHECKING:
    from sympy import Matrix, SparseMatrix


def dimensions(algebra: AlgebraBase, degree: int | None) -> list[int]:
    """Count the normal words of each degree up to `degree`, or of all degrees if they are finitely many."""
    if degree is None:
        (system := algebra._presentation.system_of()).finish()
        if system.truncated is not None or not system.words.is_finite():
            raise QhaarError("the normal words do not end, or are known only up to a degree", fix="give a degree")
        return system.words.counts(None)
    require_whole("the degree", degree, 0)
    algebra._presentation.limits.require("exponent", 100 * degree, "a hundred times the degree")
    algebra._system.require_degree(degree)
    return algebra._system.words.counts(degree)


def normal_words(algebra: AlgebraBase, degree: int | None) -> Iterator[Word]:
    counts = dimensions(algebra, degree)
    letters = sum(d * count for d, count in enumerate(counts))
    algebra._presentation.limits.require("terms", letters, "the number of letters in the list")
    return algebra._system.words.up_to(len(counts) - 1)


class Elements(list[Element], Exportable):
    """A list of elements that can be exported."""

    @property
    def _conditions(self) -> Conditions:
        return joined(element._conditions for element in self)

    def _document(self) -> Several:
        return Several("elements", [({}, document_of(element)) for element in self])

    def _repr_latex_(self) -> str:
        return "$" + r",\quad ".join(element.to_latex() for element in self) + "$"


def centre(algebra: AlgebraBase, degree: int | None) -> Elements:
    words, system = [*normal_words(algebra, degree)], algebra._system
    algebra._presentation.limits.require("span", len(words), "the number of normal words to combine")
    letters = [system.letter(generator) for generator in system.alphabet.generators]
    return Elements(Element(algebra, Known(terms)) for terms in central_elements(system, words, letters))


class HilbertSeries(Exportable):
    """The Hilbert series of an algebra, and its growth.

    `value` is a rational function of t, whose coefficient of t^d counts the normal words of degree d.

    The `growth` is finite, with a `dimension`; polynomial, with a Gelfand-Kirillov `dimension`; or exponential, with a
    `rate`, which is a float.
    """

    def __init__(self, algebra: AlgebraBase, degree: int | None) -> None:
        system = algebra._system
        if degree is not None:
            dimensions(algebra, degree)
        else:
            with suppress(QhaarError):  # the series of unfinished rules comes with a caveat
                system.finish()
        series, field = hilbert_series(system), field_of(["t"])
        parts = (Polynomial({(k,): c for k, c in enumerate(p) if c}) for p in (series.numerator, series.denominator))
        self.value = Scalar(field, field.build(*parts), algebra._conditions_of())
        self.growth, self.dimension, self.rate = series.growth, series.dimension, series.rate
        self.caveat, self._given = series.caveat, self.value._given
        if self.caveat:
            warn(self.caveat)

    def _document(self) -> SeriesDocument:
        facts = {name: getattr(self, name) for name in ("growth", "dimension", "rate", "caveat")}
        return SeriesDocument(Context(self.value._field), self.value._value, facts)


class Representation(Exportable):
    """The matrices of the generators on a module.

    Column j of the matrix of a generator is its product with the j-th element of the `basis` of the module.
    """

    def __init__(self, algebra: AlgebraBase) -> None:
        self._algebra, module = algebra, algebra._presentation.left_module
        self._context, self._monomials = algebra._context, module.basis()
        self._given = algebra._presentation.conditions & algebra._system.conditions
        self._matrices = module.matrices()
        self.basis = tuple(Element(algebra, Known({monomial: algebra._field.one})) for monomial in self._monomials)
        self.matrices = {
            name: tuple(tuple(algebra._scalar(value, self._given) for value in row) for row in rows)
            for name, rows in self._matrices.items()
        }

    def __reduce__(self) -> Reduced:
        return Representation, (self._algebra,)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read a pickle. That of the second release lacks the context, the monomials and the conditions."""
        if (algebra := state.get("_algebra")) is not None:
            state["_context"], state["_monomials"] = algebra._context, [next(iter(x._terms)) for x in state["basis"]]
            state["_given"] = algebra._presentation.conditions & algebra._system.conditions
        vars(self).update(state)

    def to_sympy(self) -> dict[str, Matrix]:
        import sympy

        return {name: sympy.Matrix([[x.to_sympy() for x in row] for row in m]) for name, m in self.matrices.items()}

    def _document(self) -> MatricesDocument:
        return MatricesDocument(self._context, self._monomials, self._matrices)


class SparseRepresentation(Exportable):
    """A `Representation` whose `matrices` hold only their nonzero entries, by row and column from 0."""

    def __init__(self, algebra: AlgebraBase) -> None:
        self._algebra, module = algebra, algebra._presentation.left_module
        self._context, self._monomials, self._entries = algebra._context, module.basis(), module.entries()
        self._given = algebra._presentation.conditions & algebra._system.conditions
        self.basis = tuple(Element(algebra, Known({monomial: algebra._field.one})) for monomial in self._monomials)
        self.matrices = {
            name: {place: algebra._scalar(value, self._given) for place, value in entries.items()}
            for name, entries in self._entries.items()
        }

    def __reduce__(self) -> Reduced:
        return SparseRepresentation, (self._algebra,)

    def to_sympy(self) -> dict[str, SparseMatrix]:
        import sympy

        size = len(self.basis)
        return {
            name: sympy.SparseMatrix(size, size, {place: x.to_sympy() for place, x in entries.items()})
            for name, entries in self.matrices.items()
        }

    def _document(self) -> SparseMatricesDocument:
        return SparseMatricesDocument(self._context, self._monomials, self._entries)
