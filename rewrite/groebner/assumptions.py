"""What completed rules assume of the parameters.

Wherever no divisor of the elimination vanishes, the same steps complete the specialised relations. Most factors
are accidents of the order of those steps. With one parameter, a completion at a root of each factor tells which are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from random import Random
from typing import Any, NamedTuple, cast

from flint import fmpz_poly, nmod, nmod_poly

from ...grammar.errors import QhaarError
from ..fields.choice import field_of
from ..fields.field import Coefficient, Field
from ..fields.reconstruction import random_primes
from ..fields.relations import adjoin
from ..fields.values import vanishing_factors
from ..free.word import Words
from ..progress import watched
from .f4.run import coefficients_of
from .result import Attempt

Root = tuple[int, int]  # a prime, and a value of the parameter modulo it

ERROR_PROBABILITY = 2.0**-60  # for a factor that is tried modulo two primes


class Trials(NamedTuple):
    """The tests that tell whether a completion keeps its left sides at a special value of the parameter.

    `agrees` says whether specialised relations complete to the same left sides. `regular` says for each root whether
    they do so degree by degree, which is quicker, and for homogeneous relations the same.

    For homogeneous relations a root modulo a prime is proof enough, since ranks can only fall there. For others it is
    wrong with a chance of about `ERROR_PROBABILITY`, unless the trial is repeated `exactly`.
    """

    agrees: Callable[[list[Words], Field], bool]
    regular: Callable[[list[Root]], list[bool]] | None
    homogeneous: bool
    exactly: bool


def essential(attempt: Attempt, relations: Sequence[Words], field: Field, trials: Trials) -> list[Coefficient]:
    """Return the factors of an attempt's divisors that must not vanish."""
    found = vanishing_factors(attempt.divisors, field)
    if field.width != 1 or not found:
        return found
    candidates = {factor: [*_irreducible(factor, field)] for factor in found}
    given = {value for relation in relations for value in relation.values()}
    denominators = vanishing_factors([*coefficients_of(attempt.rules), *given], field, 1)
    poles = {part for factor in denominators for part in _irreducible(factor, field)}
    suspects = [part for part in dict.fromkeys(chain(*candidates.values())) if part not in poles]
    accidents = [*_accidents(suspects, relations, field, trials)]
    kept: dict[Coefficient, None] = {}
    for factor, parts in candidates.items():
        needed = [part for part in parts if part not in accidents]
        kept |= dict.fromkeys([factor] if needed == parts else needed)
    return sorted(kept, key=lambda factor: max(field.plain(factor)[0]))


def _accidents(
    suspects: list[Coefficient], relations: Sequence[Words], field: Field, trials: Trials
) -> Iterator[Coefficient]:
    """Yield the suspected factors at whose roots the relations still complete to the same left sides."""

    def agrees(target: Field, root: Coefficient) -> bool:
        return trials.agrees(_specialised(relations, field, target, root), target)

    def agrees_modulo(p: int, x: int) -> bool:
        return not trials.homogeneous and agrees(target := field_of((), p), target.number(x))

    roots: list[list[Root]] = [[] for _ in suspects]
    regular: dict[Root, bool] = {}
    if trials.regular is not None:
        roots = [[*islice(_roots_modulo_primes(factor, field), 2 - trials.homogeneous)] for factor in suspects]
        regular = dict(zip(chain(*roots), trials.regular([*chain(*roots)])))
    for factor, its_roots in zip(watched("testing assumptions", suspects), roots):
        if not all(regular[root] or agrees_modulo(*root) for root in its_roots):
            continue
        try:
            exact = _residue_field(factor, field) if trials.exactly else None
        except QhaarError:  # its degree is too high
            continue
        if exact is None or agrees(*exact):
            yield factor


def _dense(factor: Coefficient, field: Field) -> list[int]:
    terms = field.plain(factor)[0]
    return [terms.get((k,), 0) for k in range(max(terms)[0] + 1)]


def _irreducible(factor: Coefficient, field: Field) -> Iterator[Coefficient]:
    """Yield the irreducible factors of a polynomial. `Field.factor` does not serve, as it keeps q^2 - 1 whole."""
    dense, p = _dense(factor, field), field.characteristic
    polynomial: Any = nmod_poly(dense, p) if p else fmpz_poly(dense)
    for part, _ in polynomial.factor()[1]:
        yield field.build({(k,): int(c) for k, c in enumerate(part.coeffs()) if c}, {(0,): 1})


def _roots_modulo_primes(factor: Coefficient, field: Field) -> Iterator[Root]:
    dense = _dense(factor, field)
    return (
        (p, int(cast(nmod, x))) for p in random_primes(Random(str(dense))) for x, _ in nmod_poly(dense, p).roots()[:1]
    )


def _residue_field(factor: Coefficient, field: Field) -> tuple[Field, Coefficient]:
    """Return the field that a root of an irreducible polynomial generates, and that root."""
    ground = field_of((), field.characteristic)
    dense = [*map(ground.number, _dense(factor, field))]
    if len(dense) == 2:
        return ground, -dense[0] / dense[1]
    extension = adjoin(ground, "root", dense)
    return extension, extension.parameter("root")


def _specialised(relations: Sequence[Words], field: Field, target: Field, root: Coefficient) -> list[Words]:
    images = {}
    for value in {value for relation in relations for value in relation.values()}:
        num, den = (sum((root**k * c for (k,), c in part.items()), target.zero) for part in field.plain(value))
        images[value] = num / den
    return [{word: image for word, value in relation.items() if (image := images[value])} for relation in relations]
