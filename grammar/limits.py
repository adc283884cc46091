"""How much work qhaar takes on before it refuses."""

from __future__ import annotations

from dataclasses import dataclass
from math import floor, inf
from numbers import Real

from .errors import LimitError, QhaarError, Span, shorten


@dataclass(frozen=True)
class Limits:
    """The limits of one algebra. docs/limits.md says what each one counts."""

    input: int = 20_000_000
    nesting: int = 10_000
    exponent: int = 1_000_000
    scalar: int = 200_000_000
    n: int = 10_000
    rules: int = 250_000
    loop: int = 1_000_000
    terms: int = 10_000_000
    table: int = 2_000_000
    hecke: int = 50_000
    result: int = 4096
    memo: int = 256
    degree: int = 64
    invariants: int = 20_000
    weingarten: int = 1_000_000
    span: int = 50_000
    effort: int = 1
    cache: int = 1024

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, bool) or not isinstance(value, Real) or value != value or value < 0:
                raise QhaarError(f"the limit {name} cannot be {shorten(repr(value))}", fix="give a whole number")
            object.__setattr__(self, name, 1 << 62 if value == inf else floor(value))

    def require(self, name: str, amount: int, what: str, span: Span | None = None) -> None:
        """Refuse unless the amount is within the named limit."""
        if amount > getattr(self, name):
            raise self.exceeded(name, what, span)

    def exceeded(self, name: str, what: str, span: Span | None = None) -> LimitError:
        """Return the error for work that passes the named limit."""
        limit = getattr(self, name)
        return LimitError(
            f"{what} passes the limit {name}={limit}",
            span,
            f"ask for less, or raise it: --limit {name}={10 * limit} (in Python, qhaar.Limits({name}=...))",
        )
