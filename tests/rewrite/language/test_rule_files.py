import codecs
from pathlib import Path

import pytest
from support import write

import qhaar
from qhaar.rewrite.affine import Affine
from qhaar.rewrite.language.relations.equations import Equations

PLAIN = """# Ünïcode, 日本語 and العربية in a comment
algebra oscillator
parameters q, t
generators B, A
order counting

rule swap: A B -> q B A + t
"""
VARIANTS = {
    "mark": codecs.BOM_UTF8 + PLAIN.encode(),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 without a mark": PLAIN.encode("utf-16-le"),
    "utf-16 big-endian": codecs.BOM_UTF16_BE + PLAIN.encode("utf-16-be"),
    "latin-1": PLAIN.encode("latin-1", "ignore"),
    "crlf": PLAIN.replace("\n", "\r\n").encode(),
    "cr": PLAIN.replace("\n", "\r").encode(),
    "tabs": PLAIN.replace(" ", "\t").encode(),
    "blank lines": PLAIN.replace("\n", "  \n\n \n").encode(),
    "indented": PLAIN.replace("\n", "\n    ").encode(),
    "no final newline": PLAIN.rstrip().encode(),
    "arrow": PLAIN.replace("->", "→").encode(),
    "continued by indent": PLAIN.replace("B A + t", "B A # more\n    + t").encode(),
    "continued by operator": PLAIN.replace("-> ", "->\n").encode(),
    "continued by backslash": PLAIN.replace("B A + t", "B \\\nA + t").encode(),
    "keywords": PLAIN.replace("rule", "RULE").replace("order counting", "Order Counting").encode(),
    "no label": PLAIN.replace("swap: ", "").encode(),
    "relation": PLAIN.replace("rule swap: A B -> q B A + t", "relation q B A - A B = -t").encode(),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_file_reads_the_same_however_it_was_saved(variant):
    Path("my rules.rules").write_bytes(VARIANTS[variant])
    assert str(qhaar.algebra("my rules.rules")("A B^2")) == "q^2 B^2 A + (q t + t) B"


def test_loop_keywords_may_be_capitals():
    A = qhaar.algebra(write("GENERATORS x[i] FOR i IN 1..3\nRULE x[j] x[i] -> 2 x[i] x[j] IF i < j AND j > 1"))
    assert A("x3 x2 x1") == A("8 x1 x2 x3")


def test_a_path_is_relative_to_the_file_that_uses_it():
    write(PLAIN, "a folder/base file.rules")
    A = qhaar.algebra(write('use "base file.rules"\nlet N = B A', "a folder/top.rules"))
    assert A("N B") == A("q B^2 A + t B")


def test_use_with_changes_parameters_and_sizes():
    A = qhaar.algebra(write("parameters t\nuse slq with q = t^2, n = 2"))
    assert A("b a") == A("t^-2 a b")
    assert A.haar("c^* c") == A("1/(1 + t^4)")
    with pytest.raises(qhaar.QhaarError, match="n = 2 only"):
        qhaar.algebra("woronowicz", n=3)


def test_a_later_size_replaces_an_earlier_one_and_the_users_replaces_both():
    path = write("use mq\nsize n = 2")
    assert (qhaar.algebra(path).n, qhaar.algebra(path, n=4).n) == (2, 4)


def test_a_let_that_holds_no_generator_is_a_scalar():
    A = qhaar.algebra(write("use mq\nlet m = p + 1\nlet p = 2\nlet F[0] = 1\nlet F[i] = i F[i-1] if i > 0"))
    assert A("a**m") == A("a a a")
    assert A("[m] F[5]") == A("120 (1 + q^2 + q^4)")


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ('\nuse "test.rules"', 2, "uses itself"),
        ("use missing", 1, "no rule file 'missing'"),
        ("use weil", 1, "did you mean weyl"),
        ("generators x\ngenerater y", 2, "did you mean generators"),
        ("generators x\norder lex", 2, "no order 'lex'"),
        ("generators x, y\n\nrule y z -> x", 3, "unknown name 'z'"),
        ("generators x, y\nrule y x + x -> x", 2, "must be one word"),
        ("use mq\nlet a = 1", 2, "declared already"),
        ("generators x\nlet u = v\nlet v = u\nrule x x -> u", 3, "defined by itself"),
        ("generators x[i] for i in 1..2\nrule x[i] x[i] -> x[i+1]", 2, "out of range"),
        ("generators x\nweights x = 0", 2, "at least 1"),
        ("generators x, y\nrule y x -> x^-1", 2, "negative power"),
        ("use slq with p = 2", 1, "no free parameter"),
        ("use mq\nmodulo Dq -> 1 leading c e g", 2, "not the largest"),
    ],
)
def test_an_error_in_a_file_names_its_line(text, line, cause):
    with pytest.raises(qhaar.QhaarError, match=cause) as caught:
        qhaar.algebra(write(text))("1")
    assert f"test.rules:{line}:" in str(caught.value)
    assert "^" in str(caught.value)


def test_files_that_use_each_other_are_refused():
    write("use two", "one.rules")
    with pytest.raises(qhaar.QhaarError, match="uses itself, through"):
        qhaar.algebra(write("use one", "two.rules"))


def test_too_many_rules_are_refused_before_more_than_a_sample_is_built(monkeypatch):
    built, instance = [], Equations._instance
    monkeypatch.setattr(Equations, "_instance", lambda *given: built.append(1) or instance(*given))
    with pytest.raises(qhaar.LimitError):
        qhaar.algebra("mq", 50).check()
    assert len(built) < 200


def test_a_rule_over_an_empty_family_has_no_instances():
    assert qhaar.algebra(write("generators T[i] for i in 1..0\nrule T[i]^2 -> 1")).dimensions() == [1]


def test_a_schema_is_read_without_being_unrolled():
    source = qhaar.algebra(
        text="size n = 2\ngenerators x[i] for i in 1..n\nrule swap: x[j] x[i] -> -x[i] x[j] if i < j", n="n"
    )
    presentation = source._presentation
    (schema,) = presentation.source.schemas
    left, _ = schema.sides(presentation.scopes)
    assert (schema.name, schema.variables(), len(schema.clauses)) == ("swap", ["j", "i"], 1)
    assert [letter.generator for letter in left.factors] == [("x", (Affine({name: 1}),)) for name in "ji"]
