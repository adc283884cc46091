"""Recursion on the heap, so that deep input never meets Python's recursion limit."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any, TypeVar

Result = TypeVar("Result")
Recursion = Generator[Any, Any, Result]  # yields the calls that it makes, and is sent their results


def run(call: Recursion[Result]) -> Result:
    """Run a recursive generator and return its result. An exception travels up through the callers as usual."""
    stack = [call]
    value: Any = None
    error: BaseException | None = None
    while stack:
        try:
            inner = stack[-1].send(value) if error is None else stack[-1].throw(error)
        except StopIteration as stop:
            stack.pop()
            value, error = stop.value, None
        except BaseException as raised:
            stack.pop()
            if not stack:
                raise
            error = raised
        else:
            stack.append(inner)
            value = error = None
    return value
