"""Elements of U_q(gl_n), as users write them, acting on the elements of a quantum group."""

from __future__ import annotations

from ...grammar.errors import QhaarError
from ...grammar.parser import parse_expression
from ...rewrite.algebra.system import free_words
from ...rewrite.fields.choice import FORMAL
from ...rewrite.fields.field import Coefficient, NeedsRoot
from ...rewrite.free.formal import Known, Product
from ...rewrite.free.word import Terms, combine
from ...rewrite.language.presentation import from_text
from ...rewrite.language.settings import Settings
from ...rewrite.presented.algebra import PresentedAlgebra
from ...rewrite.progress import watched
from ..group import LinearGroup
from .coefficients import Corepresentations

Operator = list[tuple[Coefficient, list[tuple[str, int]]]]  # a sum of words in E_k, F_k, K_k and Kinv_k

_LETTERS = """algebra uq-gl
size n = 2
parameters q
generators E[i] for i in 1..n-1
generators F[i] for i in 1..n-1
generators K[i] for i in 1..n
generators Kinv[i] for i in 1..n
rule K[i] Kinv[i] -> 1
rule Kinv[i] K[i] -> 1
"""


def read_operator(group: LinearGroup, text: str) -> Operator:
    """Parse a polynomial in E[k], F[k], K[k] and K[k]^-1, in which q is the q of the group."""
    fix = "write a polynomial in E[k], F[k], K[k] and K[k]^-1, with rational functions of q as its coefficients"
    if not isinstance(text, str):
        raise QhaarError("an element of U_q(gl_n) is given as text", fix=fix)
    letters = PresentedAlgebra(from_text(_LETTERS, Settings(group.n, limits=group.limits), {}))
    try:
        evaluator = letters.evaluator()
        element = evaluator.element(parse_expression(text, evaluator.scope.vocabulary, group.limits).tree)
        words = free_words(element, letters.alphabet, FORMAL.one, group.limits)
        values = {word: FORMAL.substitute(value, [group.q], group.field) for word, value in words.items()}
    except NeedsRoot:
        raise QhaarError("a root cannot stand in an element of U_q(gl_n)", fix=fix) from None
    except ZeroDivisionError:
        raise QhaarError("a coefficient has a pole at this q", fix="leave q symbolic") from None
    names = [(name, k) for name, (k,) in letters.alphabet.generators]
    return [(value, [names[letter] for letter in word]) for word, value in values.items()]


def act(corepresentations: Corepresentations, operator: Operator, terms: Terms, *, right: bool) -> Terms:
    """Apply an element of U_q(gl_n) to a normal form, from the left or the right, and return a normal form."""
    group, parts = corepresentations.group, []
    degree = max((sum(power for _, power in monomial) for monomial in terms), default=0)
    bits = max(map(group.field.bits, terms.values()), default=0)
    for scale, word in watched("acting", operator):
        names = [name for name, _ in word]
        if group.special and names.count("K") != names.count("Kinv"):
            fix = "take quotients such as K[1] K[2]^-1, or use glq"
            raise QhaarError("a single K[k] does not act on SU_q(n), since it changes Dq", fix=fix)
        image, moves = terms, min(names.count("E") + names.count("F"), degree)
        for done, (name, k) in enumerate(word if right else reversed(word), 1):
            image = corepresentations.actions.act(name, k, image, right=right)
            if done < moves and done.bit_count() == 1 and not group.is_degenerate:
                # Each move multiplies by a q-integer, so that the coefficients grow at least linearly.
                growth = max(map(group.field.bits, image.values()), default=0) - bits
                group.limits.require("scalar", growth * moves // (2 * done), "the estimated bits of a coefficient")
            group.limits.require("terms", len(image), "the number of terms")
        parts.append((scale, image))
    return group.system.normal(Product([Known(combine(parts))]))
