"""The kernel for relations between words, against Buchberger's algorithm and the orders of groups."""

from random import Random

import pytest

import qhaar
from qhaar.grammar.limits import Limits
from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.groebner import buchberger
from qhaar.rewrite.groebner.completion import complete
from qhaar.rewrite.groebner.result import Problem
from qhaar.rewrite.progress import watcher

monoid = pytest.importorskip("qhaar.rewrite.groebner.monoid")

Q = field_of()
DEGLEX = Order("deglex", [1, 1, 1])


def equations(*pairs):
    return [{tuple(map("abB".index, word)): sign * Q.one for word, sign in zip(pair, (1, -1))} for pair in pairs]


def sides(rules):
    return {rule.left: rule.right for rule in rules}


KLEIN = equations(("aa", ""), ("bB", ""), ("Bb", ""), ("bbb", ""), ("ab" * 7, ""), ("abaB" * 4, ""))


@pytest.mark.parametrize("order", [DEGLEX, Order("counting", [1, 1, 1]), Order("deglex", [2, 1, 3])])
@pytest.mark.parametrize("homogeneous", [True, False])
def test_random_monoids(order, homogeneous):
    random, compared = Random(5), 0
    for _ in range(40):
        words = ["".join(random.choices("abB", k=random.randint(2, 4))) for _ in range(random.randint(1, 3))]
        others = [
            "".join(random.sample(word, len(word) - (0 if homogeneous else random.randint(0, 2)))) for word in words
        ]
        problem = Problem(equations(*(pair for pair in zip(words, others) if len({*pair}) == 2)), order, Q, 9, Limits())
        ours, theirs = monoid.attempt(problem), buchberger.attempt(problem, None, None)
        if homogeneous or ours.truncated is theirs.truncated is None:
            assert sides(ours.rules) == sides(theirs.rules)
            compared += 1
    assert compared >= 15


def test_a_group_has_its_order_for_certain(monkeypatch):
    monkeypatch.delattr("qhaar.rewrite.groebner.f4.method.attempt")
    finished = complete(KLEIN, DEGLEX, Q, 40, Limits())
    assert finished.reason == "confluent" and not finished.conditions.error_probability
    lefts, layer, count = sides(finished.rules), [()], 0
    while layer:
        count += len(layer)
        longer = ((*word, letter) for word in layer for letter in range(3))
        layer = [word for word in longer if not any(word[k:] in lefts for k in range(len(word)))]
    assert count == 168


def test_a_limit_leaves_the_finished_degrees():
    braids = equations(("bab", "aba"), ("BbB", "bBb"), ("Ba", "aB"))
    whole = complete(braids, DEGLEX, Q, 14, Limits())
    part = complete(braids, DEGLEX, Q, 14, Limits(rules=20))
    assert part.reason == "limit" and 4 < part.truncated < 14
    assert sides(part.rules) == sides(complete(braids, DEGLEX, Q, part.truncated, Limits()).rules)
    assert sides(complete(part, DEGLEX, Q, 14, Limits()).rules) == sides(whole.rules)


@pytest.mark.parametrize("degree", [1, 17])
def test_ctrl_c_leaves_the_finished_degrees(degree):
    def interrupt(name, done, total):
        if int(name.split()[2].rstrip(":")) >= degree:
            raise KeyboardInterrupt

    watcher.set(interrupt)
    try:
        part = complete(KLEIN, DEGLEX, Q, 40, Limits())
    finally:
        watcher.set(None)
    assert part.reason == "interrupt" and degree - 1 <= part.truncated < 30
    if part.truncated:
        assert sides(complete(part, DEGLEX, Q, 40, Limits()).rules) == sides(
            complete(KLEIN, DEGLEX, Q, 40, Limits()).rules
        )


def test_a_group_that_collapses():
    group = qhaar.algebra(
        "generators a, b\nrelation a^2 = 1\nrelation b^3 = 1\nrelation a b a = b^2\nrelation (a b)^5 = 1"
    )
    assert group("a") == group("b") == 1
