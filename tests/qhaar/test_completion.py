"""The `complete` function and command, and the files that they write."""

import json
import random
from pathlib import Path

import pytest
from support import ROOT, random_word, write

import qhaar
from qhaar.rewrite.conditions import Conditions
from qhaar.rewrite.groebner import completion
from qhaar.rewrite.presented import completion as run
from qhaar.rewrite.presented import defining as written
from qhaar.rewrite.presented import writer
from qhaar.rewrite.progress import watcher

RELATIONS = ROOT / "examples" / "relations"
BRAID = RELATIONS / "braid.rules"
TWISTED = "generators x, y\norder deglex\nrelation x^2 = w y\nrelation x y x = y + 1"


@pytest.fixture
def known(monkeypatch):
    """The degrees from which completions went on."""
    degrees, complete = [], run.complete
    monkeypatch.setattr(writer, "WORTH_REMEMBERING", 0)

    def recording(source, *given, **options):
        degrees.append(getattr(source, "truncated", 0))
        return complete(source, *given, **options)

    monkeypatch.setattr(run, "complete", recording)
    return degrees


@pytest.mark.parametrize(
    ("head", "settings"),
    [
        ("parameters w", {}),
        ("parameters w", {"parameters": {"w": "2/3"}}),
        ("parameters w", {"parameters": {"w": "exp(2 pi i/5)"}}),
        ("parameters w", {"parameters": {"w": "i"}, "field": "QQ(i)"}),
        ("parameters w", {"field": "GF(7)"}),
        ("field QQ(i)\nlet w = 1 + i", {}),
        ("parameters w\nrelation 3 = 0\nrelation w^2 + 1 = 0", {}),
        ("parameters q, w\nrelation w^2 = 1 + q^2", {}),
        ("parameters q\nlet w = sqrt(2) + q^(1/2)", {}),
    ],
)
def test_a_completed_file_reads_back_over_any_field(head, settings):
    path, dice = write(f"{head}\n{TWISTED}"), random.Random(0)
    direct = qhaar.algebra(path, **settings)
    completed = qhaar.algebra(write(qhaar.complete(path, **settings).text, "done.rules"))
    assert completed.check()
    for word in (random_word(direct, dice, length) for length in range(7)):
        assert completed(f"w {word}") == completed(str(direct(f"w {word}")))


@pytest.mark.parametrize("used", ["slq-inverse", "slq-squared", "woronowicz"])
def test_names_under_a_changed_parameter_keep_their_meaning(used):
    A = qhaar.algebra(write(qhaar.complete(write(f"use {used}\nlet z = Dq a")).text))
    assert A("z") == A("a")


def test_a_name_that_cannot_be_carried_over_is_left_out_with_a_word():
    write("parameters q\ngenerators x\nlet w = [2] x\nlet y = q x", "base.rules")
    with pytest.warns(qhaar.QhaarWarning, match=r"let w = \[2\] x; let z = w"):
        text = qhaar.complete(write('use "base.rules" with q = q^2\nlet z = w')).text
    assert str(qhaar.algebra(write(text))("y")) == "q^2 x"


def test_structure_modules_and_queries_carry_over(cli):
    write(qhaar.complete(ROOT / "examples" / "as-on-paper.rules").text)
    assert cli("run", "test.rules", "-j", 1).out.endswith("8 ok, 0 failed, 0 error\n")


def test_a_later_run_goes_on_from_a_truncated_file_unless_it_was_changed(known):
    start = qhaar.complete(BRAID, max_degree=6).text
    assert qhaar.complete(write(start), max_degree=9).text == qhaar.complete(BRAID, max_degree=9).text
    assert qhaar.complete(write(f"{start}RELATION s^2 = 1")).rules == 4
    assert known == [0, 6, 0, 0]


def test_at_a_limit_the_finished_degrees_are_saved(cli, known):
    outcome = cli("complete", BRAID, "--limit", "rules=4", "-o", "part.rules")
    assert outcome.status == 2 and "truncated, with" in outcome.err and "rules=4" in outcome.err
    verdict = qhaar.algebra("part.rules").check()
    assert verdict and verdict.truncated >= 5
    whole = cli("complete", "part.rules").out
    assert cli("complete", BRAID, "-o", "part.rules").status == 0
    assert known == [0, verdict.truncated, verdict.truncated]
    assert Path("part.rules").read_text(encoding="utf-8") == whole == cli("complete", BRAID).out


def test_ctrl_c_keeps_them_too(monkeypatch):
    monkeypatch.setattr(completion, "f4", None)  # Buchberger reports at every step, however fast it is
    reports = []

    def interrupt(*report):
        reports.append(report)
        if len(reports) == 12:
            raise KeyboardInterrupt

    token = watcher.set(interrupt)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            qhaar.complete(BRAID, max_degree=40)
    finally:
        watcher.reset(token)
    part = caught.value.completed
    assert part.truncated < 40 and part.text == qhaar.complete(BRAID, max_degree=part.truncated).text


def test_a_probable_result_says_so_wherever_it_is_used(cli, monkeypatch):
    complete = run.complete

    def lifted(*given, **options):
        found = complete(*given, **options)
        return found._replace(
            conditions=found.conditions & Conditions(error_probability=3e-19 * (not options["verify"]))
        )

    monkeypatch.setattr(run, "complete", lifted)
    assert "below 1e-18; --verify" in cli("complete", BRAID, "-o", "done.rules").err
    assert "below 1e-18" in cli("normalize", "s", "--rules", "done.rules").err
    assert "probable" in cli("complete", "done.rules", "--verify").err
    assert "probable" not in cli("complete", BRAID, "--verify", "--jobs", 2).err


def test_a_large_result_is_not_checked_again_before_its_first_use(monkeypatch):
    result = qhaar.complete(RELATIONS / "temperley-lieb.rules", n=8, verify=True)
    monkeypatch.setattr(written, "verify", None)
    assert result.rules > 50 and sum(qhaar.algebra(write(result.text)).dimensions()) == 1430
    with pytest.raises(TypeError):
        qhaar.algebra(write(result.text.replace("-> delta", "-> 2 delta", 1))).dimensions()


def test_a_completed_file_is_refused_in_another_characteristic():
    path = write("generators x, y\nrelation y x = x y\nrelation y x = -x y")
    with pytest.raises(qhaar.QhaarError, match="need characteristic 0"):
        qhaar.algebra(write(qhaar.complete(path).text, "done.rules"), field="GF(2)")
    assert qhaar.algebra(write(qhaar.complete(path, field="GF(2)").text, "done.rules"))("y x") != 0


def test_deglex_is_suggested_where_it_does_far_better():
    result = qhaar.complete(write("generators s, t\norder counting\nrelation s t s = t s t"), max_degree=20)
    assert result.rules == 199 and "'order deglex' does far better: 17 rules" in result.advice[0]


def test_relations_that_are_rules_already_stay_certain():
    assert not qhaar.complete(write("qubits X[j], Y[j], Z[j] for j in 1..10")).doubt


def test_a_family_without_end_is_named_with_a_sequence_of_the_generators_that_ends():
    relations = "order deglex\nrelation K1 K2 = K2 K1\ncommute otherwise"
    family, advice = qhaar.complete(write(f"generators K1, K2, K1^-1, K2^-1\n{relations}")).advice
    assert "K1 K2^m K1^-1" in family or "K2 (K1^-1)^m K2^-1" in family
    generators = advice.split("'")[1]
    result = qhaar.complete(write(f"{generators}\n{relations}"))
    assert result.truncated is None and f"it ends, with {result.rules} rules" in advice


def test_the_rules_come_in_every_format(cli):
    record = json.loads(cli("complete", "oscillator", "--set", "t=2", "--format", "json").out)
    (rule,) = record["rules"]
    assert rule["left"] == [["A", 1], ["B", 1]] and [term["coefficient"] for term in rule["right"]] == ["q", "2"]
    assert (record["format"], record["truncated"], record["doubt"]) == (1, None, 0)
    result = qhaar.complete("weyl")
    assert qhaar.export(result, "mathematica") == "{d ** x -> x ** d + 1}"
    assert "d x = x d + 1" in qhaar.export(result, "latex") and qhaar.export(result, "csv") == "left,right\nd x,x d + 1"


@pytest.mark.parametrize("q", ["-sqrt(2)", "-i", "1-2j", "exp(4 pi i/5)", "e^{2πi/3} * i", "1 - √5", "-2^(1/3)"])
def test_a_completed_file_knows_which_root_a_parameter_is(q):
    direct = qhaar.algebra("quantum-plane", q=q)
    once = write(qhaar.complete("quantum-plane", q=q).text)
    for path in once, write(qhaar.complete(once).text, "twice.rules"):
        values = [A("y x") for A in (qhaar.algebra(path), direct)]
        assert len({(str(value), qhaar.export(value, digits=8)) for value in values}) == 1
