"""Elements of tensor powers, as the library hands them out."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Protocol, runtime_checkable

from ..grammar.errors import QhaarError
from ..output.notations import Latex
from ..output.results import Writer, element_rows
from ..output.style import Style
from ..rewrite.algebra import tensor
from ..rewrite.free.formal import Known
from ..rewrite.free.spelling import Notation
from ..rewrite.free.word import Runs, combine
from .exports import Exportable
from .presented import Presented
from .scalars import Plain, Scalar, coefficient_of, to_plain


@runtime_checkable
class _HasLegs(Protocol):
    """A tensor, or an element, which is a tensor with one leg."""

    _algebra: Presented

    def _as_legs(self) -> tensor.TensorSum: ...


class Tensor(Exportable):
    """An immutable sum of tensor products. Make one by `x @ y` or `x.coproduct()`."""

    __slots__ = ("_algebra", "_inner")

    def __init__(self, algebra: Presented, inner: tensor.TensorSum) -> None:
        self._algebra = algebra
        self._inner = inner

    @property
    def rank(self) -> int:
        """The number of legs."""
        return self._inner.rank

    def _as_legs(self) -> tensor.TensorSum:
        return self._inner

    def _operand(self, other: object) -> Any:
        if isinstance(other, _HasLegs):
            self._algebra._require_same(other._algebra)
            return other._as_legs()
        if (value := coefficient_of(other, self._algebra._field)) is None:
            raise QhaarError(
                f"a tensor cannot be combined with a {type(other).__name__}", fix="use a tensor or a number"
            )
        return value

    def _legs(self, other: object) -> tensor.TensorSum:
        inner = self._operand(other)
        return (
            inner
            if isinstance(inner, tensor.TensorSum)
            else tensor.TensorSum.of(self._inner.system, {(): inner} if inner else {})
        )

    def __add__(self, other: object) -> Tensor:
        return Tensor(self._algebra, self._inner.plus(self._operand(other)))

    __radd__ = __add__

    def __mul__(self, other: object) -> Tensor:
        return Tensor(self._algebra, self._inner.times(self._operand(other)))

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
        return Tensor(self._algebra, self._inner @ self._legs(other))

    def __rmatmul__(self, other: object) -> Tensor:
        return Tensor(self._algebra, self._legs(other) @ self._inner)

    def __len__(self) -> int:
        return len(self._inner.terms)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Tensor):
            return not self if isinstance(other, int) and not other else NotImplemented
        return self._algebra == other._algebra and self._inner.terms == other._inner.terms

    def __hash__(self) -> int:
        return hash(frozenset(self._inner.terms.items())) if self else 0

    def __reduce__(self) -> tuple[Any, ...]:
        field = self._algebra._field
        return _restore, (self._algebra, self.rank, {k: to_plain(field, v) for k, v in self._inner.terms.items()})

    def _element(self, monomial: Runs) -> Any:
        return self._algebra._wrap(Known({monomial: self._algebra._field.one}))

    def terms(self) -> list[tuple[tuple[Any, ...], Scalar]]:
        """The legs of each term, as elements, with its coefficient."""
        field = self._algebra._field
        return [((*map(self._element, legs),), Scalar(field, value)) for legs, value in self._inner.terms.items()]

    def apply(self, leg: int, linear_map: Callable[[Any], object]) -> Any:
        """Apply a linear map, such as `Element.haar`, to one leg, counted from 0. One leg left gives an Element."""
        if not isinstance(leg, int) or not 0 <= leg < self.rank:
            raise QhaarError(f"there is no leg {leg}", fix=f"take one from 0 to {self.rank - 1}")
        system = self._inner.system

        def image(monomial: Runs) -> tensor.TensorSum:
            value = self._operand(linear_map(self._element(monomial)))
            return (
                value
                if isinstance(value, tensor.TensorSum)
                else tensor.TensorSum(system, 0, {(): value} if value else {})
            )

        result = self._inner.apply(leg, lambda monomial: image(monomial).terms, image(()).rank)
        if result.rank == 1:
            return self._algebra._wrap(Known({monomial: value for (monomial,), value in result.terms.items()}))
        return Tensor(self._algebra, result)

    def multiply(self) -> Any:
        """The `Element` that is the product of the legs."""
        system = self._inner.system
        parts = ((c, system.product([{m: system.field.one} for m in legs])) for legs, c in self._inner.terms.items())
        return self._algebra._wrap(Known(combine(parts)))

    def _spelt(self, notation: type[Notation]) -> str:
        system = self._inner.system
        return notation(system.field, system.alphabet.short).tensor(self._inner.terms, system.order)

    def _pieces(self, style: Style) -> Iterable[str]:
        presentation = self._algebra._presentation
        return Writer(style, presentation).element(element_rows(presentation, self._inner))

    def to_latex(self) -> str:
        return self._spelt(Latex)

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"

    def __repr__(self) -> str:
        return self._spelt(Notation)


def _restore(algebra: Presented, rank: int, terms: dict[tensor.Legs, Plain]) -> Tensor:
    values = {legs: algebra._field.build(*plain) for legs, plain in terms.items()}
    return Tensor(algebra, tensor.TensorSum(algebra._system, rank, values))
