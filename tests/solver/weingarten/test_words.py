"""Words in entries, over the groups of partitions and the symplectic group."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations, product

import networkx
import pytest
import sympy
from flint import fmpq, fmpq_mat
from support import algebra, cases

import qhaar
from qhaar.solver.weingarten.budget import StepLimit
from qhaar.solver.weingarten.classical.columns import by_columns
from qhaar.solver.weingarten.classical.groups import by_cycles, mirrored

CLASSICAL = ["orthogonal", "unitary", "symmetric", "hyperoctahedral"]
EASY = CLASSICAL + [f"free-{name}" for name in CLASSICAL]


def all_partitions(k):
    if not k:
        return [()]
    shorter = all_partitions(k - 1)
    grown = [(*p[:i], (*p[i], k - 1), *p[i + 1 :]) for p in shorter for i in range(len(p))]
    return grown + [(*p, (k - 1,)) for p in shorter]


def crosses(p):
    arcs = [(arc, block) for block in p for arc in combinations(block, 2)]
    return any(a < c < b < d and one != other for ((a, b), one), ((c, d), other) in product(arcs, repeat=2))


@cache
def partitions(rules, stars):
    fits = {
        "orthogonal": lambda block: len(block) == 2,
        "unitary": lambda block: len(block) == 2 and stars[block[0]] != stars[block[1]],
        "symmetric": lambda block: True,
        "hyperoctahedral": lambda block: len(block) % 2 == 0,
    }[rules.removeprefix("free-")]
    return [p for p in all_partitions(len(stars)) if all(map(fits, p)) and not ("free" in rules and crosses(p))]


@cache
def gram(rules, stars, n):
    def blocks(p, r):
        joined = networkx.utils.UnionFind()
        for block in p + r:
            joined.union(*block)
        return len(list(joined.to_sets()))

    return fmpq_mat([[n ** blocks(p, r) for r in partitions(rules, stars)] for p in partitions(rules, stars)])


def by_gram_matrix(rules, n, word):
    """Solves G x = b, whatever the rank of G."""
    rows, columns, stars = zip(*word)
    every = partitions(rules, stars)
    left, right = (
        [int(all(len({side[i] for i in block}) == 1 for block in p)) for p in every] for side in (rows, columns)
    )
    reduced, rank = fmpq_mat([[*row, b] for row, b in zip(gram(rules, stars, n).tolist(), right)]).rref()
    value = sum((left[row.index(1)] * row[-1] for row in reduced.tolist()[:rank]), fmpq(0))
    return Fraction(int(value.p), int(value.q))


def random_word(generator, rules, n, k):
    """One that some partition fits on each side."""
    stars = tuple(generator.sample([False, True] * k, k) if "unitary" not in rules else [False, True] * (k // 2))
    stars = tuple(generator.sample(stars, k)) if "unitary" in rules else (False,) * k
    sides = []
    for _ in range(2):
        blocks = generator.choice(partitions(rules, stars))
        labels = {i: label for block in blocks for label in [generator.randint(1, n)] for i in block}
        sides.append([labels[i] for i in range(k)])
    return list(zip(*sides, stars))


def text(word):
    return " ".join(f"x[{i},{j}]{'^*' * starred}" for i, j, starred in word)


def degrees(rules):
    return {"symmetric": (2, 3, 4), "free-symmetric": (3, 4, 5), "orthogonal": (4, 6), "hyperoctahedral": (4, 6)}.get(
        rules, (4, 6, 8)
    )


@pytest.mark.parametrize(("rules", "n", "word", "value"), cases("groups"))
def test_values_from_a_separate_program(rules, n, word, value):
    assert algebra(rules, n, "4/9" if rules.endswith("q") else None).haar(word) == Fraction(value)


@pytest.mark.parametrize("rules", EASY)
def test_it_equals_the_gram_matrix_also_where_that_is_singular(rules):
    generator, seen = random.Random(1), set()
    for n, k, _ in product((1, 2, 3, 5), degrees(rules), range(2)):
        word = random_word(generator, rules, n, k)
        seen.add(value := algebra(rules, n).haar(text(word)).to_fraction())
        assert value == by_gram_matrix(rules, n, word), (n, word)
    assert len(seen) > 2


@pytest.mark.parametrize("rules", EASY)
def test_a_symbolic_n_gives_every_n_from_the_stated_one(rules):
    generator = random.Random(2)
    for top, k, _ in product((1, 2, 3), degrees(rules), range(2)):
        word = random_word(generator, rules, top, k)
        formula = algebra(rules, "n").haar(text(word))
        for n in (formula.min_n, formula.min_n + 1, 7):
            assert formula.at(n=n) == by_gram_matrix(rules, n, word), (n, word)
        if formula.min_n > max(max(entry[:2]) for entry in word):
            below = formula.to_sympy().subs("n", formula.min_n - 1)
            assert below != by_gram_matrix(rules, formula.min_n - 1, word)


@pytest.mark.parametrize(("rules", "n", "k"), [(rules, 2, 4) for rules in EASY] + [("free-symmetric", 4, 3)])
def test_it_equals_the_definition(rules, n, k):
    A, generator = algebra(rules, n), random.Random(3)
    for word in [text(random_word(generator, rules, n, k)) for _ in range(3)]:
        assert A.haar(word) == A.haar(word, "definition"), word


@pytest.mark.parametrize("rules", [*EASY, "symplectic", "oq", "spq"])
def test_the_files_are_hopf_star_algebras(rules):
    assert algebra(rules, 2, "2/3" if rules == "oq" else None).check()


@pytest.mark.parametrize("real", [True, False])
def test_columns_and_cycles_agree(real):
    generator, limits = random.Random(4), qhaar.Limits()
    for n in (None, None, None, 3, 4):
        plain = [(generator.randint(1, 3), generator.randint(1, 3)) for _ in range(5)]
        word = [(i, j, False) for i, j in plain]
        word += [(i, j, not real) for (i, _), (_, j) in zip(plain, generator.sample(plain, 5))]
        letters = [(-i, -j) if starred else (i, j) for i, j, starred in word]
        cycles = by_cycles("O" if real else "U", letters, (lambda x: (x, 1)) if real else mirrored, n, limits)
        assert by_columns("O" if real else "U", word, n, StepLimit(limits, "")) == cycles != 0


def test_high_powers_of_one_entry():
    assert algebra("unitary", 7).haar("(x11 x11^*)^200") == Fraction(1, int(sympy.binomial(206, 6)))
    assert algebra("orthogonal", 3).haar("x11^400") == Fraction(1, 401)
    assert algebra("symplectic", 8).haar("(x11 x11^*)^40") == Fraction(1, int(sympy.binomial(47, 7)))


@pytest.mark.parametrize("rules", ["orthogonal", "unitary", "symmetric", "free-orthogonal", "free-symmetric"])
def test_it_equals_haarpy(rules):
    haarpy, generator, n = pytest.importorskip("haarpy"), random.Random(5), sympy.Symbol("n")
    for k in (2, 4) if "free" in rules else (4, 6):
        word = random_word(generator, rules, 3, min(k, 3) if rules == "free-symmetric" else k)
        plain, starred = (tuple(zip(*((i - 1, j - 1) for i, j, s in word if s == star))) for star in (False, True))
        if rules == "unitary":
            expected = haarpy.haar_integral_unitary(plain, starred, n)
        elif rules == "symmetric":
            expected = haarpy.haar_integral_permutation(*plain, n)
        else:
            expected = getattr(haarpy, f"haar_integral_{rules.replace('-', '_')}")(plain, n)
        assert sympy.cancel(algebra(rules, "n").haar(text(word)).to_sympy() - expected) == 0


def test_the_symplectic_group_equals_haarpy():
    """Its form joins i and i + n/2, counting from 0."""
    haarpy, generator, seen = pytest.importorskip("haarpy"), random.Random(6), set()
    for k in (2, 2, 2, 4, 4, 4, 4, 4, 6):
        halves = ([generator.randint(1, 2) for _ in range(k // 2)] for _ in range(2))
        rows, columns = (generator.sample(half + [-i for i in half], k) for half in halves)
        theirs = tuple(tuple(i - 1 if i > 0 else 3 - i for i in side) for side in (rows, columns))
        expected = sympy.sympify(haarpy.haar_integral_symplectic(theirs, 4))
        word = " ".join(f"x[{i % 9},{j % 9}]" for i, j in zip(rows, columns))
        assert algebra("symplectic", 8).haar(word).to_sympy() == expected
        seen.add(expected)
    assert min(seen) < 0 < max(seen)


@pytest.mark.parametrize("rules", EASY)
@pytest.mark.parametrize("n", [1, 2, 3, 5])
def test_the_weingarten_function_inverts_the_gram_matrix(rules, n):
    k = 4 if "symmetric" in rules else 3
    stars = (False,) * k if "symmetric" in rules else (False, True) * k
    every = [tuple(tuple(i + 1 for i in block) for block in p) for p in partitions(rules, stars)]
    values = algebra(rules, n).weingarten(k)

    def entry(p, r):
        if rules != "unitary":
            return values[p, r]
        plain, back = (
            {a if a % 2 == side else b: b if a % 2 == side else a for a, b in x} for x, side in ((p, 1), (r, 0))
        )
        return values[tuple((back[plain[i]] + 1) // 2 for i in (1, 3, 5))]

    G, W = gram(rules, stars, n), fmpq_mat([[fmpq(str(entry(p, r))) for r in every] for p in every])
    assert G * W * G == G
    assert len(values) == (6 if rules == "unitary" else len(every) ** 2)
    if n == 5:
        symbolic = algebra(rules, "n").weingarten(k)
        assert all(symbolic[key].at(n=5) == values[key] for key in list(values)[:20])


def test_sizes_of_the_published_targets():
    n = sympy.Symbol("n")
    word = " ".join(f"x[{i},{i}] x[{i},{i % 10 + 1}]^*" for i in range(1, 11))
    cycle = -sympy.catalan(9) / sympy.prod(n + c for c in range(-9, 10))
    for A in (algebra("unitary", "n"), algebra("glq", "n", 1)):
        assert sympy.cancel(A.haar(word).to_sympy() - cycle) == 0
    # O_2^+ is a twist of SU(2), and Banica, Collins and Zinn-Justin find these moments to be those of a uniform law.
    assert algebra("free-orthogonal", "n").haar("x11^16").at(n=2) == Fraction(1, 9)
    assert algebra("free-symmetric", 4).haar("(x11 x22)^4") == algebra("free-symmetric", "n").haar("(x11 x22)^4").at(
        n=4
    )


@pytest.mark.parametrize(
    ("rules", "word"),
    [
        ("free-orthogonal", "x11^22"),
        ("free-unitary", "(x11 x11^*)^5000"),
        ("free-symmetric", "(x11 x22)^6"),
        ("oq", "(x11 x11^*)^5"),
        ("orthogonal", "prod(x[i,j]^8 for i in 1..6, j in 1..6)"),
    ],
)
def test_a_word_past_the_limits_is_refused(rules, word):
    with pytest.raises(qhaar.LimitError, match="invariants|weingarten"):
        algebra(rules, "n").haar(word)


def test_other_fields():
    assert qhaar.algebra("orthogonal", 3, field="GF(7)").haar("15 x11^2 x12^2") == 1
    A = qhaar.algebra("unitary", "n", field="QQ(i)")
    assert A.haar("(i x11)^* (i x11 + x12)") == A.haar("1/n")
    with pytest.raises(qhaar.QhaarError, match="pole"):
        qhaar.algebra("orthogonal", 3, field="GF(5)").haar("x11^4")
