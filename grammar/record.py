"""A class whose annotations are its fields, as in a dataclass. Dataclasses take too long to make at each start."""

from __future__ import annotations

from typing import Any, ClassVar, dataclass_transform


@dataclass_transform(eq_default=False)
class Record:
    """Records compare by identity. A field's default is the attribute of its class."""

    __match_args__: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls, *, kw_only: bool = False) -> None:
        if not kw_only:
            setattr(cls, "__match_args__", (*cls.__match_args__, *cls.__annotations__))  # noqa: B010

    def __init__(self, *values: Any, **named: Any) -> None:
        named.update(zip(self.__match_args__, values))
        self.__dict__ = named
