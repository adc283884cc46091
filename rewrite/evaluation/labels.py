"""Named values of an index, such as up and down."""

from __future__ import annotations

from typing import NoReturn

from ...grammar.errors import QhaarError

FIRST_LABEL = 10**9  # so that no number that is typed for an index meets one


class Label(int):
    """A named value of an index. Labels compare in the sequence of their declaration, and do no arithmetic."""

    name: str

    def __new__(cls, value: int, name: str) -> Label:
        label = super().__new__(cls, value)
        label.name = name
        return label

    def __reduce__(self) -> tuple[type[Label], tuple[int, str]]:
        return Label, (int(self), self.name)

    def __repr__(self) -> str:
        return self.name

    def _refuse(self, *_: object) -> NoReturn:
        fix = f"compare it, as in delta(s, {self}) or 'if s == {self}'"
        raise QhaarError(f"{self} is a value of an index, and no number", fix=fix)

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = __abs__ = __mod__ = _refuse
    numerator = denominator = property(_refuse)
