"""A left module: the free one on its vectors, divided by its relations."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

from ...grammar.errors import QhaarError
from ..algebra.system import System
from ..fields.field import Coefficient
from ..free.word import Runs, Terms
from ..progress import watched


class LeftModule(ABC):
    """A left module over an algebra. Each monomial of its elements ends in a vector."""

    def __init__(self, algebra: System, completed: System) -> None:
        self.algebra = algebra
        self.completed = completed  # holds the completed relations of the module, and knows their conditions
        self.vectors = range(len(algebra.alphabet), len(algebra.alphabet.place))

    @abstractmethod
    def vector(self, place: int) -> Terms:
        """Return the normal form of the vector that is this letter."""

    @abstractmethod
    def act(self, element: Terms, vector: Terms) -> Terms:
        """Return the normal form of an element times a vector, both of which are in normal form."""

    @abstractmethod
    def is_finite(self) -> bool: ...

    @abstractmethod
    def _above(self, monomial: Runs) -> Iterator[Runs]:
        """Yield the normal monomials that have one more letter in front of this one."""

    def basis(self) -> list[Runs]:
        """Return the normal monomials, by length. Raise QhaarError if there are infinitely many."""
        if not self.is_finite():
            raise QhaarError("the module has infinite dimension", fix="add relations on its vectors, such as f^3 v = 0")
        basis: list[Runs] = [((v, 1),) for v in self.vectors if ((v, 1),) in self.vector(v)]
        for monomial in basis:
            basis += self._above(monomial)
            self.algebra.limits.require("table", len(basis), "the dimension of the module")
        return basis

    def entries(self) -> dict[str, dict[tuple[int, int], Coefficient]]:
        """Return the nonzero entries of the matrix of each generator, by row and column.

        Column j is the product of the generator with the j-th member of `basis`.
        """
        algebra, places = self.algebra, {monomial: place for place, monomial in enumerate(self.basis())}
        matrices = {}
        for generator, name in zip(algebra.alphabet.generators, algebra.alphabet.declared):
            letter, monomials = algebra.letter(generator), watched(f"applying {name}", places)
            columns = enumerate(self.act(letter, {monomial: algebra.field.one}) for monomial in monomials)
            matrices[name] = dict(sorted(((places[m], j), c) for j, column in columns for m, c in column.items()))
        return matrices

    def matrices(self) -> dict[str, list[list[Coefficient]]]:
        """Return the matrices of `entries` by their rows."""
        places, zero = range(len(self.basis())), self.algebra.field.zero
        count = len(self.algebra.alphabet) * len(places) ** 2
        self.algebra.limits.require("table", count, "without --sparse, the number of matrix entries")
        matrices = {}
        for name, entries in self.entries().items():
            matrices[name] = [[entries.get((i, j), zero) for j in places] for i in places]
        return matrices
