"""Formulas with symbolic exponents, in random algebras with rules for pairs, against the ordinary engine."""

import re
from itertools import combinations
from random import Random
from typing import NamedTuple

import pytest
from support import algebra

import qhaar
from qhaar.rewrite.symbolic.ring import OutOfReach

SCALES = ["q", "q", "q^-1", "q^2", "-q", "p", "p q", "2", "1/3", "-1", "1", "-2 q"]
CONSTANTS = ["1", "-1", "2", "1/2", "-3", "p", "(q + 1)"]
EXPONENTS = ["m", "m", "m", "r", "r", "(2 m)", "(m + 1)", "(r + 2)", "(m + r)"]


class Block(NamedTuple):
    """Generators in groups that stay together, and relations. Only if it `shuffles` may the groups be in any order."""

    groups: list[list[str]]
    relations: list[str]
    shuffles: bool = True

    @property
    def letters(self):
        return [group[0] for group in self.groups]


def skew(random, x, y, z, _):
    relations = [f"{b} {a} = ({random.choice(SCALES)}) {a} {b}" for a, b in combinations((x, y, z), 2)]
    return Block([[x], [y], [z]], relations)


def torus(random, x, y, *_):
    return Block([[x, f"{x}^-1"], [y, f"{y}^-1"]], [f"{y} {x} = ({random.choice(SCALES)}) {x} {y}"])


def weyl(random, x, y, *_):
    scale = random.choice(["1", random.choice(SCALES)])
    return Block([[x], [y]], [f"{y} {x} = ({scale}) {x} {y} + ({random.choice(CONSTANTS)})"])


def heisenberg(random, x, y, t, _):
    scale, rate = random.choices(SCALES, k=2)
    relations = [f"{y} {x} = ({scale}) {x} {y} + {t}", f"{t} {x} = ({rate}) {x} {t}", f"{y} {t} = ({rate}) {t} {y}"]
    return Block([[x], [y], [t]], relations)


def sl2(random, e, f, h, _):
    step, slope, constant = *random.choices(CONSTANTS, k=2), random.choice(["0", *CONSTANTS])
    relations = [f"[{h}, {e}] = ({step}) {e}", f"[{h}, {f}] = -({step}) {f}"]
    return Block([[e], [f], [h]], [*relations, f"[{e}, {f}] = ({slope}) {h} + ({constant})"])


def uq_sl2(random, e, f, k, _):
    rate, first, second = random.choice(["q", "q^2", "q^-2", "2", "-q", "p q"]), *random.choices(CONSTANTS, k=2)
    relations = [f"{k} {e} = ({rate}) {e} {k}", f"{f} {k} = ({rate}) {k} {f}"]
    return Block([[e], [f], [k, f"{k}^-1"]], [*relations, f"[{e}, {f}] = ({first}) {k} + ({second}) {k}^-1"])


def matrices(random, a, b, c, d):
    row, column = random.choices(SCALES, k=2)
    relations = [f"{y} {x} = ({row}) {x} {y}" for x, y in ((a, b), (c, d))]
    relations += [f"{y} {x} = ({column}) {x} {y}" for x, y in ((a, c), (b, d))]
    relations += [f"{c} {b} = ({column})/({row}) {b} {c}", f"{d} {a} = {a} {d} + (({column}) - 1/({row})) {b} {c}"]
    groups = [[a], *random.sample([[b], [c]], 2), [d]]
    return Block(groups[:: random.choice([1, -1])], relations, shuffles=False)


KINDS = [skew, torus, weyl, heisenberg, sl2, uq_sl2, matrices]


def random_rules(random, kind):
    """The text of one block, or of a tensor product of two, and the letters for words."""
    blocks = [kind(random, *"ABCD"), *(other(random, *"UVWX") for other in random.sample(KINDS, random.randint(0, 1)))]
    queues = [random.sample(b.groups, len(b.groups)) if b.shuffles else [*b.groups] for b in blocks]
    turns = [queue for queue in queues for _ in queue]
    random.shuffle(turns)
    generators = [name for queue in turns for name in queue.pop(0)]
    relations = [relation for block in blocks for relation in block.relations]
    relations += [f"{x} {y} = {y} {x}" for other in blocks[1:] for x in blocks[0].letters for y in other.letters]
    lines = ["parameters q, p", f"generators {', '.join(generators)}", *(f"relation {text}" for text in relations)]
    return "\n".join(lines), blocks[0].letters * 3 + [x for other in blocks[1:] for x in other.letters], generators


def random_word(random, letters, generators):
    """Two to four powers, of which one or two have a symbolic exponent."""
    exponents = random.choices(EXPONENTS, k=random.randint(1, 2)) + random.choices("112", k=random.randint(0, 2))
    exponents += ["1"] * (len(exponents) < 2)
    random.shuffle(exponents)
    powers, letter = [], None
    for exponent in exponents:
        letter, other = random.sample([x for x in letters if x != letter], 2)
        base = random.choice([letter] * 10 + [f"({letter} {other})", f"({letter} + {other})"])
        is_inverted = f"{base}^-1" in generators and random.random() < 0.4
        powers.append(f"{base}^(-{exponent})" if is_inverted else f"{base}^{exponent}")
    return " ".join(powers)


def is_answered(A, word):
    """Whether there is a formula for the word. If so, it must read back, and agree with the word at many values."""
    names = sorted({*re.findall(r"\b[mr]\b", word)})
    try:
        formula = A(f"{word} for " + ", ".join(f"{name} >= 0" for name in names)).formula
    except OutOfReach:
        return False
    values = "0..3" if len(names) > 1 else "0..5"
    proof = A.prove(f"{formula} = {word} " + " ".join(f"for {name} in {values}" for name in names))
    assert proof.holds, f"{word} is not {formula}"
    return True


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_formulas_agree_with_the_ordinary_engine(kind):
    answered = []
    for seed in range(5):
        random = Random(f"{kind.__name__} {seed}")
        rules, letters, generators = random_rules(random, kind)
        A = qhaar.algebra(text=rules)
        answered += [is_answered(A, random_word(random, letters, generators)) for _ in range(4)]
    assert sum(answered) >= 0.7 * len(answered)


@pytest.mark.parametrize(
    "text",
    [
        "prod(1/(m - 4) for j in 5..m)",
        "prod((m - 4)^j for j in 5..m)",
        "prod((m - 4)^(-j) for j in 5..m)",
        "prod(j/(1 - q^(m - 3)) for j in 4..m)",
    ],
)
def test_an_empty_product_is_1_even_if_its_factor_has_no_value(text):
    assert is_answered(algebra("oscillator"), text)


@pytest.mark.parametrize("scalar", ["(-1)^m", "(q + 1)^m", "(m + 1)"])
def test_a_power_of_a_minor_keeps_its_scalar(scalar):
    assert algebra("mq", 2).prove(f"({scalar} (a d - q b c))^r = ({scalar})^r (a d - q b c)^r for m >= 0, r >= 0")


def commutative(modulo):
    rules = [f"rule {x}{y}: {y} {x} -> {x} {y}" for x, y in combinations("xywz", 2)]
    return qhaar.algebra(text="\n".join(["generators x, y, w, z", "order counting", *rules, f"modulo {modulo}"]))


@pytest.mark.parametrize(
    ("modulo", "has_formula"),
    [("x y z -> w z + 1", True), ("x y z -> w + 1", False), ("x y z -> z", False), ("x y -> x + 1", False)],
)
def test_only_a_relation_like_a_determinant_is_expanded_as_one(modulo, has_formula):
    assert is_answered(commutative(modulo), "x^m y^r z^r") == has_formula
