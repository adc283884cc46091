"""From the equations of a presentation to a system that gives normal forms."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, cast

from ...grammar.errors import QhaarError
from ..algebra.system import System
from ..conditions import ALWAYS, Conditions, inverted_parameters
from ..engines.choice import has_kernel
from ..free.alphabet import Alphabet
from ..free.arrangement import Arrangement
from ..free.order import Order
from ..groebner import cache, orders
from ..groebner.confluence import RulesError, Verdict, verify
from ..groebner.growing import GrowingSystem
from ..groebner.solvable import solvable_order
from ..language.names.namespace import IMPLYING
from ..language.presentation import Presentation
from ..language.relations.equations import Equations
from ..language.seal import is_sealed
from ..modules.general import GeneralModule
from ..modules.left import LeftModule
from ..modules.solvable import SolvableModule
from ..modules.system import ModuleSystem
from .defining import DefiningRelations
from .demand import commutative_quotient, on_demand

if TYPE_CHECKING:
    from ..sites.system import SitedSystem
    from .sites import Splitting

_FEW_LETTERS = 16  # up to which an algebra is left whole

ZERO_ALGEBRA = (
    "this is the zero algebra: its relations give 1 = 0, so every element is 0 and every equation holds",
    "look for a relation that contradicts the others",
)
_ZERO_MODULE = "this is the zero module: its relations make every vector 0", "look for one too many"


class Construction:
    """The steps from equations to a system: an order, oriented rules, their check, and completion if they fail it.

    Each step is taken when its result is first asked for.
    """

    def __init__(self, source: Presentation, equations: Equations) -> None:
        self.source, self.equations = source, equations
        self._names, self._field = source.names, source.field
        self._was_completed = False

    @cached_property
    def arrangement(self) -> Arrangement:
        if (order := self.equations.stated_order) is not None:
            return Arrangement(self.equations.alphabet, order)
        found = self.splitting
        return Arrangement(self.equations.alphabet, found.order) if found else self.defining.arrangement

    @cached_property
    def splitting(self) -> Splitting | None:
        """The sites of an algebra that has many, which are found without listing a rule for each pair of letters."""
        if len(self.equations.alphabet) <= _FEW_LETTERS or self.source.is_completed or self.is_sealed:
            return None
        from . import sites  # which a small command need not load

        return sites.split(self.equations)

    @cached_property
    def alphabet(self) -> Alphabet:
        """The generators in ascending order. They are rearranged only if the rules decrease no order as declared."""
        is_settled = self._names.lines("order") or not self._names.lines("rule")
        return self.equations.alphabet if is_settled else self.arrangement.alphabet

    @cached_property
    def order(self) -> Order:
        return self.arrangement.with_vectors()

    @cached_property
    def default(self) -> DefiningRelations:
        """The equations oriented by the order that the files name, or else by `counting`."""
        equations = self.equations
        order = equations.stated_order or Order("counting", equations.weights)
        return DefiningRelations(equations, Arrangement(equations.alphabet, order))

    @cached_property
    def defining(self) -> DefiningRelations:
        """The equations oriented by the order that is used.

        Files that name no order keep `counting` if their rules pass the check under it, or if no other order helps.
        """
        equations, default = self.equations, self.default
        if equations.stated_order is not None or self._passes(default):
            return default
        if self.splitting:
            is_default = self.splitting.order.name == "counting"
            return default if is_default else DefiningRelations(equations, self.arrangement)
        descents = [(rule.left, word) for rule in default.strict for word in rule.right]

        if default.termination.failures:
            weights = equations.weights if self._names.lines("weights") else None
            found = orders.search(descents, equations.alphabet, weights)
            return default if found is None else DefiningRelations(equations, found)
        deglex = Order("deglex", equations.weights)
        if not orders.decreases(descents, deglex):
            return default
        other = DefiningRelations(equations, Arrangement(equations.alphabet, deglex))
        if len(other.strict) == len(other.rules):
            return other if self._passes(other) else default
        return self._with_sorting_weights(other) or other

    def _with_sorting_weights(self, plain: DefiningRelations) -> DefiningRelations | None:
        """Return the equations under weights that sort every pair, if only those give canonical normal forms."""
        equations = self.equations
        words = [relation.words for relation in plain.relations(equations.of_elements)]
        descents = orders.sorting_descents(words, len(equations.alphabet), equations.inverses)
        if not descents or self._names.lines("weights") or orders.decreases(descents, plain.arrangement.order):
            return None
        descents += [(rule.left, word) for rule in plain.strict for word in rule.right]
        if (order := orders.by_weights(descents, len(equations.alphabet))) is None or self._is_canonical(plain):
            return None
        weighted = DefiningRelations(equations, Arrangement(equations.alphabet, order))
        return weighted if self._is_canonical(weighted) else None

    def _is_canonical(self, defining: DefiningRelations) -> bool:
        if self._passes(defining):
            return True
        return (
            defining.may_be_completed()
            and on_demand(defining, self.key_of(defining.arrangement), self.given).is_canonical
        )

    @cached_property
    def verdict(self) -> Verdict:
        """The check of the rules as they are written. A shipped file of relations is checked after its completion."""
        if self.splitting and (system := self._sited) and not system.has_rules_at_hand:
            if (ambiguities := self.splitting.ambiguities) is not None:
                return Verdict(system.order.name, system.count_rules(), ambiguities)
        defining = self.defining
        if defining.verdict or defining.verdict.failures[0].kind == "centrality" or not defining.may_be_completed():
            return defining.verdict
        if not all(file.shipped for file, _ in self._names.presenting):
            fix = "correct the relations; or run 'qhaar complete', as other commands do by themselves"
            failures = [failure._replace(fix=fix) for failure in defining.verdict.failures]
            return replace(defining.verdict, failures=failures)
        algebra = self.algebra
        verdict = verify(defining.system(algebra.rules, algebra.truncated), [])
        return replace(verdict, rules=verdict.rules + len(algebra.relations))

    @cached_property
    def _is_trusted(self) -> bool:
        """Whether the rules need no check, since they are shipped, have no `relation`, and the tests prove them."""
        names = self._names
        if any(line.keyword in ("relation", *IMPLYING) for _, line in names.presenting):
            return False
        return any(file.shipped and names.covers(file) for file in names.closure)

    @cached_property
    def is_sealed(self) -> bool:
        return any(is_sealed(file) and self._names.covers(file) for file in self._names.closure)

    def key_of(self, arrangement: Arrangement) -> str:
        """Return the key under which the cache holds these relations in this order."""
        return "\n".join([self.source.structure, *arrangement.statements(self.equations.alphabet)])

    def _passes(self, defining: DefiningRelations) -> bool:
        if self._is_trusted or self.is_sealed:
            return True
        key, limits = self.key_of(defining.arrangement), self._names.limits
        return cache.is_proved(key, len(defining.rules), lambda: bool(defining.verdict), limits)

    @cached_property
    def given(self) -> Conditions:
        """The conditions of the relations themselves. A completed file has divided by what its rules divide by."""
        values = (c for rule in self.default.rules for c in rule.right.values()) if self.source.is_completed else ()
        inverted = inverted_parameters(values, self._field) if self._field.parameters else ()
        return Conditions.nonzero(self._field, inverted) & self.source.conditions & self.equations.conditions

    def _uncompleted_conditions(self) -> Conditions:
        """Return the conditions of the rules if they need no completion."""
        defining, given = self.defining, self.given
        leading = () if self._is_trusted else (r.terms[r.leading] for r in defining.central if r.terms)
        return given & self.equations.conditions & Conditions.nonzero(self._field, [*defining.divisors, *leading])

    @cached_property
    def algebra(self) -> System:
        """The system of the algebra without its module."""
        return self._sited or self._whole()

    @cached_property
    def _sited(self) -> SitedSystem | None:
        if (found := self.splitting) is None:
            return None
        from ..sites.system import SitedSystem

        assumed = self.given & found.conditions
        return SitedSystem(self.arrangement, self._field, self._names.limits, found.sites, assumed, self._whole)

    def _whole(self) -> System:
        """Return the system of all rules, which are those as written if they pass, and are otherwise completed."""
        defining = self.defining
        if self._passes(defining):
            system = defining.base.quotient(defining.central)
            system.assumed = self._uncompleted_conditions()
            return system
        if not defining.may_be_completed() or defining.verdict.failures[0].kind == "centrality":
            raise RulesError(defining.verdict)
        self._was_completed = True
        return on_demand(defining, self.key_of(defining.arrangement), self.given)

    @cached_property
    def module(self) -> LeftModule:
        algebra, defining, alphabet = self.algebra, self.defining, self.alphabet
        if not alphabet.vectors:
            fix = "add 'vector v' to the rule file, and relations such as a v = 0; with none, it is the algebra itself"
            raise QhaarError("these rules declare no module", fix=fix)
        relations = [relation.words for relation in defining.relations(self.equations.of_vectors)]
        given = self.given & self.equations.conditions
        if (order := solvable_order(algebra)) is not None:
            return SolvableModule(algebra, order, relations, given)
        relations += [r.words for r in defining.relations([*self.equations.of_elements, *self.equations.central])]
        joint = Arrangement(Alphabet(list(alphabet.place), alphabet.letters), self.order)
        key = f"{self.key_of(self.arrangement)}\nvectors"
        return GeneralModule(algebra, GrowingSystem(relations, joint, self._field, algebra.limits, key, given))

    @cached_property
    def system(self) -> System:
        return cast(System, ModuleSystem(self.module, self.order)) if self._names.vectors else self.algebra

    @cached_property
    def commutative_quotient(self) -> System | None:
        return commutative_quotient(self.defining, self.key_of(self.arrangement))

    def assumed(self) -> Conditions:
        """Return all that the rules which are built so far rest on."""
        built = vars(self)
        if "algebra" in built:
            of_algebra = self.algebra.assumed
        else:
            of_algebra = self._uncompleted_conditions() if "defining" in built else ALWAYS
        return of_algebra & self.module.completed.assumed if "module" in built else of_algebra

    def collapses(self) -> list[tuple[str, str]]:
        """Return a warning with its fix if the algebra or its module is known to be 0."""
        if not self._is_trusted and self.algebra.is_zero:
            return [ZERO_ALGEBRA]
        return [_ZERO_MODULE] if self._names.vectors and self._is_zero_module else []

    @cached_property
    def _is_zero_module(self) -> bool:
        return not any(map(self.module.vector, self.module.vectors))

    def notes(self) -> list[str]:
        """Return which order was chosen, and how far the relations were completed."""
        notes = [] if has_kernel() else ["without its compiled kernel, qhaar is many times slower at long jobs"]
        if "defining" in vars(self) and self.defining is not self.default:
            has_failed = self.default.termination.failures or not self._was_completed
            why = "fail their check" if has_failed else "are not confluent"
            chosen = self.arrangement.quoted(self.equations.alphabet)
            notes.append(f"the rules name no order, and {why} under the default, counting; so qhaar takes {chosen}")
        if found := vars(self).get("splitting"):
            notes.append(f"the algebra is multiplied site by site; the kinds of sites number {len(found.sites.kinds)}")
        if self._was_completed and "algebra" in vars(self):
            count, truncated = len(self.algebra.rules) + len(self.algebra.relations), self.algebra.truncated
            reach = f", up to degree {truncated}" if truncated else ""
            rules = f"{count} rule{'s' * (count != 1)}{reach}"
            notes.append(f"the relations are not confluent as written, so they are completed to {rules}")
        return notes
