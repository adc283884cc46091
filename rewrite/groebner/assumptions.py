"""What completed rules assume of the parameters.

Wherever no divisor of the elimination vanishes, the same steps complete the specialised relations. Most factors
are accidents of the order of those steps. With one parameter, a completion at a root of each factor tells which are.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from random import Random

from flint import fmpz_poly, nmod_poly

from ...grammar.errors import QhaarError
from ..fields.choice import field_of
from ..fields.cyclotomic import cyclotomic
from ..fields.field import Coefficient, Field
from ..fields.reconstruction import random_primes
from ..fields.relations import adjoin
from ..free.word import Words
from ..progress import watched

Agrees = Callable[[list[Words], Field], bool]  # whether these relations complete to the same left sides


def factors(values: Iterable[Coefficient], field: Field, side: int = 0) -> list[Coefficient]:
    """Those of the numerators, or with side 1 of the denominators, that hold a parameter."""
    unit = {(0,) * field.width: 1}
    found: dict[Coefficient, None] = {}
    parts = {(*field.plain(value)[side].items(),): None for value in values if not field.is_constant(value)}
    for part in parts:
        factored = field.factor(field.build(dict(part), unit))
        new = [field.variable(place) for place, exponent in enumerate(factored.exponents) if exponent > 0]
        new += [field.build(polynomial, unit) for polynomial, times in factored.others if times > 0]
        new += [
            field.polynomial_at(cyclotomic(d).inflate(factored.step), field.variable(0)) for d in factored.cyclotomic
        ]
        found |= dict.fromkeys(factor for factor in new if not field.is_constant(factor))
    return list(found)


def essential(
    divisors: Iterable[Coefficient],
    coefficients: Iterable[Coefficient],
    relations: Sequence[Words],
    field: Field,
    agrees: Agrees,
    *,
    exactly: bool,
) -> list[Coefficient]:
    """The factors of the divisors that are no accidents. The coefficients are those of the rules.

    For homogeneous relations a root modulo a prime is proof enough, since ranks can only fall there. For others it
    makes the answer probable, unless it is given `exactly`.
    """
    candidates = factors(divisors, field)
    if field.width != 1 or not candidates:
        return candidates
    poles = factors(coefficients, field, 1)

    def is_accident(root: Coefficient) -> bool:
        try:
            places = [] if field.characteristic else [_modulo_prime(root, field)]
            places += [_residue_field(root, field)] * (exactly or not places)
            return all(agrees(_specialised(relations, field, *place), place[0]) for place in places)
        except (ZeroDivisionError, QhaarError):
            return False

    kept = []
    for factor in watched("testing assumptions", candidates):
        roots = list(_irreducible(factor, field))
        needed = roots if factor in poles else [root for root in roots if root in poles or not is_accident(root)]
        kept += [factor] if len(needed) == len(roots) else needed
    return sorted(dict.fromkeys(kept), key=lambda factor: max(field.plain(factor)[0]))


def _dense(factor: Coefficient, field: Field) -> list[int]:
    terms = field.plain(factor)[0]
    return [terms.get((k,), 0) for k in range(max(terms)[0] + 1)]


def _irreducible(factor: Coefficient, field: Field) -> Iterator[Coefficient]:
    """The field keeps q^2 - 1 whole."""
    dense, p = _dense(factor, field), field.characteristic
    for part, _ in (nmod_poly(dense, p) if p else fmpz_poly(dense)).factor()[1]:
        yield field.build({(k,): int(c) for k, c in enumerate(part.coeffs()) if c}, {(0,): 1})


def _modulo_prime(factor: Coefficient, field: Field) -> tuple[Field, Coefficient]:
    dense = _dense(factor, field)
    solved = ((p, nmod_poly(dense, p).roots()) for p in random_primes(Random()))
    p, roots = next(found for found in solved if found[1])
    return field_of((), p), roots[0][0]


def _residue_field(factor: Coefficient, field: Field) -> tuple[Field, Coefficient]:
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
