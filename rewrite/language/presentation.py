"""An algebra as its rule files present it. Nothing of the size of its rules is built until someone needs them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from hashlib import sha256
from typing import Any, TypeVar

from ...grammar.collector import paused_for
from ...grammar.errors import QhaarError, Source, Span, located, suggestion
from ...grammar.limits import Limits
from ...grammar.parser import parse_expression
from ...grammar.rulefile import QUERIES
from ...grammar.tree import Statement
from ..algebra.system import System, free_words
from ..engines.central import Relation
from ..evaluation.evaluate import Evaluator, Function, Value
from ..evaluation.integers import SYMBOLIC, Integers, Variables
from ..evaluation.scalars import nth_power_name
from ..fields.field import Coefficient, field_of
from ..free.alphabet import Alphabet
from ..free.formal import Formal, Generator, Letter, Sum
from ..free.order import ORDERS, Order
from ..free.rule import Rule
from ..free.word import Terms, Words, to_monomial
from ..groebner import verdicts
from ..groebner.confluence import RulesError, Verdict, check_termination, verify
from .files import Files, find, typed
from .loader import Loader
from .schema import rules_of, weights_of
from .scope import Declaration, Module, spell
from .settings import Settings

STRUCTURE = ("generators", "order", "weights", "rule", "relation", "modulo", "truncated")


Part = TypeVar("Part")
Functions = Mapping[str, Function]


def load(
    label: str, settings: Any = None, functions: Any = None, limits: Limits | None = None, *, is_path: bool = False
) -> Presentation:
    """A shipped algebra or a file. `functions` are those that higher layers add to expressions."""
    if not isinstance(settings, Settings):
        settings, functions = Settings(settings, functions or {}, limits=limits or Limits()), {}
    file = find(label, None, settings.limits, Span(Source(label), 0, len(label)), is_path=is_path)
    return Presentation({("", label): file}, settings, functions)


def from_text(text: str, settings: Settings, functions: Functions, name: str = "text") -> Presentation:
    return Presentation({("", name): typed(text, name, settings.limits)}, settings, functions)


class Presentation:
    """A `twin` has the same `structure`, and lends its system and its parts, with their memo tables."""

    def __init__(self, files: Files, settings: Any, functions: Any, twin: Any = None) -> None:
        if not isinstance(settings, Settings):
            settings, functions, twin = Settings(settings, functions, limits=twin), {}, None
        n, fixed, limits = settings.n, settings.fixed, settings.limits
        loaded = Loader(files, n, limits)
        self.settings: Settings = settings
        self.files, self.limits, self.root = loaded.files, limits, loaded.root
        self.sizes, self.definitions = loaded.sizes, loaded.definitions
        self.letters, self.numbers, self.constants = loaded.letters, loaded.numbers, loaded.constants
        self.families = {name for name, (first, *_) in self.definitions.items() if first.body is None}
        self.modules = self.root.closure
        self.n = n if "n" in self.sizes else None
        self.symbolic = self.sizes.get("n") == SYMBOLIC
        self.fixed = {name: value for name, value in fixed.items() if name in loaded.parameters}
        if self.fixed.get("q") == 0:
            raise QhaarError("q cannot be 0, since the relations divide by it", fix="take another value, such as 1/2")
        free = [name for name in loaded.parameters if name not in self.fixed]
        if self.symbolic:
            powers = [self.fixed.get(name, name) for name in loaded.parameters[:1]]
            free += [nth_power_name(q) for q in powers if q not in (1, -1)] + ["n"]
        self.field = field = field_of(free)
        self.parameters: dict[str, Coefficient] = {
            name: field.number(self.fixed[name]) if name in self.fixed else field.parameter(name)
            for name in loaded.parameters
        }
        self.twin: Presentation | None = twin and (twin.twin or twin)
        self.functions: Functions = functions
        self._parts: dict[Callable[[Presentation], Any], Any] = {}
        self.values: dict[Generator, tuple[Value, int]] = {}  # of lets, each with its `min_n`
        self.unfinished: set[Generator] = set()
        self.building = False  # while the rules are being read, nothing can be normalised
        self._found: dict[Generator, tuple[Declaration, tuple[int, ...], Variables] | None] = {}
        names = [statement.label for module, statement in self.statements("algebra") if module is self.root]
        self.name = names[-1] if names else str(self.root.source.name).removesuffix(".rules")

    def statements(self, *keywords: str) -> list[tuple[Module, Statement]]:
        return [(m, statement) for m in self.modules for statement in m.statements if statement.keyword in keywords]

    def part(self, make: Callable[[Presentation], Part]) -> Part:
        """What a higher layer builds on the algebra, such as its Haar state: made once, and shared among twins."""
        owner = self.twin or self
        if make not in owner._parts:
            owner._parts[make] = make(owner)
        part: Part = owner._parts[make]
        return part

    def evaluator(self, module: Module | None = None, bare_stars: Sequence[Span] = ()) -> Evaluator:
        return Evaluator(self, module or self.root, bare_stars)

    def read(self, text: str, *, unwrap_h: bool = False) -> tuple[Value, Evaluator]:
        """The value of an expression, and the evaluator that knows its bare stars."""
        with paused_for(len(text)):
            tree, bare_stars = parse_expression(text, self.root.vocabulary, self.limits, unwrap_h=unwrap_h)
            evaluator = Evaluator(self, self.root, bare_stars)
            return evaluator.value(tree), evaluator

    def lookup(
        self, name: str, indices: tuple[int, ...], integers: Integers
    ) -> tuple[Declaration, tuple[int, ...], Variables] | None:
        """The first declaration that covers a name with these indices."""
        if (name, indices) not in self._found:
            matches = ((d, indices, d.match(indices, integers)) for d in self.definitions[name])
            self._found[name, indices] = next(((d, i, v) for d, i, v in matches if v is not None), None)
        return self._found[name, indices]

    def covers(self, module: Module) -> bool:
        """Whether this file and those that it uses hold all the generators and rules."""
        return {m for m, _ in self.statements(*STRUCTURE)} <= set(module.closure)

    @cached_property
    def digest(self) -> str:
        """The same for presentations that differ only in their queries, comments between statements and paths."""
        return self._digest(QUERIES)

    @cached_property
    def structure(self) -> str:
        """The same also if they only give names to elements of one algebra that they use."""
        own = any(module is self.root for module, _ in self.statements(*STRUCTURE, "group"))
        return self._digest(QUERIES if own else (*QUERIES, "let", "algebra"))

    def _digest(self, ignored: tuple[str, ...]) -> str:
        lines = [
            [
                line.span.text
                for line in module.lines
                if line.keyword not in (ignored if module is self.root else QUERIES)
            ]
            for module in self.modules
        ]
        return sha256(ascii((lines, sorted(self.sizes.items()), sorted(self.fixed.items()))).encode()).hexdigest()

    @cached_property
    def alphabet(self) -> Alphabet:
        if self.symbolic:
            raise QhaarError(
                "with a symbolic n, only Haar values of words in the generators and their stars can be computed",
                fix="give n as a number",
            )
        evaluator = self.evaluator()
        generators: dict[Generator, None] = {}
        for module, statement in self.statements("generators"):
            heads = [d for name in self.families for d in self.definitions[name] if d.head in statement.parts]
            for declaration in sorted(heads, key=lambda d: d.head.span.start):
                for generator in declaration.members(self.evaluator(module).integers):
                    if generator in generators:
                        raise QhaarError(
                            f"{spell(generator)} is declared twice", declaration.head.span, "declare it once"
                        )
                    generators[generator] = None
                    self.limits.require("rules", len(generators), "the number of generators", statement.span)
        letters = {}
        for name in sorted(self.letters, reverse=True):
            head = self.definitions[name][0].head
            if not isinstance(letter := evaluator.value(head), Letter):
                raise QhaarError("a letter must stand for a generator", head.span, "name other elements with 'let'")
            letters[letter.generator] = name
        return Alphabet(list(generators), letters)

    @cached_property
    def order(self) -> Order:
        name = ORDERS[0]
        for _, statement in self.statements("order"):
            if (name := statement.label.lower()) not in ORDERS:
                fix = suggestion(name, ORDERS) or f"take {' or '.join(ORDERS)}"
                raise QhaarError(f"there is no order '{statement.label}'", statement.span, fix)
        weights = [1] * len(self.alphabet)
        for module, statement in self.statements("weights"):
            for generator, weight in weights_of(statement, self.evaluator(module), self.alphabet):
                weights[generator] = weight
        return Order(name, weights)

    @cached_property
    def rules(self) -> list[Rule]:
        if self.building:
            raise QhaarError("a rule cannot use what needs the finished algebra", fix="write it out in the generators")
        self.building = True
        try:
            statements = self.statements("rule", "relation")
            return [rule for m, s in statements for rule in rules_of(s, self.evaluator(m), self.alphabet, self.order)]
        finally:
            self.building = False

    @cached_property
    def base(self) -> System:
        """The algebra before `modulo`. Its rules terminate, but are not known to be confluent."""
        truncated = [self.evaluator(m).integers.integer(s.parts[0], {}) for m, s in self.statements("truncated")]
        system = System(self.alphabet, self.order, self.field, self.rules, self.limits, min(truncated, default=None))
        if not self._trusted and (verdict := check_termination(system)).failures:
            raise RulesError(verdict)
        return system

    @cached_property
    def relations(self) -> list[Relation]:
        relations = []
        for module, statement in self.statements("modulo"):
            declared = None
            if len(statement.parts) > 2:
                words = free_words(self._formal(module, statement, 2), self.alphabet, self.field.one, self.limits)
                if len(words) != 1:
                    raise QhaarError("one monomial must follow 'leading'", statement.parts[2].span, "or leave it out")
                declared = to_monomial(*words)
            relations.append(Relation(partial(self._central, module, statement), declared, self.order, statement.span))
        return relations

    def _formal(self, module: Module, statement: Statement, part: int) -> Formal:
        was, self.building = self.building, True
        try:
            return self.evaluator(module).element(statement.parts[part])
        finally:
            self.building = was

    def _difference(self, module: Module, statement: Statement) -> Formal:
        one = self.field.one
        return Sum([(one, self._formal(module, statement, 0)), (-one, self._formal(module, statement, 1))])

    def _central(self, module: Module, statement: Statement) -> Terms:
        with located(statement.span):
            return self.base.normal(self._difference(module, statement))

    def free_relations(self) -> list[Words]:
        """The `modulo` relations with no rule applied."""
        differences = (self._difference(*place) for place in self.statements("modulo"))
        return [free_words(element, self.alphabet, self.field.one, self.limits) for element in differences]

    @cached_property
    def _trusted(self) -> bool:
        """The tests prove the shipped files."""
        return any(module.shipped and self.covers(module) for module in self.modules)

    @cached_property
    def system(self) -> System:
        """The algebra, under rules that are known to give canonical forms."""
        if self.building:
            raise QhaarError("a rule cannot use what needs the finished algebra", fix="write it out in the generators")
        if self.twin is not None:
            return self.twin.system
        system = self.base.quotient(self.relations)
        if not self._trusted and not verdicts.is_proved(self.structure, len(self.rules)):
            if (verdict := self.verdict()).failures:
                raise RulesError(verdict)
            verdicts.remember(self.structure, len(self.rules))
        return system

    def verdict(self) -> Verdict:
        """Prove termination and check confluence, whatever is known already."""
        try:
            verdict = check_termination(self.base)
        except RulesError as error:
            return error.verdict
        return verdict if verdict.failures else verify(self.base, self.relations)
