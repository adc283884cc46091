"""Matrix coefficients, and the expansion of an element in them.

The first coefficient is a product of leading minors. The right action of the E_k gives the rest of its column, and the
left action of the F_k the rows. All this happens among the quantum matrices, before Dq = 1 is used.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, partial
from itertools import pairwise, product

from ...grammar.errors import QhaarError, shorten
from ...rewrite.fields.field import Coefficient
from ...rewrite.free.formal import Formal, Known, Product
from ...rewrite.free.word import Terms, add_term, combine
from ...rewrite.presented.algebra import PresentedAlgebra
from ...rewrite.progress import watched
from ..group import LinearGroup
from ..hopf.structure import Structure
from .actions import Actions, monomials_of, weights_of
from .characters import determinant_power
from .irreducible import Irreducible, generic_q
from .patterns import Weight, dominating, highest_weight, shifted, tableau_columns

Fourier = dict[Weight, dict[tuple[int, int], Coefficient]]  # the coefficient of each t_ij, with i and j from 0

_TERM_BYTES = 250  # beside the digits of its coefficient


class Coefficients:
    """The matrix coefficients of a highest weight without negative entries, as polynomials in the x[i,j].

    Each is computed when it is first needed.
    """

    def __init__(self, group: LinearGroup, module: Irreducible, actions: Actions) -> None:
        self.module, self._actions = module, actions
        self._field, self._limits = group.field, group.limits
        self.bytes = 0
        group.limits.require("span", sum(module.highest) ** 2, "the square of the degree of this corepresentation")
        self._column = {0: _leading_minors(group, module.highest)}
        self._rows: dict[int, dict[int, Terms]] = {}

    def _lower(self, k: int, terms: Terms, *, right: bool) -> Terms:
        image = self._actions.act("E" if right else "F", k, terms, right=right)
        self.bytes += sum(_TERM_BYTES + self._field.bits(value) // 8 for value in image.values())
        self._limits.require("result", self.bytes >> 20, "the size in MiB of these matrix coefficients")
        return image

    def entry(self, i: int, j: int) -> Terms:
        if i not in self._rows:
            self._rows[i] = {0: self.module.embed(i, self._column, partial(self._lower, right=True), dual=True)}
        return self.module.embed(j, self._rows[i], partial(self._lower, right=False))


def _leading_minors(group: LinearGroup, highest: Weight) -> Terms:
    if group.n == 1:  # where x[1,1] -> 1 is a rule like any other
        return {((0, highest[0]),) if highest[0] else (): group.field.one}
    factors: list[Terms] = []
    for k, (a, b) in enumerate(pairwise((*highest, 0)), 1):
        if a > b:
            factors += [group.system.normal(group.minor(range(1, k + 1), range(1, k + 1)), reduce=False)] * (a - b)
    return group.system.product(factors, reduce=False)


class Corepresentations:
    """The irreducible corepresentations of a group. Modules and coefficients are cached within the limit `memo`."""

    def __init__(self, presentation: PresentedAlgebra) -> None:
        self.group = group = presentation.cached(Structure).linear
        if presentation.symbolic:
            raise QhaarError("corepresentations need the value of n", fix="give n as a number")
        self.actions = Actions(group.n, group.q)
        self._modules: dict[Weight, Irreducible] = {}
        self._coefficients: dict[Weight, Coefficients] = {}

    def highest(self, entries: Iterable[int]) -> Weight:
        return highest_weight(entries, self.group.n, self.group.limits)

    def place(self, highest: Weight, index: int) -> int:
        """Check the index of a basis vector, which a user counts from 1, and return it counted from 0."""
        if type(index) is not int or not 1 <= index <= self.module(highest).dimension:
            fix = f"count from 1 to the dimension, which is {shorten(str(self.module(highest).dimension))}"
            raise QhaarError("this index of a corepresentation is out of range", fix=fix)
        return index - 1

    def module(self, highest: Weight) -> Irreducible:
        if highest not in self._modules:
            self._modules[highest] = Irreducible(highest, self.group.q, self.group.limits)
        return self._modules[highest]

    def label(self, highest: Weight) -> Weight:
        """Return the weight that names a corepresentation. In SU, weights that differ by a power of Dq share one."""
        return shifted(highest, -highest[-1]) if self.group.special else highest

    def _polynomials(self, highest: Weight) -> Coefficients:
        if highest not in self._coefficients:
            if sum(known.bytes for known in self._coefficients.values()) >> 20 > self.group.limits.memo:
                self._modules, self._coefficients = {}, {}
            self._coefficients[highest] = Coefficients(self.group, self.module(highest), self.actions)
        return self._coefficients[highest]

    def coefficient(self, highest: Weight, i: int, j: int) -> Terms:
        """Return the matrix coefficient t_ij in normal form, with i and j counted from 0."""
        group = self.group
        terms = self._polynomials(shifted(highest, -highest[-1])).entry(i, j)
        return group.system.normal(Product([Known(terms), *determinant_power(group, highest[-1])]))

    def unitary_factor(self, highest: Weight, i: int, j: int) -> Coefficient:
        """Return the square of the factor that makes t_ij an entry of a unitary matrix."""
        self.require_real()
        norms = self.module(highest).norms
        with generic_q():
            return 1 / (norms[j] / norms[i])

    def require_real(self) -> None:
        if self.group.field.characteristic or self.group.field.conjugate(self.group.q) != self.group.q:
            raise QhaarError(
                "only for a real q are there unitary corepresentations",
                fix="take those without roots: --no-roots, or --matrix",
            )

    def refuse_huge(self, terms: Terms) -> None:
        """Refuse to expand a sum of sorted monomials if the coefficients of one of its weight spaces would not fit.

        A weight space has as many matrix coefficients as monomials, and most of them have all those as their terms.
        """
        limits = self.group.limits
        for rows, columns in {weights_of(monomial, self.group.n)[:2] for monomial in terms}:
            size = len(monomials_of(rows, columns, limits)) ** 2 * (_TERM_BYTES + sum(rows) ** 2)
            limits.require("result", size >> 20, "the estimated size in MiB of these matrix coefficients")

    def fourier(self, terms: Terms) -> Fourier:
        """Expand a normal form in the matrix coefficients t_ij.

        They are orthogonal in the form of `Actions.norm`, so that no system of equations is solved.
        """
        n = self.group.n
        spaces: dict[tuple[Weight, Weight, int], Terms] = {}
        for monomial, value in terms.items():
            spaces.setdefault(weights_of(monomial, n), {})[tuple(run for run in monomial if run[0] < n * n)] = value
        found: Fourier = {}
        norm = cache(self.actions.norm)

        def inner(left: Terms, right: Terms) -> Coefficient:
            return sum((left[m] * right[m] * norm(m) for m in left.keys() & right.keys()), self.group.field.zero)

        jobs = [(highest, key) for key in spaces for highest in self._shapes(key[:2])]
        for highest, (rows, columns, inverse) in watched("decomposing", sorted(jobs)):
            polynomials = self._polynomials(highest)
            module, first = polynomials.module, polynomials.entry(0, 0)
            size = inner(first, first)
            for i, j in product(module.weight_spaces[rows], module.weight_spaces[columns]):
                with generic_q():
                    scale = module.norms[i] / (module.norms[j] * size)
                if value := scale * inner(spaces[rows, columns, inverse], polynomials.entry(i, j)):
                    add_term(found.setdefault(self.label(shifted(highest, -inverse)), {}), (i, j), value)
        return {
            highest: dict(sorted(found[highest].items())) for highest in sorted(found, reverse=True) if found[highest]
        }

    def _shapes(self, weights: tuple[Weight, Weight]) -> Iterator[Weight]:
        n, limits = self.group.n, self.group.limits
        for count, highest in enumerate(dominating(weights)):
            limits.require("span", 50 * count, "fifty times the number of components")
            limits.require("table", self.module(highest).dimension * n**2, "a dimension times the square of n")
            yield highest

    def component(self, highest: Weight, coefficients: dict[tuple[int, int], Coefficient]) -> Terms:
        """Return a linear combination of the t_ij of one highest weight, in normal form."""
        return combine((value, self.coefficient(highest, i, j)) for (i, j), value in coefficients.items())

    def standard_monomial(self, highest: Weight, place: int) -> Formal:
        """Return the product of minors of the first rows, one for each column of a basis vector's tableau."""
        pattern = tuple(shifted(row, -highest[-1]) for row in self.module(highest).patterns[place])
        minors = [self.group.minor(range(1, len(columns) + 1), columns) for columns in tableau_columns(pattern)]
        return Product([*minors, *determinant_power(self.group, highest[-1])])
