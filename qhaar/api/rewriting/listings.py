"""What an algebra is made of: its normal words and their number, its centre, and its matrices on a module."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

from ...grammar.errors import QhaarError, warn
from ...output import loops, structure
from ...output.results import FORMAT
from ...output.style import Style
from ...rewrite.algebra.centre import centre as central_elements
from ...rewrite.fields.choice import field_of
from ...rewrite.fields.field import Polynomial
from ...rewrite.free.formal import Known
from ...rewrite.free.word import Word, to_monomial
from ..values.elements import Element
from ..values.exports import Exportable, export, pieces_of, require_whole
from ..values.presented import Presented
from ..values.scalars import Scalar


def dimensions(algebra: Presented, degree: int | None) -> list[int]:
    if degree is None:
        _, fix = algebra._system, "give a degree"
        try:
            system = algebra._presentation.finished_system()
        except QhaarError as error:
            error.fix = f"{fix}; or {error.fix}"
            raise
        if system.truncated is not None or not system.words.is_finite():
            raise QhaarError("the normal words do not end, or are known only up to a degree", fix=fix)
        return system.words.counts(None)
    require_whole("the degree", degree, 0)
    algebra._presentation.limits.require("exponent", 100 * degree, "a hundred times the degree")
    algebra._system.require_degree(degree)
    return algebra._system.words.counts(degree)


def _words(algebra: Presented, degree: int | None) -> Iterator[Word]:
    counts = dimensions(algebra, degree)
    letters = sum(d * count for d, count in enumerate(counts))
    algebra._presentation.limits.require("terms", letters, "the number of letters in the list")
    return algebra._system.words.up_to(len(counts) - 1)


def basis(algebra: Presented, degree: int | None) -> list[Element]:
    return [Element(algebra, Known({to_monomial(word): algebra._field.one})) for word in _words(algebra, degree)]


class Elements(list[Element], Exportable):
    """A list of elements that can be exported."""

    def _pieces(self, style: Style) -> Iterable[str]:
        return loops.joined(style, "elements", [({}, element._pieces) for element in self])

    def _repr_latex_(self) -> str:
        return "$" + r",\quad ".join(element.to_latex() for element in self) + "$"


def centre(algebra: Presented, degree: int | None) -> Elements:
    words, system = [*_words(algebra, degree)], algebra._system
    algebra._presentation.limits.require("span", len(words), "the number of normal words to combine")
    letters = [system.letter(generator) for generator in system.alphabet.generators]
    return Elements(Element(algebra, Known(terms)) for terms in central_elements(system, words, letters))


class HilbertSeries(Exportable):
    """`value` is a rational function of t, whose coefficient of t^d counts the normal words of degree d.

    The `growth` is finite, with a `dimension`; polynomial, with a Gelfand-Kirillov `dimension`; or exponential, with a
    `rate`, which is a float.
    """

    def __init__(self, algebra: Presented, degree: int | None) -> None:
        from ...rewrite.groebner.series import hilbert_series

        system = algebra._system
        if degree is not None:
            dimensions(algebra, degree)
        else:
            with suppress(QhaarError):  # the series of unfinished rules comes with a caveat
                system = algebra._presentation.finished_system()
        series, field = hilbert_series(system), field_of(["t"])
        above, below = [
            Polynomial({(k,): c for k, c in enumerate(p) if c}) for p in (series.numerator, series.denominator)
        ]
        self.value = Scalar(field, field.build(above, below))
        self.growth, self.dimension, self.rate, self.caveat = (
            series.growth,
            series.dimension,
            series.rate,
            series.caveat,
        )
        if self.caveat:
            warn(self.caveat)

    def _pieces(self, style: Style) -> Iterable[str]:
        text = "".join(pieces_of(self.value, style))
        if style.format == "json":
            growth = {name: getattr(self, name) for name in ("growth", "dimension", "rate", "caveat")}
            return [json.dumps({"format": FORMAT, "series": json.loads(text)["value"]} | growth) + "\n"]
        details = {
            "finite": f"of dimension {self.dimension}",
            "polynomial": f"of Gelfand-Kirillov dimension {self.dimension}",
            "exponential": f"at a rate of about {self.rate or 0:.6g}",
        }
        return [text, f"growth: {self.growth}, {details[self.growth]}\n"] if style.format == "text" else [text]

    def __repr__(self) -> str:
        return export(self)


class Representation(Exportable):
    """Column j of the matrix of a generator is its product with the j-th element of the `basis` of the module."""

    def __init__(self, algebra: Presented) -> None:
        module, self._field = algebra._presentation.left_module, algebra._field
        self._algebra = algebra
        self._matrices = module.matrices()
        self.basis = tuple(Element(algebra, Known({monomial: self._field.one})) for monomial in module.basis())
        self.matrices = {
            name: tuple(tuple(algebra._scalar(value) for value in row) for row in rows)
            for name, rows in self._matrices.items()
        }

    def to_sympy(self) -> dict[str, Any]:
        import sympy

        return {name: sympy.Matrix([[x.to_sympy() for x in row] for row in m]) for name, m in self.matrices.items()}

    def _pieces(self, style: Style) -> Iterable[str]:
        labels = [element.to_latex() if style.format == "latex" else str(element) for element in self.basis]
        monomials = [element.terms()[0][0] for element in self.basis]
        return structure.matrices(style, self._field, labels, monomials, self._matrices)

    def __repr__(self) -> str:
        return export(self)
