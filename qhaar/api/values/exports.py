"""Any result of the library, in any format."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ...grammar.errors import QhaarError, shorten, suggestion
from ...output import results, saving
from ...output.notations import NOTATIONS
from ...output.style import Style
from ...rewrite.free.spelling import Notation
from .scalars import Scalar

if TYPE_CHECKING:
    from pathlib import Path

    from ...output.decimals import Point

_SUFFIXES = {
    ".json": "json",
    ".tex": "latex",
    ".csv": "csv",
    ".m": "mathematica",
    ".wl": "mathematica",
    ".sage": "sage",
}


class Exportable:
    """A result that `export` and `save` take."""

    __slots__ = ()

    @property
    def _symmetric(self) -> bool:
        """Whether [k] must be written as the symmetric q-integer: as in its algebra, if it keeps one."""
        return bool(getattr(getattr(self, "_algebra", None), "_symmetric", False))

    def _pieces(self, style: Style) -> Iterable[str]:
        """Its whole text, with the last line's end."""
        raise NotImplementedError


class Formula(Exportable):
    """A result that is one formula, as an element or a tensor is."""

    __slots__ = ()

    def _spelt(self, notation: Callable[..., Notation]) -> str:
        raise NotImplementedError

    def to_latex(self) -> str:
        return self._spelt(NOTATIONS["latex"])

    def _latex(self, printer: object) -> str:
        """For sympy.latex."""
        return self.to_latex()

    def _repr_latex_(self) -> str:
        return f"${self.to_latex()}$"

    def __repr__(self) -> str:
        return self._spelt(Notation)


def pieces_of(result: Exportable | Scalar, style: Style) -> Iterable[str]:
    if not isinstance(result, Exportable | Scalar):
        raise QhaarError(f"a {type(result).__name__} cannot be exported", fix="give an element, a scalar or a table")
    style = style._replace(symmetric=result._symmetric)
    if isinstance(result, Scalar):
        return results.scalar(style, result._field, result._value, result.min_n)
    return result._pieces(style)


class Format(NamedTuple):
    """The options of `export`."""

    format: str = "text"
    factor: str | None = None
    series: int | None = None
    digits: int | None = None
    standalone: bool = False
    q: str | None = None  # a complex number, at which decimals are taken

    def style(self) -> Style:
        format = choice("--format", self.format, tuple(NOTATIONS))
        if self.factor is not None:
            choice("--factor", self.factor, ("qint",))
        for name, value, least in (("series", self.series, 0), ("digits", self.digits, 1)):
            if value is not None:
                require_whole(f"--{name}", value, least)
        if sum(option is not None for option in (self.factor, self.series, self.digits)) > 1:
            raise QhaarError("--factor, --series and --digits exclude each other", fix="keep one of them")
        if self.standalone and format not in ("latex", "sage"):
            raise QhaarError("--standalone is for LaTeX and Sage", fix="add --format latex, or --format sage")
        point = None if self.q is None else point_of(self.q)
        if self.q is not None and (point is None or self.digits is None):
            raise QhaarError("q is here a complex number at which to take decimals", fix="or use .at(q=...) first")
        return Style(format, self.factor is not None, self.series, self.digits, point, self.standalone)

    def stream(self, result: Exportable | Scalar) -> Iterable[str]:
        return pieces_of(result, self.style())


def export(result: Exportable | Scalar, format: str = "text", **options: Any) -> str:
    """A result as the command line prints it. The options are factor, series, digits and standalone."""
    return "".join(checked_format(format, **options).stream(result)).removesuffix("\n")


def save(result: Exportable | Scalar, path: str | os.PathLike[str], format: str | None = None, **options: Any) -> None:
    """Write what `export` gives, whole or not at all. With no format, the suffix picks one."""
    file = saving.path_of(path)
    saving.require_writable(file)
    format = format or format_of(file, standalone=options.get("standalone", False))
    saving.save(file, checked_format(format, **options).stream(result))


def checked_format(format: str = "text", **options: Any) -> Format:
    for name in options:
        choice("an option of export", name, Format._fields[1:])
    return Format(format, **options)


def point_of(q: object) -> Point | None:
    from ...output.decimals import complex_point

    return complex_point(str(q))


def format_of(path: Path | None, *, standalone: bool) -> str:
    return _SUFFIXES.get(path.suffix.lower() if path else "", "latex" if standalone else "text")


def choice(option: str, value: object, allowed: Sequence[str]) -> str:
    text = str(value)
    if text.lower() not in allowed:
        fix = suggestion(text, allowed) or f"take {', '.join(allowed)}"
        raise QhaarError(f"{option} cannot be '{shorten(text)}' here", fix=fix)
    return text.lower()


def require_whole(what: str, value: object, least: int) -> None:
    if not isinstance(value, int) or value < least:
        fix = f"take {least}, {least + 1}, {least + 2}, ..."
        raise QhaarError(f"{what} must be a whole number, at least {least}", fix=fix)
