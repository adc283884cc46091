"""How the scalars of a result are shown: the format, and one of exact, q-integers, series or decimals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..grammar.errors import warn
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.free.spelling import Signed
from .decimals import Point, decimals
from .notations import NOTATIONS, Text
from .qintegers import as_q_integers
from .series import series


@dataclass(frozen=True)
class Style:
    format: str = "text"
    q_integers: bool = False
    series: int | None = None
    digits: int | None = None
    point: Point | None = None  # a complex q, at which symbolic results are evaluated
    standalone: bool = False


class Printer:
    def __init__(self, style: Style, field: Field, generators: Sequence[str] = ()) -> None:
        self.style = style
        self.field = field
        self.notation = NOTATIONS[style.format](field, generators)

    def _parts(self, value: Coefficient) -> list[Signed] | None:
        """The summands, if the style asks for more than the plain value."""
        style = self.style
        if style.series is not None:
            return self._series(value, style.series)
        if style.digits is not None:
            real, imaginary = decimals(self.field, value, style.point, style.digits)
            unit = {"latex": r"\,i", "mathematica": "*I", "sage": "*I", "text": "i"}.get(style.format, "j")
            parts = [
                (part < 0, self._decimal(part) + suffix) for part, suffix in ((real, ""), (imaginary, unit)) if part
            ]
            return parts or [(False, "0")]
        if not style.q_integers:
            return None
        if (found := as_q_integers(Text(self.field) if style.format == "json" else self.notation, value)) is None:
            warn("a value is not a product of q-integers and powers of q, so it is shown as usual")
        return found and [found]

    def _decimal(self, number: Decimal) -> str:
        mantissa, _, exponent = str(number.copy_abs()).partition("E")
        form = {"latex": r"{} \cdot 10^{{{}}}", "mathematica": "{}*^{}"}.get(self.style.format, "{}e{}")
        return form.format(mantissa, int(exponent)) if exponent else mantissa

    def _series(self, value: Coefficient, order: int) -> list[Signed]:
        notation = self.notation

        def power(k: int) -> str:
            return "1" if not k else "(q - 1)" if k == 1 else notation.power("(q - 1)", str(k))

        parts = [notation.term(c, power(k), factor=True) for k, c in series(self.field, value, order).items()]
        if self.style.format in ("text", "latex"):
            parts.append((False, f"O({power(order + 1) if order else 'q - 1'})"))
        return parts or [(False, "0")]

    def scalar(self, value: Coefficient, *, factor: bool = True) -> str:
        parts = self._parts(value)
        return self.notation.scalar(value, factor=factor) if parts is None else self.notation.sum(parts)

    def term(self, value: Coefficient, label: str) -> Signed:
        notation, parts = self.notation, self._parts(value)
        if parts is None:
            return notation.term(value, label)
        negative, text = parts[0] if len(parts) == 1 else (False, notation.bracket(notation.sum(parts)))
        return negative, text if label == "1" else label if text == "1" else text + notation.times + label

    def combination(self, terms: Sequence[tuple[str, Coefficient]]) -> str:
        if len(terms) == 1 and terms[0][0] == "1":
            return self.scalar(terms[0][1], factor=False)
        return self.notation.sum(self.term(value, label) for label, value in terms)

    def record(self, key: str, value: Coefficient, *, factor: bool = True) -> dict[str, Any]:
        """For JSON: the exact value under `key`, and beside it what the style asks for."""
        style = self.style
        record: dict[str, Any] = {key: self.notation.scalar(value, factor=factor)}
        if style.series is not None:
            terms = series(self.field, value, style.series).items()
            record["series"] = [{"power": k, "coefficient": self.notation.scalar(c)} for k, c in terms]
        elif parts := self._parts(value):
            record["qint" if style.digits is None else "decimal"] = self.notation.sum(parts)
        return record
