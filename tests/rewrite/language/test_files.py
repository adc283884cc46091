"""Which file a name means where the user has one that is called as a shipped one."""

import pytest
from support import write

import qhaar

OWN = "generators T\nrule T T -> 5"


@pytest.mark.parametrize("rules", ["hecke", "use hecke\n"])
def test_the_users_file_wins_over_a_later_name(rules):
    write(OWN, "hecke.rules")
    with pytest.warns(qhaar.QhaarWarning, match="your file hecke.rules, not the shipped"):
        assert qhaar.algebra(rules)("T T") == 5


def test_a_name_of_the_first_release_stays_the_shipped_one():
    write(OWN, "mq.rules")
    with pytest.warns(qhaar.QhaarWarning, match="the shipped algebra, not your file"):
        assert qhaar.algebra("mq").n == 3
    assert qhaar.algebra("./mq.rules")("T T") == 5


def test_a_file_that_is_being_read_does_not_hide_the_shipped_one():
    write("use hecke with n = 4", "below.rules")
    assert qhaar.algebra(write('use "below.rules"', "hecke.rules")).n == 4
    assert qhaar.algebra(write("use hecke with n = 2", "hecke.rules")).n == 2


def test_shipped_files_see_only_shipped_files():
    for name in ("mq", "free-orthogonal", "unitary"):
        write(OWN, f"{name}.rules")
    assert qhaar.algebra("slq")("Dq") == 1
