"""Wherever no assumption vanishes, the specialised rules complete the specialised relations; and none is idle."""

from random import Random

import pytest
from support import algebra

from qhaar.grammar.limits import Limits
from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.free.word import combine
from qhaar.rewrite.groebner.completion import complete

Q, FORMAL = field_of(), field_of("q")
q, one = FORMAL.parameter("q"), FORMAL.one


def assumed(found):
    return {constraint.scalar for constraint in found.conditions.constraints}


def at(words, field, point):
    return {w: c for w, value in words.items() if (c := field.substitute(value, point, Q))}


def test_an_assumption_that_no_denominator_shows(method):
    taft = [{(0, 0): one, (): -one}, {(1, 1): one}, {(1, 0): one, (0, 1): -q}]
    found = complete(taft, Order("deglex", [1, 1]), FORMAL, 6, Limits())
    assert ([rule.left for rule in found.rules], assumed(found)) == ([(1,), (0, 0)], {"q^2 - 1"})


def test_a_pivot_that_another_row_could_replace_is_not_assumed(method):
    relations = [{(1, 0): q**3 + q + 7}, {(1, 0): q - 2}]
    assert assumed(complete(relations, Order("deglex", [1, 1]), FORMAL, 4, Limits())) == set()


@pytest.mark.parametrize("names", ["q", "qr"])
def test_the_rules_specialise_exactly_where_no_assumption_vanishes(method, names):
    field, order, refuted = field_of(names), Order("deglex", [1, 1, 1]), 0
    scalars = [field.one, -field.one, *(field.parameter(name) + k for name in names for k in (-1, 0, 2))]
    for seed in range(8):
        random = Random(seed)
        relations = [
            combine((random.choice(scalars), {tuple(random.choices(range(3), k=k)): field.one}) for k in lengths)
            for lengths in ([2, 2], [2, 2], [2, 2 - seed % 2], [2, 2])
        ]
        found = complete(relations, order, field, 4, Limits())
        for _ in range(6):
            point = [Q.number(random.randint(-2, 2)) for _ in names]
            special = complete([at(relation, field, point) for relation in relations], order, Q, 4, Limits())
            try:
                agrees = list(special.rules) == [r._replace(right=at(r.right, field, point)) for r in found.rules]
            except ZeroDivisionError:
                agrees = False
            allowed = all(field.substitute(own.value()[1], point, Q) for own in found.conditions.constraints)
            assert agrees == allowed or (agrees and names == "qr"), (seed, point)
            refuted += not agrees
    assert refuted


def test_the_quantum_orthogonal_group_assumes_only_roots_of_unity():
    pytest.importorskip("qhaar.rewrite.kernel._f4")
    p = algebra("oq", 4)._presentation
    found = complete([r.words for r in p.written_relations()], Order("deglex", [1] * 16), p.field, 4, Limits())
    assert assumed(found) <= {"q", "q^2 - 1", "q^2 + 1", "q^4 + 1", "q^4 + q^2 + 1"}
