from types import SimpleNamespace

import pytest
from flint import fmpq

import qhaar
from qhaar.solver.schedule import LinearRelation, Schedule


def method(system):
    def relation(unknown):
        terms, constant = system[unknown]
        return LinearRelation({key: fmpq(value) for key, value in terms.items()}, fmpq(constant), {})

    return SimpleNamespace(limits=qhaar.Limits(), relation=relation)


SYSTEM = {
    "u": ({"u": 2}, 2),
    "v": ({"v": 1, "w": 1, "u": 1}, 6),
    "w": ({"v": 1, "w": -1}, -1),
    "x": ({"y": 1, "w": 1}, 8),  # it does not hold the unknown that it was meant for
    "y": ({"x": 1, "y": 1}, 9),
    "z": ({"z": 1, "x": 1}, 0),
}


def test_cycles_become_blocks_and_relations_are_matched_to_unknowns():
    schedule = Schedule(method(SYSTEM), ["z"], {})
    assert schedule.blocks == [["u"], ["v", "w"], ["y"], ["x"], ["z"]]
    assert schedule.solve() == {"u": 1, "v": 2, "w": 3, "x": 4, "y": 5, "z": -4}


def test_only_what_is_needed_is_solved():
    assert Schedule(method(SYSTEM), ["v"], {"u": fmpq(1)}).blocks == [["v", "w"]]
    assert "x" not in Schedule(method(SYSTEM), ["y"], {}).solve()


@pytest.mark.parametrize("second", [({"u": 2, "v": 2}, 2), ({}, 0)])
def test_a_singular_system_is_refused(second):
    with pytest.raises(qhaar.QhaarError, match="do not determine"):
        Schedule(method({"u": ({"u": 1, "v": 1}, 1), "v": second}), ["u"], {}).solve()
