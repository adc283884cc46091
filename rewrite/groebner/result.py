"""What a completion gives, also when it is cut short."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...grammar.errors import LimitError
from ...grammar.limits import Limits
from ..fields.field import Coefficient
from ..free.rule import Rule


class Completion(NamedTuple):
    rules: Sequence[Rule]  # reduced, by ascending left side
    truncated: int | None  # the degree up to which all ambiguities join, unless all beyond it were seen to join too
    assumptions: list[Coefficient]  # wherever none of these vanishes, the rules complete the specialised relations
    doubt: float = 0.0  # 0 if the rules are certain; else the chance of an error, if residues behave as random numbers
    method: str = "buchberger"  # or "exact" or "modular", which are F4 over the field itself and over primes


class Stopped(LimitError):
    """A completion reached a limit. `finished` is its result up to a lower degree."""

    finished: Completion | None = None


class Interrupted(KeyboardInterrupt):
    """Ctrl-C in a completion. `finished` is its result up to a lower degree."""

    finished: Completion | None = None


class Outcome(NamedTuple):
    """How far a method came, and what stopped it, if anything did."""

    completion: Completion | None
    stop: BaseException | None = None


def exceeded(limit: str, limits: Limits) -> LimitError:
    what = {"rules": "the number of rules", "terms": "the number of terms in the rules"}
    return limits.exceeded(limit, what.get(limit, "the memory of the completion in MiB"))
