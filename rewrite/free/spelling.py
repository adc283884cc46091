"""Elements as text that the grammar reads back. Other notations override a few of these methods."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..fields.field import Coefficient, Field
from ..fields.notation import ScalarNotation, Signed
from .order import Order
from .word import Remembered, Runs, Terms


class Notation(ScalarNotation):
    """Writes monomials, elements and tensors as plain text."""

    noncommuting = " "  # between generators
    tensor_sign = " @ "

    def __init__(self, field: Field, generators: Sequence[str] = ()) -> None:
        super().__init__(field)
        self.generators = [self.name(name) for name in generators]
        self._runs = Remembered(self._run)

    def letter_power(self, base: str, exponent: int) -> str:
        """Write a power of a generator, whose name may have an exponent of its own, as K^-1 and a^* do."""
        if base.endswith("^-1"):
            return self.power(base[:-3], str(-exponent))
        return self.power(self.bracket(base) if "^" in base else base, str(exponent))

    def monomial(self, monomial: Runs) -> str:
        return self.noncommuting.join(map(self._runs.__getitem__, monomial)) or "1"

    def _run(self, run: tuple[int, int]) -> str:
        name, power = self.generators[run[0]], run[1]
        return name if power == 1 else self.letter_power(name, power)

    def legs(self, monomials: Sequence[Runs]) -> str:
        """Write a tensor product of monomials."""
        return self.tensor_sign.join(map(self.monomial, monomials))

    def combination(self, terms: Sequence[tuple[str, Coefficient]]) -> str:
        if len(terms) == 1 and terms[0][0] == "1":
            return self.scalar(terms[0][1], factor=False)
        return self.sum([self.scaled(self.multiplier(value), label) for label, value in terms])

    def element(self, terms: Terms, order: Order) -> str:
        """Write an element, with its largest monomial first."""
        return self.combination([(self.monomial(m), terms[m]) for m in order.sorted(terms)])

    def tensor(self, terms: Mapping[tuple[Runs, ...], Coefficient], order: Order) -> str:
        ordered = sorted(terms, key=lambda legs: [*map(order.descending_runs, legs)])
        return self.sum(self._tensor_term(terms[legs], [*map(self.monomial, legs)]) for legs in ordered)

    def _tensor_term(self, value: Coefficient, legs: list[str]) -> Signed:
        negative, first = self.term(value, legs[0])
        return negative, self.tensor_sign.join([first, *legs[1:]])
