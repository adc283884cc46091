"""Elements that stay in the kernel as rows of bits, and become Python's terms only if someone reads them."""

from __future__ import annotations

from collections.abc import Callable, ItemsView, Iterator, Mapping, Sequence, ValuesView
from functools import cached_property, lru_cache, partial
from math import lcm

from flint import fmpz

from ...grammar.limits import Limits
from ..engines.memory import require_room
from ..fields.field import Coefficient, Field
from ..free.spelling import Notation
from ..free.word import Runs, Terms
from ..kernel.errors import Unable

try:
    from ..kernel import _bits
except ImportError:  # installed without a C++ compiler
    _bits = None  # type: ignore[assignment]

Piece = tuple[int, int, int]  # the power of i, the packed powers of the parameters, and an integer

_AT_ONCE = 20_000  # terms that are read or written together
_TERM_BITS = 8 * 400  # that a term takes in Python


class Coefficients:
    """Writes values of Q or Q(i), with any parameters, as whole numbers times monomials over one whole number."""

    def __init__(self, field: Field) -> None:
        self.field, self._count = field, len(field.parameters)
        self.i = field.variable(self._count) if field.algebraics else None
        if _bits is None or field.characteristic or field.algebraics[1:] or self.i is not None and self.i**2 != -1:
            raise Unable
        self._bits = 63 // max(self._count, 1)
        self.reach = (1 << self._bits >> 1) - 1  # the highest power of a parameter
        self._parts = lru_cache(4096)(field.plain)

    def encoded(self, terms: Terms) -> tuple[list[tuple[Runs, int, int, int]], int, int]:
        """Return each piece with its monomial, the common denominator, and the highest power of a parameter."""
        parts = [*map(self._parts, terms.values())]
        if any(len(below) > 1 or any(*below) for _, below in parts):
            raise Unable
        common = lcm(*{number for _, below in parts for number in below.values()})
        powers = {exponents: exponents[: self._count] for above, _ in parts for exponents in above}
        packed = {e: sum(k << self._bits * place for place, k in enumerate(own)) for e, own in powers.items()}
        rows = [
            (monomial, sum(e[self._count :]), packed[e], number * common // divisor)
            for monomial, (above, below) in zip(terms, parts)
            for divisor in below.values()
            for e, number in above.items()
        ]
        return rows, common, max((abs(k) for own in powers.values() for k in own), default=0)

    def decoded(self, denominator: int, pieces: Sequence[Piece]) -> Coefficient:
        above, half = {}, 1 << self._bits >> 1
        for imaginary, packed, number in pieces:
            exponents = []
            for _ in range(self._count):
                exponents.append(k := (packed + half) % (2 * half) - half)
                packed = packed - k >> self._bits
            above[(*exponents, *[imaginary] * (self.i is not None))] = number
        return self.field.build(above, {(0,) * self.field.width: denominator})


class PackedTerms(Mapping[Runs, Coefficient]):
    """The terms of an element of the kernel, each divided by the `denominator`. It stands wherever `Terms` may.

    No parameter has a power beyond `reach`. The order of the algebra is `counting` if `is_counting`, or else deglex.
    """

    def __init__(
        self, inner: object, denominator: int, reach: int, ring: Coefficients, limits: Limits, *, is_counting: bool
    ) -> None:
        self.inner, self.denominator, self.reach = inner, denominator, reach
        self._ring, self._limits, self._is_counting = ring, limits, is_counting
        self.rows, self.length, self.support = _bits.describe(inner)

    @cached_property
    def _count(self) -> int:
        return _bits.count(self.inner)

    @cached_property
    def unpacked(self) -> Terms:
        require_room(self._limits, self.rows * (_TERM_BITS + self.length))
        return dict(self.descending())

    def __bool__(self) -> bool:
        return self.rows > 0

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Runs]:
        return iter(self.unpacked)

    def __getitem__(self, monomial: Runs) -> Coefficient:
        return self.unpacked[monomial]

    def items(self) -> ItemsView[Runs, Coefficient]:
        return self.unpacked.items()

    def values(self) -> ValuesView[Coefficient]:
        return self.unpacked.values()

    def _decoder(self) -> Callable[[Sequence[Piece]], Coefficient]:
        return lru_cache(_AT_ONCE)(partial(self._ring.decoded, self.denominator))

    def descending(self) -> Iterator[tuple[Runs, Coefficient]]:
        """Yield the terms, the largest first, without keeping them."""
        cursor, decode = _bits.listing(self.inner, self._is_counting), self._decoder()
        while terms := _bits.take(cursor, _AT_ONCE):
            yield from ((monomial, decode(pieces)) for monomial, pieces in terms)

    def text(self, notation: Notation) -> Iterator[str]:
        """Yield the plain text of the element, piece by piece."""
        if self._ring.field.parameters and len(self) == 1 and () in self:
            yield notation.scalar(self[()], factor=False)
            return
        decode, i = self._decoder(), self._ring.i
        summands = lru_cache(_AT_ONCE)(lambda pieces: notation.summands(decode(pieces), factor=False))

        def term(monomial: Runs, pieces: Sequence[Piece]) -> str:
            is_negative, text = notation.scaled(summands(pieces), notation.monomial(monomial))
            return (" - " if is_negative else " + ") + text

        cursor = _bits.listing(self.inner, self._is_counting)
        primes = [(int(p), int(k)) for p, k in fmpz(self.denominator).factor_smooth(16)]
        if any(p >> 32 or not fmpz(p).is_prime() for p, _ in primes) or i is not None and notation.scalar(i) != "i":
            pieces = iter(lambda: "".join(term(*each) for each in _bits.take(cursor, _AT_ONCE)), "")
        else:
            pieces = iter(partial(_bits.spell, cursor, _AT_ONCE, notation.generators, primes, term), "")
        first = next(pieces)
        yield first[3:] if first[1] == "+" else "-" + first[3:]
        yield from pieces
