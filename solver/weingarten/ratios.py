"""Rational functions of n. Where a function takes n, None stands for the symbolic one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from math import prod
from typing import TypeVar

from flint import fmpq, fmpq_poly, fmpz_poly

from ...rewrite.fields.univariate import Univariate, constant

Ratio = Univariate
Factor = TypeVar("Factor", bound=Hashable)

ONE, N = fmpz_poly([1]), fmpz_poly([0, 1])
ZERO: Ratio = constant(0)


def ratio(num: fmpz_poly, den: fmpz_poly = ONE, n: int | None = None) -> Ratio:
    """Return num / den, or its value at a number n, where den must not vanish."""
    if n is not None:
        return constant(fmpq(num(n), den(n)))
    if num.is_zero():
        return ZERO
    low = next(power for power, coefficient in enumerate(den.coeffs()) if coefficient)
    return Univariate.quotient(-low, num, den.right_shift(low))


def falling(count: int, start: int = 0) -> fmpz_poly:
    """Return (n - start) (n - start - 1) ..., with `count` factors."""
    return prod((N - start - i for i in range(count)), start=ONE)


def common_denominator(
    products: Iterable[tuple[Factor, ...]], spell: Callable[[Factor], fmpz_poly]
) -> tuple[dict[tuple[Factor, ...], fmpz_poly], fmpz_poly]:
    """Return the cofactor of each product of named factors in a common multiple, and that multiple."""
    counts = {factors: Counter(factors) for factors in products}
    most: Counter[Factor] = Counter()
    for count in counts.values():
        most |= count
    spelt = {factor: spell(factor) for factor in most}
    whole = prod((spelt[factor] ** power for factor, power in most.items()), start=ONE)
    return {factors: whole // prod(map(spelt.__getitem__, factors), start=ONE) for factors in counts}, whole


def partial_fractions(terms: Mapping[tuple[int, ...], fmpq], n: int | None) -> Ratio:
    """Sum value / (the product of n + c over the contents c), for each item (contents, value).

    At a number n, the terms with a pole are left out: they belong to the kernel of the Gram matrix.
    """
    if n is not None:
        products = ((value, prod(n + c for c in contents)) for contents, value in terms.items())
        return constant(sum((value / product for value, product in products if product), fmpq(0)))
    lacking, whole = common_denominator(terms, lambda c: N + c)
    total = sum((fmpq_poly(lacking[contents]) * value for contents, value in terms.items()), fmpq_poly())
    return ratio(total.numer(), whole * total.denom())
