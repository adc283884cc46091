"""The written form of terms with symbolic indices."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import count, groupby
from math import prod

from ...grammar.rulefile import declared_names
from ...rewrite.evaluation.labels import FIRST_LABEL
from ...rewrite.fields.choice import with_parameters
from ...rewrite.indexed.terms import Factor, Term, Unsupported, equations, whole_of
from ...rewrite.symbolic.regions import Region, Whole, constant_of, irredundant, slopes
from ..symbolic.bounds import BoundWriter
from ..symbolic.written import Signed, Written, add, node, power, times
from .statements import Statement


class Formulas(BoundWriter):
    """Writes the terms of a statement. The scalars lie in `field`, which has the indices as parameters too."""

    def __init__(self, statement: Statement, terms: Sequence[Term]) -> None:
        self._statement, self._terms, algebra = statement, terms, statement.algebra
        taken = {*algebra.root.vocabulary.entries, *algebra.field.names, *statement.names}
        short = (line for _, line in algebra.names.lines("letters"))  # which other sizes may have
        taken |= {entry.name for line in short for entry, _ in declared_names(line, algebra.limits)}
        letters = (letter + str(number or "") for number in count() for letter in "jklmprsuwi")
        dummies = sorted({name for term in terms for name in term.dummies})
        self._names = dict(zip(dummies, (letter for letter in letters if letter not in taken)))
        self._labels = {int(label): name for name, label in algebra.names.labels.items()}
        factors = sorted({self._names.get(name, name) for term in terms for name in term.variables})
        self.field = with_parameters(algebra.field, factors)

    def total(self) -> Written:
        ranks = self._statement.pairs.rank

        def place(term: Term) -> tuple[object, ...]:
            word = [(ranks.get(letter.name, len(ranks)), letter) for letter in term.word]
            return -len(word), word, term.parameters, sorted(term.dummies), sorted(term.guard.bounds)

        alike = [[*group] for _, group in groupby(sorted(self._terms, key=place), place)]
        by_guard: dict[object, list[list[Term]]] = {}
        for number, group in enumerate(alike):  # the cases of the rules each stand together
            is_case = not self._statement.pairs.is_uniform and group[0].guard.bounds
            by_guard.setdefault((group[0].guard, group[0].dummies) if is_case else number, []).append(group)
        return add([*map(self._guarded, by_guard.values())])

    def form(self, form: Whole) -> Written:
        constant, multiples = (
            constant_of(form),
            sorted(slopes(form).items(), key=lambda x: (x[1] < 0, x[0] != "n", x[0])),
        )
        if not multiples and constant >= FIRST_LABEL // 2:
            if constant not in self._labels:
                raise Unsupported("a named value of an index is no number")
            return node("variable", self._labels[constant])
        parts = [
            (k < 0, times([node("number", abs(k)), node("variable", self._names.get(x, x))])) for x, k in multiples
        ]
        parts += [(constant < 0, node("number", abs(constant)))] * bool(constant)
        return add(parts[::-1] if len(parts) == 2 and parts[0][0] and not parts[1][0] else parts)

    def _factors(self, factors: Sequence[Factor], head: str) -> Iterator[Written]:
        for (name, indices), run in groupby(factors):
            written = node(head, name, *(self.form(whole_of(index)) for index in indices))
            yield power(written, node("number", len([*run])))

    def _summand(self, alike: list[Term], deltas: list[Written]) -> Signed:
        """Write terms that differ only in their scalars and in the indices that they have as factors."""
        field, source = self.field, self._statement.algebra.field
        monomials = ((field.parameter(self._names.get(x, x)) for x in term.variables) for term in alike)
        value = sum((prod(xs, start=field.convert(t.scale, source)) for t, xs in zip(alike, monomials)), field.zero)
        is_negative = not field.characteristic and next(iter(field.parts(value)[0].values())) < 0
        size = -value if is_negative else value
        scalars = [node("factored", size, any(term.variables for term in alike))] * (size != 1) + [
            *self._factors(alike[0].parameters, "parameter")
        ]
        return is_negative, times(scalars + deltas, (), self._factors(alike[0].word, "indexed"))

    def _guarded(self, groups: list[list[Term]]) -> Signed:
        term, given = groups[0][0], self._statement.given
        exact = [whole_of(bound) for bound in sorted(equations(term.guard)) if bound[0][0][1] > 0]
        loose = Region(term.guard.bounds - equations(term.guard))
        needed = (self._statement.reader.needed(factor) for factor in term.word + term.parameters if exact)
        if (
            len(groups) > 1
            or any((loose & given).minus(region) for region in needed)
            or any(term.dummies & {*slopes(x)} for x in exact)
        ):
            exact, loose = [], term.guard  # a delta would let a letter be read where it is out of range
        deltas = [node("delta", *self.comparison(form)) for form in exact]
        summands = [self._summand(group, deltas) for group in groups]
        is_negative, body = summands[0] if len(summands) == 1 else (False, add(summands))
        rest = [form for form in loose.forms if term.dummies.isdisjoint(slopes(form))]
        ranges = self._ranges(loose, term.dummies)
        for limits in ranges:
            body = node("sum", body, *limits)
        body = node("sums", body) if ranges else body
        return is_negative, node("if", body, *map(self.comparison, rest)) if rest else body

    @cached_property
    def _ranges(self) -> Callable[[Region, frozenset[str]], list[tuple[Written, ...]]]:
        """The name and the two ends of each dummy of a guard, from the innermost sum out. Many terms share those."""

        def ranges(guard: Region, dummies: frozenset[str]) -> Iterator[tuple[Written, ...]]:
            for name in sorted(dummies, reverse=True):
                is_box = sorted(slopes(x)[name] for x in guard.forms if {*slopes(x)} - {"n"} == {name}) == [-1, 1]
                is_box &= sum(name in slopes(form) for form in guard.forms) == 2
                guard = guard if is_box else irredundant(guard & self._statement.given)
                yield node("variable", self._names[name]), self.end(guard, name, 1), self.end(guard, name, -1)
                guard = guard.without([name])

        return cache(lambda guard, dummies: [*ranges(guard, dummies)])
