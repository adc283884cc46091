"""The public classes for corepresentations of SU_q(n) and U_q(n). Indices count from 1."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import product
from typing import Any, TypeVar

from ...grammar.errors import QhaarError
from ...output.documents.corepresentations import Cell, DecompositionDocument, FieldValue, ListingDocument
from ...rewrite.conditions import ALWAYS, Conditions
from ...rewrite.fields.surds import Surd
from ...rewrite.free.formal import Formal, Known, Product
from ...rewrite.progress import watched
from ...solver.corepresentations import enveloping
from ...solver.corepresentations.actions import monomials_of
from ...solver.corepresentations.characters import character, determinant_power
from ...solver.corepresentations.coefficients import Corepresentations
from ...solver.corepresentations.coupling import Coupling, require_split
from ...solver.corepresentations.irreducible import quantum_dimension
from ...solver.corepresentations.patterns import Pattern, Weight, dimension, multiplicities, padded, shifted
from ..values.elements import Element
from ..values.exports import Exportable, Reduced, choice
from ..values.presented import AlgebraBase
from ..values.scalars import Scalar

Key = TypeVar("Key")
Entry = TypeVar("Entry")


def _listed(
    algebra: AlgebraBase, heading: Mapping[str, Cell], key: str, columns: Sequence[str], rows: Sequence[Sequence[Cell]]
) -> ListingDocument:
    return ListingDocument(algebra._context, algebra._presentation.order, heading, key, columns, rows)


class Listing(Mapping[Key, Entry], Exportable):
    """A mapping that prints, and exports, as a table."""

    def __init__(
        self,
        algebra: AlgebraBase,
        columns: Sequence[str],
        cells: Mapping[Key, Sequence[Cell]],
        read: Callable[..., Entry],
        conditions: Conditions = ALWAYS,
    ) -> None:
        self._algebra, self._columns, self._cells, self._read = algebra, columns, cells, read
        self._given = algebra._presentation.conditions & conditions

    def __getitem__(self, key: Key) -> Entry:
        return self._read(*self._cells[key])

    def __iter__(self) -> Iterator[Key]:
        return iter(self._cells)

    def __len__(self) -> int:
        return len(self._cells)

    def _document(self) -> ListingDocument:
        return _listed(self._algebra, {}, "entries", self._columns, [*self._cells.values()])

    def __reduce__(self) -> Reduced:
        return dict, ([*self.items()],)


class WeightSpace(list[Element], Exportable):
    """A basis of a weight space, as a list of elements that `gram` takes."""

    def __init__(self, algebra: AlgebraBase, elements: Iterable[Formal]) -> None:
        super().__init__(map(algebra._wrap, elements))
        self._algebra, self._given = algebra, algebra._presentation.conditions

    def _document(self) -> ListingDocument:
        return _listed(self._algebra, {}, "elements", ["x"], [[x._terms] for x in self])

    def __reduce__(self) -> Reduced:
        return list, ([*self],)


class Corepresentation(Exportable):
    """An irreducible corepresentation, in its Gelfand-Tsetlin basis.

    t[i, j] is a matrix coefficient. Exporting the corepresentation lists its basis.
    """

    def __init__(self, algebra: AlgebraBase, highest_weight: Iterable[int]) -> None:
        self._algebra, self._field = algebra, algebra._field
        self._coreps = algebra._presentation.cached(Corepresentations)
        self.highest_weight = self._coreps.highest(highest_weight)
        self._module = self._coreps.module(self.highest_weight)
        self._given = algebra._presentation.conditions

    @property
    def dimension(self) -> int:
        return self._module.dimension

    @property
    def quantum_dimension(self) -> Scalar:
        """The quantum dimension, which is symmetric in q and 1/q."""
        spread = self.highest_weight[0] - self.highest_weight[-1]
        self._algebra._presentation.limits.require("exponent", spread**2, "the square of the weight's size")
        return self._algebra._scalar(quantum_dimension(self.highest_weight, self._module.q))

    @property
    def patterns(self) -> tuple[Pattern, ...]:
        """The Gelfand-Tsetlin patterns of the basis, each from its longest row down."""
        return tuple(self._module.patterns)

    @property
    def weights(self) -> tuple[Weight, ...]:
        return tuple(self._module.weights)

    @property
    def norms(self) -> tuple[Scalar, ...]:
        """The squared norms of the basis vectors, which are orthogonal."""
        return tuple(self._algebra._scalar(norm) for norm in self._module.norms)

    @property
    def character(self) -> Element:
        return self._algebra._wrap(character(self._coreps.group, self.highest_weight))

    @cached_property
    def _positive_q(self) -> Conditions:
        """The condition q > 0, under which the norms whose roots make the basis orthonormal are positive."""
        return Conditions.positive(self._field, self._module.q) if "q" in self._field.parameters else ALWAYS

    def _scalar(self, conditions: Conditions, *cells: Any) -> Scalar:
        """Return the last of some cells as a scalar."""
        return self._algebra._scalar(cells[-1].value, conditions, cells[-1].field)

    def _cells(self, i: int, j: int, *, unitary: bool) -> list[Cell]:
        """Return the table row of a matrix coefficient: i, j, the unitary factor if asked for, and the terms."""
        coreps, highest = self._coreps, self.highest_weight
        places = coreps.place(highest, i), coreps.place(highest, j)
        factor = [Surd(self._field, self._field.one, coreps.unitary_factor(highest, *places))] if unitary else []
        return [i, j, *factor, coreps.coefficient(highest, *places)]

    def _element(self, *cells: Any) -> Element:
        """Convert a row that `_cells` returns to an element."""
        element: Element = self._algebra._wrap(Known(cells[-1]))
        return element * self._scalar(self._positive_q, cells[2]) if len(cells) > 3 else element

    def coefficient(self, i: int, j: int, *, unitary: bool = False) -> Element:
        """Return a matrix coefficient. With `unitary`, it is for the orthonormal basis, and may need a root."""
        return self._element(*self._cells(i, j, unitary=unitary))

    def __getitem__(self, place: tuple[int, int]) -> Element:
        if not isinstance(place, tuple) or len(place) != 2:
            raise QhaarError("a matrix coefficient has two indices", fix="write t[1, 2]")
        return self.coefficient(*place)

    def matrix(self, *, unitary: bool = False) -> Listing[tuple[int, int], Element]:
        """Return all matrix coefficients, by (i, j)."""
        self._module.limits.require("span", self.dimension**2, "the number of matrix coefficients")
        indices = range(1, self.dimension + 1)
        places = watched("computing coefficients", list(product(indices, indices)))
        cells = {(i, j): self._cells(i, j, unitary=unitary) for i, j in places}
        columns = ["row", "column", *["factor"] * unitary, "coefficient"]
        return Listing(self._algebra, columns, cells, self._element, self._positive_q if unitary else ALWAYS)

    def action(self, generator: str, k: int) -> Listing[tuple[int, int], Scalar]:
        """Return the nonzero entries of the matrix of E[k], F[k] or K[k]."""
        module, name = self._module, choice("the generator", generator, ("e", "f", "k"))
        if type(k) is not int or not 1 <= k < len(self.highest_weight) + (name == "k"):
            raise QhaarError("this index is out of range", fix="keep to 1..n-1 for E and F, and to 1..n for K")
        cells: dict[tuple[int, int], Sequence[Cell]] = {}
        step = module.raised if name == "e" else module.lowered
        for j, weight in enumerate(module.weights):
            image = {j: module.q ** weight[k - 1]} if name == "k" else step(k, j)
            cells |= {(i + 1, j + 1): (i + 1, j + 1, FieldValue(self._field, c)) for i, c in image.items() if c}
        columns = "row", "column", "value"
        return Listing(self._algebra, columns, dict(sorted(cells.items())), partial(self._scalar, ALWAYS))

    def weight_space(self, weight: Iterable[int]) -> WeightSpace:
        """Return the standard monomials of a weight: products of minors of the first rows, one for each pattern."""
        full_weight, n = padded(weight, len(self.highest_weight)), len(self.highest_weight)
        if self._coreps.group.special:
            full_weight = shifted(full_weight, (sum(self.highest_weight) - sum(full_weight)) // n)
        places = self._module.weight_spaces.get(full_weight, ())
        return WeightSpace(self._algebra, (self._coreps.standard_monomial(self.highest_weight, p) for p in places))

    def _summands(
        self, other: Corepresentation | Iterable[int], part: Iterable[int] | None = None
    ) -> tuple[Weight, dict[Weight, int]]:
        """Return the highest weight of `other`, and the multiplicity of each summand, or of one `part`."""
        if isinstance(other, Corepresentation):
            self._algebra._require_same(other._algebra)
            other = other.highest_weight
        coreps, second = self._coreps, self._coreps.highest(other)
        parts = wanted = multiplicities(self.highest_weight, second, self._module.limits)
        if part is not None:
            label = coreps.label(coreps.highest(part))
            wanted = {weight: times for weight, times in parts.items() if coreps.label(weight) == label}
        require_split(coreps.group, parts, wanted)
        return second, wanted

    def multiplicities(self, other: Corepresentation | Iterable[int]) -> Listing[Weight, int]:
        """Return the multiplicity of each irreducible summand of the tensor product with `other`.

        In SU, the weights of the summands end in 0.
        """
        parts = {self._coreps.label(weight): times for weight, times in self._summands(other)[1].items()}
        cells = {weight: (weight, dimension(weight), times) for weight, times in parts.items()}
        return Listing(self._algebra, ("weight", "dimension", "multiplicity"), cells, lambda *row: row[-1])

    def clebsch_gordan(
        self, other: Corepresentation | Iterable[int], part: Iterable[int] | None = None, *, unitary: bool = True
    ) -> Listing[tuple[Weight, int, int, int, int], Scalar]:
        """Return the nonzero Clebsch-Gordan coefficients of the tensor product with `other`.

        The key (weight, copy, k, i, j) has the coefficient of e_i @ e_j in vector k of that copy of a summand. `part`
        picks one summand by its weight. Without `unitary`, the coefficients are for the bases of `coefficient`, and
        have no roots.
        """
        coreps, (second, parts) = self._coreps, self._summands(other, part)
        if unitary:
            coreps.require_real()
        vectors = sum(dimension(weight) * times for weight, times in parts.items())
        self._module.limits.require("span", 5 * vectors, "five times the number of coupled vectors")
        cells: dict[tuple[Weight, int, int, int, int], Sequence[Cell]] = {}
        for weight, times in parts.items():
            coupling = Coupling(self._module, coreps.module(second), coreps.module(weight), times)
            for copy, k in watched("coupling", list(product(range(times), range(dimension(weight))))):
                for (i, j), c in sorted(coupling.vector(copy, k).items()):
                    key = coreps.label(weight), copy + 1, k + 1, i + 1, j + 1
                    if unitary:
                        cells[key] = (*key, Surd(self._field, c, coupling.unitary_factor(copy, k, (i, j))))
                    else:
                        cells[key] = (*key, FieldValue(self._field, c))
        columns, region = ("weight", "copy", "k", "i", "j", "coefficient"), self._positive_q if unitary else ALWAYS
        return Listing(self._algebra, columns, cells, partial(self._scalar, region), region)

    def _document(self) -> ListingDocument:
        module, field = self._module, self._field
        heading: dict[str, Cell] = {"highest weight": self.highest_weight, "dimension": self.dimension}
        heading["quantum dimension"] = FieldValue(field, self.quantum_dimension._value)
        basis = enumerate(zip(module.patterns, module.weights, module.norms), 1)
        rows = [(i, pattern, weight, FieldValue(field, norm)) for i, (pattern, weight, norm) in basis]
        columns = "index", "pattern", "weight", "squared norm"
        return _listed(self._algebra, heading, "basis", columns, rows)

    def __reduce__(self) -> Reduced:
        return Corepresentation, (self._algebra, self.highest_weight)

    def __repr__(self) -> str:
        return f"<corepresentation {[*self.highest_weight]} of dimension {self.dimension}>"


class Decomposition(Exportable):
    """The Peter-Weyl decomposition of an element. In SU, the weights end in 0."""

    def __init__(self, algebra: AlgebraBase, expression: object) -> None:
        self._algebra, self._coreps = algebra, algebra._presentation.cached(Corepresentations)
        reading = algebra._read(expression)
        self._coreps.refuse_huge(algebra._system.normal(reading.element, reduce=False))
        self._element = algebra._wrap(reading.element, reading.conditions)
        self._given = self._element._conditions
        self._fourier = self._coreps.fourier(self._element._terms)

    @cached_property
    def components(self) -> dict[Weight, Element]:
        """The nonzero components, by descending weight. They add up to the element."""
        parts = watched("adding up components", self._fourier.items())
        wrap, component = self._algebra._wrap, self._coreps.component
        return {weight: wrap(Known(component(weight, block)), self._given) for weight, block in parts}

    @cached_property
    def coefficients(self) -> dict[tuple[Weight, int, int], Scalar]:
        """The Fourier coefficient of each corep(weight, i, j) that occurs."""
        scalar, parts = partial(self._algebra._scalar, conditions=self._given), self._fourier.items()
        return {(weight, i + 1, j + 1): scalar(c) for weight, block in parts for (i, j), c in block.items()}

    @property
    def trivial(self) -> Scalar:
        """The component of weight 0, which is the Haar value."""
        zero = self._algebra._scalar(self._algebra._field.zero, self._given)
        return self.coefficients.get(((0,) * self._coreps.group.n, 1, 1), zero)

    def _document(self) -> ListingDocument:
        components = [
            (weight, self.components[weight]._terms, {(i + 1, j + 1): c for (i, j), c in block.items()})
            for weight, block in self._fourier.items()
        ]
        return DecompositionDocument(self._algebra._context, self._algebra._presentation.order, components)

    def __reduce__(self) -> Reduced:
        return Decomposition, (self._algebra, self._element)


def weight_space(algebra: AlgebraBase, rows: Iterable[int], columns: Iterable[int]) -> WeightSpace:
    """Return the sorted monomials with these row and column sums.

    In U, a negative sum brings in the least power of 1/Dq that it needs.
    """
    group = algebra._presentation.cached(Corepresentations).group
    _ = group.system  # refuses a large n
    left, right = padded(rows, group.n), padded(columns, group.n)
    if group.special:
        right = shifted(right, (sum(left) - sum(right)) // group.n)
    low = min(0, *left, *right)
    monomials = monomials_of(shifted(left, -low), shifted(right, -low), group.limits)
    inverses = determinant_power(group, low)
    return WeightSpace(algebra, (Product([Known({monomial: group.field.one}), *inverses]) for monomial in monomials))


def act(algebra: AlgebraBase, operator: str, expression: object, *, right: bool = False) -> Element:
    """Apply an element of U_q(gl_n), such as "E[1] F[2] - q K[1]", from the left or from the right."""
    coreps = algebra._presentation.cached(Corepresentations)
    reading = algebra._read(expression)
    terms = algebra._system.normal(reading.element)
    image = enveloping.act(coreps, enveloping.read_operator(coreps.group, operator), terms, right=right)
    return algebra._wrap(Known(image), reading.conditions)
