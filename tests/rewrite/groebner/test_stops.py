"""A completion that is cut short hands out its finished degrees, and a later one goes on from them."""

import pytest

from qhaar.grammar.errors import LimitError
from qhaar.grammar.limits import Limits
from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.groebner.completion import complete
from qhaar.rewrite.groebner.result import Completion
from qhaar.rewrite.progress import watcher

Q = field_of()
ORDER = Order("deglex", [1, 1, 1])


def words(**terms):
    return {tuple("xyz".index(letter) for letter in word): Q.number(c) for word, c in terms.items()}


HOMOGENEOUS = [words(yxy=1, zyz=-1), words(xyx=1, zxy=-(10**15)), words(zzzzzzxx=1, xxxxxyyz=2), words(zxz=1, yzx=-1)]
MIXED = [words(yxy=1, zyz=-1), words(xyx=1, zxy=-1), words(zzzzzzxx=1, xxzxxyy=2), words(zxz=1, yzx=-1)]


@pytest.fixture
def listen():
    yield watcher.set
    watcher.set(None)


def going_on(finished, degree):
    return complete(finished, ORDER, Q, degree, Limits())


@pytest.mark.parametrize("relations", [HOMOGENEOUS, MIXED], ids=["homogeneous", "mixed"])
def test_a_limit_leaves_the_finished_degrees(method, relations):
    whole = complete(relations, ORDER, Q, 9, Limits())
    finished = complete(relations, ORDER, Q, 9, Limits(rules=12))
    assert finished.reason == "limit" and "rules=12" in str(finished.error)
    assert finished.method == method and 3 <= finished.truncated < 8
    assert list(finished.rules) == list(complete(relations, ORDER, Q, finished.truncated, Limits()).rules)
    assert list(going_on(finished, 9).rules) == list(whole.rules)


def test_what_is_known_to_join_is_not_done_again(method):
    braid = [words(yxy=1, xyx=-1)]
    assert len(complete(braid, ORDER, Q, 5, Limits()).rules) == 2
    rules = complete(braid, ORDER, Q, 3, Limits()).rules
    assert len(going_on(Completion(rules, 5, "degree"), 5).rules) == 1


@pytest.mark.parametrize(("method", "task"), [("buchberger", "degree 7"), ("modular", "samples")], indirect=["method"])
def test_ctrl_c_leaves_the_finished_degrees(method, task, listen):
    def interrupt(name, done, total):
        if task in name:
            listen(None)
            raise KeyboardInterrupt

    listen(interrupt)
    finished = complete(HOMOGENEOUS, ORDER, Q, 9, Limits())
    assert finished.reason == "interrupt" and finished.truncated in (6, 7, 8)
    assert list(going_on(finished, 9).rules) == list(complete(HOMOGENEOUS, ORDER, Q, 9, Limits()).rules)


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_kernel_shows_its_matrix_and_hears_ctrl_c(jobs, listen):
    pytest.importorskip("qhaar.rewrite.kernel._f4")
    serre = [words(xxy=1, xyx=-2, yxx=1), words(yyx=1, yxy=-2, xyy=1), words(xz=1, zx=-1)]
    serre += [words(yyyz=1, yyzy=-3, yzyy=3, zyyy=-1), words(zzzy=1, zzyz=-3, zyzz=3, yzzz=-1)]
    heard = []

    def interrupt(name, done, total):
        if done > 20:
            heard.append(name)
            listen(None)
            raise KeyboardInterrupt

    listen(interrupt)
    finished = complete(serre, ORDER, Q, 40, Limits(), jobs=jobs)
    assert finished.reason == "interrupt"
    assert "completing degree" in heard[0] and " x " in heard[0]
    assert list(finished.rules) == list(complete(serre, ORDER, Q, finished.truncated, Limits()).rules)


def test_the_limits_on_terms_and_memory_hold():
    pytest.importorskip("qhaar.rewrite.kernel._f4")
    dense = [words(yxy=1, zyz=-1, xxx=1), words(xyx=1, zxy=-1, yyy=1, xyz=1), words(zxz=1, yzx=-1)]
    for limits in (Limits(terms=100), Limits(result=1)):
        with pytest.raises(LimitError, match="terms=100|result=1"):
            complete(dense, ORDER, Q, 40, limits).unless_cut_short()
