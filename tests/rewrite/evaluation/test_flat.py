"""The fast reader of long sums gives what the parser gives, or leaves the text to it."""

import random
import warnings

import pytest
from support import algebra, write

import qhaar
from qhaar.grammar.parser import parse_expression
from qhaar.rewrite.evaluation import evaluator as evaluation
from qhaar.rewrite.evaluation.flat import read_flat
from qhaar.rewrite.free.formal import as_formal

MARKED = "parameters q, e\ngenerators a†, a, J_+, x, p, K, K^-1\n"
MARKED += "generators c[i] for i in 1..2\ngenerators c[i]† for i in 1..2\norder deglex"
FACTORS = {
    "slq": "a b e h ae dag q 2 12 3/7 0.5 q^-2 a^2 ab^2 x11 x[1,2] x_{21} b^* c' (q+1) (a-2b) [2] [a,b] Dq q/2 (1+q)/q",
    "marked": "a a† a^* J_+ J_+^2 x p e exp K K^-1 K^-2 c1 c[2]† c†[1] q 2 1/2 (x+p)^2 {x,p} q^(-1) 0",
}
JOINS = [" ", " ", " ", "", "*", " * ", " + ", " - ", "+", "-"]
RARE = ["/", " / ", "^", "^-", "**", "* ", "(", ")", "[", "]", "!", ".", ",", "@", " for ", "--", "_", "'", "^*", "e-3"]


def outcome(A, read):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            value = read()
            return value if value is None else (A._presentation.system.normal(as_formal(value)), bool(caught))
        except qhaar.QhaarError:
            return "refused"


@pytest.mark.parametrize("name", FACTORS)
def test_the_fast_reader_agrees_with_the_parser(name):
    A = qhaar.algebra("slq" if name == "slq" else write(MARKED), limits=qhaar.Limits(exponent=8))
    generator, factors, taken = random.Random(name), FACTORS[name].split(), 0
    for _ in range(1000):
        joins = [generator.choice(RARE if generator.random() < 0.1 else JOINS) for _ in range(generator.randint(0, 4))]
        text = "".join(generator.choice(factors) + join for join in joins) + generator.choice(factors)
        fast, plain = A._presentation.evaluator(), A._presentation.evaluator()
        found = outcome(A, lambda fast=fast, text=text: read_flat(fast, text))
        if found is not None:
            taken += 1
            parse = lambda text=text: parse_expression(text, A._presentation.root.vocabulary, A.limits).tree  # noqa: E731
            assert found == outcome(A, lambda plain=plain, parse=parse: plain.value(parse())), text
    assert taken > 300


def test_a_long_sum_does_not_go_through_the_parser_as_a_whole(monkeypatch):
    A = algebra("quantum-plane")
    expected = A("sum((i - 30) q^j x^i y^j for i in 0..59, j in 0..19)")
    monkeypatch.setattr(evaluation, "parse_expression", None)
    assert A(str(expected)) == expected


def test_an_error_in_a_long_sum_has_its_place():
    with pytest.raises(qhaar.QhaarError, match="at column 4001"):
        algebra()("a + " * 1000 + "z")


def test_a_long_sum_still_warns_of_a_bare_star():
    with pytest.warns(qhaar.QhaarWarning, match="0 by degree"):
        assert algebra().haar("a*a + " * 1000 + "b") == 0
