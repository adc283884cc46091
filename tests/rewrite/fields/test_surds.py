"""Square roots that are printed without their field, against those in it."""

import pytest

import qhaar
from qhaar.rewrite.fields import surds


@pytest.mark.parametrize(("first", "second"), [((3, 0), (2, 0)), ((2, 1, 0), (1, 0, 0))])
def test_printed_coefficients_are_the_values(first, second, monkeypatch):
    algebra = qhaar.algebra("slq", n=len(first))
    table = algebra.corepresentation(first).clebsch_gordan(second)
    with monkeypatch.context() as patch:
        patch.delattr(surds, "_with_root")
        lines = str(table).splitlines()[1:]
    assert len(lines) == len(table) and any("sqrt" in line for line in lines)
    for line, value in zip(lines, table.values()):
        assert algebra(line.split(None, 5)[5]) == value
