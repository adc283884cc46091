"""Elements of an algebra, as the library hands them out."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from numbers import Rational
from typing import Any

from ...grammar.errors import LimitError, QhaarError
from ...output.documents.formulas import SumDocument
from ...output.documents.haar import standard_row
from ...output.notations.text import Text
from ...output.printer import Row, rows_of
from ...output.symbolic import element_to_sympy
from ...rewrite.algebra.tensor import TensorSum
from ...rewrite.conditions import ALWAYS, Conditions, joined
from ...rewrite.evaluation.integers import zero_division
from ...rewrite.evaluation.inverse import invert
from ...rewrite.fields.field import Plain
from ...rewrite.free import formal
from ...rewrite.free.formal import Formal, as_formal
from ...rewrite.free.word import Runs, Terms, combine
from ...solver.verdicts import of_element
from .exports import Exportable, Formula, require_whole
from .presented import AlgebraBase, LoopCase, Reading
from .scalars import Scalar, coefficient_of, conditions_of, exact_point, is_proved
from .tensors import Tensor
from .written import as_written

_REMEMBERED = 100  # operations, up to which an element keeps the way that it was written


class StandardForm(dict[str, Scalar], Exportable):
    """The coefficient of each standard monomial of an element."""

    def __init__(self, algebra: AlgebraBase, rows: list[Row], conditions: Conditions) -> None:
        super().__init__({str(row.name): algebra._scalar(row.value, conditions) for row in rows})
        self._context, self._rows, self._given = algebra._context, rows, conditions

    def _document(self) -> SumDocument:
        return SumDocument(self._context, self._rows)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ([*self.items()],)


class Element(Formula):
    """An immutable element in normal form. Make one by calling an `Algebra`.

    It also remembers how it was written, since a word with stars can be integrated without its normal form. In a large
    quantum group, the normal form is computed when it is first needed; where it is out of reach, that writing serves.
    """

    __slots__ = ("_algebra", "_written", "_normal", "_steps", "_given", "_case")

    def __init__(
        self,
        algebra: AlgebraBase,
        written: Formal,
        conditions: Conditions = ALWAYS,
        steps: int = 1,
        case: LoopCase | None = None,
    ) -> None:
        self._algebra = algebra
        self._written = written
        self._normal = written.terms if isinstance(written, formal.Known) else None
        self._steps = steps
        self._given = conditions  # those of its coefficients, to which the rules may add their own
        self._case = case
        if not algebra._structure.defers and self._terms is not None and steps > _REMEMBERED:
            self._written, self._steps = formal.Known(self._terms), 1

    @property
    def algebra(self) -> Any:
        """Its `Algebra`."""
        return self._algebra

    @property
    def _conditions(self) -> Conditions:
        algebra = self._algebra
        return self._given & (
            algebra._conditions_of(self._written) if self._reachable else algebra._presentation.conditions
        )

    @property
    def _terms(self) -> Terms:
        if self._normal is None:
            self._normal = self._algebra._system.normal(self._written)
        return self._normal

    @property
    def _element(self) -> Formal:
        """As it was written, for what takes no vector."""
        self._algebra._presentation.require_element(self._written)
        return self._written

    @property
    def _reachable(self) -> bool:
        """Whether it has a normal form within the limits."""
        if self._normal is None and not self._algebra._presentation.symbolic:
            with suppress(LimitError):
                _ = self._terms
        return self._normal is not None

    def _within(self, algebra: AlgebraBase) -> Element:
        """In an equal algebra, whose field may be larger."""
        if algebra is self._algebra:
            return self
        algebra._require_same(self._algebra)
        own, field = self._algebra._field, algebra._field
        if own == field:
            return self
        algebra._require_field(own)
        if self._normal is None:
            written = algebra._read(as_written(self._algebra, self._written)).element
        else:
            written = formal.Known({monomial: field.convert(value, own) for monomial, value in self._normal.items()})
        return Element(algebra, written, self._given)

    def _derive(self, build: Callable[..., Formal], *others: object) -> Any:
        """A new element from this one and others, which may be numbers. `build` also gets the field's 1."""

        def derive(algebra: AlgebraBase) -> Any:
            operands = []
            for other in (self, *others):
                if isinstance(other, Element):
                    operands.append(other._within(algebra))
                elif (value := coefficient_of(other, algebra._field)) is not None:
                    operands.append(Element(algebra, as_formal(value), conditions_of(other)))
                else:
                    return NotImplemented
            one, steps = algebra._field.one, sum(operand._steps for operand in operands) + 1
            known = [o._written if o._normal is None else formal.Known(o._normal) for o in operands]
            result = Element(algebra, build(one, *known), joined(operand._given for operand in operands), steps)
            if steps <= _REMEMBERED:
                result._written = build(one, *(operand._written for operand in operands))
            return result

        return self._algebra._enlarging(derive)

    def _linear(self, *parts: tuple[int, object]) -> Any:
        """A sum with whole coefficients, whose first part is this element. Normal forms add up to one as they are."""
        algebra, field = self._algebra, self._algebra._field
        known = [
            (field.number(k), x, x._normal)
            for k, x in parts
            if isinstance(x, Element) and x._algebra is algebra and x._normal is not None
        ]
        if len(known) < len(parts) or algebra._presentation.names.vectors:
            others = [x for _, x in parts[1:]]
            return self._derive(
                lambda one, *xs: formal.Sum([(c, x) for (k, _), x in zip(parts, xs) if (c := k * one)]), *others
            )
        steps = sum(x._steps for _, x, _ in known) + 1
        total = formal.Known(combine((scale, terms) for scale, _, terms in known))
        result = Element(algebra, total, joined(x._given for _, x, _ in known), steps)
        if steps <= _REMEMBERED:
            result._written = formal.Sum([(scale, x._written) for scale, x, _ in known if scale])
        return result

    def __add__(self, other: object) -> Element:
        return self._linear((1, self), (1, other))

    __radd__ = __add__

    def __sub__(self, other: object) -> Element:
        return self._linear((1, self), (-1, other))

    def __rsub__(self, other: object) -> Element:
        return self._linear((-1, self), (1, other))

    def __neg__(self) -> Element:
        return self._linear((-1, self))

    def __mul__(self, other: object) -> Element:
        if type(other) is int:
            return self._linear((other, self))
        return self._derive(lambda _, x, y: formal.Product([x, y]), other)

    def __rmul__(self, other: object) -> Element:
        if type(other) is int:
            return self._linear((other, self))
        return self._derive(lambda _, x, y: formal.Product([y, x]), other)

    def __truediv__(self, other: object) -> Element:
        if isinstance(other, Element) and (other := other._constant()) is None:
            raise QhaarError("division by something that is not a scalar", fix="multiply by its inverse, x**-1")

        def divide(algebra: AlgebraBase) -> Any:
            if (value := coefficient_of(other, algebra._field)) is None:
                return NotImplemented
            if not value:
                raise zero_division(None)
            return self * algebra._scalar(1 / value, conditions_of(other))

        return self._algebra._enlarging(divide)

    def __pow__(self, exponent: int) -> Element:
        if not isinstance(exponent, int):
            raise QhaarError("an exponent must be a whole number", fix="use an int")
        algebra = self._algebra
        algebra._presentation.limits.require("exponent", abs(exponent), "the exponent")
        base = self._written if exponent >= 0 else invert(self._written, algebra._presentation.evaluator())
        return Element(algebra, formal.Power(base, abs(exponent)), self._given, self._steps + 1)

    def __matmul__(self, other: object) -> Tensor:
        return Tensor(self._algebra, self._as_legs(self._algebra), self._given) @ other

    def __rmatmul__(self, other: object) -> Tensor:
        return Tensor(self._algebra, self._as_legs(self._algebra), self._given).__rmatmul__(other)

    def _as_legs(self, algebra: AlgebraBase) -> TensorSum:
        return TensorSum.of(algebra._system, self._within(algebra)._terms)

    def __len__(self) -> int:
        """The number of terms."""
        return len(self._terms)

    def __bool__(self) -> bool:
        if self._reachable and not self._terms:
            return False
        element = self._written if self._normal is None else formal.Known(self._normal)
        return not is_proved(of_element(self._algebra._presentation, element, self._given)[0])

    def _constant(self) -> Scalar | None:
        """The scalar that it is, if it is one."""
        if not self._reachable:
            return None if self - (value := self.haar()) else value
        return None if any(self._terms) else self._coefficient(())

    def _coefficient(self, monomial: Runs) -> Scalar:
        return self._algebra._scalar(self._terms.get(monomial, self._algebra._field.zero), self._conditions)

    def __eq__(self, other: object) -> bool:
        algebra = self._algebra
        if isinstance(other, Element) and algebra == other._algebra:
            looks_equal = (
                self._normal is not None and algebra._field == other._algebra._field and self._normal == other._normal
            )
            return looks_equal or not self - other
        if isinstance(other, Rational | Scalar) and self._reachable and algebra._system.why_no_refutation():
            return not self - other
        return (value := self._constant()) is not None and value == other  # so scalars are equal across algebras

    def __hash__(self) -> int:
        if not self._algebra._presentation.symbolic and self._reachable and any(self._terms):
            first = min(self._terms)
            return hash((frozenset(self._terms), self._algebra._scalar(self._terms[first])))
        return hash(self._constant() if self._reachable else self.haar())

    def __reduce__(self) -> tuple[Any, ...]:
        algebra = self._algebra
        if not self._reachable:
            return _reread, (algebra, as_written(algebra, self._written), self._given)
        terms = {monomial: algebra._field.plain(value) for monomial, value in self._terms.items()}
        return _restore, (algebra, terms, self._conditions)

    def terms(self) -> list[tuple[tuple[tuple[str, int], ...], Scalar]]:
        """Each monomial, as (generator, power) in the order of multiplication, with its coefficient; largest first."""
        system, terms, conditions = self._algebra._system, self._terms, self._conditions
        return [
            (tuple((system.alphabet.declared[g], power) for g, power in m), self._algebra._scalar(terms[m], conditions))
            for m in sorted(terms, key=system.order.descending_runs)
        ]

    def coefficient(self, monomial: object) -> Scalar:
        """Of a normal monomial, given as text or as an element."""
        algebra, field = self._algebra, self._algebra._field
        terms = algebra._system.normal(algebra._read(monomial).element)
        if [*terms.values()] != [field.one] and not (isinstance(monomial, int) and monomial == 1):
            raise QhaarError("this is not a normal monomial", fix="take one from the terms of the element")
        return self._coefficient(next(iter(terms), ()))

    def at(self, q: object = None, **values: object) -> Element:
        """In the algebra with these values for parameters, or for a symbolic n."""
        values = values if q is None else {"q": q, **values}
        algebra = self._algebra._at(values)
        own, source = self._algebra._presentation, formal.Known(self._terms) if self._reachable else self._written
        numbers = {name: exact_point(value, name) for name, value in values.items()}
        (self._conditions & own.assumed).at(numbers, own.limits)
        left, case = self._conditions.at(numbers, own.limits), algebra._parse(as_written(self._algebra, source))
        return algebra._enlarging(lambda larger: Element(larger, _value_there(case, larger), left))

    def standard(self, order: int = 0) -> StandardForm:
        """In the standard monomials of n = 3. In slq, Dq lifts all to one order, which is at least `order`."""
        require_whole("the order", order, 0)
        algebra = self._algebra
        found = algebra._standard.express(self._terms, lift=algebra._is_special, order=order)
        rows = [standard_row(counts, found[counts]) for counts in sorted(found, reverse=True)]
        return StandardForm(algebra, rows, self._conditions)

    def haar(self, method: str = "auto") -> Scalar:
        """The Haar state. docs/haar.md lists the methods."""
        return self._algebra._enlarging(lambda algebra: self._within(algebra)._integral(method))

    def _integral(self, method: str) -> Scalar:
        algebra = self._algebra
        by_words = method == "hecke" or method == "auto" and algebra._structure.defers or algebra._haar.specialisation
        element = self._written if by_words or self._normal is None else formal.Known(self._normal)
        return algebra._integrate(Reading(element, (), self._given, self._case), method)

    def _mapped(self, image: Callable[[Formal], Formal]) -> Element:
        return Element(self._algebra, image(self._element), self._given, self._steps + 1)

    def star(self) -> Element:
        return self._mapped(self._algebra._structure.star)

    def antipode(self) -> Element:
        return self._mapped(self._algebra._structure.antipode)

    def modular(self) -> Element:
        """The automorphism phi with h(x y) = h(y phi(x))."""
        return self._mapped(self._algebra._structure.modular)

    def counit(self) -> Scalar:
        return self._algebra._scalar(self._algebra._structure.counit(self._element), self._given)

    def coproduct(self) -> Tensor:
        return Tensor(self._algebra, self._algebra._structure.coproduct(self._element), self._given)

    def map(self, name: str) -> Element:
        """Its image under a `map` of the rule file."""
        return self._algebra._wrap(self._algebra._structure.mapped(name, self._element), self._given)

    def decompose(self) -> Any:
        """Its Peter-Weyl components."""
        return self.algebra.decompose(self)

    def act(self, operator: str, *, right: bool = False) -> Element:
        """Under an element of U_q(gl_n)."""
        return self.algebra.act(operator, self, right=right)

    def to_sympy(self) -> Any:
        """In noncommutative SymPy symbols, named as the generators print."""
        return element_to_sympy(self._algebra._system, self._terms)

    def _spelt(self, notation: type[Text]) -> str:
        if not self._reachable:
            return as_written(self._algebra, self._written, notation)
        system = self._algebra._system
        return notation(system.field, system.alphabet.short).element(self._terms, system.order)

    def _document(self) -> SumDocument:
        rows = rows_of(self._terms, self._algebra._system.order)
        return SumDocument(self._algebra._context, rows)


class Named:
    """What stands for an element, as the key of a table does."""

    __slots__ = ()

    def element(self) -> Element:
        raise NotImplementedError


def _value_there(case: LoopCase, algebra: AlgebraBase) -> Formal:
    try:
        return case.element_in(algebra._presentation)
    except QhaarError as error:
        if error.message != zero_division(None).message:
            raise
        raise QhaarError("a coefficient has a pole there", fix="take another point") from None


def _restore(algebra: AlgebraBase, terms: dict[Runs, Plain], conditions: Conditions = ALWAYS) -> Element:
    known = formal.Known({monomial: algebra._field.build(*plain) for monomial, plain in terms.items()})
    return Element(algebra, known, conditions)


def _reread(algebra: AlgebraBase, text: str, conditions: Conditions | int) -> Element:
    """Read an element that was stored as it was written. The second release kept only its least n."""
    return Element(
        algebra, algebra._read(text).element, Conditions(conditions) if isinstance(conditions, int) else conditions
    )
