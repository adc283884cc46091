import csv
import json
import pickle
import shutil
import subprocess

import pytest
from support import ROOT, algebra

import qhaar

COMMANDS = [
    ["corep", "2,1"],
    ["corep", "2", "-n", "2", "--unitary"],
    ["decompose", "a e + 3"],
    ["tensor", "2,1", "1"],
    ["tensor", "1", "1,1", "--coefficients"],
    ["weights", "1,1", "1,1"],
    ["act", "F[1]", "a^2"],
]


def test_the_listing_has_patterns_weights_norms_and_both_dimensions(cli):
    record = json.loads(cli("corep", "[2,1,0]", "--format", "json", "--q", "2").out)
    assert (record["dimension"], record["quantum_dimension"]) == (8, "425/16")
    assert record["basis"][2] == {
        "index": 3,
        "pattern": [[2, 1, 0], [2, 0], [2]],
        "weight": [2, 0, 1],
        "squared_norm": "1",
    }


def test_the_text_of_a_decomposition_reads_back(cli):
    A, lines = algebra(), cli("decompose", "a e k + b^*").out.splitlines()
    components = [A(line.partition(":")[2]) for line in lines[::2]]
    assert components == [A(line.partition("=")[2]) for line in lines[1::2]]
    assert sum(components) == A("a e k + b^*")


def test_the_unitary_coefficients_are_unitary():
    A = algebra("slq", 2)
    assert A("ucorep([2], 1, 2)") == A.corep([2], 1, 2, unitary=True) == A("sqrt(1 + q^2) a b / q")
    for i, j in [(1, 1), (2, 2), (1, 2), (2, 3)]:
        assert A(f"sum(ucorep([3], s, {i})^* ucorep([3], s, {j}) for s in 1..4)") == int(i == j)
        assert A(f"sum(ucorep([3], {i}, s) ucorep([3], {j}, s)^* for s in 1..4)") == int(i == j)


def test_gram_takes_the_lines_of_a_weight_space(cli):
    space = cli("weights", "2,1,0", "1,1,1", "--irreducible").out
    record = json.loads(cli("gram", "-", "--format", "json", stdin=space).out)
    assert (len(record["matrix"]), record["dependent"]) == (2, [])


@pytest.mark.parametrize("command", COMMANDS, ids=" ".join)
def test_every_command_has_every_format(cli, command):
    texts = {format: cli(*command, "--format", format) for format in ("text", "json", "csv", "mathematica", "sage")}
    assert [outcome.status for outcome in texts.values()] == [0] * 5
    assert json.loads(texts["json"].out)["format"] == 1
    assert len({len(row) for row in csv.reader(texts["csv"].out.splitlines())}) == 1
    assert cli(*command, "--q", "1/2", "--digits", "5").status == 0


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("command", COMMANDS[1:3], ids=" ".join)
def test_the_latex_compiles(cli, command):
    assert cli(*command, "--standalone", "-o", "result.tex").status == 0
    assert (
        subprocess.run(["pdflatex", "-halt-on-error", "result.tex"], capture_output=True, check=False).returncode == 0
    )


def test_results_pickle():
    A = algebra()
    t, found = A.corepresentation([1, 1]), A.decompose("a e")
    copies = pickle.loads(pickle.dumps([t, found, t.clebsch_gordan([1]), A.weight_space([1], [1])]))
    assert (copies[0][1, 2], copies[1].coefficients) == (t[1, 2], found.coefficients)
    assert copies[2:] == [dict(t.clebsch_gordan([1])), [A("a")]]


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (["corep", "1,2"], "must not increase"),
        (["corep", "1,0,0,0"], "n is 3"),
        (["corep", "x"], "not a list of whole numbers"),
        (["corep", "1", "-n", "n"], "need the value of n"),
        (["corep", "1", "--rules", "weyl"], "SU_q(n)"),
        (["corep", "900,400"], "passes the limit"),
        (["corep", "30,10", "--matrix"], "passes the limit"),
        (["decompose", "a^9000 e"], "passes the limit"),
        (["corep", "1", "--unitary", "--q", "i"], "real q"),
        (["normalize", "corep([1], 4, 1)"], "dimension, which is 3"),
        (["normalize", "leftE(3, a)"], "out of range"),
        (["act", "K[1]", "a"], "changes Dq"),
        (["act", "E[3]", "a"], "out of range"),
    ],
    ids=str,
)
def test_bad_input_is_refused(cli, command, message):
    status, out, err = cli(*command)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize("weight", ["2,1", [1.5], None, [True]])
def test_a_weight_holds_whole_numbers(weight):
    with pytest.raises(qhaar.QhaarError, match="whole numbers"):
        algebra().corepresentation(weight)


@pytest.mark.parametrize("path", sorted((ROOT / "examples" / "harmonic").glob("*.rules")), ids=lambda path: path.name)
def test_the_examples_hold(cli, path):
    assert cli("run", path).status == 0
