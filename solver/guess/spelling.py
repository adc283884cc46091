"""Closed forms and recurrences as text that the grammar reads back. Other notations bring their own `Words`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate, count
from math import lcm
from typing import NamedTuple

from flint import fmpz

from ...rewrite.affine import Affine, Number, affine
from ...rewrite.fields.field import Coefficient
from ...rewrite.fields.notation import ScalarNotation, Signed
from .recurrences import Recurrence
from .ring import Exponents, Ring, cleared
from .samples import step
from .terms import (
    Binomial,
    Branch,
    ClosedForm,
    Factor,
    Factorial,
    Pochhammer,
    PolynomialFactor,
    QInteger,
    SumFactor,
    Term,
    affine_of,
    slopes_of,
    value_at,
)

Exponent = dict[Exponents, Fraction]  # a polynomial in the variables

_KINDS = (PolynomialFactor, QInteger, Factorial, Binomial, Pochhammer, SumFactor)  # in their written order


class Words(NamedTuple):
    """The format strings of a notation. In `factorial`, {1} is the argument with the brackets that it needs."""

    power: str = "{}^{}"
    grouped_power: str = "{}^({})"
    q_integer: str = "[{}]"
    factorial: str = "factorial({0})"
    q_factorial: str = "qfactorial({})"
    binomial: str = "binomial({}, {})"
    q_binomial: str = "qbinomial({}, {})"
    pochhammer: str = "qpochhammer({}, {}, {})"
    rising: str = "prod({start} + {j} for {j} in 0..{last})"
    delta: str = "delta({}, {})"
    residue: str = "{}%{}"
    quotient: str = "(({0} - {0}%{1})/{1})"
    multiple: str = "({0} - {0}%{1})"
    before_number: str = "* "  # in a product, where two numbers must not run together
    value: str = "{}[{}]"


def _bare(text: str) -> str:
    """Remove a pair of brackets that encloses the whole text."""
    depths = list(accumulate((character == "(") - (character == ")") for character in text))
    return text[1:-1] if len(text) > 2 and all(depths[:-1]) else text


class Speller:
    """Writes closed forms and recurrences in one notation.

    `taken` has the names of the algebra. A variable with such a name can stand only where a whole number must.
    """

    def __init__(
        self, notation: ScalarNotation, words: Words, variables: Sequence[str], taken: Collection[str] = ()
    ) -> None:
        self.notation, self.words, self.field = notation, words, notation.field
        self._variables, self._taken = variables, taken
        self._names = [notation.name(name) for name in variables]
        self._symbols = self._names  # what the variables of a term stand for
        self._multiples: dict[str, tuple[int, str]] = {}  # for a quotient: its divisor, and the product of the two
        self._none = (0,) * len(variables)

    def unused(self, letters: str) -> str:
        """Return one of these letters, with a number if need be, that names nothing else."""
        names = (letter + str(number or "") for number in count() for letter in letters)
        return next(name for name in names if name not in self._taken and name not in self._variables)

    def _power(self, base: str, exponent: str) -> str:
        short = exponent.isdigit() or exponent in self._names
        template = self.words.power if short else self.words.grouped_power
        return base if exponent == "1" else template.format(base, exponent)

    def _atom(self, text: str) -> str:
        return text if text.isdigit() or text.lstrip("\\").isalpha() else self.notation.bracket(text)

    def _monomial(self, exponents: Exponents, *, as_value: bool = False) -> list[str]:
        symbols = [
            self.words.binomial.format(symbol, 1) if as_value and name in self._taken else symbol
            for name, symbol in zip(self._variables, self._symbols)
        ]
        return [self._power(symbol, str(k)) for symbol, k in zip(symbols, exponents) if k]

    def _scaled(self, integer: int, factors: list[str]) -> Signed:
        text, times = self.notation.times.join(factors), self.notation.times
        period, multiple = self._multiples.get(text, (0, ""))
        if multiple and not integer % period:
            integer, text = integer // period, multiple
        if abs(integer) != 1 or not text:
            tight = len(factors) == 1 and text in self._names and text not in "eE"
            text = str(fmpz(abs(integer))) + (text and (times.strip() if tight else times) + text)
        return integer < 0, text

    def _exponent(self, polynomial: Mapping[Exponents, Fraction | int]) -> str:
        below = lcm(*(c.denominator for c in polynomial.values()))
        order = sorted(polynomial, key=lambda e: (sum(e), polynomial[e] > 0, e), reverse=True)
        parts = [self._scaled(int(polynomial[e] * below), self._monomial(e)) for e in order if polynomial[e]]
        text = self.notation.sum(parts)
        return text if below == 1 else f"{self.notation.bracket(text) if len(parts) > 1 else text}/{below}"

    def _linear(self, form: Affine | Number) -> Exponent:
        slopes = slopes_of(form) if isinstance(form, Affine) else {}
        exponent = {step(self._none, i): Fraction(a) for i, a in sorted(slopes.items())}
        return exponent | {self._none: Fraction(value_at(form, self._none))}

    def form(self, form: Affine | Number) -> str:
        return _bare(self._exponent(self._linear(form)))

    def _parameter(self, place: int, exponent: Exponent) -> str:
        """Write a power of one variable of the field."""
        name, root = self.field.parameters[place], self.field.ramification[place]
        if (base := self.notation.scalar(self.field.variable(place))).isidentifier():
            return self._power(base, self._exponent(exponent))
        base = self.notation.scalar(self.field.parameter(name))
        text = self._exponent({e: c / root for e, c in exponent.items()})
        return self._power(base if name.isalnum() or text == "1" else self.notation.bracket(base), text)

    def _summands(self, ring: Ring, terms: Sequence[tuple[Exponents, int]]) -> list[Signed]:
        def rank(term: tuple[Exponents, int]) -> tuple[object, ...]:
            own, (plain, powers) = ring.split(term[0])
            return sum(map(abs, powers)), powers, sum(plain), plain, own

        parts = []
        for exponents, integer in sorted(terms, key=rank, reverse=True):
            own, (plain, powers) = ring.split(exponents)
            factors = self._monomial(plain, as_value=True)
            if ring.base is not None and any(powers):
                factors.append(self._parameter(ring.base, self._linear(affine_of(powers, own[ring.base]))))
                own = step(own, ring.base, -own[ring.base])
            parts.append(self._scaled(integer, [self.notation.polynomial({own: 1})] * any(own) + factors))
        return parts

    def _polynomial(self, ring: Ring, terms: Sequence[tuple[Exponents, int]]) -> Signed:
        """Write a polynomial, in brackets if it is a sum."""
        return self.notation.scaled(self._summands(ring, terms), "1")

    def _pochhammer(self, factor: Pochhammer) -> str:
        ring, scalar, length = factor.ring, partial(self.notation.scalar, factor=False), self.form(factor.length)
        if ring.base is None:
            start, last = scalar(factor.c + self.field.number(factor.start)), self.form(factor.length - 1)
            return self.words.rising.format(start=start, j=self.unused("jilrs"), length=length, last=last)
        start = scalar(factor.c * ring.q ** int(factor.start))
        return self.words.pochhammer.format(start, scalar(ring.q**factor.step), length)

    def _factor(self, factor: Factor) -> Signed:
        words = self.words
        if isinstance(factor, PolynomialFactor):
            return self._polynomial(factor.ring, factor.terms)
        if isinstance(factor, SumFactor):
            return self.notation.scaled([*map(self._term, factor.terms)], "1")
        if isinstance(factor, Pochhammer):
            return False, self._pochhammer(factor)
        if isinstance(factor, Binomial):
            template = words.binomial if factor.q == 1 else words.q_binomial
            return False, template.format(self.form(factor.top), self.form(factor.bottom))
        assert isinstance(factor, QInteger | Factorial)
        text = self.form(factor.argument)
        if factor.q != 1:
            return False, (words.q_integer if isinstance(factor, QInteger) else words.q_factorial).format(text)
        if isinstance(factor, Factorial):
            return False, words.factorial.format(text, self._atom(text))
        ring = Ring(self.field, len(self._none))
        terms = [((0,) * ring.width + e + self._none, int(c)) for e, c in self._linear(factor.argument).items() if c]
        return self._polynomial(ring, terms)

    def _bases(self, term: Term) -> dict[int | str, Exponent]:
        """Return the exponent of each base in a term. A variable of the field is keyed by its place, others by text."""
        field = self.field
        found: dict[int | str, Exponent] = {}
        for variables, base in sorted(term.powers.items(), key=lambda item: item[0]):
            monomial = tuple(variables.count(i) for i in range(len(self._none)))
            halves = {monomial: Fraction(1, 2), step(self._none, variables[0]): Fraction(-1, 2)}
            exponent = halves if 2 in monomial else {monomial: Fraction(1)}
            for key, times in self._split(base).items():
                total = found.setdefault(key, {})
                total |= {e: total.get(e, 0) + times * c for e, c in exponent.items()}
        places = range(len(field.parameters))
        return {key: found[key] for key in sorted(found, key=lambda key: (key != self._atom("-1"), key in places))}

    def _split(self, base: Coefficient) -> dict[int | str, int]:
        field, found = self.field, self.field.factor(base)
        free = (*found.exponents[: len(field.parameters)], *(0,) * len(field.algebraics))
        bases: Counter[int | str] = Counter(dict(enumerate(free)))
        bases[self._atom("-1")] += found.number < 0
        bases[str(abs(found.number.p))] += 1
        bases[str(found.number.q)] -= 1
        rest = base / field.build({free: found.number.p}, {(0,) * field.width: found.number.q})
        for part, sign in zip(field.parts(rest), (1, -1)):
            bases[self._atom(self.notation.polynomial(part))] += sign
        return {key: times for key, times in bases.items() if times and key != "1"}

    def _term(self, term: Term, deltas: Sequence[str] = ()) -> Signed:
        field, notation, constant = self.field, self.notation, term.constant
        sides: tuple[list[str], list[str]] = [*deltas], []
        for key, exponent in self._bases(term).items():
            if isinstance(key, int):
                low = field.factor(constant).exponents[key]
                exponent[self._none], constant = Fraction(low), constant / field.variable(key) ** low
                sides[0].append(self._parameter(key, exponent))
            else:
                divides = all(c < 0 for e, c in exponent.items() if c)
                text = self._exponent({e: -c if divides else c for e, c in exponent.items()})
                sides[divides].append(self._power(key, text))
        powers = len(sides[0])
        spelt = [(_KINDS.index(type(factor)), *self._factor(factor), times) for factor, times in term.factors.items()]
        for _, minus, text, times in sorted(spelt, key=lambda item: (item[0], len(item[2]), item[2])):
            constant *= -1 if minus and times % 2 else 1
            sides[times < 0].append(self._power(text, str(abs(times))))
        parts = (field.build(part, {(0,) * field.width: 1}) for part in cleared(field.parts(constant)))
        (up, above), (down, below) = map(notation.factored, parts)
        sides[0].insert(0 if above[0] != "(" else powers, above)
        top, bottom = [text for text in sides[0] if text != "1"] or ["1"], [below] * (below != "1") + sides[1]
        for side in (top, bottom):
            side[1:] = [self.words.before_number * text[0].isdigit() + text for text in side[1:]]
        if bottom == [below] and not below.isalnum():
            bottom = [notation.bracket(_bare(below))]
        return up != down, notation.fraction(top, bottom) if bottom else notation.times.join(top)

    def _deltas(self, branch: Branch, periods: Sequence[int]) -> list[str]:
        words = self.words
        residues = zip(self._names, periods, branch.residues)
        return [words.delta.format(words.residue.format(name, p), r) for name, p, r in residues if p > 1] + [
            words.delta.format(*self.sides_of(form)) for form in branch.equations
        ]

    def sides_of(self, form: Affine) -> tuple[str, str]:
        """Write an affine form as two sums without negative coefficients, whose difference it is."""
        above = affine({i: max(a, 0) for i, a in form.multiples.items()}, max(form.constant, 0))
        return self.form(above), self.form(-form + above)

    def within(self, formula: ClosedForm) -> Speller:
        """Return a speller for the terms of a formula, whose variables are the quotients by its periods."""
        speller = Speller(self.notation, self.words, self._variables, self._taken)
        words, pairs = self.words, list(zip(self._names, formula.periods))
        speller._symbols = [name if period == 1 else words.quotient.format(name, period) for name, period in pairs]
        speller._multiples = {words.quotient.format(*pair): (pair[1], words.multiple.format(*pair)) for pair in pairs}
        return speller

    def closed_form(self, formula: ClosedForm) -> str:
        own = self.within(formula)
        parts = [
            own._term(t, own._deltas(branch, formula.periods)) for branch in formula.branches for t in branch.terms
        ]
        for m, amount in formula.exceptions:
            parts.append(self._term(Term(amount, {}, {}), [self.words.delta.format(self._names[0], m)]))
        return _bare(self.notation.sum(parts))

    def recurrence(self, recurrence: Recurrence, function: Callable[[list[str]], str]) -> str:
        """Write the side of a recurrence that equals 0. `function` writes the value at some arguments."""
        ring, notation, parts = recurrence.ansatz.ring, self.notation, []
        for i, coefficient in reversed(list(enumerate(recurrence.coefficients))):
            if not coefficient.is_zero():
                forms = (Affine({j: 1}, i * (j == recurrence.variable)) for j in range(len(self._none)))
                value = function([*map(self.form, forms)])
                parts.append(notation.scaled(self._summands(ring, [*ring.terms(coefficient).items()]), value))
        return notation.sum(parts)
