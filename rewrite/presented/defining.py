"""The equations of the files as rules under one order, with nothing added."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

from ...grammar import statements
from ...grammar.errors import QhaarError, Span, located
from ..algebra.system import System
from ..conditions import ALWAYS, Conditions
from ..engines.central import CentralRelation
from ..fields.field import Coefficient
from ..free.arrangement import Arrangement
from ..free.rule import Rule, orient
from ..free.word import Terms, Words, combine, to_monomial
from ..groebner.confluence import Verdict, ambiguities, check_termination, verify
from ..language.names.rulefile import RuleFile
from ..language.relations.equations import Equations, StatedEquation, WrittenRelation


class DefiningRelations:
    """The equations of a presentation, oriented as rules by one order, and the check of those rules."""

    def __init__(self, equations: Equations, arrangement: Arrangement) -> None:
        self.equations, self.arrangement = equations, arrangement
        self.divisors: dict[Coefficient, list[Span]] = {}  # the leading coefficients of the equations
        self.strict: list[Rule] = []  # those that are written as a `rule`
        self.rules = [rule for equation in equations.of_elements if (rule := self._orient(equation))]

    def _words(self, words: Words) -> Words:
        return self.arrangement.translate(words, self.equations.alphabet)

    def _orient(self, equation: StatedEquation) -> Rule | None:
        if equation.is_rule:
            ((word, scale),) = self._words(equation.left).items()
            right = self._words(equation.right)
            rule = Rule(equation.name, word, right if scale == 1 else combine([(1 / scale, right)]), equation.span)
            self.strict.append(rule)
        elif difference := self._words(equation.difference()):
            rule = orient(equation.name, difference, self.arrangement.order, equation.span)
            scale = difference[rule.left]
        else:
            return None
        if scale != 1:
            self.divisors.setdefault(scale, []).append(equation.span)
        return rule

    def relations(self, equations: Sequence[StatedEquation]) -> list[WrittenRelation]:
        """Return each equation that is not trivial as its left side minus its right side."""
        return [WrittenRelation(e.name, words, e.span) for e in equations if (words := self._words(e.difference()))]

    def system(self, rules: Sequence[Rule], truncated: int | None, assumed: Conditions = ALWAYS) -> System:
        return System(*self.arrangement, self.equations.field, list(rules), self.equations.limits, truncated, assumed)

    @cached_property
    def base(self) -> System:
        """The algebra before `modulo`. Its rules are not known to terminate, or to be confluent."""
        return self.system(self.rules, self.equations.truncated)

    @cached_property
    def central(self) -> list[CentralRelation]:
        return self.central_over(self.base)

    def central_over(self, base: System) -> list[CentralRelation]:
        """Return the `modulo` relations, each of which is expanded in `base` when it is first needed."""
        relations = []
        if self.equations.alphabet.vectors:
            _ = self.equations.central  # refuses one that holds a vector
        for file, modulo in self.equations.names.statements(statements.Modulo):
            declared = None
            if modulo.leading is not None:
                words = self._words(self.equations.words(self.equations.scopes.free(file), modulo.leading, {}))
                if len(words) != 1:
                    raise QhaarError("one monomial must follow 'leading'", modulo.leading.span, "or leave it out")
                declared = to_monomial(*words)
            expand = partial(self._expand, base, file, modulo)
            relations.append(CentralRelation(expand, declared, base.order, modulo.span))
        return relations

    def _expand(self, base: System, file: RuleFile, modulo: statements.Modulo) -> Terms:
        with located(modulo.span):
            return base.normal(self.equations.formal(file, modulo))

    @cached_property
    def termination(self) -> Verdict:
        return check_termination(self.base)

    @cached_property
    def verdict(self) -> Verdict:
        return self.termination if self.termination.failures else verify(self.base, self.central)

    def may_be_completed(self) -> bool:
        """Return whether a failed check is due to a `relation`: the rules terminate, and any two `rule`s join."""
        if self.termination.failures or len(self.strict) == len(self.rules):
            return False
        base, one = self.base, self.equations.field.one
        found = (a for a in ambiguities(self.strict) if base.order.weight(a.word) <= (base.truncated or float("inf")))
        residues = [combine(zip((one, -one), ambiguity.sides())) for ambiguity in found]
        alone = self.system(self.strict, None).rewrite(residues)
        return not any(base.rewrite([residue for residue, rest in zip(residues, alone) if rest]))
