"""Elements of an algebra, as the library hands them out."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from ..grammar.errors import QhaarError
from ..output.notations import Latex
from ..output.results import Row, Writer, element_rows, standard_row
from ..output.style import Style
from ..output.symbolic import element_to_sympy
from ..rewrite.algebra import tensor
from ..rewrite.evaluation.integers import zero_division
from ..rewrite.evaluation.inverse import invert
from ..rewrite.free import formal
from ..rewrite.free.formal import Formal, as_formal
from ..rewrite.free.spelling import Notation
from ..rewrite.free.word import Runs, Terms
from .exports import Exportable, require_whole
from .presented import Presented, Reading
from .scalars import Plain, Scalar, coefficient_of, min_n_of, to_plain
from .tensors import Tensor

_REMEMBERED = 100  # operations, up to which an element keeps the way that it was written


class StandardForm(dict[str, Scalar], Exportable):
    """The coefficient of each standard monomial of an element."""

    def __init__(self, algebra: Presented, rows: list[Row]) -> None:
        super().__init__({str(row.name): Scalar(algebra._field, row.value) for row in rows})
        self._algebra, self._rows = algebra, rows

    def _pieces(self, style: Style) -> Iterable[str]:
        return Writer(style, self._algebra._presentation).element(self._rows)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ([*self.items()],)


class Element(Exportable):
    """An immutable element in normal form. Make one by calling an `Algebra`.

    It also remembers how it was written, since a word with stars can be integrated without its normal form. In a
    quantum group with n > 3, the normal form is computed when it is first needed.
    """

    __slots__ = ("_algebra", "_written", "_normal", "_steps", "_min_n")

    def __init__(self, algebra: Presented, written: Formal, steps: int = 1, *, min_n: int = 0) -> None:
        self._algebra = algebra
        self._written = written
        self._normal = written.terms if isinstance(written, formal.Known) else None
        self._steps = steps
        self._min_n = min_n  # with a symbolic n, from which n on its coefficients hold
        if not algebra._structure.defers and self._terms is not None and steps > _REMEMBERED:
            self._written, self._steps = formal.Known(self._terms), 1

    @property
    def algebra(self) -> Any:
        """Its `Algebra`."""
        return self._algebra

    @property
    def _terms(self) -> Terms:
        if self._normal is None:
            self._normal = self._algebra._system.normal(self._written)
        return self._normal

    def _derive(self, build: Callable[..., Formal], *others: object) -> Any:
        """A new element from this one and others, which may be numbers."""
        algebra = self._algebra
        operands = [self]
        for other in others:
            if isinstance(other, Element):
                algebra._require_same(other._algebra)
                operands.append(other)
            elif (value := coefficient_of(other, algebra._field)) is not None:
                operands.append(Element(algebra, as_formal(value), min_n=min_n_of(other)))
            else:
                return NotImplemented
        steps = sum(operand._steps for operand in operands) + 1
        known = [o._written if o._normal is None else formal.Known(o._normal) for o in operands]
        result = Element(algebra, build(*known), steps, min_n=max(operand._min_n for operand in operands))
        if steps <= _REMEMBERED:
            result._written = build(*(operand._written for operand in operands))
        return result

    def _combine(self, other: object, own: int, theirs: int) -> Element:
        number = self._algebra._field.number
        return self._derive(lambda x, y: formal.Sum([(number(own), x), (number(theirs), y)]), other)

    def __add__(self, other: object) -> Element:
        return self._combine(other, 1, 1)

    __radd__ = __add__

    def __sub__(self, other: object) -> Element:
        return self._combine(other, 1, -1)

    def __rsub__(self, other: object) -> Element:
        return self._combine(other, -1, 1)

    def __neg__(self) -> Element:
        return self._derive(lambda x: formal.Sum([(-self._algebra._field.one, x)]))

    def __mul__(self, other: object) -> Element:
        return self._derive(lambda x, y: formal.Product([x, y]), other)

    def __rmul__(self, other: object) -> Element:
        return self._derive(lambda x, y: formal.Product([y, x]), other)

    def __truediv__(self, other: object) -> Element:
        if isinstance(other, Element):
            if any(other._terms):
                raise QhaarError("division by something that is not a scalar", fix="multiply by its inverse, x**-1")
            other = other.coefficient(1)
        if (value := coefficient_of(other, self._algebra._field)) is None:
            return NotImplemented
        if not value:
            raise zero_division(None)
        return self * Scalar(self._algebra._field, 1 / value, min_n_of(other))

    def __pow__(self, exponent: int) -> Element:
        if not isinstance(exponent, int):
            raise QhaarError("an exponent must be a whole number", fix="use an int")
        algebra = self._algebra
        algebra.limits.require("exponent", abs(exponent), "the exponent")
        base = self._written if exponent >= 0 else invert(self._written, algebra._presentation)
        return Element(algebra, formal.Power(base, abs(exponent)), self._steps + 1, min_n=self._min_n)

    def __matmul__(self, other: object) -> Tensor:
        return Tensor(self._algebra, self._as_legs()) @ other

    def __rmatmul__(self, other: object) -> Tensor:
        return Tensor(self._algebra, self._as_legs()).__rmatmul__(other)

    def _as_legs(self) -> tensor.TensorSum:
        return tensor.TensorSum.of(self._algebra._system, self._terms)

    def __len__(self) -> int:
        """The number of terms."""
        return len(self._terms)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Element) and self._algebra == other._algebra:
            return self._terms == other._terms
        return not any(self._terms) and self.coefficient(1) == other

    def __hash__(self) -> int:
        return hash(frozenset(self._terms.items())) if any(self._terms) else hash(self.coefficient(1))

    def __reduce__(self) -> tuple[Any, ...]:
        field = self._algebra._field
        return _restore, (self._algebra, {monomial: to_plain(field, value) for monomial, value in self._terms.items()})

    def terms(self) -> list[tuple[tuple[tuple[str, int], ...], Scalar]]:
        """Each monomial, as (generator, power) in the order of multiplication, with its coefficient; largest first."""
        system, terms = self._algebra._system, self._terms
        return [
            (tuple((system.alphabet.declared[g], power) for g, power in m), Scalar(system.field, terms[m]))
            for m in sorted(terms, key=system.order.descending_runs)
        ]

    def coefficient(self, monomial: object) -> Scalar:
        """Of a normal monomial, given as text or as an element."""
        field = self._algebra._field
        is_unit = isinstance(monomial, int) and monomial == 1
        terms = {(): field.one} if is_unit else self._algebra._system.normal(self._algebra._read(monomial).element)
        if [*terms.values()] != [field.one]:
            raise QhaarError("this is not a normal monomial", fix="take one from the terms of the element")
        return Scalar(field, self._terms.get(next(iter(terms)), field.zero))

    def standard(self, order: int = 0) -> StandardForm:
        """In the standard monomials of n = 3. In slq, Dq lifts all to one order, which is at least `order`."""
        require_whole("the order", order, 0)
        algebra = self._algebra
        found = algebra._standard.express(self._terms, lift=algebra._is_special, order=order)
        return StandardForm(algebra, [standard_row(counts, found[counts]) for counts in sorted(found, reverse=True)])

    def haar(self, method: str = "auto") -> Scalar:
        """The Haar state. docs/haar.md lists the methods."""
        by_words = self._normal is None or method == "hecke" or method == "auto" and self._algebra._structure.defers
        element = self._written if by_words else formal.Known(self._terms)
        return self._algebra._integrate(Reading(element, (), self._min_n), method)

    def _mapped(self, image: Callable[[Formal], Formal]) -> Element:
        return Element(self._algebra, image(self._written), self._steps + 1, min_n=self._min_n)

    def star(self) -> Element:
        return self._mapped(self._algebra._structure.star)

    def antipode(self) -> Element:
        return self._mapped(self._algebra._structure.antipode)

    def modular(self) -> Element:
        """The automorphism phi with h(x y) = h(y phi(x))."""
        return self._mapped(self._algebra._structure.modular)

    def counit(self) -> Scalar:
        return Scalar(self._algebra._field, self._algebra._structure.counit(self._written))

    def coproduct(self) -> Tensor:
        return Tensor(self._algebra, self._algebra._structure.coproduct(self._written))

    def to_sympy(self) -> Any:
        """In noncommutative SymPy symbols, named as the generators print."""
        return element_to_sympy(self._algebra._system, self._terms)

    def _spelt(self, notation: type[Notation]) -> str:
        system = self._algebra._system
        return notation(system.field, system.alphabet.short).element(self._terms, system.order)

    def _pieces(self, style: Style) -> Iterable[str]:
        terms, presentation = self._terms, self._algebra._presentation
        return Writer(style, presentation).element(element_rows(presentation, terms))

    def to_latex(self) -> str:
        return self._spelt(Latex)

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"

    def __repr__(self) -> str:
        return self._spelt(Notation)


class Named:
    """What stands for an element, as the key of a table does."""

    __slots__ = ()

    def element(self) -> Element:
        raise NotImplementedError


def _restore(algebra: Presented, terms: dict[Runs, Plain]) -> Element:
    return Element(algebra, formal.Known({monomial: algebra._field.build(*plain) for monomial, plain in terms.items()}))
