"""How the scalars of a result are shown: the format, and one of exact, q-integers, series or decimals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from ..grammar.errors import QhaarError, warn
from ..rewrite.fields.field import Coefficient, Field
from ..rewrite.fields.notation import Signed
from .notations import NOTATIONS
from .notations.text import Text, scalar_names

if TYPE_CHECKING:
    from .decimals import Point
    from .notations.script import Script


_NEAR = 16  # digits


class Style(NamedTuple):
    format: str = "text"
    q_integers: bool = False
    series: int | None = None
    digits: int | None = None
    point: Point | None = None  # a complex q, at which symbolic results are evaluated
    standalone: bool = False
    symmetric: bool = False  # whether [k] reads as the symmetric q-integer


def _script(field: Field, generators: Sequence[str]) -> Script:
    from .notations.script import Script

    return Script(field, generators)


@lru_cache(8)
def notation_of(format: str, field: Field, generators: tuple[str, ...]) -> Text:
    """The results of a batch share it, with the factors that it has spelt."""
    return NOTATIONS[format](field, generators)


@lru_cache(8)
def _legend(field: Field) -> dict[str, Any]:
    return Printer(Style("json"), field).describe_field()


class Printer:
    def __init__(self, style: Style, field: Field, generators: Sequence[str] = ()) -> None:
        self.style = style
        self.field = field
        self._script = _script(field, generators) if style.standalone and style.format == "sage" else None
        self.notation: Text = self._script or notation_of(style.format, field, tuple(generators))
        self._notations = {field: self.notation}  # the coefficients of a series may lie in other fields

    def is_zero(self, value: Coefficient) -> bool:
        """At the point where decimals are taken."""
        from .decimals import vanishes

        return not value if self.style.point is None else vanishes(self.field, value, self.style.point)

    def _parts(self, value: Coefficient) -> list[Signed] | None:
        """The summands, if the style asks for more than the plain value."""
        style = self.style
        if style.series is not None:
            return self._series(value, style.series)
        if style.digits is not None:
            return self._decimals(value, style.digits)
        return self._q_integers(value) if style.q_integers else None

    def _decimals(self, value: Coefficient, digits: int) -> list[Signed]:
        from .decimals import decimals

        parts = zip(decimals(self.field, value, self.style.point, digits), ("", self.notation.imaginary))
        return [(part < 0, self._decimal(part) + unit) for part, unit in parts if part] or [(False, "0")]

    def _q_integers(self, value: Coefficient) -> list[Signed] | None:
        from .qintegers import as_q_integers

        notation = Text(self.field) if self.style.format == "json" else self.notation
        symmetric = self.style.symmetric and self.style.format in ("text", "latex", "json")  # the others spell [k] out
        if (found := as_q_integers(notation, value, symmetric=symmetric)) is None:
            if self.field.characteristic:
                warn("q-integers are not sought modulo a prime, so a value is shown as usual")
            else:
                warn("a value is not a product of q-integers and powers of q, so it is shown as usual")
        return found and [found]

    def _decimal(self, number: Decimal) -> str:
        mantissa, _, exponent = str(number.copy_abs()).partition("E")
        form = {"latex": r"{} \cdot 10^{{{}}}", "mathematica": "{}*^{}"}.get(self.style.format, "{}e{}")
        return form.format(mantissa, int(exponent)) if exponent else mantissa

    def _expand(self, value: Coefficient, order: int) -> tuple[str, Text, dict[int, Coefficient]]:
        """What the series is in, the notation of its coefficients, and those."""
        from ..rewrite.fields.values import series, series_variable

        variable, (field, terms) = series_variable(self.field), series(self.field, value, order)
        if self._script:
            try:
                return variable, self.notation, {k: self.field.convert(c, field) for k, c in terms.items()}
            except QhaarError:
                raise QhaarError(
                    "this series needs roots that the script lacks", fix="leave out --standalone"
                ) from None
        if field not in self._notations:
            self._notations[field] = type(self.notation)(field)
        return variable, self._notations[field], terms

    def _series(self, value: Coefficient, order: int) -> list[Signed]:
        variable, notation, terms = self._expand(value, order)

        def power(k: int) -> str:
            base, k = ("n", -k) if variable == "1/n" else ("(q - 1)", k)
            return "1" if not k else base if k == 1 else notation.power(base, str(k))

        parts = [notation.term(c, power(k), factor=True) for k, c in terms.items()]
        if self.style.format in ("text", "latex"):
            parts.append((False, f"O({power(order + 1)})".replace("((q - 1))", "(q - 1)")))
        return parts or [(False, "0")]

    def scalar(self, value: Coefficient, *, factor: bool = True) -> str:
        parts = self._parts(value)
        return self.notation.scalar(value, factor=factor) if parts is None else self.notation.sum(parts)

    def term(self, value: Coefficient, label: str) -> Signed:
        notation, parts = self.notation, self._parts(value)
        if parts is None:
            return notation.term(value, label)
        return notation.scaled(parts if len(parts) == 1 else [(False, notation.bracket(notation.sum(parts)))], label)

    def combination(self, terms: Sequence[tuple[str, Coefficient]]) -> str:
        terms = [(label, value) for label, value in terms if not self.is_zero(value)] if self.style.point else terms
        if len(terms) == 1 and terms[0][0] == "1":
            return self.scalar(terms[0][1], factor=False)
        return self.notation.sum(self.term(value, label) for label, value in terms)

    def record(self, key: str, value: Coefficient, *, factor: bool = True) -> dict[str, Any]:
        """For JSON: the exact value under `key`, and beside it what the style asks for."""
        style = self.style
        record: dict[str, Any] = {key: self.notation.scalar(value, factor=factor)}
        if style.series is not None:
            variable, notation, terms = self._expand(value, style.series)
            record["series"] = [{"power": k, "coefficient": notation.scalar(c)} for k, c in terms.items()]
            record |= {"series_in": variable} if variable == "1/n" else {}
        elif parts := self._parts(value):
            record["qint" if style.digits is None else "decimal"] = self.notation.sum(parts)
        return record

    def legend(self) -> dict[str, Any]:
        """For JSON: what a reader needs beside the scalars. It is empty for a field such as Q(q, n)."""
        return dict(_legend(self.field))

    def describe_field(self) -> dict[str, Any]:
        from .notations.python import Python

        field, notation = self.field, Python(self.field)
        symbols = {
            notation.name(name): name for name in scalar_names(field) if notation.name(name) != "I" or name == "I"
        }
        is_plain = all(len(text) == 1 and text.isascii() and text.islower() for text in symbols)
        relations = [
            notation.relation(k, name)
            for k, a in enumerate(field.algebraics)
            if a.name and (name := notation.name(a.name)) in symbols
        ]
        described: dict[str, Any] = {"characteristic": field.characteristic, "relations": relations}
        if values := {name: self._near(own, "json") for name, own in symbols.items() if self._is_number(own)}:
            described["near"] = values
        return ({} if is_plain else {"symbols": symbols}) | ({"field": described} if any(described.values()) else {})

    def _is_number(self, name: str) -> bool:
        field = self.field
        return not field.characteristic and name in field.names and field.is_constant(field.parameter(name))

    def _near(self, name: str, format: str) -> str:
        """Decimals of a generator, which tell it from the other roots of its relation."""
        return Printer(Style(format, digits=_NEAR), self.field).scalar(self.field.parameter(name))

    def _remark(self) -> list[str]:
        """For Mathematica: what the names of the field stand for."""
        field, notation = self.field, self.notation
        facts = [f"modulo {field.characteristic}"] if field.characteristic else []
        for k, algebraic in enumerate(field.algebraics):
            if algebraic.name and (name := notation.name(algebraic.name)) != "I":
                near = f", near {self._near(algebraic.name, 'mathematica')}" if self._is_number(algebraic.name) else ""
                facts.append(f"{notation.relation(k, name)} == 0{near}")
        return [f"(* {'; '.join(facts)} *)\n"] if facts else []

    def script(self, result: Iterable[str], before: Iterable[str] = (), q: Coefficient | None = None) -> Iterator[str]:
        """The result, within a whole script if the style asks for one. `q` is that of a quantum matrix algebra."""
        if (notation := self._script) is None:
            return chain(before, result, self._remark() if self.style.format == "mathematica" else ())
        algebra = notation.define_algebra(None if self.style.digits else q) if notation.generators else ()
        return notation.around([*notation.define_field(self.style.digits), *algebra, *before], result)
