"""Work that is large is refused at once or reports its progress, and threads do not disturb it."""

import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from support import QHAAR, algebra, names, random_word

import qhaar
from qhaar.rewrite.engines import choice
from qhaar.rewrite.engines.plain import PlainEngine
from qhaar.rewrite.progress import watcher

HECKE = "parameters q\ngenerators x, y\norder deglex\nrule x x -> q x + 1\nrule y y -> q y + 1\nrule y x y -> x y x"
needs_kernel = pytest.mark.skipif(not choice.has_kernel(), reason="installed without a C++ compiler")


class Heard(Exception):
    pass


@contextmanager
def listening(listen):
    token = watcher.set(listen)
    try:
        yield
    finally:
        watcher.reset(token)


def interrupt(task, done, total):
    if task.startswith("multiplying"):
        raise Heard


@pytest.fixture(params=["kernel", "no kernel"])
def either_way(request, monkeypatch):
    if request.param == "no kernel":
        monkeypatch.setattr(choice, "ENGINES", [choice.PbwEngine])


@pytest.mark.parametrize(
    ("rules", "q", "text"),
    [
        ("slq", None, "k^1000000 a^1000000"),
        ("mq", "1/2", "b k^1000000 (a^500000 + 1)"),
        ("weyl", None, "d^1000000 x^1000000"),
        ("oscillator", None, "A^100000 B^100000"),
        ("mq", None, "(1+q)^10000 (a+b+c)^40"),
        ("mq", None, "1 + (1+q)^10000 (a+b+c)^40"),
    ],
)
def test_a_huge_product_is_refused_by_an_estimate(rules, q, text):
    with pytest.raises(qhaar.LimitError, match="estimated"):
        algebra(rules, None, q)(text)


def test_high_powers_with_a_small_product_are_answered():
    assert len(algebra("mq")("k^1000000 f^1000000 c^1000000")) == 1
    assert len(algebra("mq")("k^1000 a^2")) == 3
    assert len(algebra("weyl")("d^1000000 x^100")) == 101
    assert len(algebra("weyl")("d^600 x^600")) == 601


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_a_result_beyond_the_memory_of_the_process_is_refused():
    command = ["sh", "-c", 'ulimit -v 500000; exec "$@"', "sh", *QHAAR, "normalize", "(1+q)^10000 (a+b+c)^20"]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (run.returncode, run.stdout) == (2, "")
    assert "may take only" in run.stderr


@pytest.mark.parametrize("text", ["coproduct(a^200)", "k^30 e^30 a^30", "(a @ k + k @ a + b @ 1)^60"])
def test_long_products_report_and_can_be_interrupted(text, either_way):
    A = qhaar.algebra("slq")
    with listening(interrupt), pytest.raises(Heard):
        A(text)
    assert A("(kea)^2")._terms == algebra("slq")("(kea)^2")._terms


@needs_kernel
@pytest.mark.parametrize(("rules", "text"), [("mq", "k^11 e^11 a^11"), (HECKE, "(x + y)^400")], ids=["pairs", "words"])
def test_threads_share_an_algebra(rules, text, monkeypatch):
    """A report lets the other threads run, and a tight memo is cleared under them."""
    expected, A = qhaar.algebra(rules)(text)._terms, qhaar.algebra(rules, limits=qhaar.Limits(memo=1))
    monkeypatch.setattr(choice, "ENGINES", choice.ENGINES[:2])
    monkeypatch.delattr(PlainEngine, "product")  # a kernel that is busy would leave the job to another engine

    def work(_):
        with listening(lambda *_: time.sleep(0.002)):
            return A(text)._terms

    with ThreadPoolExecutor(3) as pool:
        assert [*pool.map(work, range(3))] == [expected] * 3


@needs_kernel
def test_a_report_may_ask_for_a_product():
    A, inner = qhaar.algebra("mq"), []
    A("a")

    def multiply(*_):
        with listening(None):
            inner.append(A("k e a")._terms)

    with listening(multiply):
        outer = A("k^13 e^13 a^13")
    assert inner and inner[-1] == algebra("mq")("k e a")._terms
    assert outer._terms == algebra("mq")("k^13 e^13 a^13")._terms


def test_a_missing_kernel_is_mentioned_on_request(monkeypatch, cli):
    monkeypatch.setattr(choice, "ENGINES", [choice.PbwEngine])
    assert cli("normalize", "k e a").err == ""
    assert "without its compiled kernel" in cli("normalize", "k e a", "--verbose").err


@pytest.mark.parametrize("rules", ["slq", "fermions", HECKE, "generators x, y\n"], ids=lambda rules: rules[:10])
def test_a_long_sum_of_words_is_the_sum_of_its_terms(rules):
    A, generator = qhaar.algebra(rules), random.Random(1)
    terms = [f"{k} * {random_word(A, generator, k % 5)} * {names(A)[k % 2]}^{k % 3}" for k in range(80)]
    assert A(" + ".join(terms)) == sum(map(A, terms))
    *_, last = A._system.trace(A._read(" + ".join([*terms, f"(1 + {names(A)[0]})^2"]))[0])
    assert last.result == (sum(map(A, terms)) + A(f"(1 + {names(A)[0]})^2"))._terms


@pytest.mark.parametrize("rules", ["use mq\norder deglex\nmodulo Dq -> 1", "use slq\norder deglex"])
def test_a_central_relation_divides_whatever_the_order(rules):
    A = qhaar.algebra(rules)
    assert A.check()
    assert A("(k e a)^2 Dq")._terms == algebra("slq")("(k e a)^2")._terms


def test_a_central_relation_that_is_confluent_as_a_rule_stays_one():
    assert str(qhaar.algebra("use mq\norder deglex\nmodulo Dq -> 1", n=2)("b c")) == "q^-1 a d - q^-1"
