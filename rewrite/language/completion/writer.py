"""Completed rules as a rule file that stands alone."""

from __future__ import annotations

import re
from collections.abc import Iterator
from math import ceil, log10

from ...fields.numbers import SPELLINGS
from ...free.spelling import Notation
from ...free.word import Words, to_terms
from ...groebner.listing import spell_rules
from ..cache import WORTH_REMEMBERING
from ..names.ground import ground_texts
from ..presentation import Presentation
from ..relations import assumptions
from ..seal import seal
from .carried import carried
from .run import Completed


def chance(doubt: float) -> str:
    """The next power of ten."""
    return f"1e-{max(-ceil(log10(doubt)), 1)}"


def text_of(presentation: Presentation, completed: Completed) -> str:
    found, assumed = completed.found, assumptions.spelt(completed.assumed, presentation.field)
    body = list(_statements(presentation, completed, assumed))
    head = [assumptions.COMPLETED]
    if assumed:
        head.append(f"# Assumed nonzero: {', '.join(assumed)}")
    if found.doubt:
        head.insert(1, f"# Probable: the chance of an error is below {chance(found.doubt)}.")
    if len(found.rules) > WORTH_REMEMBERING:
        head.insert(1, seal(body))
    if found.truncated is not None:
        head.append(f"# Completion did not end. These rules serve only up to degree {found.truncated}.")
    return "\n".join([*head, *body, ""])


def _statements(presentation: Presentation, completed: Completed, assumed: list[str]) -> Iterator[str]:
    written, found = completed.written, completed.found
    alphabet, size = written.arrangement.alphabet, len(written.arrangement.alphabet)
    notation = Notation(presentation.field, alphabet.declared)
    order = written.arrangement.with_vectors()

    def spelt(words: Words) -> str:
        return notation.element(to_terms(words), order)

    yield "algebra " + (re.sub(r"[^\w.-]+", "-", presentation.name) or "completed")
    yield from (f"let {name} = {value}" for name, value in presentation.sizes.items())
    yield from _scalars(presentation, notation)
    if assumed:
        yield f"assume {', '.join(f'{text} != 0' for text in assumed)}"
    for keyword, names in ("generators", alphabet.declared[:size]), ("vector", alphabet.declared[size:]):
        yield from [f"{keyword} {', '.join(names)}"] * bool(names)
    yield from (f"letters {s} = {name}" for s, name in zip(alphabet.short, alphabet.declared) if s != name)
    yield from written.arrangement.statements(alphabet)
    if found.truncated is not None:
        yield f"truncated {found.truncated}"
    yield ""
    for name, left, right in spell_rules(found.rules, notation, written.arrangement.order):
        yield f"rule {name}: {left} -> {right}"
    yield from (f"modulo {spelt(words)} -> 0" for words in completed.central)
    yield from (f"relation {spelt(r.words)} = 0" for r in written.relations(written.equations.of_vectors))
    if presentation.matrices:
        yield f"matrices {', '.join(presentation.matrices)}"
    yield from carried(presentation.names)


def _scalars(presentation: Presentation, notation: Notation) -> Iterator[str]:
    """A root that has no name comes back where it is written. One that has a name gets its value, or its relation."""
    names, field = presentation.names, presentation.field
    ground = names.ground
    yield from (f"field {' '.join(text.split())}" for text, _ in ground_texts(names.closure, names.settings))
    if own := [name for name in field.names if name not in ground.names]:
        yield f"parameters {', '.join(own)}"
    if field.characteristic != ground.characteristic:
        yield f"relation {field.characteristic} = 0"
    for k, algebraic in enumerate(field.algebraics):
        if (name := algebraic.name) in own:
            text = None if field.characteristic else presentation.number_texts.get(name)
            yield (
                f"relation {name} = {_spelt(text)}" if text else f"relation {notation.polynomial(field.minimal(k))} = 0"
            )
    for name in (*names.parameters, *names.constants):
        if name not in field.names:
            yield f"let {name} = {notation.scalar(presentation.evaluator().parameter(name), factor=False)}"


def _spelt(number: str) -> str:
    """An option's text for a number, as a rule file reads it. That knows i only inside exp."""
    text = " ".join(number.lower().split())
    for spelling, plain in SPELLINGS.items():
        text = text.replace(spelling, plain)
    text = re.sub(r"sqrt ?([0-9.]+|i)", r"sqrt(\1)", text)
    return re.sub(r"(exp ?\((?:[^()]|\([^()]*\))*\))|i", lambda found: found[1] or " sqrt(-1)", text).strip()
