from itertools import islice
from random import Random

import pytest
from flint import fmpq, fmpz, nmod_poly

from qhaar.rewrite.fields.reconstruction import Interpolation, Remainders, random_primes, rational


def test_primes_are_distinct_and_have_the_size_and_residue_asked_for():
    primes = list(islice(random_primes(Random(1), 14, 10), 100))
    assert len(set(primes)) == 100
    assert all(fmpz(p).is_prime() and p.bit_length() == 14 and p % 10 == 1 for p in primes)


@pytest.mark.parametrize("value", [fmpq(0), fmpq(-1), fmpq(22, 7), fmpq(-(10**25), 3), fmpq(5, 10**25 + 1)])
def test_a_fraction_comes_back_from_its_residues(value):
    primes = list(islice(random_primes(Random(2)), 4))
    remainders = Remainders(primes)
    residue = remainders([int(value.p) * pow(int(value.q), -1, p) % p for p in primes])
    assert rational(residue, remainders.modulus) == value


def test_a_random_residue_is_no_fraction():
    random = Random(3)
    assert {rational(random.randrange(2**127 - 1), 2**127 - 1, 30) for _ in range(200)} == {None}


@pytest.mark.parametrize(("above", "below"), [(0, 0), (7, 0), (0, 7), (4, 5)])
def test_a_rational_function_needs_one_point_more_than_it_has_unknowns(above, below):
    random, p = Random(4), 2**31 - 1
    num = nmod_poly([random.randrange(p) for _ in range(above + 1)], p)
    den = nmod_poly([*(random.randrange(p) for _ in range(below)), 1], p)
    points = random.sample(range(p), above + below + 2)
    values = [int(num(x) / den(x)) for x in points]
    assert Interpolation(points, p).function(values) == (num, den)
    assert Interpolation(points[1:], p).function(values[1:]) is None
