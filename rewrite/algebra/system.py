"""A rewriting system: rules, the engine that fits them, and the normal form of any formal element."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

from ...grammar.errors import QhaarError, located, warn
from ...grammar.limits import Limits
from ..engines.central import Relation, quotient, reduction_steps
from ..engines.pair_rules import PairRules
from ..engines.pbw import PbwEngine
from ..engines.plain import PlainEngine
from ..fields.field import Coefficient, Field
from ..free import formal
from ..free.alphabet import Alphabet
from ..free.formal import Expansion, Formal
from ..free.normal_words import NormalWords
from ..free.order import Order
from ..free.rule import Rule, orient
from ..free.word import Runs, Terms, Words, combine, join, to_monomial, to_terms, to_words
from ..trampoline import Recursion, run
from .estimate import refuse_huge_power

try:
    from ..engines import compiled
except ImportError:  # installed without a C++ compiler
    compiled = None  # type: ignore[assignment]

Factors = tuple[Coefficient, list[Terms]]  # a scalar times a product that is not carried out yet


class Step(NamedTuple):
    """A rule applied to a word of the sum, at a place that counts letters from 0; `modulo` has no place."""

    rule: str
    word: Runs
    place: int | None
    result: Terms


def free_words(element: Formal, alphabet: Alphabet, one: Coefficient, limits: Limits) -> Words:
    """The element multiplied out, with no rule applied."""

    def leaf(node: Formal) -> Expansion | None:
        if isinstance(node, formal.Letter):
            return {(alphabet.place[node.generator],): one}
        return to_words(node.terms) if isinstance(node, formal.Known) else None

    return formal.expand(element, one, leaf, limits)


class System:
    def __init__(
        self, alphabet: Alphabet, order: Order, field: Field, rules: list[Rule], limits: Limits, truncated: int | None
    ) -> None:
        self.alphabet = alphabet
        self.order = order
        self.field = field
        self.rules = rules
        self.limits = limits
        self.truncated = truncated
        self.relations: list[Relation] = []
        self.plain = PlainEngine(rules, order, limits)
        self._letters: dict[formal.Generator, Terms] = {}

    @cached_property
    def pair_rules(self) -> PairRules | None:
        return PairRules.of(self.plain) if len(self.alphabet) else None

    @cached_property
    def engine(self) -> PbwEngine | PlainEngine:
        return self.plain if self.pair_rules is None else PbwEngine(self.pair_rules, self.field, self.limits)

    @cached_property
    def kernel(self) -> Any:
        if compiled is None or self.pair_rules is None or len(self.field.parameters) > 1:
            return None
        return compiled.CompiledEngine(self.pair_rules, self.order, self.field, self.limits)

    def quotient(self, relations: Sequence[Relation]) -> System:
        """Divided by central relations: by divisibility where monomials multiply as if they commuted, else as rules."""
        relations = [relation for relation in relations if not relation.is_trivial()]
        if not relations:
            return self
        pair_rules = self.pair_rules
        if (
            pair_rules
            and pair_rules.is_solvable(self.order)
            and all(pair_rules.is_loose(g) for r in relations for g, _ in r.leading)
        ):
            _ = self.engine, self.kernel  # built before the copy, so that the two share their memo tables
            divided = copy(self)
            divided.relations, divided._letters = relations, {}
            return divided
        extra = [orient("modulo", to_words(r.terms), self.order, r.span) for r in relations]
        return System(self.alphabet, self.order, self.field, self.rules + extra, self.limits, self.truncated)

    @cached_property
    def words(self) -> NormalWords:
        return NormalWords(list(self.plain.rules), self.order.weights, [r.leading for r in self.relations])

    def product(self, factors: Sequence[Terms], *, reduce: bool = True) -> Terms:
        """The normal form of a product of normal forms. Without `reduce`, the `modulo` relations may stay unused."""
        if not all(factors):
            return {}
        if self.truncated is not None:
            self.require_degree(sum(max(map(self.order.degree, factor)) for factor in factors))
        if len(factors) > 1 and (total := self._concatenated(factors)) is None:
            # A long relation has very many terms, and is expanded only if it turns out to divide something.
            at_once = reduce and all(self.order.degree(r.leading) < 6 for r in self.relations)
            total = self.kernel and self.kernel.product(factors, self.relations if at_once else ())
            if total is not None and at_once:
                return total
            if total is None:
                total = self.engine.product(factors)
        elif len(factors) <= 1:
            total = factors[0] if factors else to_terms(self.plain.normalize({(): self.field.one}))
        assert total is not None
        return self.reduce(total) if reduce else total

    def _concatenated(self, factors: Sequence[Terms]) -> Terms | None:
        """The product of monomials that are in order already."""
        if self.pair_rules is None:
            return None
        word: Runs = ()
        scale = self.field.one
        for factor in factors:
            if len(factor) > 1:
                return None
            ((monomial, coefficient),) = factor.items()
            if word and monomial and (word[-1][0], monomial[0][0]) in self.pair_rules.pairs:
                return None
            word, scale = join(word, monomial), scale if coefficient is self.field.one else scale * coefficient
        return {word: scale}

    def reduce(self, terms: Terms) -> Terms:
        """Apply the `modulo` relations to a sum of sorted monomials."""
        if not any(quotient(monomial, r.leading) is not None for r in self.relations for monomial in terms):
            return terms
        reduced = self.kernel and self.kernel.product([terms], self.relations)
        if reduced is None:
            reduced = dict(terms)
            for _ in self._reduction(reduced):
                pass
        return reduced

    def _reduction(self, terms: Terms) -> Iterator[tuple[Relation, Runs]]:
        return reduction_steps(terms, self.relations, self.order, lambda factors: self.product(factors, reduce=False))

    def require_degree(self, degree: int) -> None:
        if self.truncated is None:
            return
        if degree > self.truncated:
            raise QhaarError(
                f"these rules are complete only up to degree {self.truncated}, and this has degree {degree}",
                fix=f"run 'qhaar complete' on the relations again, with --max-degree {degree}",
            )
        if not self._homogeneous:
            warn(
                "these rules are truncated and not homogeneous: the result equals the input, but may not be canonical",
                fix="complete the relations with a higher --max-degree, until the result is not truncated",
            )

    @cached_property
    def _homogeneous(self) -> bool:
        weight = self.order.weight
        return all(weight(word) == weight(rule.left) for rule in self.rules for word in rule.right)

    def normal(self, element: Formal, *, reduce: bool = True) -> Terms:
        scale, factors = self.factors(element)
        if len(factors) == 1 and isinstance(element, formal.Known):
            return element.terms
        total = self.product(factors, reduce=reduce)
        return total if scale == 1 else combine([(scale, total)])

    def factors(self, element: Formal) -> Factors:
        """The element as a product of normal forms. Words stay in their letters: the engines take those fastest."""
        return run(self._factors(element, {}))

    def _factors(self, node: Formal, seen: dict[int, tuple[Formal, Factors]]) -> Recursion[Factors]:
        one = self.field.one
        if isinstance(node, formal.Letter):
            if node.generator not in self._letters:
                word = (self.alphabet.place[node.generator],)
                self._letters[node.generator] = to_terms(self.plain.normalize({word: one}))
            return one, [self._letters[node.generator]]
        if isinstance(node, formal.Known):
            return one, [node.terms]
        if id(node) in seen:
            return seen[id(node)][1]
        scale, factors = one, []
        if isinstance(node, formal.Sum) and len(node.parts) == 1:
            scale, factors = yield self._factors(node.parts[0][1], seen)
            scale *= node.parts[0][0]
        elif isinstance(node, formal.Sum):
            parts = []
            for coefficient, part in node.parts:
                inner, product = yield self._factors(part, seen)
                parts.append(
                    (coefficient if inner is one else coefficient * inner, self.product(product, reduce=False))
                )
            factors = [combine(parts)]
        elif isinstance(node, formal.Product):
            for factor in node.factors:
                inner, product = yield self._factors(factor, seen)
                scale = scale if inner is one else scale * inner
                factors += product
            if len(factors) > 50_000:  # a definition that doubles, or a very long word
                factors = [self.product(factors, reduce=False)]
        elif isinstance(node, formal.Power):
            inner, product = yield self._factors(node.base, seen)
            with located(node.span):
                self.limits.require(
                    "scalar", self.field.bits(inner, node.exponent), "the size of a coefficient in bits"
                )
                scale, factors = inner**node.exponent, self._power(product, node.exponent)
        else:
            assert isinstance(node, formal.Deferred)
            scale, factors = yield self._factors(node.spell(), seen)
        seen[id(node)] = node, (scale, factors)
        return scale, factors

    def _power(self, factors: list[Terms], exponent: int) -> list[Terms]:
        if exponent < 2 or not all(factors):
            return factors * exponent
        base = self.product(factors, reduce=False)
        if len(base) < 1000 and len(reduced := self.reduce(base)) < len(base):
            base, factors = reduced, [reduced]
        if self.pair_rules is not None:
            highest = max((power for monomial in base for _, power in monomial), default=0)
            self.limits.require("exponent", highest * exponent, "the resulting exponent")
        if len(base) == 1:
            ((monomial, scale),) = base.items()
            self.limits.require("scalar", self.field.bits(scale, exponent), "the size of a coefficient in bits")
            if self.pair_rules is not None and len(monomial) == 1 and not self.pair_rules.partners[monomial[0][0]]:
                return [{((monomial[0][0], monomial[0][1] * exponent),): scale if scale == 1 else scale**exponent}]
        if exponent > 64:
            refuse_huge_power(self, base, exponent)
        if self.pair_rules is not None and exponent <= 2000 and (exponent < 8 or len(base) > 1 or self._branches(base)):
            return factors * exponent
        total = base
        for bit in bin(exponent)[3:]:
            total = self.product([total, total, *(factors if bit == "1" else ())], reduce=False)
        return [total]

    def _branches(self, base: Terms) -> bool:
        return len(self.product([base, base], reduce=False)) > 1

    def trace(self, element: Formal) -> Iterator[Step]:
        """The plain engine's way to the normal form. The first step only multiplies out."""
        words = free_words(element, self.alphabet, self.field.one, self.limits)
        self.require_degree(max(map(self.order.weight, words), default=0))
        yield Step("", (), None, to_terms(words))
        for rule, word, place in self.plain.steps(words):
            yield Step(rule.name, to_monomial(word), place, to_terms(words))
        terms = to_terms(words)
        for _, monomial in self._reduction(terms):
            yield Step("modulo", monomial, None, dict(terms))
