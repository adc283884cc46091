"""A long sum of plain words is gathered in one pass, and only the words that a rule applies to reach an engine."""

from __future__ import annotations

from collections.abc import Mapping

from ..fields.field import Coefficient
from ..free.formal import Formal, Generator, Letter, Power, Product, Sum
from ..free.word import Terms, add_term

_HIGHEST = 1000  # a higher power goes the long way, where its cost is estimated

Parts = list[tuple[Coefficient, Formal]]


def gathered(node: Sum, place: Mapping[Generator, int]) -> tuple[Terms, Parts]:
    """Split a sum into its plain words, collected with no rule applied, and its other parts."""
    words: Terms = {}
    others: Parts = []
    known: dict[int, tuple[int, int] | None] = {}
    for scale, part in node.parts:
        runs: list[tuple[int, int]] = []
        last = -1
        for factor in part.factors if isinstance(part, Product) else (part,):
            run = known.get(id(factor))
            if run is None:
                run = known[id(factor)] = _run(factor, place)
            if run is None:
                others.append((scale, part))
                break
            if run[0] == last:
                runs[-1] = last, runs[-1][1] + run[1]
            else:
                runs.append(run)
                last = run[0]
        else:
            if scale:
                add_term(words, tuple(runs), scale)
    return words, others


def _run(factor: Formal, place: Mapping[Generator, int]) -> tuple[int, int] | None:
    letter, power = (factor.base, factor.exponent) if isinstance(factor, Power) else (factor, 1)
    return (place[letter.generator], power) if isinstance(letter, Letter) and 0 < power <= _HIGHEST else None
