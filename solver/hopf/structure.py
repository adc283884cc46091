"""The Hopf *-algebra: minors, star, antipode, counit, coproduct and the modular automorphism.

All but the coproduct act on elements as they were written, so that a star stays a star until someone needs its minor.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ...rewrite.algebra.tensor import Legs, TensorSum
from ...rewrite.fields.field import Coefficient
from ...rewrite.free import formal
from ...rewrite.free.formal import UNIT, Formal, Known, Letter, Power, Product, Sum, as_formal
from ...rewrite.free.word import Runs, Terms, combine
from ...rewrite.trampoline import Recursion, run
from ..group import QuantumGroup


class Star(formal.Star):
    def __init__(self, group: QuantumGroup, row: int, column: int) -> None:
        super().__init__(
            (group.family, (row, column)), lambda _: Product([group.cofactor(row, column), *group.inverses])
        )
        self.row, self.column = row, column


def minor(group: QuantumGroup, rows: Sequence[int], columns: Sequence[int]) -> Formal:
    return group.minor(rows, columns)


def determinant(group: QuantumGroup) -> Formal:
    group.limits.require("n", group.n, "the size n")
    return minor(group, range(1, group.n + 1), range(1, group.n + 1))


def spelt(group: QuantumGroup, terms: Terms) -> Formal:
    letters = [Letter(generator) for generator in group.system.alphabet.generators]
    return Sum([(c, Product([letters[g] if p == 1 else Power(letters[g], p) for g, p in m])) for m, c in terms.items()])


def _extend(
    group: QuantumGroup,
    element: Formal,
    entry: Callable[[int, int, bool], Formal],
    inverse: Callable[[Letter], Formal],
    *,
    reverse: bool,
) -> Formal:
    """Extend a map from the x[i,j], their stars and the inverse of Dq to a homomorphism or an antihomomorphism."""
    seen: dict[int, tuple[Formal, Formal]] = {}

    def visit(node: Formal) -> Recursion[Formal]:
        if isinstance(node, Letter):
            indices = node.generator[1]
            return entry(indices[0], indices[1], False) if indices else inverse(node)
        if isinstance(node, Star):
            return entry(node.row, node.column, True)
        if id(node) in seen:
            return seen[id(node)][1]
        image: Formal
        if isinstance(node, Sum):
            image = Sum([])
            for scale, part in node.parts:
                image.parts.append((scale, (yield visit(part))))
        elif isinstance(node, Product):
            image = Product([])
            for factor in reversed(node.factors) if reverse else node.factors:
                image.factors.append((yield visit(factor)))
        elif isinstance(node, Power):
            image = Power((yield visit(node.base)), node.exponent, node.span)
        else:
            assert isinstance(node, Known)
            image = yield visit(spelt(group, node.terms))
        seen[id(node)] = node, image
        return image

    return run(visit(element))


def star(group: QuantumGroup, element: Formal) -> Formal:
    """The parameters count as real."""

    def entry(i: int, j: int, starred: bool) -> Formal:
        return group.x(i, j) if starred else Star(group, i, j)

    return _extend(group, element, entry, lambda _: determinant(group), reverse=True)


def antipode(group: QuantumGroup, element: Formal) -> Formal:
    """S(x[i,j]) = x[j,i]^*, and S^2(x[i,j]) = q^(2(i-j)) x[i,j]."""

    def entry(i: int, j: int, starred: bool) -> Formal:
        return Sum([(group.q ** (2 * (j - i)), group.x(j, i))]) if starred else Star(group, j, i)

    return _extend(group, element, entry, lambda _: determinant(group), reverse=True)


def modular(group: QuantumGroup, element: Formal) -> Formal:
    """The automorphism with h(x y) = h(y phi(x)). It multiplies x[i,j] by q^(2(i+j-n-1))."""

    def entry(i: int, j: int, starred: bool) -> Formal:
        scale = modular_factor(group, i, j)
        return Sum([(1 / scale, Star(group, i, j)) if starred else (scale, group.x(i, j))])

    return _extend(group, element, entry, lambda letter: letter, reverse=False)


def modular_factor(group: QuantumGroup, row: int, column: int) -> Coefficient:
    return group.presentation.evaluator().scalars.power(group.q, 2 * (row + column - group.n - 1))


def counit(group: QuantumGroup, element: Formal) -> Coefficient:
    zero = as_formal(group.field.zero)
    constant = _extend(group, element, lambda i, j, _: UNIT if i == j else zero, lambda _: UNIT, reverse=False)
    return group.system.normal(constant).get((), group.field.zero)


def coproduct(group: QuantumGroup, terms: Terms) -> TensorSum:
    return TensorSum(group.system, 2, combine((value, monomial_coproduct(group, m)) for m, value in terms.items()))


def monomial_coproduct(group: QuantumGroup, monomial: Runs) -> dict[Legs, Coefficient]:
    n, system, one = group.n, group.system, group.field.one
    total = TensorSum(system, 2, {((), ()): one})
    for generator, power in monomial:
        i, j = divmod(generator, n)
        pairs = [(i * n + k, k * n + j) for k in range(n)] if i < n else [(generator, generator)]
        image = TensorSum(system, 2, {(((left, 1),), ((right, 1),)): one for left, right in pairs})
        for _ in range(power):
            total = total.times(image)
    return total.terms
