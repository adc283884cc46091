"""A left module: the free one on its vectors, divided by its relations."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

from ...grammar.errors import QhaarError
from ..algebra.system import System
from ..fields.field import Coefficient
from ..free.word import Runs, Terms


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

    def matrices(self) -> dict[str, list[list[Coefficient]]]:
        """Return the matrix of each generator, whose column j is its product with the j-th member of `basis`."""
        basis, algebra = self.basis(), self.algebra
        algebra.limits.require("table", len(algebra.alphabet) * len(basis) ** 2, "the number of matrix entries")
        matrices = {}
        for generator, name in zip(algebra.alphabet.generators, algebra.alphabet.declared):
            columns = [self.act(algebra.letter(generator), {monomial: algebra.field.one}) for monomial in basis]
            matrices[name] = [[column.get(monomial, algebra.field.zero) for column in columns] for monomial in basis]
        return matrices
