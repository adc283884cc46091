"""Several results as one text, made from the text of each."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from ..grammar.errors import QhaarError
from . import latex
from .results import FORMAT, csv_lines
from .style import Style

Variables = Mapping[str, Any]  # as JSON has them; none in a plain list
Texts = Iterable[tuple[Variables, str]]


def heading(variables: Variables) -> str:
    return ", ".join(f"{name} = {value}" for name, value in variables.items())


def joined(
    style: Style, key: str, results: Iterable[tuple[Variables, Callable[[Style], Iterable[str]]]]
) -> Iterator[str]:
    """In JSON, they stand under the key."""
    single = style._replace(standalone=False)
    texts = ((variables, "".join(pieces(single)).rstrip("\n")) for variables, pieces in results)
    if style.format == "json":
        return _json(key, texts)
    if style.format == "latex":
        return latex.document(_latex(texts)) if style.standalone else _latex(texts)
    if style.standalone:
        raise QhaarError("a whole Sage script is for one result", fix="leave out --standalone, or ask for one value")
    return _text(texts) if style.format == "text" else _csv(texts) if style.format == "csv" else _list(style, texts)


def _text(texts: Texts) -> Iterator[str]:
    for variables, text in texts:
        yield (heading(variables) + (":\n" if "\n" in text else ": ") if variables else "") + text + "\n"


def _json(key: str, texts: Texts) -> Iterator[str]:
    yield f'{{"format": {FORMAT}, "{key}": ['
    for place, (variables, text) in enumerate(texts):
        record = json.loads(text)
        del record["format"]
        yield f"{',' if place else ''}\n  {json.dumps(({'variables': variables} if variables else {}) | record)}"
    yield "\n]}\n"


def _csv(texts: Texts) -> Iterator[str]:
    for place, (variables, text) in enumerate(texts):
        columns = variables or {"element": place + 1}
        names, values = (line.rstrip("\n") for line in csv_lines([*columns], [[*map(str, columns.values())]]))
        header, *rows = text.split("\n")
        if not place:
            yield f"{names},{header}\n"
        yield from (f"{values},{row}\n" for row in rows)


def _latex(texts: Texts) -> Iterator[str]:
    for variables, text in texts:
        if variables:
            yield f"For \\texttt{{{verbatim(heading(variables))}}}:\n"
        yield f"{text}\n" if "\\begin{align*}" in text else f"\\[\n{text}\n\\]\n"


def verbatim(text: str) -> str:
    """For the typewriter font, which has every character of ASCII."""
    text = text.encode("ascii", "backslashreplace").decode()
    return re.sub(r"[\\{}$&#^_%~]", lambda match: f"\\char{ord(match[0])}{{}}", text)


def _list(style: Style, texts: Texts) -> Iterator[str]:
    """Of Mathematica or Sage. In a loop, each item is a list of the values of the variables, and then the result."""
    opening, closing = "{}" if style.format == "mathematica" else "[]"

    def spelt(value: Any) -> str:
        return opening + ", ".join(map(spelt, value)) + closing if isinstance(value, list) else json.dumps(value)

    yield opening
    for place, (variables, text) in enumerate(texts):
        item = opening + ", ".join([*map(spelt, variables.values()), text]) + closing if variables else text
        yield f"{',' if place else ''}\n  {item}"
    yield f"\n{closing}\n"
