"""The argument of tr(...): a polynomial in U and the constant matrices, with adjoints, transposes and conjugates."""

from __future__ import annotations

from functools import reduce

from ....grammar import tree
from ....grammar.errors import QhaarError, shorten
from ....rewrite.evaluation.scope import Site, Value
from ....rewrite.evaluation.values import add, multiply
from ....rewrite.fields.field import Coefficient
from ....rewrite.free.word import add_term, combine
from ...hopf.structure import Structure
from ..words.elements import MatrixTrace
from ..words.matrices import Cycle, J, Matrix, U, adjoint, conjugate, degree, name_of, reduced, transpose

Polynomial = dict[Cycle, Coefficient]


def trace(site: Site, node: tree.Node) -> Value:
    reader = _TraceReader(site)
    scalars = site.evaluator.scalars
    return add(scalars, [(1, multiply(scalars, [c, reader.trace(word)])) for word, c in reader.read(node).items()])


class _TraceReader:
    def __init__(self, site: Site) -> None:
        self._site, self._evaluator, self._field = site, site.evaluator, site.evaluator.field
        self._structure: Structure = site.owner.cached(Structure)
        self._group = group = self._structure.group
        self._names = {name: Matrix(name) for name in site.owner.names.matrices}
        is_symplectic = group is not None and group.kind in ("symplectic", "Sp")
        if U in self._names or "J" in self._names and is_symplectic:
            raise QhaarError("U is the group's matrix, and J the form of Sp(n)", fix="give the constant another name")
        self._names |= {U: Matrix(U)} | ({"J": Matrix(J)} if is_symplectic else {})
        self._commutes = group is not None and group.q == 1 and not group.kind.startswith("free")

    def trace(self, word: Cycle) -> Value:
        sign, least = (1, word) if degree([word]) else reduced(word)
        if not sign:
            return self._field.zero
        if least and not degree([word]):
            return sign * self._field.symbols([name_of(least)])[0]
        if self._group is None:
            fix = "use a group, as in --rules unitary"
            raise QhaarError(f"{self._site.owner.name} is no matrix group, so it has no trace", fix=fix)
        return MatrixTrace(word, self._structure) if least else sign * self._evaluator.scalars.number(self._group.n)

    def read(self, node: tree.Node) -> Polynomial:
        one, variables = self._field.one, self._site.variables
        if not any(isinstance(part, tree.Name) and part.name in self._names for part in tree.walk(node)):
            return combine([(self._scalar(node), {(): one})])
        if isinstance(node, tree.Name):
            return {(self._names[node.name],): one}
        if isinstance(node, tree.Group):
            return self.read(node.body)
        if isinstance(node, tree.Addition):
            return combine((sign * one, self.read(part)) for sign, part in node.parts)
        if isinstance(node, tree.Multiplication) and all(symbol != "%" for symbol, _ in node.factors):
            return reduce(self._times, (self._inverse(f) if s == "/" else self.read(f) for s, f in node.factors))
        if isinstance(node, tree.Commutator) or isinstance(node, tree.Bracket) and len(node.items) == 2:
            return self._commutator(node)
        if isinstance(node, tree.Call) and node.name in ("star", "conj") and len(node.arguments) == 1:
            inner = self.read(node.arguments[0])
            if node.name == "conj":
                self._require_one_letter(inner, node)
            turn = conjugate if node.name == "conj" else adjoint
            return {turn(word): self._field.conjugate(value) for word, value in inner.items()}
        if isinstance(node, tree.Exponentiation):
            base = self.read(node.base)
            if isinstance(node.exponent, tree.Name) and node.exponent.name == "T":
                self._require_one_letter(base, node)
                return {transpose(word): value for word, value in base.items()}
            return self._power(base, self._evaluator.integers.integer(node.exponent, variables), node)
        raise self._no_matrix(node)

    def _no_matrix(self, node: tree.Node) -> QhaarError:
        fix = "write a product of U, U^*, U^T, conj(U) and the matrices that --matrices declares"
        return QhaarError(f"'{shorten(node.span.text)}' is not a matrix", node.span, fix)

    def _scalar(self, node: tree.Node) -> Coefficient:
        if any(isinstance(part, tree.Name) and part.name in ("J", "T") for part in tree.walk(node)):
            raise self._no_matrix(node)
        value = self._evaluator.value(node, self._site.variables)
        if not self._field.holds(value):
            raise self._no_matrix(node)
        return value  # type: ignore[return-value]

    def _inverse(self, node: tree.Node) -> Polynomial:
        divisor = self.read(node)
        if [*divisor] != [()]:
            raise QhaarError("only a scalar other than 0 divides", node.span, "for the inverse of U, write U^*")
        return {(): 1 / divisor[()]}

    def _commutator(self, node: tree.Commutator | tree.Bracket) -> Polynomial:
        factor = -self._field.one
        if isinstance(node, tree.Commutator):
            factor = node.sign * (self._field.one if node.factor is None else self._scalar(node.factor))
        left, right = map(self.read, (node.left, node.right) if isinstance(node, tree.Commutator) else node.items)
        return combine([(self._field.one, self._times(left, right)), (factor, self._times(right, left))])

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        length = max(map(len, left), default=0) + max(map(len, right), default=0)
        self._evaluator.scope.limits.require("weingarten", len(left) * len(right) * length**2, "the size of this trace")
        total: Polynomial = {}
        for first, a in left.items():
            for second, b in right.items():
                add_term(total, first + second, a * b)
        return total

    def _power(self, base: Polynomial, exponent: int, node: tree.Node) -> Polynomial:
        if exponent < 0:
            letters = [matrix for word in base for matrix in word]
            turned = any(matrix.conjugated != matrix.transposed for matrix in letters)
            is_kac = self._group is not None and self._group.q**2 == 1
            if len(base) != 1 or any(matrix.name not in (U, J) for matrix in letters) or turned and not is_kac:
                fix = "of the constant matrices, none is known to have one; that of U is U^*"
                raise QhaarError(f"'{shorten(node.span.text)}' needs an inverse that is not known", node.span, fix)
            base = {adjoint(word): 1 / value for word, value in base.items()}
        self._evaluator.scope.limits.require("weingarten", exponent**2, "the size of this trace", node.span)
        return reduce(self._times, [base] * abs(exponent), {(): self._field.one})

    def _require_one_letter(self, words: Polynomial, node: tree.Node) -> None:
        if not self._commutes and any(degree([word]) > 1 for word in words):
            message = "the entries of U do not commute, so the transpose or conjugate of this product is no word in U"
            raise QhaarError(message, node.span, "transpose or conjugate each factor")
