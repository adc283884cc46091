"""From the equations to a system that gives normal forms, and what the user must be told about it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

from ....grammar.errors import QhaarError, Span, shorten, warn
from ...algebra.system import System
from ...engines.central import Relation
from ...fields.field import Coefficient
from ...free.alphabet import Alphabet
from ...free.order import Order
from ...groebner.confluence import RulesError, Verdict, verify
from . import assumptions
from .arrangement import Arrangement
from .equations import Equations
from .written import Written

if TYPE_CHECKING:
    from ..modules.left import LeftModule
    from .demand import OnDemand

PROBABLE = re.compile(r"^# Probable: the chance of an error is below (\de-\d+)", re.MULTILINE)


class Notice(NamedTuple):
    message: str
    span: Span | None = None
    fix: str | None = None


ZERO_ALGEBRA = Notice(
    "this is the zero algebra: its relations give 1 = 0, so every element is 0 and every equation holds",
    fix="look for a relation that contradicts the others",
)


class Canonical:
    """`key` gives the identity of the algebra. Nothing is built until it is asked for."""

    def __init__(self, equations: Equations, key: Callable[[], str], stated: dict[Coefficient, Span]) -> None:
        self.equations, self.key, self.stated = equations, key, stated
        self._names, self._field = equations.names, equations.field
        self._notices: list[Notice] | None = None
        self._completed: OnDemand | None = None

    @cached_property
    def arrangement(self) -> Arrangement:
        if (order := self.equations.stated_order) is not None:
            return Arrangement(self.equations.alphabet, order)
        return self.written.arrangement

    @cached_property
    def alphabet(self) -> Alphabet:
        """Only rules that decrease no order of the declared sequence change it."""
        is_settled = self._names.lines("order") or not self._names.lines("rule")
        return self.equations.alphabet if is_settled else self.arrangement.alphabet

    @cached_property
    def order(self) -> Order:
        return self.arrangement.with_vectors()

    @cached_property
    def default(self) -> Written:
        """Under the order that the files name, or else under `counting`."""
        equations = self.equations
        order = equations.stated_order or Order("counting", equations.weights)
        return Written(equations, Arrangement(equations.alphabet, order))

    @cached_property
    def written(self) -> Written:
        """Files that name no order keep `counting` if their rules pass the check under it, or no other order helps."""
        equations, default = self.equations, self.default
        if equations.stated_order is not None or self._passes(default):
            return default
        descents = [(rule.left, word) for rule in default.strict for word in rule.right]
        from . import orders

        if default.termination.failures:
            found = orders.search(
                descents, equations.alphabet, equations.weights if self._names.lines("weights") else None
            )
            return default if found is None else Written(equations, found)
        deglex = Order("deglex", equations.weights)
        if not orders.decreases(descents, deglex):
            return default
        other = Written(equations, Arrangement(equations.alphabet, deglex))
        return other if len(other.strict) < len(other.rules) or self._passes(other) else default

    @property
    def _is_shipped(self) -> bool:
        return all(file.shipped for file, _ in self._names.presenting)

    @cached_property
    def verdict(self) -> Verdict:
        """On the rules as they are written; but a shipped file of relations is meant to be completed."""
        written = self.written
        if written.verdict or written.verdict.failures[0].kind == "centrality" or not written.may_be_completed():
            return written.verdict
        if not self._is_shipped:
            fix = "correct the relations; or run 'qhaar complete', as other commands do by themselves"
            return replace(
                written.verdict, failures=[failure._replace(fix=fix) for failure in written.verdict.failures]
            )
        algebra = self.algebra
        verdict = verify(written.system(algebra.rules, algebra.truncated), [])
        return replace(verdict, rules=verdict.rules + len(algebra.relations))

    @cached_property
    def _is_trusted(self) -> bool:
        """The tests prove the shipped files that have no `relation`."""
        names = self._names
        if any(line.keyword in ("relation", "commute") for _, line in names.presenting):
            return False
        return any(file.shipped and names.covers(file) for file in names.closure)

    @cached_property
    def is_sealed(self) -> bool:
        from ..seal import is_sealed

        return any(is_sealed(file) and self._names.covers(file) for file in self._names.closure)

    def key_of(self, arrangement: Arrangement) -> str:
        return "\n".join([self.key(), *arrangement.statements(self.equations.alphabet)])

    def _passes(self, written: Written) -> bool:
        if self._is_trusted or self.is_sealed:
            return True
        from .. import cache

        if cache.is_proved(key := self.key_of(written.arrangement), len(written.rules)):
            return True
        if written.verdict:
            cache.remember_proof(key, len(written.rules))
        return bool(written.verdict)

    @cached_property
    def algebra(self) -> System:
        written = self.written
        if self._passes(written):
            return written.base.quotient(written.central)
        if not written.may_be_completed() or written.verdict.failures[0].kind == "centrality":
            raise RulesError(written.verdict)
        from .demand import on_demand

        self._completed = on_demand(written, self.key_of(written.arrangement), self._grown)
        return self._completed.system

    def _grown(self) -> None:
        self._notices = None
        self.announce()

    def finish(self) -> System:
        from .growing import GrowingSystem

        if isinstance(self.algebra, GrowingSystem):
            self.algebra.finish()
        return self.algebra

    @cached_property
    def module(self) -> LeftModule:
        algebra, written, alphabet = self.algebra, self.written, self.alphabet
        if not alphabet.vectors:
            fix = "add 'vector v' to the rule file, and relations such as a v = 0; with none, it is the algebra itself"
            raise QhaarError("these rules declare no module", fix=fix)
        relations = [relation.words for relation in written.relations(self.equations.of_vectors)]
        from .solvable import solvable_order

        if (order := solvable_order(algebra)) is not None:
            from ..modules.solvable import SolvableModule

            return SolvableModule(algebra, order, relations)
        relations += [r.words for r in written.relations([*self.equations.of_elements, *self.equations.central])]
        joint = Arrangement(Alphabet(list(alphabet.place), alphabet.letters), self.order)
        key = f"{self.key_of(self.arrangement)}\nvectors"
        from ..modules.general import GeneralModule
        from .growing import GrowingSystem

        return GeneralModule(algebra, GrowingSystem(relations, joint, self._field, algebra.limits, key, self._grown))

    @cached_property
    def system(self) -> System:
        system = self.algebra
        if self._names.vectors:
            from ..modules.system import ModuleSystem

            system = cast(System, ModuleSystem(self.module, self.order))
        self._notices = None
        return system

    def divisors(self) -> dict[Coefficient, Span | None]:
        """All that has been divided by so far, with the equation that it led, if there is one."""
        built, found = vars(self), cast(dict[Coefficient, Span | None], dict(self.stated))
        if self._completed is not None:  # which has divided by fewer things, since it drops what is redundant
            found |= {value: self.written.divisors.get(value) for value in self._completed.found().assumptions}
        elif "written" in built:
            found |= self.written.divisors
        if "algebra" in built and not self._is_trusted:
            central = self.algebra.relations or (() if self._completed else self.written.central)
            found |= {r.terms[r.leading]: r.span for r in central if r.terms}
        return dict.fromkeys(self.module.assumptions if "module" in built else ()) | found

    def announce(self) -> None:
        """Warn of what is known so far."""
        if (notices := self._notices) is None or "system" not in vars(self):
            notices = self._notices = list(self._gather()) if "written" in vars(self) else []
        for notice in notices:
            warn(*notice)

    def _gather(self) -> Iterator[Notice]:
        built, is_own = vars(self), not self._is_shipped
        if self.written is not self.default and is_own:
            chosen = self.arrangement.quoted(self.equations.alphabet)
            why = (
                "are not confluent" if self._completed and not self.default.termination.failures else "fail their check"
            )
            yield Notice(
                f"the rules name no order, and {why} under the default, counting; so qhaar takes {chosen}",
                fix="write that into the file, or any other order; then 'qhaar complete' takes it too",
            )
        if self._completed is not None and is_own:
            count, truncated = len(self._completed.found().rules), self._completed.found().truncated
            how = "as far as each query needs" if truncated else f"to {count} rule{'s' * (count != 1)}"
            yield Notice(
                f"the relations are not confluent as written, so they are completed {how}",
                fix="none is needed; 'qhaar complete' writes the rules to a file",
            )
        yield from self._assumed()
        for file in self._names.closure:
            if found := PROBABLE.search(file.source.text, 0, 10_000):
                yield Notice(
                    f"the rules of {file.source.name} are probable: the chance of an error is below {found[1]}",
                    fix="complete the relations again with --verify",
                )
        system = built.get("algebra") or self.written.base
        if not self._is_trusted and (() in system.plain.rules or any(r.leading == () for r in self._central(system))):
            yield ZERO_ALGEBRA
        elif "module" in built and not any(map(self.module.vector, self.module.vectors)):
            yield Notice("this is the zero module: its relations make every vector 0", fix="look for one too many")

    def _central(self, system: System) -> list[Relation]:
        """Before the system is built, those of a check that passed."""
        if "algebra" in vars(self):
            return system.relations
        return [r for r in self.written.central if not r.is_trivial()] if self.written.verdict else []

    def _assumed(self) -> Iterator[Notice]:
        divisors = {value: span for value, span in self.divisors().items() if not self._field.is_constant(value)}
        rules = self._completed.found().rules if self._completed else self.written.rules
        sums = [*(rule.right for rule in rules), *(self.module.relations if "module" in vars(self) else ())]
        assumed = assumptions.hidden(assumptions.factors(divisors, self._field), lambda: sums, self._field)
        if assumed:
            spans = (
                span for value, span in divisors.items() if set(assumptions.factors([value], self._field)) & {*assumed}
            )
            yield Notice(
                f"assumed nonzero: {shorten(', '.join(assumptions.spelt(assumed, self._field)), 400)}. "
                "The relations were divided by that, and results may not hold where it is 0",
                next(filter(None, spans), None),
                "for such a value of a parameter, give it with --q or --set; a completed file is then refused",
            )
