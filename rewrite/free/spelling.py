"""Scalars and elements as text that the grammar reads back. Other notations override a few of these methods."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..fields.cyclotomic import as_binomials, count_terms, cyclotomic
from ..fields.field import Coefficient, Factored, Field, Polynomial
from .order import Order
from .word import Runs, Terms

Signed = tuple[bool, str]  # whether it is negative, and the text without its sign


class Notation:
    times = " "  # between scalars
    noncommuting = " "  # between generators
    tensor_sign = " @ "
    binomials = True  # whether a long product of cyclotomic polynomials may be written with factors q^k - 1

    def __init__(self, field: Field, generators: Sequence[str] = ()) -> None:
        self.field = field
        self.generators = [self.name(name) for name in generators]
        self._powers: dict[tuple[int, ...], str] = {}
        self._spelt: dict[tuple[int, int, bool], str] = {}

    def name(self, name: str) -> str:
        return name

    def power(self, base: str, exponent: str) -> str:
        return (
            f"{base}^{exponent}"
            if exponent.lstrip("-").isalnum() and "n" not in exponent[1:]
            else f"{base}^({exponent})"
        )

    def letter_power(self, base: str, exponent: int) -> str:
        return self.power(base, str(exponent))

    def bracket(self, text: str) -> str:
        return f"({text})"

    def fraction(self, above: Sequence[str], below: Sequence[str]) -> str:
        """Of two products."""
        bottom = below[0] if len(below) == 1 else self.bracket(self.times.join(below))
        return f"{self.times.join(above)}/{bottom}"

    def integer(self, value: Any) -> str:
        return str(value)

    def sum(self, parts: Iterable[Signed]) -> str:
        text = "".join((" - " if negative else " + ") + part for negative, part in parts)
        return "0" if not text else text[3:] if text[1] == "+" else "-" + text[3:]

    def _raised(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else self.power(base, str(exponent))

    def _parameters(self, exponents: tuple[int, ...]) -> list[str]:
        """A monomial in the parameters. With a symbolic n, q^a (q^n)^b is written as one power."""
        powers = dict(zip(self.field.parameters, exponents))
        factors = []
        for name in [name for name in powers if name.endswith("^n") and powers[name]]:
            root, k = name[:-2], powers.pop(name)
            rest = powers.pop(root, 0)
            exponent = {1: "n", -1: "-n"}.get(k) or f"{k}{self.times.strip()}n"
            exponent += f" {'+' if rest > 0 else '-'} {abs(rest)}" if rest else ""
            factors.append(self.power(self.name(root) if root in self.field.parameters else root, exponent))
        return factors + [self._raised(self.name(name), exponent) for name, exponent in powers.items() if exponent]

    def _terms_of(self, polynomial: Polynomial) -> list[Signed]:
        parts = []
        for exponents, integer in polynomial.items():
            if (powers := self._powers.get(exponents)) is None:
                powers = self._powers[exponents] = self.times.join(self._parameters(exponents))
            size = abs(integer)
            text = (
                self.integer(size) if not powers else powers if size == 1 else self.integer(size) + self.times + powers
            )
            parts.append((integer < 0, text))
        return parts

    def _polynomial(self, polynomial: Polynomial) -> str:
        return self.sum(self._terms_of(polynomial))

    def factored(self, value: Coefficient) -> Signed:
        """As a quotient of products."""
        if not value:
            return False, "0"
        found = self.field.factor(value)
        return self.quotient(found, [(self.bracket(text), times) for text, times in self._factors(found)])

    def quotient(self, found: Factored, factors: list[tuple[str, int]]) -> Signed:
        """The number and the powers of parameters in `found`, times the factors."""
        sides = []
        for sign, integer in ((1, abs(found.number.p)), (-1, found.number.q)):
            side = [self.integer(integer)] if integer != 1 else []
            side += self._parameters(tuple(max(sign * exponent, 0) for exponent in found.exponents))
            sides.append(side + [self._raised(text, sign * times) for text, times in factors if sign * times > 0])
        above, below = sides[0] or ["1"], sides[1]
        return found.number < 0, self.fraction(above, below) if below else self.times.join(above)

    def _spelt_factor(self, d: int, step: int, is_binomial: bool) -> str:
        """The d-th cyclotomic polynomial, or x^d - 1, in the parameter^step."""
        if (key := (d, step, is_binomial)) not in self._spelt:
            terms = [(0, -1), (d, 1)] if is_binomial else list(enumerate(cyclotomic(d).coeffs()))
            self._spelt[key] = self._polynomial({(step * k,): integer for k, integer in reversed(terms) if integer})
        return self._spelt[key]

    def _cyclotomic(self, found: Factored) -> list[tuple[str, int]]:
        """The cyclotomic factors without their brackets, and their exponents."""
        if self.binomials and (length := sum(map(count_terms, found.cyclotomic))) > 14:
            short = as_binomials(found.cyclotomic)
            if length > 8 + 3 * len(short):
                return [(self._spelt_factor(k, found.step, True), short[k]) for k in sorted(short)]
        return [(self._spelt_factor(d, found.step, False), times) for d, times in found.cyclotomic.items()]

    def _factors(self, found: Factored) -> list[tuple[str, int]]:
        return self._cyclotomic(found) + [(self._polynomial(polynomial), times) for polynomial, times in found.others]

    def irreducible_factors(self, value: Coefficient) -> list[str]:
        """What must not vanish for the value to be finite and not 0."""
        found = self.field.factor(value)
        names = [self.name(name) for name, exponent in zip(self.field.parameters, found.exponents) if exponent]
        return names + [text for text, _ in self._factors(found)]

    def _coefficient(self, value: Coefficient) -> list[Signed]:
        """A Laurent polynomial term by term; anything else factored."""
        num, den = self.field.parts(value)
        return self._terms_of(num) if [*den.values()] == [1] else [self.factored(value)]

    def scalar(self, value: Coefficient, *, factor: bool = True) -> str:
        return self.sum([self.factored(value)] if factor else self._coefficient(value))

    def monomial(self, monomial: Runs) -> str:
        names = self.generators
        return (
            self.noncommuting.join(names[g] if p == 1 else self.letter_power(names[g], p) for g, p in monomial) or "1"
        )

    def term(self, value: Coefficient, label: str, *, factor: bool = False) -> Signed:
        """A coefficient before the text of a monomial, which is "1" for none."""
        parts = [self.factored(value)] if factor else self._coefficient(value)
        negative, text = parts[0]
        if len(parts) > 1:
            text = self.bracket(self.sum((minus != negative, part) for minus, part in parts))
        return negative, text if label == "1" else label if text == "1" else text + self.times + label

    def combination(self, terms: Sequence[tuple[str, Coefficient]]) -> str:
        if len(terms) == 1 and terms[0][0] == "1":
            return self.scalar(terms[0][1], factor=False)
        return self.sum(self.term(value, label) for label, value in terms)

    def element(self, terms: Terms, order: Order) -> str:
        """With the largest monomial first."""
        return self.combination([(self.monomial(m), terms[m]) for m in sorted(terms, key=order.descending_runs)])

    def tensor(self, terms: Mapping[tuple[Runs, ...], Coefficient], order: Order) -> str:
        ordered = sorted(terms, key=lambda legs: [*map(order.descending_runs, legs)])
        return self.sum(self._tensor_term(terms[legs], [*map(self.monomial, legs)]) for legs in ordered)

    def _tensor_term(self, value: Coefficient, legs: list[str]) -> Signed:
        negative, first = self.term(value, legs[0])
        return negative, self.tensor_sign.join([first, *legs[1:]])
