"""Elements of tensor powers, as the library hands them out."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from numbers import Rational
from typing import Any, Protocol, runtime_checkable

from ...grammar.errors import QhaarError
from ...output.results import Writer, element_rows
from ...output.style import Style
from ...rewrite.algebra import tensor
from ...rewrite.fields.field import Plain
from ...rewrite.free.formal import Known
from ...rewrite.free.spelling import Notation
from ...rewrite.free.word import Legs, Runs, combine
from .exports import Formula
from .presented import Presented
from .scalars import Scalar, coefficient_of


@runtime_checkable
class _HasLegs(Protocol):
    """A tensor, or an element, which is a tensor with one leg."""

    def _as_legs(self, algebra: Presented) -> tensor.TensorSum: ...


class Tensor(Formula):
    """An immutable sum of tensor products. Make one by `x @ y` or `x.coproduct()`."""

    __slots__ = ("_algebra", "_inner")

    def __init__(self, algebra: Presented, inner: tensor.TensorSum) -> None:
        self._algebra = algebra
        self._inner = inner

    @property
    def rank(self) -> int:
        """The number of legs."""
        return self._inner.rank

    def _as_legs(self, algebra: Presented) -> tensor.TensorSum:
        """In an equal algebra, whose field may be larger."""
        algebra._require_same(self._algebra)
        own, field = self._algebra._field, algebra._field
        if own == field:
            return self._inner
        algebra._require_field(own)
        terms = {legs: field.convert(value, own) for legs, value in self._inner.terms.items()}
        return tensor.TensorSum(algebra._system, self.rank, terms)

    def _derive(self, operation: Callable[[tensor.TensorSum, Any], tensor.TensorSum], other: object) -> Tensor:
        return self._algebra._enlarging(
            lambda algebra: Tensor(algebra, operation(self._as_legs(algebra), _operand(other, algebra)))
        )

    def __add__(self, other: object) -> Tensor:
        return self._derive(tensor.TensorSum.plus, other)

    __radd__ = __add__

    def __mul__(self, other: object) -> Tensor:
        return self._derive(tensor.TensorSum.times, other)

    __rmul__ = __mul__  # only scalars come this way

    def __neg__(self) -> Tensor:
        return self * -1

    def __sub__(self, other: Any) -> Tensor:
        return self + -other

    def __rsub__(self, other: object) -> Tensor:
        return -self + other

    def __pow__(self, exponent: int) -> Tensor:
        if not isinstance(exponent, int) or exponent < 0:
            raise QhaarError("the exponent of a tensor must be a whole number, at least 0", fix="use such an int")
        return Tensor(self._algebra, self._inner.power(exponent))

    def __matmul__(self, other: object) -> Tensor:
        return self._derive(lambda own, theirs: own @ _legs(theirs, own, 1), other)

    def __rmatmul__(self, other: object) -> Tensor:
        return self._derive(lambda own, theirs: _legs(theirs, own, 1) @ own, other)

    def __len__(self) -> int:
        return len(self._inner.terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tensor):
            is_scalar = isinstance(other, Rational | Scalar)
            return not self and not other if is_scalar else NotImplemented
        if not self or not other or self._algebra != other._algebra or self.rank != other.rank:
            return not self and not other
        return not self - other

    def __hash__(self) -> int:
        return hash(frozenset(self._inner.terms)) if self else 0

    def __reduce__(self) -> tuple[Any, ...]:
        field = self._algebra._field
        return _restore, (self._algebra, self.rank, {k: field.plain(v) for k, v in self._inner.terms.items()})

    def _element(self, monomial: Runs) -> Any:
        return self._algebra._wrap(Known({monomial: self._algebra._field.one}))

    def terms(self) -> list[tuple[tuple[Any, ...], Scalar]]:
        """The legs of each term, as elements, with its coefficient."""
        return [
            ((*map(self._element, legs),), self._algebra._scalar(value)) for legs, value in self._inner.terms.items()
        ]

    def apply(self, leg: int, linear_map: Callable[[Any], object]) -> Any:
        """Apply a linear map, such as `Element.haar`, to one leg, counted from 0. One leg left gives an Element."""
        if not isinstance(leg, int) or not 0 <= leg < self.rank:
            raise QhaarError(f"there is no leg {leg}", fix=f"take one from 0 to {self.rank - 1}")

        def applied(algebra: Presented) -> Any:
            own = self._as_legs(algebra)

            def image(monomial: Runs) -> tensor.TensorSum:
                return _legs(_operand(linear_map(self._element(monomial)), algebra), own, 0)

            result = own.apply(leg, lambda monomial: image(monomial).terms, image(()).rank)
            if result.rank == 1:
                return algebra._wrap(Known({monomial: value for (monomial,), value in result.terms.items()}))
            return Tensor(algebra, result)

        return self._algebra._enlarging(applied)

    def multiply(self) -> Any:
        """The `Element` that is the product of the legs."""
        system = self._inner.system
        parts = ((c, system.product([{m: system.field.one} for m in legs])) for legs, c in self._inner.terms.items())
        return self._algebra._wrap(Known(combine(parts)))

    def _spelt(self, notation: Callable[..., Notation]) -> str:
        system = self._inner.system
        return notation(system.field, system.alphabet.short).tensor(self._inner.terms, system.order)

    def _pieces(self, style: Style) -> Iterable[str]:
        presentation = self._algebra._presentation
        return Writer(style, presentation).element(element_rows(presentation, self._inner))


def _operand(other: object, algebra: Presented) -> Any:
    if isinstance(other, _HasLegs):
        return other._as_legs(algebra)
    if (value := coefficient_of(other, algebra._field)) is None:
        raise QhaarError(f"a tensor cannot be combined with a {type(other).__name__}", fix="use a tensor or a number")
    return value


def _legs(operand: Any, like: tensor.TensorSum, rank: int) -> tensor.TensorSum:
    """A scalar gets so many legs."""
    if isinstance(operand, tensor.TensorSum):
        return operand
    return tensor.TensorSum(like.system, rank, {((),) * rank: operand} if operand else {})


def _restore(algebra: Presented, rank: int, terms: dict[Legs, Plain]) -> Tensor:
    values = {legs: algebra._field.build(*plain) for legs, plain in terms.items()}
    return Tensor(algebra, tensor.TensorSum(algebra._system, rank, values))
