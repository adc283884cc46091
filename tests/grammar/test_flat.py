"""The fast reader of long sums equals the grammar, on damaged text too."""

import os
import random
import warnings

import pytest
from support import write

import qhaar
from qhaar.grammar import parser
from qhaar.grammar.passes import flat

ROUNDS = int(os.environ.get("QHAAR_FUZZ_ROUNDS", 1))
# No rule applies in these algebras, so that two readings seldom have one value.
ALGEBRAS = {
    "parameters q, t\ngenerators a, b, e, f, i, n, o, r\nlet m = 2": (
        "a b e ab ba fe no in or q t m qa 2 10 3/7 0.5 q^-2 a^2 ab^2 b^m (q+1) (a-2b) (-a) [2] [a,b] {a,b} q/2 1/(1+q)"
    ),
    "parameters q, e\ngenerators a†, a, J_+, J_-, K, K^-1, E^+, E^-, α, ab, b, ∂, ∂2\n"
    "generators x[i], x[i]† for i in 1..2\n"
    "let g(u) = u b": "a a† a^* J_+ J_- K K^-1 K^-2 E^+ E^- α ∂ ∂2 ab b x1 x_2 x_{1} x[2] x[1]† x†[2] "
    "g(a) e q 2 1/2 (a+b)^2 q²",
}
DAMAGE = [*"+-*/^()[]{}.,_'!@%|;= \n0123eE²₁−·†~&", "**", "^-", "^*", "e-3", "  ", "()", "/0", "/00", "sqrt", "é", "٣"]
DAMAGE += ["２", "𝟑", "①", "ⓐ", "∂", "\u200b"]


def damaged_sum(generator, factors):
    joins = generator.choices([" ", " ", " ", "", "*", " * ", " + ", " - ", "+", "-"], k=generator.randint(0, 5))
    text = generator.choice(["", "-"]) + "".join(generator.choice(factors) + join for join in [*joins, ""])
    for _ in range(generator.randint(0, 2)):
        place = generator.randint(0, len(text))
        text = text[:place] + generator.choice(["", *DAMAGE]) + text[place + generator.randint(0, 1) :]
    return text


def outcome(A, text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return str(A.prove(text) if "=" in text else A(text)), bool(caught)
        except qhaar.QhaarError:
            return "refused"


@pytest.mark.parametrize("seed", range(2 * ROUNDS))
def test_the_fast_reader_equals_the_grammar(seed, monkeypatch):
    rules, factors = [*ALGEBRAS.items()][seed % 2]
    A = qhaar.algebra(write(f"{rules}\norder deglex"), limits=qhaar.Limits(exponent=12, terms=3000))
    generator = random.Random(seed)
    texts = [damaged_sum(generator, factors.split()) for _ in range(2000)]
    for place in range(500):
        sides = [texts[place], generator.choice(["2", "a", "2!", "a.", "a,", "a;", "-b"])]
        texts[place] = generator.choice(["=", " = "]).join(generator.sample(sides, 2))
    taken, polynomial = [], flat.Polynomial
    monkeypatch.setattr(flat, "Polynomial", lambda *fields: taken.append(fields) or polynomial(*fields))
    expected = {text: outcome(A, text) for text in texts}
    assert not taken and 200 < [*expected.values()].count("refused") < 1500
    monkeypatch.setattr(parser, "LONG", 4)
    found = {text: outcome(A, text) for text in texts}
    assert [(text, found[text], expected[text]) for text in texts if found[text] != expected[text]] == []
    assert len(taken) > 300
