"""The quantum group that a rule file declares with `group SU with q` or `group U with q`."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, permutations

from ..grammar.errors import QhaarError, Span
from ..rewrite.algebra.system import System
from ..rewrite.algebra.tensor import TensorSum
from ..rewrite.fields.field import Coefficient
from ..rewrite.free.formal import Formal, Letter
from ..rewrite.free.word import Terms, combine
from ..rewrite.language.presentation import Presentation


def inversions(items: Sequence[int]) -> int:
    return sum(a > b for a, b in combinations(items, 2))


class QuantumGroup:
    """O(SU_q(n)) if `special`, else O(U_q(n)). Making one builds no rules, so that n may be large or symbolic."""

    def __init__(self, presentation: Presentation) -> None:
        declared = [(m, s) for m, s in presentation.statements("group") if presentation.covers(m)]
        if not declared:
            changed = " (the one of the file that it uses does not survive new generators or rules)"
            raise QhaarError(
                f"{presentation.name} declares no quantum group{changed * bool(presentation.statements('group'))}, "
                "so it has no Haar state, star or Hopf structure",
                fix="use slq or glq; a file with their relations declares one by 'group SU with q' or 'group U with q'",
            )
        module, statement = declared[-1]
        self.presentation, self.field, self.limits = presentation, presentation.field, presentation.limits
        self.special = statement.label.upper() == "SU"
        self.q: Coefficient = presentation.evaluator(module).value(statement.parts[0])
        if statement.label.upper() not in ("SU", "U") or isinstance(self.q, Formal | TensorSum) or not self.q:
            raise QhaarError("this names no group", statement.span, "write 'group SU with q' or 'group U with q'")
        by_arity = {len(presentation.definitions[name][0].indices): name for name in presentation.families}
        self.family, self.inverse = by_arity.get(2, ""), by_arity.get(0, "")
        if module.shipped:
            self.n = presentation.sizes["n"]
        else:
            self.n = max((indices[0] for _, indices in presentation.alphabet.generators if indices), default=0)
            self._verify(statement.span)

    @property
    def system(self) -> System:
        return self.presentation.system

    def x(self, row: int, column: int) -> Letter:
        """Indices count from 1."""
        return Letter((self.family, (row, column)))

    @cached_property
    def determinant(self) -> Terms:
        n = self.n
        return {
            tuple((i * n + j, 1) for i, j in enumerate(columns)): (-self.q) ** inversions(columns)
            for columns in permutations(range(n))
        }

    def _verify(self, span: Span) -> None:
        """The Haar values that we compute belong to one algebra, so a user's rules must be exactly its rules."""
        n, system, one = self.n, self.system, self.field.one
        generators = [self.x(i + 1, j + 1).generator for i in range(n) for j in range(n)]
        pairs = matrix_rules(n, self.q)
        determinant = self.determinant
        if not self.special:
            generators.append((self.inverse, ()))
            pairs |= {(n * n, g): {((g, 1), (n * n, 1)): one} for g in range(n * n)}
            determinant = {(*monomial, (n * n, 1)): value for monomial, value in determinant.items()}
        relation: Terms = determinant | {(): -one}
        own = [combine([(-1 / (r.terms.get(()) or one), r.terms)]) for r in system.relations]
        if system.alphabet.generators != generators:
            fault = "the generators must be x[i,j] row by row" + ("" if self.special else ", then the inverse of Dq")
        elif system.pair_rules is None or system.pair_rules.pairs != pairs:
            fault = "the rules must be those of mq, with the q given here"
        elif own != [relation]:
            fault = f"the one modulo must be {'Dq -> 1' if self.special else 'Dq Dinv -> 1'}"
        else:
            return
        raise QhaarError(f"this file does not present the group that it declares: {fault}", span, "compare slq.rules")


def matrix_rules(n: int, q: Coefficient) -> dict[tuple[int, int], Terms]:
    """What the rules of the quantum matrices must say. They are only compared with a file's, never used to rewrite."""
    pairs = {}
    for x, y in combinations(range(n * n), 2):
        (i, k), (j, l) = divmod(x, n), divmod(y, n)
        terms: Terms = {((x, 1), (y, 1)): 1 / q if i == j or k == l else q**0}
        if i < j and k < l and q * q != 1:
            terms[(i * n + l, 1), (j * n + k, 1)] = 1 / q - q
        pairs[y, x] = terms
    return pairs
