import random

import pytest
from flint import fmpq, fmpq_mat

from qhaar.rewrite.fields.echelon import Echelon, dependencies


def sparse(seed):
    generator = random.Random(seed)
    height, width = generator.randint(1, 8), generator.randint(1, 8)
    entries = [[fmpq(generator.choice([0, 0, 0, 1, -1, 2]), 3) for _ in range(width)] for _ in range(height)]
    return fmpq_mat(entries), [{j: value for j, value in enumerate(row) if value} for row in entries]


@pytest.mark.parametrize("seed", range(30))
def test_the_reduced_form_is_that_of_flint(seed):
    matrix, rows = sparse(seed)
    echelon = Echelon(min)
    for row in rows:
        echelon.add(row)
    reduced, rank = matrix.rref()
    expected = [{j: value for j, value in enumerate(row) if value} for row in reduced.tolist()[:rank]]
    assert [{pivot: 1, **rest} for pivot, (rest, _) in sorted(echelon.solved().items())] == expected


@pytest.mark.parametrize("seed", range(30))
def test_dependencies_are_a_basis_of_the_left_kernel(seed):
    matrix, rows = sparse(seed)
    found = list(dependencies(rows, fmpq(1)))
    assert len({max(relation) for relation in found}) == len(found) == len(rows) - matrix.rank()
    for relation in found:
        assert not any((fmpq_mat([[relation.get(i, 0) for i in range(len(rows))]]) * matrix).entries())


def test_shadows_solve_equations():
    echelon = Echelon()
    for row, side in (({"x": 1, "y": 1}, 5), ({"x": 1, "y": -1}, 1)):
        assert echelon.add({key: fmpq(value) for key, value in row.items()}, {(): fmpq(side)}) is None
    assert echelon.solved() == {"x": ({}, {(): 3}), "y": ({}, {(): 2})}
    assert echelon.add({"x": fmpq(1)}, {(): fmpq(4)}) == {(): 1}
