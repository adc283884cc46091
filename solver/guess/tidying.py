"""Rewrites a closed form with q-integers, factorials and binomials."""

from __future__ import annotations

from dataclasses import replace
from itertools import permutations, product

from ...rewrite.affine import Affine
from ...rewrite.fields.field import Coefficient
from .samples import step
from .terms import (
    AffineFactor,
    Binomial,
    ClosedForm,
    Factor,
    Factorial,
    Pochhammer,
    PolynomialFactor,
    QInteger,
    SumFactor,
    Term,
    q_integers,
    scaled,
    slopes_of,
)

_LONG = 4  # so many consecutive integers are written as a binomial


def tidied(formula: ClosedForm, q: Coefficient | None) -> ClosedForm:
    """Return the formula in its most familiar form. `q` is the base of the q-integers [k], if they may be used."""
    branches = [own._replace(terms=[_tidied(term, formula, q) for term in own.terms]) for own in formula.branches]
    return formula._replace(branches=branches)


def _tidied(term: Term, formula: ClosedForm, q: Coefficient | None) -> Term:
    def size(own: Term) -> tuple[int, int, int]:
        bases = sum(sum(map(len, field.parts(base))) - 2 for base in own.powers.values())
        symbols = sum(isinstance(factor, Pochhammer) for factor in own.factors)
        return bases, symbols, sum(map(len, field.parts(own.constant)))

    term, field = _paired(term), formula.field
    for factor, times in list(term.factors.items()):
        if isinstance(factor, SumFactor):
            term = _rewritten(term, {factor: 1}, _tidied_sum(factor, formula, q), times)
    ways = [(None, None)] if q is None else product((q, None), repeat=2)
    return min((_spelt_out(_binomials(_named(term, *way), len(formula.periods))) for way in ways), key=size)


def _tidied_sum(factor: SumFactor, formula: ClosedForm, q: Coefficient | None) -> Term:
    """Tidy the terms of a sum, take their common factors and denominators out, and put a constant term last."""
    terms = sorted((_tidied(term, formula, q) for term in factor.terms), key=lambda t: not (t.powers or t.factors))
    field, common = formula.field, formula.field.one
    for term in terms:
        common *= field.build(field.parts(term.constant * common)[1], {(0,) * field.width: 1})
    shared = {own: min(other.factors.get(own, 0) for other in terms) for term in terms for own in term.factors}
    inverse = Term(common, {}, {own: -times for own, times in shared.items()})
    return Term(1 / common, {}, shared | {SumFactor([term.times(inverse) for term in terms]): 1})


def _rewritten(term: Term, old: dict[Factor, int], new: Term, times: int) -> Term:
    """Replace the product `old` by the equal term `new`, `times` times over."""
    powers = {variables: base**times for variables, base in new.powers.items()}
    term = term.times(Term(new.constant**times, powers, {factor: n * times for factor, n in new.factors.items()}))
    return term.times(Term(term.constant**0, {}, {factor: -n * times for factor, n in old.items()}))


def _paired(term: Term) -> Term:
    """Replace (a; q) (-a; q), which is what factoring gives, by (a^2; q^2)."""
    for symbol in [f for f in term.factors if isinstance(f, Pochhammer) and f.ring.base is not None and f.c * f.c != 1]:
        partner = replace(symbol, c=-symbol.c)
        if partner != symbol and (times := term.factors.get(symbol)) and times == term.factors.get(partner):
            both = replace(symbol, c=symbol.c * symbol.c, start=2 * symbol.start, step=2 * symbol.step)
            term = _rewritten(term, {symbol: 1, partner: 1}, Term(term.constant**0, {}, {both: 1}), times)
    return term


def _argument(linear: AffineFactor, q: Coefficient) -> Affine | None:
    """Return the L for which a factor is a multiple of [L], or is L itself if q is 1. Return None if there is none."""
    ring = linear.ring
    if (q == 1) != (ring.base is None) or linear.c != int(ring.base is not None):
        return None
    spacing = 1 if ring.base is None else next((k for k in range(1, 25) if ring.q**k == q * q), 0)
    if not spacing or any(a % spacing for a in (linear.argument.constant, *linear.argument.multiples.values())):
        return None
    return scaled(linear.argument, 1, spacing)


def _named(term: Term, of_symbols: Coefficient | None, of_linears: Coefficient | None) -> Term:
    """Rewrite Pochhammer symbols as factorials, and linear factors as q-integers, in the bases given for each."""
    one = term.constant**0
    for factor, times in list(term.factors.items()):
        if isinstance(factor, Pochhammer) and factor.is_factorial:
            q = one if factor.ring.base is None else of_symbols
            if q is not None and (q == 1 or factor.ring.q**factor.step == q * q):
                unit, length = one if q == 1 else 1 - q * q, factor.length
                powers: dict[tuple[int, ...], Coefficient] = {(i,): unit**a for i, a in slopes_of(length).items()}
                new = Term(unit ** int(length.constant), powers, {Factorial(q, length): 1})
                term = _rewritten(term, {factor: 1}, new, times)
        elif isinstance(factor, AffineFactor):
            q = one if factor.ring.base is None else of_linears
            if q is not None and (argument := _argument(factor, q)):
                unit = one if q == 1 else 1 - q * q
                term = _rewritten(term, {factor: 1}, Term(unit, {}, {QInteger(q, argument): 1}), times)
    return term


def _binomials(term: Term, arity: int) -> Term:
    for sign in (1, -1):
        term = _from_factorials(_from_integers(term, sign), sign, arity)
    return term


def _from_integers(term: Term, sign: int) -> Term:
    """Replace many consecutive integers by a binomial, in the numerator if the sign is 1, else in the denominator."""
    for first in sorted((f for f in term.factors if isinstance(f, QInteger)), key=lambda f: f.argument.constant):
        integers: dict[Factor, int] = {}
        while sign * term.factors.get(later := QInteger(first.q, first.argument + len(integers)), 0) > 0:
            integers[later] = 1
        count, top = len(integers), first.argument + (len(integers) - 1)
        if count >= _LONG and top.constant >= 0:
            new = Term(q_integers(range(1, count + 1), first.q), {}, {Binomial(first.q, top, count): 1})
            term = _rewritten(term, integers, new, sign)
    return term


def _from_factorials(term: Term, sign: int, arity: int) -> Term:
    factorials = sorted((f for f in term.factors if isinstance(f, Factorial)), key=lambda f: f.argument.constant)
    for top, bottom in permutations(factorials, 2):
        rest = top.argument - bottom.argument
        if top.q != bottom.q or not isinstance(rest, Affine):
            continue
        if rest.constant < 0 and sum(a > 0 for a in rest.multiples.values()) == arity:
            continue
        shorter = min(bottom.argument, rest, key=lambda form: sum(map(abs, slopes_of(form).values())))
        binomial: dict[Factor, int] = {Binomial(top.q, top.argument, shorter): 1}
        catalan = binomial | {QInteger(top.q, rest + 1): -1}
        for third, new in ((Factorial(top.q, rest), binomial), (Factorial(top.q, rest + 1), catalan)):
            old: dict[Factor, int] = {top: 1, bottom: -1}
            old[third] = old.get(third, 0) - 1
            if (times := min(sign * term.factors.get(f, 0) // n for f, n in old.items() if n)) > 0:
                term = _rewritten(term, old, Term(term.constant**0, {}, new), sign * times)
    return term


def _spelt_out(term: Term) -> Term:
    """Replace (1 - u^2)/(1 - u) by 1 + u, and the remaining linear factors by polynomials."""
    one = term.constant**0
    for half in [f for f in term.factors if isinstance(f, AffineFactor) and f.ring.base is not None and f.c == 1]:
        double = replace(half, argument=scaled(half.argument, 2))
        up, down = term.factors.get(double, 0), term.factors.get(half, 0)
        if up * down < 0:
            times = min(abs(up), abs(down)) * (1 if up > 0 else -1)
            term = _rewritten(term, {double: 1, half: -1}, Term(one, {}, {replace(half, c=-one): 1}), times)
    for factor, times in list(term.factors.items()):
        if isinstance(factor, AffineFactor):
            term = _rewritten(term, {factor: 1}, _as_polynomial(factor), times)
    return term


def _as_polynomial(linear: AffineFactor) -> Term:
    """Write a linear factor as a multiple of num q^L - den or of den L + num, where num/den is its constant."""
    ring, field = linear.ring, linear.ring.field
    none = (0,) * ring.arity
    if ring.base is None:
        num, den = field.parts(linear.at(none))
        units = [(step(none, i), a) for i, a in slopes_of(linear.argument).items()]
        terms = [(e + unit + none, a * c) for unit, a in units for e, c in den.items()]
        terms += [(e + none + none, c) for e, c in num.items()]
    else:
        num, den = field.parts(linear.c * ring.q ** int(linear.argument.constant))
        powers = tuple(slopes_of(linear.argument).get(i, 0) for i in range(ring.arity))
        terms = [(e + none + powers, c) for e, c in num.items()] + [(e + none + none, -c) for e, c in den.items()]
    sign = 1 if terms[0][1] > 0 else -1
    polynomial = PolynomialFactor(ring, tuple((exponents, sign * int(c)) for exponents, c in terms))
    return Term((sign if ring.base is None else -sign) / ring.scalar(den), {}, {polynomial: 1})
