from random import Random

import pytest
from support import ROOT, algebra

import qhaar
from qhaar.grammar.errors import LimitError
from qhaar.grammar.limits import Limits
from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.free.word import combine
from qhaar.rewrite.groebner.certificate import certificate
from qhaar.rewrite.groebner.completion import complete

Q = field_of()
DEGLEX = Order("deglex", [1, 1, 1])


def multiplied_out(cofactors, relations):
    return combine((c, {u + w + v: a for w, a in relations[k].items()}) for c, u, k, v in cofactors)


def written(A):
    relations = A._presentation.written_relations()
    return [[r.words for r in relations if (r.name == "modulo") == central] for central in (False, True)]


@pytest.mark.parametrize("seed", range(15))
def test_each_completed_rule_is_a_sum_of_multiples_of_the_relations(seed):
    random = Random(seed)
    relations = [
        combine((Q.number(random.choice([1, -1, 2])), {tuple(random.choices(range(3), k=k)): Q.one}) for k in lengths)
        for lengths in ([2, 2, 1], [2, 2], [3, random.randint(0, 3)])
    ]
    for rule in complete(relations, DEGLEX, Q, 4, Limits()).rules:
        element = combine([(Q.one, {rule.left: Q.one}), (-Q.one, rule.right)])
        assert multiplied_out(certificate(element, relations, [], DEGLEX, Q, Limits(degree=4)), relations) == element


def test_what_is_not_zero_has_no_certificate():
    braid = {(0, 1, 0): Q.one, (1, 0, 1): -Q.one}
    assert certificate({(0, 1): Q.one, (1, 0): -Q.one}, [braid], [], DEGLEX, Q, Limits(degree=8)) is None
    assert certificate({}, [braid], [], DEGLEX, Q, Limits(degree=8)) == []


@pytest.mark.parametrize("n", [2, 3])
def test_the_determinant_counts_as_a_relation_inside_a_word(n):
    p = algebra("slq", n)._presentation
    relations, central = written(algebra("slq", n))
    element = {(n * n - 1, 1, *word, 0, 2): value for word, value in central[0].items()}
    found = certificate(element, relations, central, p.order, p.field, Limits(degree=12))
    assert multiplied_out(found, relations + central) == element
    assert len(relations) in {cofactor.relation for cofactor in found}


def test_a_central_relation_that_does_not_divide_is_completed():
    relations, central = [{(0, 0, 1): Q.one, (1, 0, 0): -Q.one}], [{(0, 0): Q.one, (): -Q.one}]
    element = {(1, 0, 1, 0, 0, 1): Q.one, (1, 0, 1, 1): -Q.one}
    found = certificate(element, relations, central, DEGLEX, Q, Limits(degree=8))
    assert multiplied_out(found, relations + central) == element


def test_a_certificate_is_bounded_by_the_limit_on_terms():
    A = qhaar.algebra(ROOT / "examples" / "relations" / "braid.rules")
    (relations, _), order = written(A), Order("deglex", [1, 1])
    rule = complete(relations, order, Q, 12, Limits()).rules[-1]
    element = combine([(Q.one, {rule.left: Q.one}), (-Q.one, rule.right)])
    with pytest.raises(LimitError, match="certificate"):
        certificate(element, relations, [], order, Q, Limits(degree=12, terms=5))
