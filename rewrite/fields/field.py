"""What a field of coefficients is.

A field is Q or GF(p), then free parameters, then a tower of algebraic generators. Its *variables* are the parameters,
or their roots where they are ramified, followed by the generators. Coefficients are plain values, and the field holds
everything else about them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from flint import fmpq, fmpz, fmpz_poly

from ...grammar.errors import LimitError, QhaarError
from .symbols import SymbolicPower, Transcendental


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
    def __hash__(self) -> int: ...


Polynomial = dict[tuple[int, ...], Any]  # exponents of the variables: integer, descending; exponents may be negative
Plain = tuple[dict[tuple[int, ...], int], ...]  # a numerator and a denominator that need no FLINT to be read
Frozen = tuple[tuple[tuple[tuple[int, ...], int], ...], ...]  # the same, hashable
Dense = list[Coefficient]  # a polynomial over a field, from its constant term up, with no leading zero


class Algebraic(NamedTuple):
    """An algebraic generator of a field. Its minimal polynomial and its radicand lie in the field below it.

    Complex roots are ranked by descending real, then imaginary part. So rank 0 is the positive root of a positive
    number, i among the roots of -1, and exp(2 pi i/m) among the primitive roots of unity.
    """

    name: str  # empty for a radical and for a root of unity
    minimal: tuple[Frozen, ...]  # monic, from the constant term up
    rank: int | None = None  # None if a relation names no root; rank 0 then stands in wherever a number is needed
    radicand: Frozen = ()
    order: int = 0  # of a radical: 2 for a square root
    turn: Fraction | None = None  # of the root of unity exp(2 pi i turn)

    def reindexed(self, move: Callable[[tuple[int, ...]], tuple[int, ...]]) -> Algebraic:
        """Return the generator for a field with other parameters. `move` converts each vector of exponents."""

        def moved(frozen: Frozen) -> Frozen:
            return tuple(tuple((move(e), c) for e, c in part) for part in frozen)

        return self._replace(minimal=tuple(map(moved, self.minimal)), radicand=moved(self.radicand))


class Descriptor(NamedTuple):
    """The plain data that determines a field. `choice.field_from` builds the field from it."""

    characteristic: int = 0
    parameters: tuple[str, ...] = ()
    ramification: tuple[int, ...] = ()  # 2 where the variable is the square root of the parameter
    algebraics: tuple[Algebraic, ...] = ()

    def extended(self, algebraic: Algebraic) -> Descriptor:
        return self._replace(algebraics=(*self.algebraics, algebraic))


class Factored(NamedTuple):
    """A value as number * variables^exponents * cyclotomic polynomials in (first variable)^step * others."""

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

    def __reduce__(self) -> tuple[type[NeedsRoot], tuple[Descriptor], dict[str, object]]:
        return NeedsRoot, (self.descriptor,), self.__dict__


class Field(Protocol):
    """A field of coefficients: Q or GF(p), extended by free parameters and then by algebraic generators.

    Its values do their own arithmetic with the usual operators. The field makes them, takes them apart, factors them
    and converts them to other fields. `choice.py` builds fields, and `kinds/` implements them.

    >>> from .choice import field_of
    >>> field = field_of(["q"])
    >>> q = field.parameter("q")
    >>> field, field.rational((q**2 - 1) / (q - 1) - q) == 1
    (QQ(q), True)
    """

    descriptor: Descriptor
    characteristic: int
    parameters: tuple[str, ...]  # the free ones
    powers: Mapping[str, SymbolicPower]  # those of the parameters that stand for a power such as q^n
    exponentials: Mapping[int, Transcendental]  # by place, those that stand for exp(x) or exp(i x)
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
        """Convert a rational number. Raise ZeroDivisionError if the characteristic divides its denominator."""

    def parameter(self, name: str) -> Coefficient:
        """Return the parameter or generator that has one of `names`."""

    def symbols(self, names: Sequence[str]) -> list[Coefficient]:
        """Return the parameters of these names, such as traces. Raise NeedsRoot unless the field has them all."""

    def variable(self, place: int) -> Coefficient:
        """Return the variable at this index. Those of the parameters come first, and then the generators."""

    def holds(self, value: object) -> bool:
        """Return whether the object is a coefficient, as opposed to an element or a tensor."""

    def rational(self, value: Coefficient) -> fmpq | None:
        """Return the value as a rational number, or None if it is not one. In characteristic p it never is."""

    def is_constant(self, value: Coefficient) -> bool:
        """Return whether the value is free of parameters, so that no choice of them makes it 0 or infinite."""

    def is_formal(self, value: Coefficient) -> bool:
        """Return whether the field's values are `Univariate`, and this one is their variable."""

    def used(self, value: Coefficient) -> set[int]:
        """Return the indices of the variables that the value depends on, also through minimal polynomials."""

    def bits(self, value: Coefficient, exponent: int = 1) -> int:
        """Estimate the size in bits of a power of the value."""

    def parts(self, value: Coefficient) -> tuple[Polynomial, Polynomial]:
        """Return a numerator and a denominator that have no common factor in the bottom field.

        The denominator lies in the bottom field, and no variable divides it.
        """

    def build(self, num: Polynomial, den: Polynomial) -> Coefficient:
        """Return the quotient of any two polynomials in the variables."""

    def plain(self, value: Coefficient) -> Plain:
        """Return `parts` with Python's integers, which can be pickled and given to `build`."""

    def coordinates(self, value: Coefficient) -> list[Coefficient]:
        """Return the `degree` coordinates of the value over the bottom field. The first is that of 1."""

    def by_generators(self, value: Coefficient) -> Iterator[tuple[tuple[int, ...], Coefficient]]:
        """Yield the exponents of the algebraic generators in each term, with its coefficient in the bottom field."""

    def combine(self, coordinates: Sequence[Coefficient]) -> Coefficient:
        """Return the value with these coordinates over the bottom field. Trailing zeros may be left out."""

    def below(self, k: int) -> Field:
        """Return the subfield that has only the first k algebraic generators."""

    def minimal(self, k: int) -> Polynomial:
        """Return the minimal polynomial of the k-th algebraic generator, as a polynomial in all variables."""

    def norm(self, value: Coefficient) -> Coefficient:
        """Return the norm of the value over the bottom field."""

    def factor(self, value: Coefficient) -> Factored:
        """Factor a nonzero value for printing. A large factor may be left whole."""

    def factor_polynomial(self, polynomial: Dense) -> list[tuple[Dense, int]]:
        """Return the monic irreducible factors of a polynomial over this field, with their multiplicities."""

    def polynomial_at(self, polynomial: fmpz_poly, value: Coefficient) -> Coefficient: ...

    def conjugate(self, value: Coefficient) -> Coefficient:
        """Return the complex conjugate, where a parameter g is real unless g^* is one too.

        Raise QhaarError if the result depends on which root a relation means.
        """

    def root(self, value: Coefficient, k: int) -> Coefficient:
        """Return the positive k-th root for positive parameters, or the principal root of a complex number.

        Raise NeedsRoot if the root is not in the field.
        """

    def convert(self, value: Coefficient, source: Field) -> Coefficient:
        """Convert a value of `source` to this field. Raise QhaarError if it does not lie here."""

    def substitute(self, value: Coefficient, images: Sequence[Coefficient], target: Field) -> Coefficient:
        """Replace the parameters by their images in `target`. Raise ZeroDivisionError at a pole."""


def require_characteristic(source: Field, target: Field) -> None:
    """Raise QhaarError unless `source` has characteristic 0 or that of `target`."""
    if source.characteristic not in (0, target.characteristic):
        raise QhaarError(
            f"a scalar of characteristic {source.characteristic} meets one of characteristic {target.characteristic}",
            fix="give both algebras the same field",
        )


def two_meanings(name: str) -> QhaarError:
    """Return the error for a name that two different scalars would share."""
    return QhaarError(f"{name} would stand for two different values", fix="rename one of them")


def base_of(field: Field, power: str) -> Coefficient:
    """Return the base of one of the field's symbolic powers."""
    base = field.powers[power].base
    return field.parameter(base) if isinstance(base, str) else field.number(base)


def at_size(field: Field, value: Coefficient, n: int, *, only_powers: bool = False) -> Coefficient:
    """Return the value at a number for n, in the same field. Raises ZeroDivisionError at a pole."""
    known = {power: base_of(field, power) ** n for power in field.powers}
    known |= {} if only_powers else {"n": field.number(n)}
    return field.substitute(value, [known[p] if p in known else field.parameter(p) for p in field.parameters], field)


def freeze(field: Field, value: Coefficient) -> Frozen:
    """Convert a value to hashable plain data."""
    return tuple(tuple(part.items()) for part in field.plain(value))


def thaw(field: Field, frozen: Frozen) -> Coefficient:
    """Convert the result of `freeze` back to a value."""
    return field.build(*map(dict, frozen))


def minimal_polynomial(field: Field, k: int) -> Dense:
    """Return the minimal polynomial of the k-th algebraic generator, over the field below it."""
    below = field.below(k)
    return [thaw(below, c) for c in field.algebraics[k].minimal]


def bounded_power(field: Field, base: Coefficient, exponent: int) -> Coefficient:
    """Return a power. Refuse one so long that FLINT would abort the process, whatever the limits are."""
    if abs(exponent) > 1000 and field.bits(base, abs(exponent)) >> 33:
        raise LimitError("with these values, a power would take more than 1 GiB", fix="use smaller exponents")
    return base**exponent


def may_be_root_of_unity(field: Field, value: Coefficient) -> bool:
    """Return whether a value is a number of a finite field, or an irrational one that may lie on the unit circle."""
    if field.characteristic or field.rational(value) is not None or not field.is_constant(value):
        return bool(field.characteristic) and field.is_constant(value)
    with suppress(QhaarError):
        return value * field.conjugate(value) == 1
    return True


def q_integer(k: int, q: Coefficient) -> Coefficient:
    """Return the q-integer [k] = 1 + q^2 + ... + q^(2k-2)."""
    return q**0 * k if q * q == 1 else (q ** (2 * k) - 1) / (q * q - 1)
