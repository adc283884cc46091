"""F4 against Buchberger's algorithm, and both against the definition of a completion."""

from random import Random

import pytest

from qhaar.grammar.limits import Limits
from qhaar.rewrite.engines.plain import PlainEngine
from qhaar.rewrite.fields.choice import field_of, with_parameters, with_root
from qhaar.rewrite.fields.relations import adjoin
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.free.word import combine
from qhaar.rewrite.groebner import buchberger
from qhaar.rewrite.groebner.completion import complete
from qhaar.rewrite.groebner.confluence import ambiguities

kernel = pytest.importorskip("qhaar.rewrite.kernel._f4")
method = pytest.importorskip("qhaar.rewrite.groebner.f4.method")

Q, QQ = field_of(), field_of("q")
GAUSS = adjoin(Q, "i", [Q.one, Q.zero, Q.one])
LIFTED = {
    "Q": Q,
    "Q(q)": QQ,
    "Q(q, r)": field_of("qr"),
    "Q(sqrt q)": with_root(QQ, QQ.parameter("q"), 2)[0],
    "Q(i)": GAUSS,
    "Q(w)": adjoin(Q, "w", [*map(Q.number, [-1, -1, 0, 1])]),
    "Q(i)(q)": with_parameters(GAUSS, "q"),
    "Q(q, w)": adjoin(QQ, "w", [-1 - QQ.parameter("q") ** 2, QQ.zero, QQ.one]),
}
GF3 = field_of((), 3)
FINITE = {
    "GF(2)": field_of((), 2),
    "GF(2^31 - 1)": field_of((), 2**31 - 1),
    "GF(2^61 - 1)": field_of((), 2**61 - 1),
    "GF(9)": adjoin(GF3, "w", [GF3.one, GF3.zero, GF3.one]),
    "GF(2)(q)": field_of("q", 2),
}
ORDERS = [
    Order("deglex", [1, 1, 1]),
    Order("counting", [1, 1, 1]),
    Order("deglex", [1, 2, 1]),
    Order("counting", [2, 1, 1]),
]


@pytest.fixture
def lifting(monkeypatch):
    """Small jobs are otherwise done exactly."""
    monkeypatch.setattr(method, "_SMALL", -1)


def random_relations(random, field, homogeneous):
    scalars = [field.number(k) for k in (1, -1, 1, -1, 2, 5)] + [field.variable(k) for k in range(field.width)] * 2
    scalars += [1 + field.variable(k) for k in range(field.width)] or [field.number(10**12 + 1)] * homogeneous

    def relation(length):
        lengths = [length, *(length if homogeneous else random.randint(1, length) for _ in range(random.randint(1, 2)))]
        return combine((random.choice(scalars), {tuple(random.choices(range(3), k=k)): field.one}) for k in lengths)

    return [relation(random.randint(2, 3)) for _ in range(random.randint(2, 3))]


def assert_completes(found, relations, order, field):
    engine, one = PlainEngine(found.rules, order, Limits()), field.one
    due = [a for a in ambiguities(found.rules) if order.weight(a.word) <= (found.truncated or 99)]
    assert not any(engine.normalize(combine(zip((one, -one), a.sides()))) for a in due)
    assert not any(map(engine.normalize, relations))


def compare(field, seeds, degree, expected_method):
    for seed in seeds:
        random = Random(seed)
        order = ORDERS[seed % 4]
        relations = random_relations(random, field, seed % 3 == 0)
        bound = max([degree, *(order.weight(word) for relation in relations for word in relation)])
        found = complete(relations, order, field, bound, Limits(), jobs=1 + seed % 2)
        reference = buchberger.attempt(relations, order, field, bound, Limits()).completion
        assert (list(found.rules), found.truncated) == reference[:2], seed
        assert found.method == expected_method
        assert (found.doubt == 0) if expected_method == "exact" else (found.doubt < 1e-15)
        assert_completes(found, relations, order, field)


@pytest.mark.parametrize("name", LIFTED)
def test_a_lifted_completion_equals_the_reference(name, lifting):
    field = LIFTED[name]
    compare(field, range(20, 60) if field is Q else range(12), 4 if field.parameters else 5, "modular")


@pytest.mark.parametrize("name", [*LIFTED, *FINITE])
def test_an_exact_completion_equals_the_reference(name):
    field = (LIFTED | FINITE)[name]
    compare(field, range(100, 106 if field.width else 130), 4 if field.parameters else 5, "exact")
