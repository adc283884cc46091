"""What the user chooses about an algebra, beside its rule file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ...grammar.limits import Limits

Fixed = Fraction | str  # a rational number, or the text of an exact one, such as "i" or "exp(2 pi i/5)"


@dataclass(frozen=True)
class Settings:
    """It hashes and pickles. With the rule files, it is all that is needed to build an algebra again."""

    n: int | str | None = None  # "n" leaves the size symbolic
    fixed: Mapping[str, Fixed] = field(default_factory=dict, hash=False)  # values of parameters
    ground: str | None = None  # the ground field, as in `field QQ(i)`; it replaces that of the files
    matrices: tuple[str, ...] = ()  # constant matrices, beside those that the files declare
    roots: tuple[Any, ...] = ()  # adjoined to the field for the sake of a query
    limits: Limits = Limits()
