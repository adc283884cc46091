"""Budgets of work, which decide how long a search goes on that need not end.

Work is counted by the code that does it, and never timed, so that a search ends at the same point on every machine.
One unit is about what a core does in a nanosecond.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from math import inf

WORK_PER_SECOND = 10**9  # the fixed rate at which a number of seconds is turned into work


class OutOfWork(Exception):
    """A budget is used up. It unwinds the work to the `with` statement of that budget."""


class Budget:
    """A context that counts the work done inside it, and ends that work when the allowed units are spent.

    Budgets nest, and work counts against all that are open. One with no bound only measures.

    >>> with Budget(10) as budget:
    ...     while True:
    ...         spend(3)
    >>> budget.is_exhausted
    True
    """

    def __init__(self, units: float = inf) -> None:
        self.units = units
        self.spent = 0

    @property
    def is_exhausted(self) -> bool:
        return self.spent > self.units

    def __enter__(self) -> Budget:
        self._token = _open.set((*_open.get(), self))
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> bool | None:
        _open.reset(self._token)
        return isinstance(error, OutOfWork) and remaining() >= 0 or None


_open: ContextVar[tuple[Budget, ...]] = ContextVar("budgets", default=())


def remaining() -> float:
    """Return the work that the tightest open budget still allows."""
    return min((budget.units - budget.spent for budget in _open.get()), default=inf)


def spend(units: int) -> None:
    """Charge work to all open budgets, and raise `OutOfWork` if one of them cannot pay.

    The charge is then cut to what just exhausts that budget. So the budgets around it are left the same, whether the
    work came in small steps, or at once because its result was reused.
    """
    if budgets := _open.get():
        left = remaining()
        for budget in budgets:
            budget.spent += int(min(units, left + 1))
        if units > left:
            raise OutOfWork


@contextmanager
def unmetered() -> Iterator[None]:
    """Hide the open budgets from work that is done once and shared, so that it matters not who asks first."""
    token = _open.set(())
    try:
        yield
    finally:
        _open.reset(token)
