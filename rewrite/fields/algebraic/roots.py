"""Finds a given root of a polynomial in a field, or says which field holds it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import gcd, prod

from flint import fmpq

from ....grammar.errors import LimitError, QhaarError
from ..cyclotomic import cyclotomic
from ..field import Algebraic, Coefficient, Dense, Descriptor, Field, Frozen, NeedsRoot, freeze, two_meanings
from .embedding import Embedding, Sample, accurately, critical, in_domain, samples, sign_at

MAX_DEGREE = 1024  # of a field over its bottom
_MAX_SEPARATE_PRIMES = 4  # primes of one radicand, up to which each gets a root of its own


class _TwoSigns(QhaarError):
    pass


def require_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise LimitError(f"the field would have a degree above {MAX_DEGREE}", fix="use fewer or simpler roots")


def extended(
    field: Field,
    name: str,
    minimal: Dense,
    rank: int | None,
    *,
    radicand: Frozen = (),
    order: int = 0,
    turn: Fraction | None = None,
) -> Descriptor:
    """Return the descriptor of the field extended by a root of a monic irreducible polynomial."""
    require_degree(field.degree * (len(minimal) - 1))
    if name in field.names:
        raise two_meanings(name)
    frozen = tuple(freeze(field, c) for c in minimal)
    return field.descriptor.extended(Algebraic(name, frozen, rank, radicand, order, turn))


def select(field: Field, polynomial: Dense, rank: int, where: Sequence[Sample] | None = None) -> tuple[Dense, int]:
    """Return the irreducible factor that has the root of this rank, and the rank of that root in the factor."""
    factors = field.factor_polynomial(polynomial)
    if len(factors) == 1 and factors[0][1] == 1:
        return factors[0][0], rank
    if field.characteristic:
        raise QhaarError("in characteristic p, no root of this polynomial is preferred", fix="write the root itself")

    def choose(sample: Sample) -> tuple[int, int]:
        embedding = Embedding(field, sample)
        roots = {
            (place, factor_rank): root
            for place, (factor, _) in enumerate(factors)
            for factor_rank, root in enumerate(embedding.roots(field, factor))
        }
        keys, ranking = [*roots], embedding.ranking(field, polynomial, [*roots.values()])
        return [keys[k] for k in ranking for _ in range(factors[keys[k][0]][1])][rank]

    if where is None:
        points = samples(field, [v for p in (polynomial, *(f for f, _ in factors)) for v in critical(field, p)])
        where = [sample for sample in points if in_domain(field, sample)]
    (place, factor_rank), *others = {accurately(partial(choose, sample)) for sample in where}
    if others:
        fix = "write the root that you mean, or give the parameters values"
        raise _TwoSigns("the sign of this root depends on the parameters, as that of |q - 1| does", fix=fix)
    return factors[place][0], factor_rank


def positive_root(field: Field, value: Coefficient, k: int) -> Coefficient:
    """Return the root that `Field.root` describes, or raise NeedsRoot with a field that comes closer to it."""
    if k == 1 or not value or value == 1:
        return value
    if exponents := _monomial(field, value):
        if not any(e % k for e in exponents):
            return field.build({tuple(e // k for e in exponents): 1}, {(0,) * field.width: 1})
        # Only a relation such as w^2 = q can have put this root into the field.
        if field.characteristic or all(field.is_constant(field.parameter(a.name)) for a in field.algebraics if a.name):
            raise _ramified(field, exponents, k)
    if field.characteristic:
        fix = "name the root: write 'parameters w' and a relation such as 'relation w^2 = 2'"
        raise QhaarError(f"in characteristic {field.characteristic} no root is the positive one", fix=fix)
    if (known := _among_radicals(field, value, k)) is not None:
        return known
    require_degree(k)
    pieces = [(piece, exponent) for piece, exponent in _pieces(field, value, k) if exponent % k and piece != 1]
    roots = [_among_radicals(field, piece, k // gcd(k, exponent)) for piece, exponent in pieces]
    if pieces and all(roots):  # then nothing need be factored over the whole tower
        part = prod((root ** (e // gcd(k, e)) for root, (_, e) in zip(filter(None, roots), pieces)), start=field.one)
        return part * field.combine([field.bottom.root(field.coordinates(value / part**k)[0], k)])
    where = _where_positive(field, value, k)
    try:
        minimal, _ = select(field, [-value, *[field.zero] * (k - 1), field.one], 0, where)
    except LimitError:
        _require_pieces(field, value, k, pieces)  # they may be simple enough
        raise
    if len(minimal) == 2:
        return -minimal[0]
    if exponents:
        raise _ramified(field, exponents, k)
    _require_pieces(field, value, k, pieces)
    raise NeedsRoot(extended(field, "", minimal, 0, radicand=freeze(field, value), order=k))


def _require_pieces(field: Field, value: Coefficient, k: int, pieces: list[tuple[Coefficient, int]]) -> None:
    with suppress(_TwoSigns):  # as in sqrt(2 (q - 1)^2), which then stays whole
        for piece, exponent in pieces:
            if piece != value:
                field.root(piece, k // gcd(k, exponent))


def _among_radicals(field: Field, value: Coefficient, k: int) -> Coefficient | None:
    """Return the k-th root if it is a power of a generator whose radicand is the value, and otherwise None."""
    for place, algebraic in enumerate(field.algebraics, len(field.parameters)):
        if algebraic.order and not algebraic.order % k and field.variable(place) ** algebraic.order == value:
            return field.variable(place) ** (algebraic.order // k)
    return None


def _monomial(field: Field, value: Coefficient) -> tuple[int, ...]:
    """Return the exponents of a value that is a product of powers of parameters, and otherwise ()."""
    num, den = field.parts(value)
    exponents = next(iter(num))
    return exponents if [*num.values(), *den.values()] == [1, 1] and not any(exponents[len(field.parameters) :]) else ()


def _ramified(field: Field, exponents: tuple[int, ...], k: int) -> NeedsRoot:
    ramification = tuple(d * k // gcd(k, e) for d, e in zip(field.ramification, exponents))
    return NeedsRoot(field.bottom.descriptor._replace(ramification=ramification))


def _where_positive(field: Field, value: Coefficient, k: int) -> list[Sample]:
    """Return the sample points of the domain where the value is positive, or all if it is nowhere positive."""
    signs = {sample: sign_at(field, value, sample) for sample in samples(field, [field.norm(value)])}
    domain = [sample for sample in signs if in_domain(field, sample)]
    if 1 not in signs.values():
        if k % 2 and -1 in signs.values():
            raise QhaarError("a negative number has no positive root", fix="take the minus sign out of the root")
        return domain
    if positive := [sample for sample in domain if signs[sample] > 0]:
        return positive
    fix = "change the sign under one of the roots, and write i before it"
    raise QhaarError("this radicand is negative wherever the other radicands are positive", fix=fix)


def _pieces(field: Field, value: Coefficient, k: int) -> Iterator[tuple[Coefficient, int]]:
    """Yield simpler radicands with their exponents, whose roots multiply to the root of the value."""
    (low, *high), bottom = field.coordinates(value), field.bottom
    if any(high):
        return
    found, unit = bottom.factor(low), {(0,) * bottom.width: 1}
    pieces = [(bottom.variable(place), e) for place, e in enumerate(found.exponents)]
    pieces += [(bottom.number(integer), e) for integer, e in _integer_pieces(abs(found.number), k)]
    factors = [(bottom.build(polynomial, unit), e) for polynomial, e in found.others]
    for d, e in found.cyclotomic.items():
        factors.append((bottom.polynomial_at(cyclotomic(d), bottom.variable(0) ** found.step), e))
    rest, changing = bottom.number(1 if found.number > 0 else -1), []
    for factor, e in factors:
        if all(sign_at(bottom, factor, sample) > 0 for sample in samples(bottom, [factor])):
            pieces.append((factor, e))
        else:
            changing.append((factor, e))
    # Factors that change their sign stay under one root, since they may be negative together.
    if len(changing) == 1 and gcd(changing[0][1], 2 * k) == 1:
        pieces.append((rest * changing[0][0], changing[0][1]))
    else:
        for factor, e in changing:
            rest *= factor**e
        pieces.insert(0, (rest, 1))
    yield from ((field.combine([piece]), e) for piece, e in pieces)


def _integer_pieces(number: fmpq, k: int) -> list[tuple[int, int]]:
    """Return the prime factors of a rational number, with their exponents modulo k.

    Large primes stay together, and so do many primes, since each root would multiply the degree.
    """
    sides = (number.p, 1), (number.q, -1)
    parts = ((part.factor_smooth(32 if part.bit_length() < 256 else 16), sign) for part, sign in sides)
    primes = [(int(p), sign * int(e) % k) for factors, sign in parts for p, e in factors if e % k]
    if len(primes) <= _MAX_SEPARATE_PRIMES:
        return primes
    return [(prod(p for p, power in primes if power == e), e) for e in sorted({e for _, e in primes})]
