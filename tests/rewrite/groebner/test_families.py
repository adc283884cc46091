from itertools import combinations

from qhaar.grammar.limits import Limits
from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.groebner.completion import complete
from qhaar.rewrite.groebner.families import Family, better_order, family

Q = field_of()


def binomials(*pairs):
    return [{a: Q.one, b: -Q.one} for a, b in pairs]


def torus(rank):
    """K1, K2, ..., and then their inverses."""
    pairs = combinations(range(2 * rank), 2)
    commuting = binomials(*(((a, b), (b, a)) for a, b in pairs))
    return commuting + binomials(*(((k, k + rank), ()) for k in range(rank))), Order("deglex", [1] * 2 * rank)


def test_the_family_of_a_torus_is_recognised():
    relations, order = torus(2)
    assert family(complete(relations, order, Q, 8, Limits()).rules) in [
        Family((0,), (1,), (2,), 0, 6),
        Family((1,), (2,), (3,), 0, 6),
    ]


def test_an_order_is_found_that_puts_each_inverse_beside_its_generator():
    relations, order = torus(4)
    letters, found = better_order(relations, order, Q, complete(relations, order, Q, 7, Limits()), Limits())
    assert (found.truncated, len(found.rules)) == (None, 32)
    assert {abs(letters.index(k) - letters.index(k + 4)) for k in range(4)} == {1}


def test_no_order_ends_the_braid_relation():
    relations, order = binomials(((0, 1, 0), (1, 0, 1))), Order("deglex", [1, 1])
    found = complete(relations, order, Q, 10, Limits())
    assert family(found.rules)[:3] == ((1,), (0,), (1, 0))
    assert better_order(relations, order, Q, found, Limits()) is None


def test_a_finished_completion_has_no_family():
    assert family(complete(binomials(((1, 0), (0, 1))), Order("deglex", [1, 1]), Q, 9, Limits()).rules) is None
