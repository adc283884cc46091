"""What users wrote against the release of commit 7b05c89, and stored with it, still works."""

import json
import pickle
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from support import ROOT

import qhaar

RELEASE = ROOT / "tests" / "data" / "release-1"
PICKLES = pickle.loads((RELEASE / "objects.pickle").read_bytes())
COMMANDS = json.loads((RELEASE / "commands.json").read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def released_files(own_folder):
    shutil.copytree(RELEASE, ".", dirs_exist_ok=True)


def test_every_pickle_opens_and_equals_a_new_object():
    fresh = runpy.run_path("objects.py")["objects"]()
    assert fresh.keys() == PICKLES.keys()
    for name, data in PICKLES.items():
        stored = pickle.loads(data)
        assert isinstance(fresh[name], type(stored)), name
        if isinstance(stored, qhaar.QhaarError):
            assert stored.message and stored.fix in str(stored), name
        elif isinstance(stored, qhaar.QhaarWarning):
            assert "1/(2 a)" in str(stored)
        elif name == "verdict":
            assert stored and vars(stored).items() <= vars(fresh[name]).items()
        elif name == "failed verdict":
            assert not stored and [failure.kind for failure in stored.failures] == ["confluence"]
        elif name == "completed":
            assert stored.text == Path("sweedler-complete.rules").read_text(encoding="utf-8")
            assert (stored.rules, stored.truncated) == (fresh[name].rules, None) and stored.assumed_nonzero
            assert repr(stored).startswith("CompletedRules(")
        else:
            assert stored == fresh[name], name
            assert pickle.loads(pickle.dumps(stored)) == stored, name


def test_the_pickles_cover_every_class_of_the_release():
    classes = "Algebra CompletedRules Element Gram HaarTable LimitError Limits Monomial QhaarError QhaarWarning"
    kinds = {type(pickle.loads(data)) for data in PICKLES.values()}
    assert kinds >= {getattr(qhaar, name) for name in [*classes.split(), "RulesError", "Scalar", "Tensor"]}


@pytest.mark.parametrize("name, n", [("algebra", 3), ("large algebra", 50), ("symbolic algebra", "n")])
def test_a_stored_quantum_group_still_integrates(name, n):
    word = "x[1,2]^* x[1,2]"
    assert pickle.loads(PICKLES[name]).haar(word) == qhaar.algebra("slq", n).haar(word)


def test_a_stored_element_mixes_with_new_ones():
    stored, A = pickle.loads(PICKLES["element"]), qhaar.algebra("slq")
    assert (stored * A("b")).haar() == A.haar("(k e a + 1/(1 + q^2) b^*) b")
    assert stored.star() == A("a^* e^* k^* + b/(1 + q^2)")


def test_the_program_prints_the_same(capsys):
    runpy.run_path("program.py")
    assert capsys.readouterr().out == Path("program.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("case", COMMANDS, ids=lambda case: case["command"])
def test_a_command_prints_the_same(cli, case):
    outcome = cli(*shlex.split(case["command"]))
    assert outcome.status == case["status"], outcome.err
    if case["command"].endswith("--format json"):  # JSON may gain keys
        assert json.loads(outcome.out).items() >= json.loads(case["output"]).items()
    else:
        assert outcome.out == case["output"]


def test_stored_results_are_resumed_and_not_computed_again(cli):
    path = Path("results.jsonl")
    stored = [json.loads(line) | {"mark": True} for line in path.read_text(encoding="utf-8").splitlines()]
    path.write_text("".join(json.dumps(record) + "\n" for record in stored), encoding="utf-8")
    assert cli("run", "batch.rules", "user.rules", "-o", path, "--resume").out.endswith("9 ok, 1 failed, 1 error\n")
    resumed = [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]
    assert [record["query"] for record in resumed] == [record["query"] for record in stored]
    assert all("mark" in record for record in resumed if record["status"] != "error")
