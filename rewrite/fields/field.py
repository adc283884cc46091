"""What a field of coefficients is.

A field is Q or GF(p), then free parameters, then a tower of algebraic generators. Its *variables* are the parameters,
or their roots where they are ramified, followed by the generators. Coefficients are plain values, and the field holds
everything else about them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from flint import fmpq, fmpz, fmpz_poly

from ...grammar.errors import QhaarError
from .symbols import SymbolicPower


class Coefficient(Protocol):
    """A value of a field. The other operand is a value of the same field, or an int."""

    def __add__(self, other: Any, /) -> Coefficient: ...
    def __radd__(self, other: Any, /) -> Coefficient: ...
    def __sub__(self, other: Any, /) -> Coefficient: ...
    def __rsub__(self, other: Any, /) -> Coefficient: ...
    def __mul__(self, other: Any, /) -> Coefficient: ...
    def __rmul__(self, other: Any, /) -> Coefficient: ...
    def __truediv__(self, other: Any, /) -> Coefficient: ...
    def __rtruediv__(self, other: Any, /) -> Coefficient: ...
    def __pow__(self, exponent: int, /) -> Coefficient: ...
    def __neg__(self) -> Coefficient: ...


Polynomial = dict[tuple[int, ...], Any]  # exponents of the variables: integer, descending; exponents may be negative
Plain = tuple[dict[tuple[int, ...], int], ...]  # a numerator and a denominator that need no FLINT to be read
Frozen = tuple[tuple[tuple[tuple[int, ...], int], ...], ...]  # the same, hashable
Dense = list[Coefficient]  # a polynomial over a field, from its constant term up, with no leading zero


class Algebraic(NamedTuple):
    """A generator over the field below it, in which its other members lie.

    Complex roots are ranked by descending real, then imaginary part. So rank 0 is the positive root of a positive
    number, i among the roots of -1, and exp(2 pi i/m) among the primitive roots of unity.
    """

    name: str  # empty for a radical and for a root of unity
    minimal: tuple[Frozen, ...]  # monic, from the constant term up
    rank: int | None = None  # None if a relation names no root; rank 0 then stands in wherever a number is needed
    radicand: Frozen = ()
    order: int = 0  # of a radical: 2 for a square root
    turn: Fraction | None = None  # of the root of unity exp(2 pi i turn)


class Descriptor(NamedTuple):
    """All that makes a field, as plain data."""

    characteristic: int = 0
    parameters: tuple[str, ...] = ()
    ramification: tuple[int, ...] = ()  # 2 where the variable is the square root of the parameter
    algebraics: tuple[Algebraic, ...] = ()

    def extended(self, algebraic: Algebraic) -> Descriptor:
        return self._replace(algebraics=(*self.algebraics, algebraic))


class Factored(NamedTuple):
    """number * variables^exponents * cyclotomic polynomials in the first variable^step * other polynomials."""

    number: fmpq
    exponents: tuple[int, ...]
    others: list[tuple[Polynomial, int]]
    cyclotomic: Mapping[int, int] = {}
    step: int = 2


class NeedsRoot(QhaarError):
    """A root lies outside the field. `choice.enlarged` makes, from the descriptor, the field in which to try again."""

    def __init__(self, descriptor: Descriptor) -> None:
        super().__init__("this root is not in the field of the algebra", fix="write it in the rule file, as in a let")
        self.descriptor = descriptor

    def __reduce__(self) -> tuple[Any, ...]:
        return NeedsRoot, (self.descriptor,), self.__dict__


class Field(Protocol):
    descriptor: Descriptor
    characteristic: int
    parameters: tuple[str, ...]  # the free ones
    powers: Mapping[str, SymbolicPower]  # those of the parameters that stand for a power such as q^n
    ramification: tuple[int, ...]
    algebraics: tuple[Algebraic, ...]
    names: tuple[str, ...]  # of the parameters, and of the generators that have one
    bottom: Field  # without the algebraic generators
    degree: int  # over the bottom
    width: int  # the number of variables
    zero: Coefficient
    one: Coefficient

    def __hash__(self) -> int: ...

    def number(self, value: int | Fraction | fmpq | fmpz) -> Coefficient:
        """Raises ZeroDivisionError if the characteristic divides the denominator."""

    def parameter(self, name: str) -> Coefficient:
        """The value of one of `names`."""

    def symbols(self, names: Sequence[str]) -> list[Coefficient]:
        """The parameters of these names, such as traces. Raises NeedsRoot unless the field has them all."""

    def variable(self, place: int) -> Coefficient: ...

    def holds(self, value: object) -> bool:
        """Whether this is a coefficient, as opposed to an element or a tensor."""

    def rational(self, value: Coefficient) -> fmpq | None:
        """The value as a rational number, if it is one. In characteristic p it never is."""

    def is_constant(self, value: Coefficient) -> bool:
        """Whether it is free of parameters, so that no choice of them makes it 0 or infinite."""

    def is_formal(self, value: Coefficient) -> bool:
        """Whether the coefficients are `Univariate`, and this is their variable."""

    def used(self, value: Coefficient) -> set[int]:
        """The places of the variables that the value depends on, also through minimal polynomials."""

    def bits(self, value: Coefficient, exponent: int = 1) -> int:
        """About how large a power of the value is."""

    def parts(self, value: Coefficient) -> tuple[Polynomial, Polynomial]:
        """A numerator and a denominator without a common factor in the bottom. The denominator lies in the bottom, and
        no variable divides it."""

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        """The quotient of any two polynomials."""

    def plain(self, value: Coefficient) -> Plain:
        """What `build` takes, for pickles."""

    def coordinates(self, value: Coefficient) -> list[Coefficient]:
        """In the bottom, `degree` of them. The first is that of 1."""

    def combine(self, coordinates: Sequence[Coefficient]) -> Coefficient:
        """From coordinates, of which trailing zeros may be left out."""

    def below(self, k: int) -> Field:
        """The field with only the first k algebraic generators."""

    def minimal(self, k: int) -> Polynomial:
        """The relation of the k-th algebraic generator, in all variables."""

    def norm(self, value: Coefficient) -> Coefficient:
        """Down to the bottom."""

    def factor(self, value: Coefficient) -> Factored:
        """Of a value other than 0, for printing."""

    def factor_polynomial(self, polynomial: Dense) -> list[tuple[Dense, int]]:
        """Its monic irreducible factors, with their multiplicities."""

    def polynomial_at(self, polynomial: fmpz_poly, value: Coefficient) -> Coefficient: ...

    def conjugate(self, value: Coefficient) -> Coefficient:
        """Parameters are real. Refuses where the result depends on which root a relation means."""

    def root(self, value: Coefficient, k: int) -> Coefficient:
        """The positive k-th root, where parameters are positive; of a complex number, the principal one.
        Raises NeedsRoot if it is not in the field."""

    def convert(self, value: Coefficient, source: Field) -> Coefficient:
        """The same value in this field. Refuses if it does not lie here."""

    def substitute(self, value: Coefficient, images: Sequence[Coefficient], target: Field) -> Coefficient:
        """The value with its parameters replaced. Raises ZeroDivisionError at a pole."""


def require_characteristic(source: Field, target: Field) -> None:
    if source.characteristic not in (0, target.characteristic):
        raise QhaarError(
            f"a scalar of characteristic {source.characteristic} meets one of characteristic {target.characteristic}",
            fix="give both algebras the same field",
        )


def two_meanings(name: str) -> QhaarError:
    return QhaarError(f"{name} would stand for two different values", fix="rename one of them")


def base_of(field: Field, power: str) -> Coefficient:
    """Return the base of one of the field's symbolic powers."""
    base = field.powers[power].base
    return field.parameter(base) if isinstance(base, str) else field.number(base)


def at_size(field: Field, value: Coefficient, n: int, *, only_powers: bool = False) -> Coefficient:
    """Return the value at a number for n, in the same field. Raises ZeroDivisionError at a pole."""
    known = {power: base_of(field, power) ** n for power in field.powers} | (
        {} if only_powers else {"n": field.number(n)}
    )
    return field.substitute(value, [known[p] if p in known else field.parameter(p) for p in field.parameters], field)


def freeze(field: Field, value: Coefficient) -> Frozen:
    return tuple(tuple(part.items()) for part in field.plain(value))


def thaw(field: Field, frozen: Frozen) -> Coefficient:
    return field.build(*map(dict, frozen))


def q_integer(k: int, q: Coefficient) -> Coefficient:
    """[k] = 1 + q^2 + ... + q^(2k-2)."""
    return q**0 * k if q * q == 1 else (q ** (2 * k) - 1) / (q * q - 1)
