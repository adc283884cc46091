"""The fast reader of long files gives what the parser gives."""

import random

import pytest
from support import write

import qhaar
from qhaar.rewrite.language.names import namespace
from qhaar.rewrite.language.relations.listed import ListedReader

HEAD = "parameters q, t\ngenerators a†, a, K, K^-1\ngenerators x[i] for i in 1..2\norder deglex\nlet z = a + 1\n"
SCALARS = ["", "", "2", "3/4", "q", "q^-2 t", "(q - 1/q)", "(q + 1)/(t (q - 2))", "12 q/5", "0"]
LETTERS = ["a", "a†", "a†^2", "K^-1", "K^-3", "x[1]", "x[2]^2", "x1"]


def relations(monkeypatch, lines, long):
    monkeypatch.setattr(namespace, "_LONG", 0 if long else 10**9)
    return [relation[:2] for relation in qhaar.algebra(write(HEAD + lines))._presentation.written_relations()]


def test_plain_sums_take_the_fast_path(monkeypatch):
    dice, taken, sides = random.Random(2), [], ListedReader.sides

    def term():
        return " ".join([dice.choice(SCALARS), *dice.choices(LETTERS, k=dice.randint(1, 3))]).strip()

    def side():
        return dice.choice(["", "-"]) + term() + "".join(f" {dice.choice('+-')} {term()}" for _ in range(4))

    lines = "\n".join(f"relation n{i}: {side()} = {side()}\nrule x[2]^9 a -> {side()}" for i in range(20))
    monkeypatch.setattr(ListedReader, "sides", lambda *given: taken.append(sides(*given)) or taken[-1])
    assert relations(monkeypatch, lines, True) == relations(monkeypatch, lines, False)
    assert len(taken) == 40 and all(taken)


@pytest.mark.parametrize(
    "text",
    [
        "a+K a",
        "a -K",
        "a - -K",
        "z a",
        "(a + K) a",
        "q^ 2 a",
        "x [1] a",
        "x[i] a",
        "a / 2 K",
        "[a, K] a",
        "a [2]",
        "1/ q a",
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_anything_else_reads_the_same_too(monkeypatch, text):
    line = f"relation {text} = K^5"
    assert relations(monkeypatch, line, True) == relations(monkeypatch, line, False)


def test_a_fault_in_a_long_file_has_its_place(monkeypatch):
    with pytest.raises(qhaar.QhaarError, match="unknown name 'y'") as caught:
        relations(monkeypatch, "rule K a -> a y", True)
    assert "test.rules:6:15" in str(caught.value)
