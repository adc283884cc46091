"""The Haar state: chooses a method, and hands it the part of an element that matters."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from ..grammar.errors import LimitError, QhaarError, Span, suggestion, warn
from ..rewrite.fields.field import Coefficient
from ..rewrite.free.formal import Expansion, Formal
from ..rewrite.free.word import Terms, add_term
from ..rewrite.progress import watched
from .group import QuantumGroup
from .ladder.degree import invariant_part
from .ladder.direct import DirectLadder
from .ladder.matrices import Matrix, count_doubly_stochastic, counting_matrix, doubly_stochastic
from .ladder.relations import Ladder, typical_bytes
from .ladder.single_sum import decompositions, summands
from .paper.method import PaperMethod
from .paper.standard import Standard, StandardBasis, standard_of
from .schedule import Schedule
from .weingarten.starred import HeckeMethod, excess, starred_words

METHODS = ("auto", "ladder", "paper", "hecke")
_FEW_LETTERS = 300_000  # up to which `auto` multiplies an element out to look at its words


def require_method(method: str, *, allowed: Sequence[str] = METHODS) -> None:
    if method not in allowed:
        cause = f"the method {method} does not apply here" if method in METHODS else f"there is no method '{method}'"
        raise QhaarError(cause, fix=suggestion(str(method), allowed) or f"take {', '.join(allowed)}")


def warn_of_bare_stars(bare_stars: Sequence[Span]) -> None:
    for span in bare_stars[:1]:
        warn("the value is 0 by degree, and a bare * is a product", span, "if you meant a star, write ^*")


class Haar:
    def __init__(self, group: QuantumGroup) -> None:
        self.group = group
        self.field, self.limits, self.n = group.field, group.limits, group.n
        self._direct: DirectLadder | None = None
        self._solved: dict[str, dict[Any, Coefficient]] = {"ladder": {}, "paper": {}}

    @cached_property
    def paper(self) -> PaperMethod:
        return PaperMethod(self.group)

    @cached_property
    def _hecke(self) -> HeckeMethod:
        return HeckeMethod(self.group)

    def _ladder(self) -> DirectLadder:
        if self._direct is None or self._direct.bytes > self.limits.memo << 20:
            self._direct = DirectLadder(self.group)
        return self._direct

    def value(self, element: Formal, bare_stars: Sequence[Span] = (), method: str = "auto") -> Coefficient:
        require_method(method)
        if method == "paper":
            _ = self.paper
        value = (
            self._by_words(element, method) if method == "hecke" or method == "auto" and self.n > 3 else NotImplemented
        )
        if value is NotImplemented:
            terms = invariant_part(self.group, element)
            value = None if terms is None else self.of_terms(terms, method)
        if value is None:
            warn_of_bare_stars(bare_stars)
        return self.field.zero if value is None else value

    def _by_words(self, element: Formal, method: str) -> Any:
        """The value without the rules; None if it is 0 by degree; NotImplemented if the ladder is cheaper."""
        group = self.group
        must = method == "hecke" or group.presentation.symbolic
        try:
            words = starred_words(group, element, self.limits.terms if must else _FEW_LETTERS)
        except LimitError:
            if must:
                raise
            return NotImplemented
        excesses = {word: t for word in words if (t := excess(group, word)) is not None}
        if not excesses:
            return None
        if not must:
            if any(excesses) and all(
                word == tuple(sorted(word)) and not any(star for _, _, star in word) for word in excesses
            ):
                return self.of_matrices(self._sorted_words({word: words[word] for word in excesses}))
            order = max(map(len, excesses)) // 2
            # The Hecke algebra pays for each word, the ladder for each matrix of the order.
            if any(excesses.values()) or count_doubly_stochastic(self.n, order, 10**6) < 20 * (len(excesses) - 20):
                return NotImplemented
        try:
            values = [words[word] * self._hecke.value(word, t) for word, t in watched("integrating", excesses.items())]
        except LimitError:
            if must or self.n > 6:
                raise
            return NotImplemented
        return sum(values, self.field.zero)

    def _sorted_words(self, words: Expansion) -> dict[Matrix, Coefficient]:
        n = self.n
        self.limits.require("rules", n * n, "the number of generators")
        return {counting_matrix(tuple((i * n + j - n - 1, 1) for i, j, _ in word), n): c for word, c in words.items()}

    def smallest_n(self, element: Formal) -> int:
        """From which n on the formula for a symbolic n holds. A word may be doubly stochastic at its largest index."""
        smallest = 1
        for word in starred_words(self.group, element, self.limits.terms):
            top = max((max(i, j) for i, j, _ in word), default=1)
            smallest = max(smallest, top + bool(excess(self.group, word, top)))
        return smallest

    def of_terms(self, terms: Terms, method: str = "auto") -> Coefficient:
        """Of ordered monomials of degree 0."""
        if method == "paper":
            coordinates = self.paper.basis.coordinates(self.without_inverse(terms))
            values = self.solve("paper", coordinates)
            return sum((scale * values[counts] for counts, scale in coordinates.items()), self.field.zero)
        matrices = {counting_matrix(monomial, self.n): value for monomial, value in self.without_inverse(terms).items()}
        if method == "auto":
            return self.of_matrices(matrices)
        values = self.solve("ladder", matrices)
        return sum((scale * values[matrix] for matrix, scale in matrices.items()), self.field.zero)

    def without_inverse(self, terms: Terms) -> Terms:
        """In degree 0, the state of U gives x^M Dq^-m what that of SU gives x^M."""
        if self.group.special:
            return terms
        return {tuple(run for run in monomial if run[0] < self.n**2): value for monomial, value in terms.items()}

    def solve(self, method: str, targets: Any) -> dict[Any, Coefficient]:
        """The Haar values of a method's unknowns, through the scheduler."""
        solver = self.paper if method == "paper" else Ladder(self.group, polynomial=True)
        values = Schedule(solver, targets, self._solved[method]).solve()
        size = sum(200 + self.field.bits(value) // 8 for value in values.values())
        self._solved[method] = values if size < self.limits.memo << 20 else {}
        return {key: solver.haar(key, values[key]) if isinstance(solver, Ladder) else values[key] for key in targets}

    def of_matrices(self, matrices: dict[Matrix, Coefficient]) -> Coefficient:
        ladder = self._ladder()
        classes: dict[Matrix, Coefficient] = {}
        for matrix, value in matrices.items():
            add_term(classes, ladder.least(matrix), value)
        if self.n in (2, 3) and classes:
            order = max(map(sum, classes)) // self.n
            self.limits.require("scalar", order * order * self.n, "the size of this value in bits")
            ways = sum(len(list(decompositions(matrix))) for matrix in classes if matrix not in ladder.known)
            if self.n == 2 or order > 6 and 100 * ways < count_doubly_stochastic(3, order, 0):
                terms = ((value, parts) for m, value in classes.items() for parts in summands(m, self.n))
                return ladder.deformation.total(terms)
        if ladder.deformation.number is None:
            return ladder.deformation.total(
                (value, ladder.climb(m)) for m, value in watched("integrating", classes.items())
            )
        return sum((value * ladder.value(matrix) for matrix, value in classes.items()), self.field.zero)

    def matrices(self, order: int, *, direct: bool = False) -> list[Matrix]:
        """Those of a whole order, if their table is within the limits: as the scheduler or the direct ladder has it."""
        n = self.n
        if self.group.presentation.symbolic:
            raise QhaarError("a whole order needs the value of n", fix="give n as a number")
        if not isinstance(order, int) or order < 0:
            raise QhaarError("the order must be a whole number, at least 0", fix="take 1, 2, 3, ...")
        count = count_doubly_stochastic(n, order, self.limits.table)
        self.limits.require("table", count, f"the number of monomials of order {order}")
        self.limits.require("rules", n * n, "the number of generators")
        size = count * (8 * n * n + (self._ladder().typical_bytes(order) if direct else typical_bytes(n, order)))
        self.limits.require("result", size >> 20, f"the estimated size in MiB of the table of order {order}")
        return doubly_stochastic(n, order)

    def table(self, order: int, method: str = "auto") -> dict[Matrix, Coefficient]:
        """The value of every ordered monomial of an order, by ascending matrix."""
        require_method(method, allowed=METHODS[:3])
        matrices = self.matrices(order, direct=method == "auto")
        if method == "ladder":
            return self.solve(method, matrices)
        if method == "paper":
            return self._ordered_by_paper(matrices)
        ladder = self._ladder()
        table: dict[Matrix, Coefficient] = {}
        for matrix in watched("filling the table", matrices):
            if (least := ladder.least(matrix)) is not matrix and least != matrix:
                table[matrix] = table[least]
            else:
                table[matrix] = ladder.value(matrix)
        return table

    def _ordered_by_paper(self, matrices: list[Matrix]) -> dict[Matrix, Coefficient]:
        """A standard monomial is its ordered one plus smaller ones, whose values come first."""
        basis = self.paper.basis
        standard = self.solve("paper", [standard_of(matrix) for matrix in matrices])
        table: dict[Matrix, Coefficient] = {}
        for matrix in watched("changing the basis", matrices):
            terms = {counting_matrix(m, 3): value for m, value in basis.expansion(standard_of(matrix)).items()}
            top = terms.pop(matrix)
            table[matrix] = sum((-value * table[m] for m, value in terms.items()), standard[standard_of(matrix)]) / top
        return table

    def standard_table(self, order: int, method: str = "auto") -> dict[Standard, Coefficient]:
        require_method(method, allowed=METHODS[:3])
        basis = StandardBasis(self.group.system) if self.n == 3 else None
        if basis is None:
            raise QhaarError("the standard monomials belong to n = 3", fix="use --basis ordered")
        monomials = sorted(map(standard_of, self.matrices(order)), reverse=True)
        if method == "paper":
            return self.solve(method, monomials)
        return {c: self.of_terms(basis.expansion(c), method) for c in watched("filling the table", monomials)}
