"""The written form of a sum of terms with whole variables."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations, count
from math import lcm
from typing import Any

from ...rewrite.fields.field import Coefficient
from ...rewrite.symbolic import products
from ...rewrite.symbolic.regions import Region, Whole, constant_of, irredundant, slopes
from ...rewrite.symbolic.ring import Base, OutOfReach
from ...rewrite.symbolic.terms import Gamma, Term
from .bounds import BoundWriter
from .display import is_defined
from .lifting import Lifting
from .written import ONE, Signed, Written, add, node, power, times


class Formulas(BoundWriter):
    """Writes terms. `names` are those of the variables, and `taken` those that a dummy must avoid."""

    def __init__(
        self, lifting: Lifting, names: Mapping[str, str], taken: Iterable[str], q: Coefficient | None, symmetric: bool
    ) -> None:
        self.ring, self.shape, self.words = lifting.ring, lifting.shape, lifting.words
        used = {*taken, *names.values()}
        letters = (letter + str(number or "") for number in count() for letter in "kjlspuvw")
        unused = (name for name in letters if name not in used)
        self._spare = [name for name, _ in zip(unused, range(len(self.ring.dummies) + 1))]
        self._names = {**names}
        self._q = None if q is None else self.ring.lift(q)
        self._symmetric = symmetric

    def total(self, terms: Sequence[Term], region: Region, rank: int) -> Written:
        """Write a sum that is given on a region.

        Where an exponent may be negative, the terms of its word share a bracket, since only their sum is 0 there.
        """
        groups: dict[object, list[Term]] = {}
        for place, term in enumerate(terms):
            is_shared = not term.dummies and not all(term.guard.implies(exponent) for _, exponent in term.word)
            groups.setdefault((term.word, term.guard) if is_shared else place, []).append(term)
        return add([self._term(group, region, rank) for group in groups.values()])

    def open(self, term: Term) -> list[Written]:
        """Name the dummies of a term, and return them."""
        order = sorted(term.dummies) + [name for name in self.ring.dummies if name not in term.dummies]
        self._names |= dict(zip(order, self._spare))
        return [node("variable", self._names[name]) for name in sorted(term.dummies)]

    def form(self, form: Whole) -> Written:
        return self._of_polynomial({(name,): k for name, k in slopes(form).items()} | {(): constant_of(form)})

    def _of_polynomial(self, terms: Mapping[tuple[str, ...], Fraction | int]) -> Written:
        """Write a polynomial in the variables, over one denominator."""
        scale, parts = lcm(*(c.denominator for c in terms.values())), []
        order = self.ring.variables.index
        for names, c in sorted(terms.items(), key=lambda item: (-len(item[0]), item[1] < 0, [*map(order, item[0])])):
            factors = [power(node("variable", self._names[x]), node("number", k)) for x, k in Counter(names).items()]
            parts += [(c < 0, times([node("number", abs(int(c * scale))), *factors]))] if c else []
        if len(parts) == 2 and parts[0][0] and not parts[1][0]:
            parts.reverse()
        return times([add(parts)], [node("number", scale)])

    def _term(self, alike: list[Term], region: Region, rank: int) -> Signed:
        self.open(term := alike[0])
        forms = [form for form in term.guard.forms if term.dummies.isdisjoint(slopes(form))]
        equations = [form for form in forms if -form in forms]
        deltas = [form for form in equations if slopes(form)[min(slopes(form))] > 0]
        negative, body, natural = self.summand(term, rank, deltas)
        if alike[1:]:
            parts = [self.summand(other, rank, deltas)[:2] for other in alike]
            negative, body = _bracketed(parts, self.summand(term.unit._replace(word=term.word), rank)[1])
        guard = term.guard
        for name in sorted(term.dummies, reverse=True):
            body = node(
                "sum", body, node("variable", self._names[name]), *(self.end(guard, name, sign) for sign in (1, -1))
            )
            guard = irredundant(guard.without([name]))
        conditions = [form for form in forms if form not in equations]
        for form in list(conditions):
            rest = region.where(*(other for other in conditions if other != form))
            tops = [top for top, bottom in natural if form in (bottom, top - bottom)]
            wider = term._replace(
                guard=rest, gammas={g: k for g, k in term.gammas.items() if k > 0 or g.length != form}
            )
            is_natural = (
                tops and not term.word and not equations and not term.dummies and self._vanishes_beyond(wider, natural)
            )
            if rest.implies(form) or is_natural:
                conditions.remove(form)
        return negative, node("if", body, *map(self.comparison, conditions)) if conditions else body

    def _vanishes_beyond(self, term: Term, binomials: list[tuple[Whole, Whole]]) -> bool:
        """Return whether a term has a value on its guard, if its binomials are 0 outside their ranges."""
        below = Counter(length for top, bottom in binomials for length in (bottom, top - bottom))
        gammas = {g: k for g, k in term.gammas.items() if k + below[g.length] != 0 or k > 0}
        return is_defined(term._replace(gammas=gammas)) and all(term.guard.implies(top) for top, _ in binomials)

    def summand(
        self, term: Term, rank: int, equations: Sequence[Whole] = ()
    ) -> tuple[bool, Written, list[tuple[Whole, Whole]]]:
        """Write a term without its guard. Return its sign, its formula, and the binomials in that."""
        ring = self.ring
        term, cut = self._in_place(term, rank)
        term, above, below, binomials = self._factorials(term)
        inner: list[tuple[set[int], Written]] = []  # the factors with commuting generators, and the places of those
        for top, bottom in products.paired(term.gammas):
            is_inverse = not term.guard.implies(top.length - bottom)
            written = self._product(top, *((top.length, bottom) if is_inverse else (bottom, top.length)), term.guard)
            if places := ring.places(top.start) & {*ring.commuting}:
                inner.append((places, written))
            else:
                (below if is_inverse else above).append(written)
        negative, sides, commuting = self._rational(term.rational, term.powers, rank)
        above = [*sides[0], *above, *(node("delta", *self.comparison(form)) for form in equations)]
        factors = self._ordered(term, cut, [*commuting, *inner], rank)
        return negative, times(above, [*sides[1], *below], factors), binomials

    def _in_place(self, term: Term, rank: int) -> tuple[Term, int]:
        """Move the commuting generators of an element to their place in its word, and return that place."""
        word, values = term.word, (term.rational, *term.powers, *(gamma.start for gamma in term.gammas))
        places = {place for value in values for place in self.ring.places(value) if place in self.ring.commuting}
        if rank > 1 or not places or self.shape.vector is not None:
            return term, len(word) - (bool(word) and word[-1][0] == self.shape.vector)
        first = min(self.shape.generator(place)[1].letter for place in places)
        cut = next((k for k, (letter, _) in enumerate(word) if letter > first), len(word))
        images = self.shape.shifts(places, tuple((letter, -power) for letter, power in word[cut:][::-1]))
        (moved,) = products.mapped(term, images)
        return moved, cut

    def _ordered(self, term: Term, cut: int, inner: list[tuple[set[int], Written]], rank: int) -> list[Written]:
        """Write the factors that do not commute."""
        size, shape = self.shape.size, self.shape
        letters = [power(node("letter", size if g == shape.vector else g % size), self.form(e)) for g, e in term.word]
        if rank <= 1:
            return [*letters[:cut], *(written for _, written in inner), *letters[cut:]]
        legs = [[x for (g, _), x in zip(term.word, letters) if g // size == leg] for leg in range(rank)]
        mixed = []
        for places, written in inner:
            if len(own := {shape.generator(place)[0] for place in places}) == 1:
                legs[own.pop()].append(_in_one_leg(written))
            else:
                mixed.append(written)
        return [node("legs", *(times((), (), leg) for leg in legs)), *mixed]

    def _factorials(self, term: Term) -> tuple[Term, list[Written], list[Written], list[tuple[Whole, Whole]]]:
        """Write the factorials of a term, as binomials where they make some. Return the term without them too."""
        above, below, binomials, whole = list[Written](), list[Written](), [], self.ring.whole
        factorials = {gamma: k for gamma, k in term.gammas.items() if gamma.is_factorial}
        term = term._replace(gammas={gamma: k for gamma, k in term.gammas.items() if gamma not in factorials})
        for base in dict.fromkeys(gamma.base for gamma in factorials):
            lengths = Counter({gamma.length: k for gamma, k in factorials.items() if gamma.base == base})
            prefix = "" if base == 1 else "q" if self._q is not None and base == self._q**2 else None
            centre = self._q if prefix and self._q is not None and self._symmetric else self.ring.one
            found = [] if prefix is None else _binomials(lengths)
            above += _powers(node(f"{prefix}binomial", *map(self.form, pair)) for pair in found)
            binomials += found
            for top, bottom in found:
                term = term.raised(centre, whole(bottom) * whole(top - bottom))
            plain = term.raised(1 - base, -whole(sum(k * x for x, k in lengths.items()))) if base != 1 else term
            if len(plain.powers) < len(term.powers) or self._symmetric and prefix is None:
                term, call = plain, partial(node, "qpochhammer", self.value(base), self.value(base))
            else:
                call = (
                    partial(node, "factorial in", self.value(base))
                    if prefix is None
                    else partial(node, f"{prefix}factorial")
                )
                term = term.raised(
                    centre, sum((k * whole(x) * whole(x - 1) / 2 for x, k in lengths.items()), self.ring.zero)
                )
            for length, k in lengths.items():
                (above if k > 0 else below).extend(_powers([call(self.form(length))] * abs(k)))
        return term, above, below, binomials

    def _product(self, gamma: Gamma, low: Whole, end: Whole, guard: Region) -> Written:
        if not guard.implies(end - low):
            raise OutOfReach("a product in this result has a number of factors that may be negative")
        ring, j = self.ring, node("variable", self._spare[-1])
        is_falling = len(slopes(end)) < len(slopes(low))  # so that it starts at its simpler end
        if gamma.base != 1:
            start = gamma.start * ring.power(gamma.base, end - 1 if is_falling else low)
            return node(
                "qpochhammer", self.value(start), self.value(gamma.base ** (1 - 2 * is_falling)), self.form(end - low)
            )
        first = self.value(gamma.start + ring.whole(end - 1 if is_falling else low), whole=True)
        body = add([*(first.parts if first.head == "add" else [(False, first)]), (is_falling, j)])
        return node("prod", body, j, self.form(0), self.form(end - low - 1))

    def value(self, value: Coefficient, *, whole: bool = False) -> Written:
        """Write a rational function, in factors unless it is a polynomial that is to stay `whole`."""
        rank = self.ring.layout.legs
        if not value or whole and self.ring.denominator(value) == 1:
            return self._polynomial(value, rank)
        negative, sides, commuting = self._rational(value, {}, rank)
        return add([(negative, times(sides[0], sides[1], (written for _, written in commuting)))])

    def _rational(
        self, value: Coefficient, powers: Mapping[Coefficient, Coefficient], rank: int
    ) -> tuple[bool, list[list[Written]], list[tuple[set[int], Written]]]:
        """Write a rational function times powers. Return its sign, its two sides, and its commuting generators."""
        ring, sides, inner = self.ring, [list[Written](), list[Written]()], []
        factors = [
            *map(self._positive, self._joined([x for x in ring.factors(value)[1] if len(ring.parts(x[0])[0]) > 1]))
        ]
        for factor, k in factors:
            value /= factor**k
        num, den = ring.parts(value)
        ((exponents, c),), scale = num.items(), int(*den.values())
        number, powers = Fraction(int(c), scale), dict(powers)
        sign = [power(add([(True, ONE)]), self._exponent(powers.pop(-ring.one), 0))] if -ring.one in powers else []
        number, monomial, commuting = self._monomial(exponents, number, powers, rank)
        sides[0] += [node("number", abs(number.numerator)), *sign]
        sides[1].append(node("number", number.denominator))
        for written, is_above in monomial:
            sides[not is_above].append(written)
        pieces = [(f, node("number", abs(k)), k > 0) for f, k in factors]
        for exponent in dict.fromkeys(powers.values()):
            bases = [(base, 1) for base, own in powers.items() if own == exponent]
            is_below = all(c < 0 for c in (ring.polynomial(exponent) or {}).values())
            pieces += [
                (x, self._exponent(-exponent if is_below else exponent, 0), not is_below)
                for x, _ in self._joined(bases)
            ]
        for base, height, is_above in pieces:
            written = power(self._polynomial(base, rank), height)
            if (places := ring.places(base) & {*ring.commuting}) and not is_above:
                raise OutOfReach("this result has a product over h or K that could not be written out")
            (inner.append((places, written)) if places else sides[not is_above].append(written))
        return number < 0, sides, commuting + inner

    def _exponent(self, polynomial: Coefficient, form: Whole, scale: Fraction = Fraction(1)) -> Written:
        terms = self.ring.polynomial(polynomial + self.ring.whole(form)) if polynomial + self.ring.whole(form) else {}
        return self._of_polynomial({names: c * scale for names, c in (terms or {}).items()})

    def _monomial(
        self, exponents: tuple[int, ...], number: Fraction, powers: dict[Coefficient, Coefficient], rank: int
    ) -> tuple[Fraction, list[tuple[Written, bool]], list[tuple[set[int], Written]]]:
        """Write one term of a polynomial, and take from `powers` those of the same bases.

        Return what is left of the number, the scalars with whether each stands above, and the commuting generators.
        """
        ring, field = self.ring, self.ring.field
        found: dict[Base, Whole] = ring.exponents(exponents)
        primes = {base for base in [*found, *map(ring.form, powers)] if isinstance(base, int)}
        bases: list[Base] = [*ring.ground.parameters, *sorted(primes)]
        scalars, commuting = [], []
        for place, (name, key) in ring.key.items():
            if key is None and (k := exponents[place]):
                scalars.append((power(node("variable", self._names[name]), node("number", abs(k))), k > 0))
        for base in (base for base in bases if not isinstance(base, int) or base > 1):
            form, extra = found.get(base, 0), powers.pop(ring.base_value(base), ring.zero)
            while isinstance(base, int) and not (number.numerator * number.denominator) % base:
                step = 1 if not number.numerator % base else -1
                number, form = number / Fraction(base) ** step, form + step
            if base in self._names and (form != 0 or extra):
                raise OutOfReach(f"{base} would stand for both a variable and a parameter; take another letter")
            if form != 0 or extra:
                root = 1 if isinstance(base, int) else field.ramification[field.parameters.index(base)]
                leaf = node("number", base) if isinstance(base, int) else node("scalar", ring.ground.parameter(base))
                scalars.append((power(leaf, self._exponent(extra, form, Fraction(1, root))), True))
        for place in ring.commuting:
            if (extra := powers.pop(field.variable(place), ring.zero)) or exponents[place]:
                leg, generator = self.shape.generator(place)
                written = power(node("letter", generator.letter), self._exponent(extra, exponents[place]))
                legs = (written if k == leg else ONE for k in range(rank))
                commuting.append(({place}, node("legs", *legs) if rank > 1 else written))
        if any(tail := exponents[len(field.parameters) :]):
            scalars.insert(
                0,
                (
                    node(
                        "scalar",
                        ring.ground.build(
                            {(0,) * len(ring.ground.parameters) + tail: 1}, {(0,) * ring.ground.width: 1}
                        ),
                    ),
                    True,
                ),
            )
        return number, scalars, commuting

    def _polynomial(self, polynomial: Coefficient, rank: int) -> Written:
        num, den = self.ring.parts(polynomial) if polynomial else ({}, {})
        parts = []
        for exponents in sorted(num, key=self._precedence):
            number, scalars, commuting = self._monomial(
                exponents, Fraction(int(num[exponents]), int(*den.values())), {}, rank
            )
            above = [node("number", abs(number.numerator)), *(written for written, _ in scalars)]
            parts.append((number < 0, times(above, [node("number", number.denominator)], (x for _, x in commuting))))
        return add(parts)

    def _precedence(self, exponents: tuple[int, ...]) -> tuple[int, ...]:
        """Order the terms of a polynomial: the commuting generators first, then powers such as q^m, then the rest."""
        ring = self.ring
        places = [*ring.commuting, *sorted(ring.key, key=lambda place: ring.key[place][1] is None)]
        return (*(-exponents[place] for place in places), *(-k for k in exponents))

    def _joined(self, factors: list[tuple[Coefficient, int]]) -> list[tuple[Coefficient, int]]:
        """Join factors such as q^m - 1 and q^m + 1, and sort them all."""
        ring, counts = self.ring, Counter(dict(factors))
        for a, b in combinations(counts, 2):
            is_linear = ring.form(a) is not None or len(ring.parts(a)[0]) == 1 or len(ring.parts(b)[0]) == 1
            if counts[a] * counts[b] > 0 and not is_linear and len(ring.parts(a * b)[0]) == 2:
                common = min(counts[a], counts[b], key=abs)
                counts.update({a: -common, b: -common, a * b: common})
                return self._joined([pair for pair in counts.items() if pair[1]])

        def size(pair: tuple[Coefficient, int]) -> tuple[object, ...]:
            terms = sorted(ring.parts(pair[0])[0].items(), reverse=True)
            return bool(ring.names(pair[0])), len(terms), [(e, abs(c)) for e, c in terms]

        return sorted(counts.items(), key=size)

    def _positive(self, pair: tuple[Coefficient, int]) -> tuple[Coefficient, int]:
        """Let a factor start with a plus, and a binomial such as q^(2m) - q^2 end in a number."""
        ring, (factor, k) = self.ring, pair
        first, *_, last = sorted(terms := ring.parts(factor)[0], key=self._precedence)
        if (
            len(terms) == 2
            and not any(last[ring.commuting.start :])
            and any(first[p] for p, key in ring.key.items() if key[1])
        ):
            factor /= ring.build({last: 1})
        return factor if terms[first] > 0 else -factor, k


def _bracketed(parts: list[Signed], word: Written) -> Signed:
    """Return a sum of multiples of a word, with the word taken out if all that else is in them are scalars."""
    letters = word.parts[2] if word.head == "times" else (word,)
    sides = [part.parts if part.head == "times" else ((), (), (part,)) for _, part in parts]
    if any(ordered != letters for _, _, ordered in sides):
        return False, add(parts)
    return False, times([add([(sign, times(*side[:2])) for (sign, _), side in zip(parts, sides)])], (), letters)


def _binomials(lengths: Counter[Whole]) -> list[tuple[Whole, Whole]]:
    """Take binomials out of powers of factorials, and return their tops and bottoms."""
    found: list[tuple[Whole, Whole]] = []
    for is_exact in (True, False):
        for top in sorted(lengths, key=lambda length: sorted(slopes(length))):
            for bottom in sorted(
                lengths, key=lambda length: (len(slopes(length)), sorted(slopes(length)), constant_of(length))
            ):
                rest = top - bottom
                while (
                    lengths[top] > 0
                    and lengths[rest] < 0
                    and (lengths[bottom] < -(rest == bottom) if is_exact else bottom in (b for _, b in found))
                ):
                    found.append((top, bottom))
                    lengths.update([bottom, rest])
                    lengths[top] -= 1
    return found


def _powers(factors: Iterable[Written]) -> list[Written]:
    return [power(factor, node("number", k)) for factor, k in Counter(factors).items()]


def _in_one_leg(written: Any) -> Any:
    """Replace each tensor in a formula by its one leg that is not 1."""
    if isinstance(written, Written) and written.head == "legs":
        return next(leg for leg in written.parts if leg != ONE)
    if isinstance(written, Written):
        return Written(written.head, _in_one_leg(written.parts))
    return tuple(map(_in_one_leg, written)) if isinstance(written, tuple) else written
