"""Relations that are not confluent as written need no second file."""

import random
import warnings
from pathlib import Path

import pytest
from support import ROOT, random_word, write

import qhaar
from qhaar.rewrite.groebner import cache, growing

RELATIONS = ROOT / "examples" / "relations"
ENDLESS = "generators s, t\norder deglex\nrelation s t s = t s t + s"


@pytest.fixture
def impatient(monkeypatch):
    """So that rules grow with the queries."""
    monkeypatch.setattr(growing.GrowingSystem, "_try_to_end", lambda *given, **options: None)


@pytest.mark.parametrize("name", ["hecke", "temperley-lieb", "braid"])
@pytest.mark.filterwarnings("ignore:the rules are complete only")
def test_the_normal_forms_are_those_of_the_completed_file(name, impatient):
    path, dice = RELATIONS / f"{name}.rules", random.Random(1)
    direct, completed = qhaar.algebra(path), qhaar.algebra(write(qhaar.complete(path).text))
    for length in range(13):
        word = random_word(direct, dice, length)
        assert str(direct(word)) == str(completed(word))


def test_a_verbose_command_says_that_it_completed_and_check_judges_the_file_as_written(cli):
    outcome = cli("basis", RELATIONS / "hecke.rules", "--count", "--verbose")
    assert outcome.out.endswith("total: 24\n") and "completed to 7 rules" in outcome.err
    assert cli("basis", RELATIONS / "hecke.rules", "--count").err == ""
    assert cli("check", RELATIONS / "hecke.rules").status == 1


def test_the_completion_is_cached_by_content_and_a_damaged_cache_is_ignored(monkeypatch):
    monkeypatch.setattr(cache, "_MIN_STORED_WORK", 0)
    text = (RELATIONS / "hecke.rules").read_text(encoding="utf-8")
    expected = str(qhaar.algebra(write(text))("T3 T2 T1 T3 T3"))
    with monkeypatch.context() as patch:
        patch.setattr(growing, "complete", lambda: None)
        assert str(qhaar.algebra(write(f"# A copy.\n{text}", "copy.rules"))("T3 T2 T1 T3 T3")) == expected
        with pytest.raises(TypeError):
            str(qhaar.algebra("copy.rules", q=2)("T1"))
    for path in filter(Path.is_file, Path(".cache").rglob("*")):
        path.write_bytes(path.read_bytes()[:-1] + b"\x07")
    assert str(qhaar.algebra("copy.rules")("T3 T2 T1 T3 T3")) == expected


def test_rules_stay_strict_beside_relations():
    open_rule = "generators x, y, z\norder deglex\nrule y y -> x y\nrelation z^2 = 1"
    with pytest.raises(qhaar.RulesError, match="y\\^3 has two results"):
        str(qhaar.algebra(write(open_rule))("z"))
    assert qhaar.algebra(write("use sl2\nrelation e^2 = 0")).dimensions() == [1, 3, 1]


def test_a_modulo_relation_survives_completion():
    text = (
        "generators x, y\norder deglex\nrelation y x = x y\nrelation y^2 x = x y^2\nrelation y x y = x\nmodulo x^2 -> 1"
    )
    A = qhaar.algebra(write(text))
    assert A.dimensions() == [1, 2, 1] and A("y^2") == 1


def test_a_result_that_may_not_be_canonical_says_so_and_a_later_one_uses_all_rules(impatient):
    A = qhaar.algebra(write(ENDLESS))
    with pytest.warns(qhaar.QhaarWarning, match="may not be canonical"):
        assert str(A("s t s")) == "s t s"
    assert A("s t^3 (s t s - t s t - s) t^2 s t s") == 0


def test_what_needs_a_completion_without_end_is_refused():
    A = qhaar.algebra(RELATIONS / "braid.rules", limits=qhaar.Limits(degree=10))
    with pytest.raises(qhaar.LimitError, match="degree=10"):
        str(A("(s t)^6"))
    with pytest.raises(qhaar.QhaarError, match="give a degree"):
        A.dimensions()
    assert A.dimensions(4) == [1, 2, 4, 7, 12]


@pytest.mark.parametrize(
    "text",
    [
        "generators x, y, z\norder deglex\nrelation x z = 1 + y\nrelation z x = x z\ncommute otherwise",
        "generators e, h, f\norder counting\nrelation [e, f] = h\nrelation [h, e] = 2 e\nrelation [f, h] = 2 f\n"
        "relation 4 e f + h^2 - 2 h = 5",
        "use slq\nrelation b = 0\nrelation c = 0\nrelation f = 0",
        "use orthogonal with n = 3",
    ],
)
def test_where_words_can_be_sorted_division_gives_the_normal_forms_of_the_rules_without_end(text, impatient):
    A, dice = qhaar.algebra(write(text)), random.Random(3)
    system = A._presentation.system
    assert system.relations and system.truncated is None
    words = [random_word(A, dice, length) for length in (2, 3, 3, 4, 4, 4)]
    forms = [str(A(word)) for word in words]
    assert forms == [str(qhaar.algebra("test.rules")(word)) for word in words]  # from the cache
    completed = qhaar.algebra(write(qhaar.complete("test.rules", max_degree=6).text, "done.rules"))
    with warnings.catch_warnings(action="ignore"):
        assert forms == [str(completed(word)) for word in words] and A.dimensions(4) == completed.dimensions(4)
