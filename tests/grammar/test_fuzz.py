"""Any input gives a result or a QhaarError."""

import os
import random
import re
import warnings
from contextlib import suppress

import pytest
from support import ROOT, write

import qhaar

ROUNDS = int(os.environ.get("QHAAR_FUZZ_ROUNDS", 1))
SMALL = qhaar.Limits(exponent=12, scalar=20_000, n=4, rules=2000, loop=200, terms=3000, table=500, hecke=100, result=16)
PIECES = [
    *"a e k h b q n x x11 Dq Dinv x[1,2] x_{21} 0 1 2 3 -1 0.5 10 i s".split(),
    *"+ - * / ^ ** ^* ' ( ) ( ) [ ] { } , .. @ = < % _ $ & . † ² ₁ ⁻¹ − · → # : \" \\".split(),
    *r"\frac \left( \right) \cdot \\ \alpha \mathrm{a} ^{ _{ for in if and or not with leading 1..2".split(),
    *(f"{name}(" for name in "haar star S counit coproduct modular minor sum prod inv at qint qbinomial min".split()),
    *(
        "permutations(2)",
        "[1,2]",
        "[a,b]",
        "h[",
        "!",
        ";",
        "_q",
        "|",
        r"\sum_{i=1}^2",
        r"\prod",
        r"\choose",
        r"\bar{a}",
    ),
    *(
        "u",
        "J_+",
        "pi",
        "exp(",
        "log(",
        "sqrt(",
        r"\sqrt",
        "delta(",
        "qnumber(",
        "h(",
        "S^2(",
        "for i in 1..2)",
        " ",
        " ",
        "\n",
        "\0",
        "\ud800",
        "é",
        "٣",
        "½",
        "𝑎",
    ),
]
SEEDS = [
    "sum(x[i,i]^2 / [i] for i in 1..n if i != 2) + haar(a a^*) Dq",
    r"\frac{q^{2}}{1+q} x_{11}^{*} \left(b - 0.5 c\right)^2",
    r"\sum_{k=0}^{2} {2 \choose k} h((ek)^k) [k]_{q^2}! + D_q \cdot h[a] (q;q)_2 \det_q^{-1}",
    "log(exp(b) exp(c), 3) + sum([u, a]_q + {u, 2} for u in [b, c^2]) + 3! delta(1, 2)",
    "coproduct(a b) - 2 a @ (b + 1) * q^-1",
    "at(haar(minor([1,2], [1,2]) S(k)), 1) + qbinomial(3, 2) + prod(x[i,s[i]] for s in [[2,1]], i in 1..2)",
]
FILES = [
    path.read_text() for folder in ("rules", "examples/relations") for path in sorted((ROOT / folder).glob("*.rules"))
]
KEYWORDS = "use size parameters generators letters order weights let rule relation modulo group truncated".split()
KEYWORDS += "field convention matrices vector commute assume map star coproduct counit".split()


def mutated(generator, text, extra=()):
    parts = re.findall(r"\w+|\s+|.", re.sub("#.*", "", text))
    for _ in range(generator.randint(1, 3)):
        place = generator.randrange(len(parts))
        new = generator.choice(
            [[], *([generator.choice(source)] for source in (PIECES, parts, parts, extra or PIECES))]
        )
        parts[place : place + generator.randint(0, 1)] = new
    return "".join(parts)


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_the_grammar_of_expressions(seed):
    generator = random.Random(seed)
    A = qhaar.algebra(*[("slq", 3), ("glq", 2), ("slq", "n"), ("slq", 3, -1)][seed % 4], limits=SMALL)
    results = 0
    for _ in range(1000):
        soup = generator.choice(["", " "]).join(generator.choices(PIECES, k=generator.randint(1, 7)))
        text = mutated(generator, generator.choice(SEEDS)) if generator.random() < 0.4 else soup
        for ask in (A, A.haar):
            with warnings.catch_warnings(action="ignore"):
                try:
                    results += bool(str(ask(text)))
                except qhaar.QhaarError as error:
                    assert "fix:" in str(error), text
                except Exception as error:
                    error.add_note(f"on {text!r}")
                    raise
    assert results > 10


@pytest.mark.parametrize("seed", range(4 * ROUNDS))
def test_the_grammar_of_rule_files(seed):
    generator = random.Random(seed)
    results = completions = 0
    for _ in range(80):
        text = mutated(generator, generator.choice(FILES), [f"\n{keyword} " for keyword in KEYWORDS])
        path = write("")
        path.write_bytes(text.encode(errors="surrogatepass"))
        try:
            with warnings.catch_warnings(action="ignore"):
                A = completed = None
                with suppress(qhaar.QhaarError):
                    A = qhaar.algebra(path, n=2, limits=SMALL)
                    completed = None if A.check() else qhaar.complete(path, n=2, max_degree=4, limits=SMALL).text
                if (
                    completed is not None
                ):  # the input may be refused, but what completion wrote must load, with sound rules
                    A = qhaar.algebra(write(completed, "completed.rules"))
                    assert not {failure.kind for failure in A.check().failures} & {"termination", "confluence"}
                    completions += 1
                with suppress(qhaar.QhaarError):
                    if A is not None:
                        results += bool(str(sum(A.generators[-2:], A(1)) ** 2))
                        A.haar(1)
        except Exception as error:
            error.add_note(f"on {text!r}")
            raise
    assert results > 2 and completions
