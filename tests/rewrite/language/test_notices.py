"""The zero algebra, and what relations were divided by."""

import re

import pytest
from support import ROOT, write

import qhaar

SWEEDLER = "parameters q\ngenerators g, x\norder deglex\nrelation g^2 = 1\nrelation x^2 = 0\nrelation x g = q g x"
DIVIDED = "parameters q\ngenerators x, y\nrelation (q - 1) y x = (q - 1) x y\nnormalize y x"
COMMANDS = [("normalize", "x", "--rules"), ("check",), ("basis", "--degree", 1), ("complete",), ("run", "-j", 1)]


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
@pytest.mark.parametrize("text", ["rule 1 -> 0", "relation x - x = 2", "modulo 2 -> 1"])
def test_every_command_says_that_an_algebra_is_zero(cli, command, text):
    outcome = cli(*command, write(f"generators x\n{text}\ncheck x == 0"))
    assert outcome.status == 0 and "zero algebra" in outcome.err


def test_an_algebra_that_only_completion_shows_to_be_zero_says_so(cli):
    outcome = cli("normalize", "x", "--rules", write("generators x, y\nrelation x y = 1\nrelation y x = 0"))
    assert outcome.out == "0\n" and "zero algebra" in outcome.err


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[0])
def test_every_command_says_what_a_relation_was_divided_by(cli, command):
    outcome = cli(*command, write(DIVIDED))
    assert outcome.status == 0 and re.search("q - 1 != 0|assumed nonzero: q - 1", outcome.err)


@pytest.mark.parametrize(
    "text", ["rule t y x -> t x y", "relation t y x = t x y", "modulo t x y -> t\nrule y x -> x y"]
)
def test_a_parameter_that_cancels_is_assumed(text):
    assert qhaar.algebra(write(f"parameters t\ngenerators x, y\n{text}"))("y x").conditions == ["t != 0"]


def test_a_parameter_that_stays_in_a_denominator_needs_no_word():
    assert str(qhaar.algebra(write("parameters q\ngenerators x, y\nrelation x y = q y x"))("y x")) == "q^-1 x y"


def test_relations_are_read_again_for_a_special_value():
    assert str(qhaar.algebra(write(DIVIDED), q=1)("y x")) == "y x"
    assert qhaar.algebra(write(SWEEDLER), q=-1).dimensions() == [1, 2, 1]


@pytest.mark.parametrize("released", [False, True])
def test_a_completed_file_is_refused_where_its_assumption_fails(cli, released):
    old = (ROOT / "tests/data/release-1/sweedler-complete.rules").read_text(encoding="utf-8")
    path = write(old if released else qhaar.complete(write(SWEEDLER)).text, "done.rules")
    refused = [
        ("basis", path, "--q", -1),
        ("basis", path, "--set", "q=1"),
        ("complete", path, "--q", -1),
        ("basis", path, "--q", 6, "--field", "GF(7)"),
        ("basis", write('use "done.rules" with q = -1', "fixed.rules")),
        ("basis", write('use "done.rules" with q = q^2', "squared.rules"), "--q", "i"),
        ("basis", write('use "done.rules"\nrelation q + 1 = 0', "related.rules")),
        ("normalize", "g", "--rules", path, "--q", -1, "--digits", 5),
        ("normalize", "g", "--rules", path, "--q", "exp(2 pi i/2)", "--digits", 5),
    ]
    for command in refused:
        outcome = cli(*command)
        assert (outcome.status, outcome.out) == (2, "") and "q^2 - 1" in outcome.err, command
    assert cli("basis", path, "--q", 2).out == "1\ng\n"
    assert cli("basis", path).err == "holds for q^2 - 1 != 0\n"
