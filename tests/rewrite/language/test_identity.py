import json
import pickle
from pathlib import Path

import pytest
from support import write

import qhaar
from qhaar.rewrite.presented import defining as written

BASE = "generators x, y\nlet c[i] = 0 if i == 0\nrule y x -> x y + c[1]\n"


def user(value, base=BASE):
    write(base, "base.rules")
    return write(f'use "base.rules"\nlet c[i] = {value} if i == 1\nnormalize y x', f"user{value}.rules")


def records(path):
    return [json.loads(line) for line in Path(path).read_text(encoding="utf-8").splitlines()]


def test_a_case_that_the_rules_read_makes_another_algebra(cli):
    one, two = qhaar.algebra(user(1)), qhaar.algebra(user(2))
    assert one != two and (str(one("y x")), str(two("y x"))) == ("x y + 1", "x y + 2")
    assert cli("run", user(1), user(2), "-j", 1, "-o", "results.jsonl").status == 0
    assert [record["terms"][1]["coefficient"] for record in records("results.jsonl")] == ["1", "2"]


def test_the_q_of_a_used_files_q_integers_counts():
    write("generators x, y\nrule y x -> [2] x y", "base.rules")
    two, three = (qhaar.algebra(write(f'use "base.rules"\nlet q = {q}')) for q in (2, 3))
    assert two != three and (two("y x"), three("y x")) == (two("5 x y"), three("10 x y"))


def test_a_later_number_does_not_take_the_place_of_an_index_variable():
    A = qhaar.algebra(write("use slq\nlet i = 2\nlet j = 1"))
    assert str(A("e a")) == "a e - (q - q^-1) b d" and A("i a") == A("2 a")


def test_files_that_only_name_elements_are_one_algebra():
    first, second = (qhaar.algebra(write(f"use slq\nlet z = {letter}")) for letter in "ab")
    assert first == second and hash(first) == hash(second) and first("z") != second("z")


@pytest.mark.parametrize(
    "other", [{"n": 2}, {"q": 2}, {"q": "i"}, {"field": "QQ(i)"}, {"field": "GF(7)"}, {"matrices": "A"}], ids=str
)
def test_each_setting_counts(other):
    assert qhaar.algebra("mq", **other) != qhaar.algebra("mq")
    assert pickle.loads(pickle.dumps(qhaar.algebra("mq", **other))) == qhaar.algebra("mq", **other)


@pytest.mark.parametrize("n", [5000, "n"])
def test_the_identity_builds_no_rules(n):
    first, second = qhaar.algebra("slq", n), qhaar.algebra("slq", n)
    assert first == second and hash(first) == hash(second)
    assert "canonical" not in vars(first._presentation)


def test_a_verdict_is_remembered_by_content(monkeypatch):
    text = "generators x[i] for i in 1..12\nrule x[j] x[i] -> 2 x[i] x[j] if i < j\n"
    qhaar.algebra(write(text))("1")
    with monkeypatch.context() as patch:
        patch.setattr(written, "verify", None)
        assert qhaar.algebra(write(text, "copy.rules"))("x2 x1").coefficient("x1 x2") == 2
    with pytest.raises(qhaar.RulesError):
        str(qhaar.algebra(write(text.replace("x[j] if", "x[j] + x[1] if")))("1"))


def test_sound_rules_do_not_vouch_for_those_that_differ_in_a_case():
    base = "generators x[i] for i in 1..12\nlet c[i] = 0 if i == 0\nrule x[j] x[i] -> 2 x[i] x[j] + c[1] x[1] if i < j"
    assert str(qhaar.algebra(user(0, base))("x2 x1")) == "2 x[1] x[2]"
    with pytest.raises(qhaar.RulesError):
        str(qhaar.algebra(user(1, base))("x2 x1"))


@pytest.mark.parametrize(
    ("text", "released", "kept"),
    [
        ("use slq\nlet m = 2", "9cb6f7909005", True),
        ("use woronowicz", "efbc8a404671", True),
        ("use slq\nlet i = 2", "a4f595e49eb0", False),
        ('use "base.rules"\nlet c[i] = 2 if i == 1', "22a065e2a72f", False),
        ("parameters i\ngenerators x\nrelation i^2 = -1", "66c7bd66e934", False),
    ],
)
def test_results_of_the_release_are_resumed_unless_they_may_be_wrong(text, released, kept):
    write(BASE, "base.rules")
    assert qhaar.algebra(write(text))._presentation.source.digest.startswith(released) == kept


def test_a_name_of_a_shipped_file_yields_but_keeps_its_meaning_there():
    A = qhaar.algebra(write("use slq with n = 2\nlet Dq = 5"))
    assert A("Dq") == 5 and A("a d - q b c") == 1
