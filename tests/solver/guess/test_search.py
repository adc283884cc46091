from fractions import Fraction
from math import comb, factorial
from random import Random

import pytest

from qhaar import LimitError, QhaarError
from qhaar.rewrite.budget import WORK_PER_SECOND, spend
from qhaar.rewrite.fields.choice import FORMAL, RATIONALS
from qhaar.rewrite.fields.field import q_integer
from qhaar.solver.guess import nullspace
from qhaar.solver.guess.recurrences import Recurrence
from qhaar.solver.guess.search import guess
from qhaar.solver.guess.terms import ClosedForm

q = FORMAL.parameter("q")


class Costly:
    """A sequence whose cases charge the work of so many seconds."""

    def __init__(self, value, cost):
        self.value, self.cost, self.now, self.started = value, cost, 0, []

    def __call__(self, point):
        self.started.append(point[0])
        self.now += self.cost(*point)
        spend(int(self.cost(*point) * WORK_PER_SECOND))
        return RATIONALS.number(self.value(*point))

    def guess(self, seconds=30):
        return guess(self, 1, RATIONALS, work=seconds * WORK_PER_SECOND)


def free(value):
    return Costly(value, lambda m: 0).guess()


def catalan(m):
    return comb(2 * m, m) // (m + 1)


@pytest.mark.parametrize("top", [1, 2, 9, 10**6])
def test_nothing_fits_random_numbers(top):
    assert free(lambda m: Random(f"{top} {m}").randint(0, top)).found is None


@pytest.mark.parametrize("count", range(3, 12))
def test_nothing_fits_a_few_random_numbers_either(count):
    for seed in range(8):
        sequence = Costly(lambda m, seed=seed: Random(f"{seed} {m}").randint(1, 30), lambda m: 99 * (m >= count))
        assert sequence.guess().found is None


def test_nothing_fits_random_products_of_q_integers():
    def value(point):
        if point[0] > 30:
            raise LimitError("enough")
        random = Random(point[0])
        return q ** random.randint(-5, 5) * q_integer(random.randint(1, 9), q) / q_integer(random.randint(1, 9), q)

    assert guess(value, 1, FORMAL, q=q).found is None


def test_a_pattern_that_ends_is_not_believed():
    regions = free(lambda m: sum(comb(m, k) for k in range(5)))  # 1, 2, 4, 8, 16, 31
    assert regions.start == (0,)
    assert regions.found.agrees((99,), {(99,): RATIONALS.number(sum(comb(99, k) for k in range(5)))})
    assert free(lambda m: min(m, 15)).start == (15,)


def test_the_tests_take_no_part_in_the_fit():
    finding = free(catalan)
    assert isinstance(finding.found, ClosedForm)
    assert len(finding.tested) >= 32
    assert max(finding.fitted) < min(finding.tested)


@pytest.mark.parametrize("count", [6, 7])
def test_few_values_are_enough_for_the_catalan_numbers_and_the_next_is_not_started(count):
    sequence = Costly(catalan, lambda m: 10.0 ** (m + 2 - count))
    finding = sequence.guess()
    assert isinstance(finding.found, ClosedForm)
    assert (len(finding.tested), sequence.started) == (count - 5, list(range(count)))


@pytest.mark.parametrize("cost", [lambda m: 3.0**m / 1000, lambda m: factorial(m) / 1000, lambda m: m**4 / 100])
def test_no_case_is_started_that_would_pass_the_budget(cost):
    sequence = Costly(lambda m: m**m, cost)
    finding = sequence.guess()
    assert finding.found is None
    assert 3 < sequence.now <= 30
    assert finding.refusal == ((sequence.started[-1] + 1,), None)


def test_no_case_is_started_whose_value_would_be_huge():
    sequence = Costly(lambda m: 3**3**m, lambda m: 0)
    assert sequence.guess().found is None
    assert max(sequence.started) < 16


def test_a_limit_ends_the_values_and_an_error_leaves_one_out():
    def value(m):
        if m == 0 or m > 11:
            raise LimitError("too large") if m else QhaarError("no value")
        return Fraction(2**m, m)

    finding = free(value)
    assert (finding.start, max(finding.tested)) == ((1,), (11,))


def test_a_recurrence_in_q_is_lifted_from_values_modulo_primes(monkeypatch):
    values = [FORMAL.one, FORMAL.one]
    for m in range(45):
        values.append((10**25 + q ** (m + 3)) * values[-1] + (q**m - 7 * q) * values[-2])
    monkeypatch.delattr(nullspace, "dependencies")
    finding = guess(lambda point: values[point[0]], 1, FORMAL)
    assert isinstance(finding.found, Recurrence)
    assert finding.found.at((5,)) == [7 * q - q**5, -(10**25) - q**8, 1]
