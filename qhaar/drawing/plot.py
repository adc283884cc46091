"""Plots Haar values against q."""

from __future__ import annotations

import io
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import nan
from typing import SupportsFloat

from ..grammar.errors import QhaarError, shorten
from .render import import_extra

FORMATS = ("svg", "png", "pdf")
_SAMPLES = 256

Curve = Callable[[Fraction], SupportsFloat]  # the exact value at a q


def _at(value: Curve, q: Fraction) -> float:
    """Return the value of a curve as a float, or NaN at a pole, which leaves a gap.

    It is exact until the last step, since these rational functions cancel heavily near q = 1.
    """
    try:
        return float(value(q))
    except (QhaarError, OverflowError):
        return nan


def plot(curves: Sequence[tuple[str, Curve]], first: Fraction, last: Fraction, kind: str) -> bytes:
    figure = import_extra("matplotlib.figure", "viz", "a plot").Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    points = [first + (last - first) * step / _SAMPLES for step in range(_SAMPLES + 1)]
    handles, labels = [], []
    for text, value in curves:
        (line,) = axes.plot([*map(float, points)], [_at(value, q) for q in points])
        classical = _at(value, Fraction(1))
        axes.plot([1], [classical], "o", color=line.get_color())
        exact = f" = {shorten(str(value(Fraction(1))), 24)} at q = 1" if classical == classical else ""
        handles.append(line)
        labels.append(f"h({shorten(' '.join(text.split()), 60)}){exact}")
    axes.axvline(1, color="grey", linestyle=":", linewidth=1)
    axes.set(xlabel="q", ylabel="Haar value", title="The dots mark the classical values")
    for label in axes.legend(handles, labels).get_texts():
        label.set_parse_math(False)  # the user's dollar signs and backslashes stay text
    figure.savefig(stream := io.BytesIO(), format=kind, dpi=150)
    return stream.getvalue()
