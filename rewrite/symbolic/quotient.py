"""Reduces words with symbolic exponents by a central relation, such as Dq = 1."""

from __future__ import annotations

from ..engines.central import CentralRelation
from .cells import cancelled, collected, tidy
from .regions import slopes
from .ring import OutOfReach
from .terms import Term, negated
from .words import Words, with_letter


def reduced(words: Words, terms: list[Term], relation: CentralRelation) -> list[Term]:
    """Return a sum in which the leading monomial of the relation divides no word, in any leg."""
    for leg in range(words.ring.layout.legs):
        leading = [(leg * words.shape.size + letter, power) for letter, power in relation.leading]
        numbers = [e for term in terms for g, e in term.word if g in dict(leading) and not slopes(e)]
        done, waiting = [], terms
        for _ in range(3 + 2 * max(numbers, default=0)):
            later = []
            for term in waiting:
                inside = term.where(*(dict(term.word).get(letter, 0) - power for letter, power in leading))
                if inside.guard.is_empty:
                    done.append(term)
                    continue
                zero = collected(words.shape.term(word, value, leg) for word, value in relation.terms.items())
                if len(leading) == 2 and all(power == 1 and slopes(dict(term.word)[g]) for g, power in leading):
                    later += _by_pairs(words, term, zero, leading[0][0], leading[1][0])
                else:
                    done += [term._replace(guard=part) for part in term.guard.minus(inside.guard)]
                    later += _step(words, inside, zero, dict(leading))
            waiting = cancelled(later)
        if waiting:
            raise OutOfReach("the relation 'modulo' divides this word a symbolic number of times, in a multiple sum")
        terms = collected(done)
    return terms


def _step(words: Words, term: Term, zero: list[Term], leading: dict[int, int]) -> list[Term]:
    """Subtract the multiple of the relation that has this term as its leading one."""
    if sum(not slopes(dict(term.word)[letter]) for letter in leading) < 1:
        raise OutOfReach("the relation 'modulo' divides this word a symbolic number of times, in a multiple sum")
    rest = tuple((g, left) for g, e in term.word if (left := e - leading.get(g, 0)) != 0)
    multiple = words.times([term.unit._replace(word=rest)], zero)
    own = [part for part in multiple if part.word == term.word]
    if len(own) != 1 or own[0].dummies or words.shape.holds_symbols(own[0]):
        raise OutOfReach("the relation 'modulo' does not divide this word in one step")
    scale = term._replace(word=(), dummies=frozenset()).times(own[0]._replace(word=()).inverse())
    others = [part.times(scale) for part in multiple if part is not own[0]]
    return negated(part._replace(dummies=part.dummies | term.dummies) for part in others)


def _by_pairs(words: Words, term: Term, zero: list[Term], x: int, y: int) -> list[Term]:
    """Reduce x^m y^r, where x y = u + t for a number u, and t x = a x t. Then x^k y^k is the product of u + t/a^j."""
    exponents, unit = dict(term.word), term.unit
    pair, number = (next((t for t in zero if t.word == word), None) for word in (((x, 1), (y, 1)), ()))
    tail, letter = [t for t in zero if t not in (pair, number)], [unit._replace(word=((x, 1),))]
    rate = words.proportion(words.times(tail, letter), words.times(letter, tail)) if tail else words.ring.one
    middle = tuple(run for run in term.word if run[0] not in (x, y))
    apart = words.sorted([unit._replace(word=((x, exponents[x]), (y, exponents[y]), *middle))])
    if pair is None or number is None or rate is None or len(apart) != 1 or words.shape.holds_symbols(number):
        raise OutOfReach("the relation 'modulo' has no formula for two symbolic powers")
    rest = term._replace(word=middle, dummies=frozenset()).times(apart[0]._replace(word=()).inverse())
    found = []
    for count, gap in (exponents[y], exponents[x] - exponents[y]), (exponents[x], exponents[y] - exponents[x] - 1):
        for part in tidy([unit.where(gap)]):
            factors = words.pochhammer(part, [t.scaled(-1 / number.rational) for t in tail], 1 / rate, count)
            left = part.raised(-number.rational / pair.rational, words.ring.whole(count))
            found += words.times(
                with_letter(left, x, exponents[x] - count), factors, with_letter(part, y, exponents[y] - count), [rest]
            )
    return [part._replace(dummies=part.dummies | term.dummies) for part in found]
