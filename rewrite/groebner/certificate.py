"""Why an element is 0: cofactors in the given relations, which anyone can multiply out."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...grammar.limits import Limits
from ..fields.field import Coefficient, Field
from ..free.order import Order
from ..free.rule import Rule
from ..free.word import Word, Words, add_term, combine
from ..progress import watched
from .buchberger import Buchberger, Step
from .completion import complete, useful_sources
from .confluence import Ambiguity
from .shortcuts import Cofactor, shortcuts


class _Multiple(NamedTuple):
    """A two-sided multiple of the equation of a rule, given by its name, or of a relation, given by its index."""

    coefficient: Coefficient
    left: Word
    source: str | int
    right: Word


def certificate(
    element: Words, relations: Sequence[Words], central: Sequence[Words], order: Order, field: Field, limits: Limits
) -> list[Cofactor] | None:
    """Return multiples of the relations that add up to the element in the free algebra.

    Return None if the overlaps up to `limits.degree` give none. The relations are completed only until the element
    reduces to 0. The central ones are first used by divisibility, as `modulo` does: completing them need not end.
    """
    short = [] if central else [*shortcuts(relations, len(order.weights))]
    given = [dict(relation) for relation in (*relations, *central, *(words for words, _ in short))]
    places = {id(relation): place for place, relation in enumerate(given)}
    found: list[list[Cofactor]] = []

    def reaches_zero(run: Buchberger) -> bool:
        if (multiples := _reduction(run, element, dict(enumerate(central, len(relations))))) is not None:
            found.append(_expanded(run, multiples, places))
        return bool(found)

    degree = min(limits.degree, max(map(order.weight, element), default=0))
    tries = [(given[: len(relations)] if central else given, degree, True)]
    tries += [(given, degree + step, True) for step in (1, 2) if degree + step < limits.degree and not central]
    for some, bound, is_guided in [*tries, (given, limits.degree, False)]:
        useful = useful_sources(some, order, field, bound, limits) if is_guided else None
        complete(some, order, field, bound, limits, until=reaches_zero, useful=useful).unless_cut_short()
        if found:
            return _without_shortcuts(found[0], dict(enumerate((parts for _, parts in short), len(relations))))
    return None


def _without_shortcuts(cofactors: list[Cofactor], shortcuts: dict[int, list[Cofactor]]) -> list[Cofactor]:
    """Replace each relation that was derived by what it came from."""
    total: dict[tuple[int, Word, Word], Coefficient] = {}
    for value, before, place, after in cofactors:
        for scale, left, source, right in shortcuts.get(place, [(1, (), place, ())]):
            add_term(total, (source, before + left, right + after), value * scale)
    return [Cofactor(total[key], key[1], key[0], key[2]) for key in sorted(total)]


def _subtracted(words: Words, steps: Sequence[Step]) -> Iterator[_Multiple]:
    """Yield the multiples of rules that the steps subtract from the element."""
    words = dict(words)
    for rule, word, place in steps:
        left, right, coefficient = word[:place], word[place + len(rule.left) :], words.pop(word)
        for middle, factor in rule.right.items():
            add_term(words, left + middle + right, coefficient * factor)
        yield _Multiple(coefficient, left, rule.name, right)


def _reduction(run: Buchberger, element: Words, central: dict[int, Words]) -> list[_Multiple] | None:
    """Return multiples that add up to the element, or None if the rules so far do not reduce it to 0."""
    largest, one = run.order.descending, run.field.one
    rest = dict(element)
    done = [(one, element, list(run.engine.steps(rest)))]  # multiples of elements, and the steps that they took
    multiples = []
    leading = {place: min(normal, key=largest) for place, c in central.items() if (normal := run.engine.normalize(c))}
    while rest:
        word = min(rest, key=largest)
        for place, divisor in leading.items():
            if Counter(divisor) <= Counter(word):
                left = tuple((Counter(word) - Counter(divisor)).elements())
                product = {left + other: value for other, value in central[place].items()}
                steps = list(run.engine.steps(normal := dict(product)))
                if min(normal, key=largest, default=None) == word:
                    break
        else:
            return None
        scale = rest[word] / normal[word]
        multiples.append(_Multiple(scale, left, place, ()))
        done.append((-scale, product, steps))
        rest = combine([(one, rest), (-scale, normal)])
    for scale, words, steps in done:
        multiples += (part._replace(coefficient=scale * part.coefficient) for part in _subtracted(words, steps))
    return multiples


def _expanded(run: Buchberger, multiples: Sequence[_Multiple], places: dict[int, int]) -> list[Cofactor]:
    """Replace each rule by what it came from, newest first, so that equal terms meet before they are expanded."""
    one, size = run.field.one, 0
    uses: dict[str | int, dict[tuple[Word, Word], Coefficient]] = defaultdict(dict)
    for coefficient, left, source, right in multiples:
        add_term(uses[source], (left, right), coefficient)
    for name, origin in watched("writing the certificate", [*reversed(run.origins.items())]):
        if not (around := uses.pop(name, None)):
            continue
        parts = [m._replace(coefficient=-m.coefficient) for m in _subtracted(run.equation(origin.source), origin.steps)]
        if isinstance(origin.source, Ambiguity):
            word, first, second, place = origin.source
            parts.append(_Multiple(-one, (), first.name, word[len(first.left) :]))
            parts.append(_Multiple(one, word[:place], second.name, ()))
        else:
            source = origin.source.name if isinstance(origin.source, Rule) else places[id(origin.source)]
            parts.append(_Multiple(one, (), source, ()))
        size += len(parts) * len(around)
        run.limits.require("terms", size, "the number of terms on the way to the certificate")
        for coefficient, left, source, right in parts:
            scale = coefficient / origin.divisor
            for (before, after), value in around.items():
                add_term(uses[source], (before + left, right + after), scale * value)
    return [
        Cofactor(value, left, place, right)
        for place in sorted(places.values())
        for (left, right), value in sorted(uses[place].items(), key=lambda item: item[0])
    ]
