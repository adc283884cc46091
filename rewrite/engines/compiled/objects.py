"""Any coefficients, left as they are: the kernel does the words, and Python the arithmetic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ...fields.field import Coefficient
from ...free.word import Key
from ...kernel.errors import Unable
from .packing import Demand, Packing, Row


class ObjectPacking(Packing[Coefficient]):
    """Passes coefficients as Python objects. A row is (monomial, sign, value), where None stands for 1."""

    def __init__(self, demand: Demand) -> None:
        if not demand.cancels:  # under pair rules, arithmetic is nearly all of the work
            raise Unable
        self._one = demand.field.one
        self._minus = -self._one
        self.ring = "objects", self._one

    def unit(self, value: Coefficient) -> tuple[int, int] | None:
        return (0, 1) if value == self._one else (0, -1) if value == self._minus else None

    def rule(self, terms: Mapping[Key, Coefficient]) -> list[Row]:
        return [(key, unit[1], None) if (unit := self.unit(value)) else (key, 1, value) for key, value in terms.items()]

    def unpack(self, rows: Sequence[Row], common: object) -> dict[Any, Coefficient]:
        values = (self._one if value is None else value for _, _, value in rows)
        return {key: value if sign > 0 else -value for (key, sign, _), value in zip(rows, values)}
