"""Arranges a sum of terms as a person would write it: few cases, natural ranges, binomials and whole factors."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from ...rewrite.symbolic.cells import cancelled, collected
from ...rewrite.symbolic.products import factorial, paired
from ...rewrite.symbolic.proofs import aligned
from ...rewrite.symbolic.regions import Region, Whole, constant_of, slopes, variable
from ...rewrite.symbolic.ring import OutOfReach
from ...rewrite.symbolic.terms import Gamma, Term, negated
from ...rewrite.symbolic.zeros import zeros

_MOST_STEPS = 2000


def arranged(terms: list[Term], region: Region) -> list[Term]:
    """Return an equal sum on the region, with as few terms and cases as are found."""
    ways = [cancelled(map(aligned, terms)), terms] if len(terms := collected(terms)) > 1 else [terms]
    best = min((_widened([*map(_absorbed, way)], region) for way in ways), key=len)
    return sorted((_restarted(_absorbed(_in_factorials(_oriented(term)))) for term in best), key=_precedence)


def _precedence(term: Term) -> tuple[object, ...]:
    degree = sum(power for _, power in term.word)
    sizes = [(letter, -sum(slopes(power).values()), -constant_of(power)) for letter, power in term.word]
    return -len(term.dummies), -sum(slopes(degree).values()), -constant_of(degree), sizes, len(term.guard.bounds)


def is_defined(term: Term) -> bool:
    """Return whether a term is shown to have a value, as it is written, throughout its guard."""
    ring, guard = term.ring, term.guard
    lengths = [gamma.length for gamma in term.gammas if gamma.is_factorial]
    lengths += [
        top.length - bottom for top, bottom in paired({g: k for g, k in term.gammas.items() if not g.is_factorial})
    ]
    with suppress(OutOfReach):
        values = ring.denominator(term.rational), *term.powers
        return all(map(guard.implies, lengths)) and not any(zeros(ring, value, guard) for value in values)
    return False


def _widened(terms: list[Term], region: Region) -> list[Term]:
    """Let terms reach further, for as long as they are 0 there or take the place of terms for special values."""
    for _ in range(_MOST_STEPS):
        if (better := next(_steps(terms, region), None)) is None:
            break
        terms = better
    return terms


def _steps(terms: list[Term], region: Region) -> Iterator[list[Term]]:
    bounds = sorted({bound for term in terms for bound in term.guard.bounds})
    for bound in bounds:
        (form,) = Region(frozenset({bound})).forms
        holders = [term for term in terms if bound in term.guard.bounds and not term.guard.implies(-form)]
        for group in [holders] * (len(holders) > 1) + [[term] for term in holders]:
            wider = [t._replace(guard=Region(t.guard.bounds - {bound}).where(form + 1) & region) for t in group]
            edges = [term.where(-1 - form) for term in wider]
            if any(term.guard.is_empty for term in edges) or not all(map(is_defined, edges)):
                continue
            extra, others = cancelled(edges), [term for term in terms if term not in group]
            if extra and all(term.guard.implies(power) for term in extra for _, power in term.word):
                if len(rest := _without(others, extra)) < len(others):
                    yield wider + rest
            elif not extra and all(term.dummies.isdisjoint(slopes(form)) for term in group):
                yield wider + others


def _without(terms: list[Term], extra: list[Term]) -> list[Term]:
    """Subtract some terms, and leave alone the others of another kind."""
    kinds = {term.kind for term in extra}
    alike = [term for term in terms if term.kind in kinds]
    return [term for term in terms if term.kind not in kinds] + cancelled([*alike, *negated(extra)])


def _oriented(term: Term) -> Term:
    """Let each dummy count from 0, from the end at which its range and the term are simplest."""
    for name in sorted(term.dummies):
        ways = [term]
        for form in term.guard.forms:
            if abs(sign := slopes(form).get(name, 0)) == 1:
                ways.append(term.substituted({name: sign * (variable(name) - form) + variable(name)}))
        term = min(ways, key=_complexity)
    return term


def _complexity(term: Term) -> tuple[int, int]:
    lower = [form for form in term.guard.forms for name in term.dummies if slopes(form).get(name, 0) > 0]
    forms: list[Whole] = [gamma.length for gamma in term.gammas] + [power for _, power in term.word]
    leading = [-sum(k for name, k in slopes(power).items() if name not in term.dummies) for _, power in term.word[:1]]
    size = sum(len(slopes(form)) for form in forms) + sum(
        len(term.ring.names(f)) for f, _ in term.ring.factors(term.rational)[1]
    )
    return sum(len(slopes(form)) for form in lower), 4 * size + sum(leading) + sum(
        bool(constant_of(form)) for form in forms
    )


def _in_factorials(term: Term) -> Term:
    """Write the product of the j + 1/2 by (2 m)!, and those of the j + 1/3 and j + 2/3 by (3 m)!."""
    one, whole = term.ring.one, term.ring.whole
    for gamma, times in term.gammas.items():
        for d in (2, 3):
            parts = [gamma._replace(start=one * k / d) for k in range(1, d)]
            families = {other.family: k for other, k in term.gammas.items()}
            is_complete = all(families.get(part.family) == times for part in parts)
            if gamma == parts[0] and gamma.base == 1 and is_complete and term.guard.implies(gamma.length):
                term = term.with_gammas((part, -times) for part in parts).raised(
                    one * d, -d * times * whole(gamma.length)
                )
                return _in_factorials(
                    factorial(factorial(term, one, d * gamma.length, times), one, gamma.length, -times)
                )
    return term


def _absorbed(term: Term) -> Term:
    """Take factors of the rational function into the products that they continue, as m! takes m + 1."""
    for gamma, times in term.gammas.items():
        for step in (1, -1):
            other = gamma._replace(length=gamma.length + step)
            gammas = {g: k for g, k in term.gammas.items() if g != gamma} | {other: times}
            new = term._replace(rational=term.rational * gamma.over(term.ring, other.length) ** times, gammas=gammas)
            if _count(new) < _count(term) and (is_defined(new) or not gamma.is_factorial and not is_defined(term)):
                return _absorbed(new)
    return term


def _restarted(term: Term) -> Term:
    """Let a product start earlier or later, if that takes in a factor or keeps its length from being negative."""

    def cost(term: Term) -> tuple[bool, int]:
        factors = term.ring.factors(term.rational)[1]
        return not is_defined(term), sum(abs(k) for f, k in factors if len(term.ring.parts(f)[0]) > 1 or f in starts)

    for gamma, times in term.gammas.items():
        start, base, length = gamma
        if not gamma.is_factorial and sum(other[:2] == gamma[:2] for other in term.gammas) == 1:
            starts = [start - 1, start, start + 1] if base == 1 else [start / base, start, start * base]
            factors = starts if base == 1 else [1 - value for value in starts]
            for step, scale in (-1, 1 / factors[0]), (1, factors[1]):
                gammas = {g: k for g, k in term.gammas.items() if g != gamma}
                gammas[Gamma(starts[1 + step], base, length - step)] = times
                new = term._replace(rational=term.rational * scale**times, gammas=gammas)
                if len(gammas) == len(term.gammas) and cost(new) < cost(term):
                    return _restarted(new)
    return term


def _count(term: Term) -> int:
    ring = term.ring
    factors = ring.factors(term.rational)[1]
    return sum(abs(times) for f, times in factors if ring.names(f) and (len(ring.parts(f)[0]) > 1 or ring.form(f)))
