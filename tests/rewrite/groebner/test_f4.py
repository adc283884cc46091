"""F4 against Buchberger's algorithm, and both against the definition of a completion."""

from array import array
from itertools import islice
from random import Random

import pytest
from flint import nmod_poly

from qhaar.grammar.limits import Limits
from qhaar.rewrite.engines.plain import PlainEngine
from qhaar.rewrite.fields.choice import field_of, with_parameters, with_root
from qhaar.rewrite.fields.reconstruction import Interpolation, random_primes
from qhaar.rewrite.fields.relations import adjoin
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.free.spelling import Notation
from qhaar.rewrite.free.word import combine
from qhaar.rewrite.groebner import buchberger
from qhaar.rewrite.groebner.completion import complete
from qhaar.rewrite.groebner.confluence import ambiguities
from qhaar.rewrite.groebner.f4.run import job_of
from qhaar.rewrite.groebner.listing import spell_rules
from qhaar.rewrite.groebner.result import Problem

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


@pytest.fixture(params=[1, 2], ids=["tables", "matrix"])
def reducers(request, monkeypatch):
    monkeypatch.setattr(method, "_REDUCERS", request.param)


@pytest.fixture
def lifting(monkeypatch):
    """Small jobs are otherwise done exactly."""
    monkeypatch.setattr(method, "_SMALL_WORK", -1)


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
        reference = buchberger.attempt(Problem(relations, order, field, bound, Limits()))
        assert (list(found.rules), found.truncated) == reference[:2], seed
        between_words = all(len(words) <= 2 and all(x in (1, -1) for x in words.values()) for words in relations)
        expected = "exact" if between_words else expected_method  # equations between signed words need no lifting
        assert found.method == expected
        assert (
            (found.conditions.error_probability == 0)
            if expected == "exact"
            else (found.conditions.error_probability < 1e-15)
        )
        assert_completes(found, relations, order, field)


@pytest.mark.parametrize("name", LIFTED)
def test_a_lifted_completion_equals_the_reference(name, lifting, reducers):
    field = LIFTED[name]
    compare(field, range(20, 60) if field is Q else range(12), 4 if field.parameters else 5, "modular")


@pytest.mark.parametrize("name", [*LIFTED, *FINITE])
def test_an_exact_completion_equals_the_reference(name, reducers):
    field = (LIFTED | FINITE)[name]
    compare(field, range(100, 106 if field.width else 130), 4 if field.parameters else 5, "exact")


@pytest.mark.parametrize("seed", range(10))
def test_an_elimination_order_gives_the_rules_of_the_reference(seed, lifting):
    """Such rules may raise the degree, so that only a finished completion is unique."""
    random, order = Random(seed), Order("eliminate", [1, 1, 1], frozenset({seed % 3}))
    relations = [{(b, a): Q.one, (a, b): -Q.one} for a, b in [(0, 1), (0, 2), (1, 2)]]
    relations += [{(x, x): Q.one, (random.randrange(3),): Q.number(random.randint(1, 9)), (): Q.one} for x in range(3)]
    found = complete(relations, order, Q, 20, Limits())
    assert (found.method, found.truncated) == ("modular", None)
    assert list(found.rules) == buchberger.attempt(Problem(relations, order, Q, 20, Limits())).rules


def serre(field, two):
    """Of affine type A2."""
    return [{(a, a, b): field.one, (a, b, a): -two, (b, a, a): field.one} for a in range(3) for b in range(3) if a != b]


@pytest.mark.parametrize("field", [Q, QQ], ids=repr)
def test_a_larger_lifted_result_is_probable_and_equals_the_verified_one(field, lifting):
    """It is large enough for random combinations of rows, for both kinds of reducer, and for more than one batch."""
    relations, degree = (
        (serre(Q, Q.number(10**9 + 7)), 11) if field is Q else (serre(QQ, QQ.variable(0) + 1 / QQ.variable(0)), 9)
    )
    lifted = complete(relations, ORDERS[0], field, degree, Limits(), jobs=2)
    verified = complete(relations, ORDERS[0], field, degree, Limits(), verify=True)
    assert (lifted.method, 0 < lifted.conditions.error_probability < 1e-15) == ("modular", True)
    assert (verified.method, verified.conditions.error_probability) == ("exact", 0)
    assert (lifted.rules, lifted.conditions.constraints) == (verified.rules, verified.conditions.constraints)


@pytest.mark.parametrize("lanes", [4, 16])
def test_the_vector_unit_and_both_kinds_of_reducer_give_the_same_arrays(lanes):
    job, values = job_of(Problem(serre(Q, Q.number(3)), ORDERS[0], Q, 10, Limits()), 0)
    primes = list(islice(random_primes(Random(0)), lanes))
    residues = [int(value.p) % p for value in values for p in primes]
    runs = {
        kernel.modular(job._replace(reducers=reducers, threads=threads), primes, residues, vectors)[:7]
        for reducers, threads, vectors in [(1, 1, True), (1, 1, False), (2, 1, True), (2, 1, False), (2, 3, True)]
    }
    assert len(runs) == 1


def test_a_prime_that_divides_a_pivot_is_noticed():
    job, _ = job_of(Problem([{(1, 0): Q.number(7), (0, 1): Q.one}], ORDERS[0], Q, 3, Limits()), 0)
    with pytest.raises(ZeroDivisionError):
        kernel.modular(job, [7, 11, 13, 17], [0, 7, 7, 7, 1, 1, 1, 1])


def test_the_kernel_finds_the_rational_functions_that_python_finds():
    random, p = Random(5), 2**31 - 1
    points = random.sample(range(1, p), 20)
    functions = [
        [nmod_poly([random.randrange(p) for _ in range(k)], p) for k in sizes]
        for sizes in [(0, 1), (18, 1), (4, 9), (10, 10)]
    ]
    rows = [[int(num(x) / den(x)) for x in points] for num, den in functions]
    found = kernel.functions(points, p, [array("I", column).tobytes() for column in zip(*rows)], 2)
    plain = [Interpolation(points, p).function(row, 2) for row in rows]
    assert (len(found), plain[3]) == (3, None)
    assert all(nmod_poly(a, p) * den == nmod_poly(b, p) * num for (a, b), (num, den) in zip(found, plain))


def test_packed_rules_are_spelt_as_any_others():
    for seed in range(20):
        field, order = LIFTED[["Q", "Q(q)", "Q(i)"][seed % 3]], ORDERS[seed % 4]
        relations = [
            *random_relations(Random(seed), field, False)[:1],
            {(2, 2, 1): field.one, (): -field.one - seed % 2},
        ]
        rules, notation = complete(relations, order, field, 5, Limits()).rules, Notation(field, ["x", "y", "K^-1"])
        assert [*spell_rules(rules, notation, order)] == [*spell_rules(list(rules), notation, order)]
