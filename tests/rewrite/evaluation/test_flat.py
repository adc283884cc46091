"""The fast reader of long sums gives what the parser gives, or leaves the text to it."""

import random
import warnings

import pytest
from support import algebra, write

import qhaar
from qhaar.grammar import parser
from qhaar.rewrite.evaluation.polynomials import SumAssembler

MARKED = "parameters q, e\ngenerators a†, a, J_+, x, p, K, K^-1\n"
MARKED += "generators c[i] for i in 1..2\ngenerators c[i]† for i in 1..2\norder deglex"
FACTORS = {
    "slq": "a b e h ae dag q 2 12 3/7 0.5 q^-2 a^2 ab^2 x11 x[1,2] x_{21} b^* c' (q+1) (a-2b) [2] [a,b] Dq q/2 (1+q)/q",
    "marked": "a a† a^* J_+ J_+^2 x p e exp K K^-1 K^-2 c1 c[2]† c†[1] q 2 1/2 (x+p)^2 {x,p} q^(-1) 0",
}
JOINS = [" ", " ", " ", "", "*", " * ", " + ", " - ", "+", "-"]
RARE = ["/", " / ", "^", "^-", "**", "* ", "(", ")", "[", "]", "!", ".", ",", "@", " for ", "--", "_", "'", "^*", "e-3"]


@pytest.fixture
def assembled(monkeypatch):
    """Grows by one for each sum that takes the fast way."""
    calls, original = [], SumAssembler.__init__
    monkeypatch.setattr(SumAssembler, "__init__", lambda *arguments: calls.append(original(*arguments)))
    return calls


def outcome(A, text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return str(A(text)), bool(caught)
        except qhaar.QhaarError:
            return "refused"


@pytest.mark.parametrize("name", FACTORS)
def test_the_fast_reader_agrees_with_the_parser(name, assembled, monkeypatch):
    A = qhaar.algebra("slq" if name == "slq" else write(MARKED), limits=qhaar.Limits(exponent=8))
    generator, factors, texts = random.Random(name), FACTORS[name].split(), ["Δ(b) Δ(c) - 2 Δ(a)"]
    for _ in range(600):
        joins = [generator.choice(RARE if generator.random() < 0.1 else JOINS) for _ in range(generator.randint(0, 4))]
        texts.append("".join(generator.choice(factors) + join for join in joins) + generator.choice(factors))
    for text in texts[:300]:  # damaged: one character is lost, or replaced
        place = generator.randrange(len(text))
        texts.append(text[:place] + generator.choice(["", *"()[]^_*/+-.,%# 0\n"]) + text[place + 1 :])
    plain = [outcome(A, text) for text in texts]
    assert not assembled
    monkeypatch.setattr(parser, "LONG", 1)
    for text, expected in zip(texts, plain):
        assert outcome(A, text) == expected, text
    assert len(assembled) > 200


def test_a_long_sum_takes_the_fast_way_wherever_it_stands(assembled, cli):
    A = algebra("quantum-plane")
    expected = A("sum((i - 10) (1 + q^j) x^i y^j for i in 0..19, j in 0..9)")
    text = str(expected)
    assert A(text) == expected and A.prove(f"{text} = {text}")
    assert cli("normalize", "-", "--rules", "quantum-plane", stdin=text).out == f"{text}\n"
    assert len(assembled) == 4
    B = qhaar.algebra(write(f"use quantum-plane\nlet z = {text}"))
    assert str(B("z")) == text and len(assembled) > 4


@pytest.mark.parametrize("last", ["z", "x[1,4]", "1/0 b"])
def test_an_error_in_a_long_sum_has_its_place(last):
    with pytest.raises(qhaar.QhaarError, match="at column 400[13]"):
        algebra()("a + " * 1000 + last)


def test_a_long_sum_still_warns_of_a_bare_star(assembled):
    with pytest.warns(qhaar.QhaarWarning, match="0 by degree"):
        assert algebra().haar("a*a + " * 1000 + "b") == 0
    assert assembled
