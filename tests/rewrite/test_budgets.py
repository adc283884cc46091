"""Work is counted, so that no result depends on the clock, the cache or earlier queries."""

import os
import re
from pathlib import Path

import pytest
from support import ROOT, write

import qhaar
from qhaar.grammar.limits import Limits
from qhaar.rewrite.budget import Budget, spend
from qhaar.rewrite.groebner import cache, growing

ENDLESS = "generators s, t\norder deglex\nrelation s t s = t s t + s"

pytestmark = pytest.mark.filterwarnings("ignore:the rules are complete only")


@pytest.fixture
def small_budgets(monkeypatch):
    monkeypatch.setattr(cache, "_MIN_STORED_WORK", 0)
    monkeypatch.setattr(growing, "_FIRST_BUDGET", 0)
    monkeypatch.setattr("qhaar.rewrite.presented.demand.LOOK_AHEAD_BUDGET", 500_000)


def reach(effort=1):
    return qhaar.algebra(text=ENDLESS, limits={"effort": effort})._system.truncated


def test_only_progress_bars_and_timeouts_read_the_clock():
    paths = [path for layer in ("grammar", "rewrite", "solver", "qhaar") for path in (ROOT / layer).rglob("*.py")]
    readers = {path.name for path in paths if re.search(r"^(import|from) time\b", path.read_text("utf-8"), re.M)}
    of_batches = {"sandbox.py", "cluster.py", "runner.py", "worker.py"}  # which enforce --timeout, and hand results on
    assert "terminal.py" in readers and readers <= {"terminal.py", *of_batches}


def test_an_inner_budget_ends_only_its_own_work():
    with Budget(100) as outer:
        with Budget(10) as inner:
            spend(50)
        spend(5)
    assert (inner.is_exhausted, outer.is_exhausted, outer.spent) == (True, False, 16)


def test_a_budget_reaches_as_far_whatever_the_cache_holds(small_budgets):
    cold = reach()
    assert reach() == cold < reach(effort=20) and reach() == cold


def test_a_query_in_a_batch_does_not_depend_on_those_before_it(small_budgets):
    def last(*queries):
        *_, record = qhaar.run(write("\nnormalize ".join([ENDLESS, *queries])), limits={"effort": 0})
        return record["terms"], record["warnings"]

    assert last("t s^2 t s") == last("(s t)^5", "t s^2 t s")


def test_the_cache_drops_what_was_used_least_recently():
    limits, data = Limits(cache=1), bytes(400_000)
    for key in "ab":
        cache._write(key, data, limits)
    for path in Path(".cache").glob("completed-*/*"):
        os.utime(path, (1, 1))
    assert cache._read("a") == data
    cache._write("c", data, limits)
    assert [cache._read(key) is not None for key in "abc"] == [True, False, True]
