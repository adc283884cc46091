"""Rational functions of one parameter."""

from __future__ import annotations

from fractions import Fraction

from flint import fmpq, fmpz, fmpz_poly

from ...grammar.errors import LimitError

ONE = fmpz_poly([1])
_NUMBERS = (int, fmpq)
MAX_WIDTH = 1 << 24  # polynomials are dense, and FLINT aborts the process when it runs out of memory


class Univariate:
    """A rational function q^shift num / den in lowest terms.

    q divides neither polynomial, and den has a positive leading coefficient. A denominator of 1 is always the object
    `ONE`, so that Laurent polynomials never need a gcd.
    """

    __slots__ = ("shift", "num", "den")

    def __init__(self, shift: int, num: fmpz_poly, den: fmpz_poly = ONE) -> None:
        self.shift = shift
        self.num = num
        self.den = den

    @staticmethod
    def laurent(shift: int, num: fmpz_poly, den: fmpz_poly = ONE) -> Univariate:
        """Build a value from a numerator that is coprime to the denominator, but may be 0 or divisible by q."""
        if num.is_zero():
            return ZERO
        low = 0
        while not num[low]:
            low += 1
        return Univariate(shift + low, num.right_shift(low) if low else num, den)

    @staticmethod
    def quotient(shift: int, num: fmpz_poly, den: fmpz_poly) -> Univariate:
        """Build a value from any numerator, and a denominator that q does not divide."""
        common = num.gcd(den)
        if den.leading_coefficient() < 0:
            common = -common
        if not common.is_one():
            num, den = num // common, den // common
        return Univariate.laurent(shift, num, ONE if den.is_one() else den)

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, _NUMBERS):
            other = constant(other)
        if not isinstance(other, Univariate):
            return NotImplemented
        return self.shift == other.shift and self.num == other.num and self.den == other.den

    def __hash__(self) -> int:
        return hash((self.shift, self.num(1), self.num[0], self.num.degree(), self.den(1)))

    def __neg__(self) -> Univariate:
        return Univariate(self.shift, -self.num, self.den)

    def __add__(self, other: Univariate | fmpq | int) -> Univariate:
        if not isinstance(other, Univariate):
            other = constant(other)
        a, b = (self, other) if self.shift <= other.shift else (other, self)
        if a.num.is_zero() or b.num.is_zero():
            return b if a.num.is_zero() else a
        gap = b.shift - a.shift
        if gap > MAX_WIDTH:
            raise too_wide()
        raised = b.num.left_shift(gap) if gap else b.num
        if a.den is ONE and b.den is ONE:
            return Univariate.laurent(a.shift, a.num + raised)
        if a.den == b.den:
            return Univariate.quotient(a.shift, a.num + raised, a.den)
        common = a.den.gcd(b.den)
        left, right = b.den // common, a.den // common
        total = Univariate.quotient(a.shift, a.num * left + raised * right, common)
        den = total.den * left * right
        return Univariate(total.shift, total.num, ONE if den.is_one() else den) if total else ZERO

    __radd__ = __add__

    def __sub__(self, other: Univariate | fmpq | int) -> Univariate:
        return self + -other

    def __rsub__(self, other: fmpq | int) -> Univariate:
        return -self + other

    def __mul__(self, other: Univariate | fmpq | int) -> Univariate:
        if not isinstance(other, Univariate):
            other = constant(other)
        if self.num.is_zero() or other.num.is_zero():
            return ZERO
        shift = self.shift + other.shift
        if self.den is ONE and other.den is ONE:
            return Univariate(shift, self.num * other.num)
        first, second = self.num.gcd(other.den), other.num.gcd(self.den)
        den = (self.den // second) * (other.den // first)
        return Univariate(shift, (self.num // first) * (other.num // second), ONE if den.is_one() else den)

    __rmul__ = __mul__

    def inverse(self) -> Univariate:
        if not self:
            raise ZeroDivisionError
        num, den = (self.den, self.num) if self.num.leading_coefficient() > 0 else (-self.den, -self.num)
        return Univariate(-self.shift, num, ONE if den.is_one() else den)

    def __truediv__(self, other: Univariate | fmpq | int) -> Univariate:
        return self * (other if isinstance(other, Univariate) else constant(other)).inverse()

    def __rtruediv__(self, other: fmpq | int) -> Univariate:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Univariate:
        base = self if exponent >= 0 else self.inverse()
        exponent = abs(exponent)
        if base.den is ONE and (base.num.is_one() or base.num == -1):
            return Univariate(base.shift * exponent, base.num if exponent % 2 else ONE)
        den = ONE if base.den is ONE or not exponent else base.den**exponent
        return Univariate(base.shift * exponent, base.num**exponent, den)

    def __repr__(self) -> str:
        return f"x^{self.shift} ({self.num}) / ({self.den})"


class Encoded(Univariate):
    """A rational function stored in another exact form, and decoded when `shift`, `num` or `den` is first read."""

    __slots__ = ()

    def decode(self) -> Univariate:
        raise NotImplementedError

    def __getattr__(self, name: str) -> int | fmpz_poly:
        if name not in Univariate.__slots__:
            raise AttributeError(name)
        value = self.decode()
        self.shift, self.num, self.den = value.shift, value.num, value.den
        return getattr(value, name)


ZERO = Univariate(0, fmpz_poly())


def constant(value: int | Fraction | fmpq | fmpz) -> Univariate:
    """Convert a rational number to a constant function."""
    den = value.denominator
    return Univariate(0, fmpz_poly([value.numerator]), ONE if den == 1 else fmpz_poly([den]))


def too_wide() -> LimitError:
    """Return the error for a polynomial that spans more than `MAX_WIDTH` powers."""
    message = f"a coefficient would span more than {MAX_WIDTH} powers of its parameter"
    return LimitError(message, fix="use smaller exponents")
