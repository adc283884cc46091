"""The statements that say under which conditions the rules of a file hold."""

import pytest

from qhaar import Limits, QhaarError
from qhaar.grammar import statements
from qhaar.grammar.errors import Source
from qhaar.grammar.lines import split_lines
from qhaar.grammar.names import NameEntry, Vocabulary
from qhaar.grammar.rulefile import parse_statement


def last_statement(text, names="q t"):
    line = split_lines(Source(text), {})[-1]
    return parse_statement(line, Vocabulary(map(NameEntry, names.split())), Limits()).tree


def assumed(text, names="q t"):
    found = last_statement(f"assume {text}", names)
    nonzero, positive = ([node.span.text for node in nodes] for nodes in (found.nonzero, found.positive))
    return nonzero, positive, found.characteristic, found.error_probability


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("q - 1 != 0", (["q - 1"], [], None, 0.0)),
        ("q > 0, 1 - t > 0", ([], ["q", "1 - t"], None, 0.0)),
        ("characteristic 0", ([], [], 0, 0.0)),
        ("probable 1e-30", ([], [], None, 1e-30)),
        ("probable 2.5E-07, q != 0, characteristic 3, t > 0, t ≠ 0", (["q", "t"], ["t"], 3, 2.5e-7)),
        ("q != 0,  # (so, probable 1,\n  characteristic 3, # odd\n  probable 0.25", (["q"], [], 3, 0.25)),
        ("probable 0.25, probable 0.5", ([], [], None, 0.75)),
        ("probable 1e-999", ([], [], None, 5e-324)),
    ],
)
def test_assumptions_come_in_any_mix(text, expected):
    assert assumed(text) == expected


def test_a_comparison_of_two_scalars_assumes_their_difference():
    (difference,) = last_statement("assume q > t").positive
    assert [(sign, node.name) for sign, node in difference.parts] == [(1, "q"), (-1, "t")]


def test_declared_names_keep_their_meaning_in_assumptions():
    text = "characteristic 3 != 0, min(1, probable 2, 3) != 0, probable > 0, characteristic 5"
    expected = (["characteristic 3", "min(1, probable 2, 3)"], ["probable"], 5, 0.0)
    assert assumed(text, "characteristic probable") == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("assume q >= 0", "can be assumed"),
        ("assume characteristic", "0 or a prime"),
        ("assume characteristic q", "0 or a prime"),
        ("assume characteristic 2, characteristic 3", "two characteristics"),
        *((f"assume probable {chance}", "chance of error") for chance in ("", "0", "0e5", "2", "-1e-3", "nan", "1/2")),
        ("assume probable 1e-3,", "something is missing"),
        *((f"seal {digest}", "hexadecimal") for digest in ("", "12g4", "12 34")),
    ],
)
def test_a_bad_condition_is_refused_with_its_place(text, cause):
    with pytest.raises(QhaarError, match=f"(?s){cause}.*at column.*fix"):
        last_statement(text)


@pytest.mark.parametrize("digest", ["0123456789abcdef", "12e5000000000000", "0000000000000000", "deadbeefdeadbeef"])
@pytest.mark.parametrize(("keyword", "kind"), [("seal", statements.Seal), ("unfinished", statements.Unfinished)])
def test_a_digest_is_taken_as_it_stands(keyword, kind, digest):
    found = last_statement(f"parameters q\n{keyword} {digest}  # a comment")
    assert (type(found), found.digest) == (kind, digest)


@pytest.mark.parametrize("name", ["seal", "unfinished"])
def test_a_declared_name_continues_the_line_above(name):
    found = last_statement(f"parameters q, {name}\nlet t = q\n  {name} + 1", f"q t {name}")
    assert found.body.span.text == f"q\n  {name} + 1"
