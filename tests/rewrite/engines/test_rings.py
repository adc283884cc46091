"""Every field in every engine of the kernel. They are called by name, so that none can leave a job to another."""

import random
import shutil
import subprocess
from functools import cache, reduce
from random import Random

import pytest

import qhaar
from qhaar import Limits
from qhaar.rewrite.algebra.system import System
from qhaar.rewrite.algebra.tensor import TensorSum
from qhaar.rewrite.engines import choice
from qhaar.rewrite.engines.central import CentralRelation, divided
from qhaar.rewrite.engines.choice import has_kernel
from qhaar.rewrite.engines.engine import RuleSet
from qhaar.rewrite.engines.pbw import PbwEngine
from qhaar.rewrite.fields.choice import field_of, with_parameters
from qhaar.rewrite.fields.notation import ScalarNotation
from qhaar.rewrite.fields.relations import adjoin
from qhaar.rewrite.free.alphabet import Alphabet
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.free.rule import Rule
from qhaar.rewrite.free.word import combine, to_monomial, to_terms, to_word, to_words

pytestmark = pytest.mark.skipif(not choice.has_kernel(), reason="installed without a C++ compiler")

# The characteristic, the parameters, each generator's polynomial from its constant term up, and the q of the rules.
FIELDS = {
    "Q": (0, "", [], lambda F: F.number(3) / 2),
    "Q(q)": (0, "q", [], None),
    "Q(q), odd": (0, "q", [], lambda F: 1 + 2 * F.variable(0)),
    "Q(q, t)": (0, "q t", [], None),
    "Q(q, t), q t": (0, "q t", [], lambda F: F.variable(0) / F.variable(1)),
    "Q(q, s, t, u)": (0, "q s t u", [], lambda F: -F.variable(2)),
    "Q(i)": (0, "", [lambda F: [1, 0, 1]], None),
    "Q(i), 1 + i": (0, "", [lambda F: [1, 0, 1]], lambda F: 1 + F.variable(0)),
    "fifth roots": (0, "", [lambda F: [1, 1, 1, 1, 1]], None),
    "twelfth roots": (0, "", [lambda F: [1, 0, -1, 0, 1]], None),
    "cube root": (0, "", [lambda F: [-2, 0, 0, 1]], None),
    "golden ratio": (0, "", [lambda F: [-1, -1, 1]], None),
    "no integer": (0, "", [lambda F: [5, 1, 3]], None),
    "long root": (0, "", [lambda F: [-(10**30) - 1, 0, 1]], None),
    "tower": (0, "", [lambda F: [1, 0, 1], lambda F: [F.variable(0) - 3, 1, 0, 1]], None),
    "Q(i)(q)": (0, "q", [lambda F: [1, 0, 1]], None),
    "cube roots and t": (0, "t", [lambda F: [1, 1, 1]], lambda F: F.variable(1)),
    "sqrt(1 + q^2)": (0, "q", [lambda F: [-1 - F.variable(0) ** 2, 0, 1]], None),
    "sqrt(q + 1/q)": (0, "q", [lambda F: [-F.variable(0) - 1 / F.variable(0), 0, 1]], lambda F: F.variable(1)),
    "no unit": (0, "q", [lambda F: [1 / (1 + F.variable(0)), 0, 1]], None),
    "GF(2)(q)": (2, "q", [], None),
    "GF(7)": (7, "", [], lambda F: F.number(3)),
    "GF(2^31 - 1)": (2**31 - 1, "", [], lambda F: F.number(-12345678)),
    "GF(2^31 - 1)(q)": (2**31 - 1, "q", [], None),
    "GF(2^61 - 1)(q)": (2**61 - 1, "q", [], None),
    "GF(2^61 - 1)": (2**61 - 1, "", [], lambda F: F.number(10**15)),
    "GF(49)": (7, "", [lambda F: [3, 6, 1]], None),
    "GF(9)(q, t)": (3, "q t", [lambda F: [1, 0, 1]], None),
}


@pytest.fixture(autouse=True)
def small_jobs_too(monkeypatch):
    monkeypatch.setattr("qhaar.rewrite.engines.compiled.towers._FEW_USES", 0)


@cache
def field(name):
    """With the q of the rules, and another scalar."""
    characteristic, parameters, polynomials, q = FIELDS[name]
    F = with_parameters(field_of((), characteristic), parameters.split())
    for generator, polynomial in zip("vw", polynomials):
        F = adjoin(F, generator, [F.one * c for c in polynomial(F)])
    return F, q(F) if q else F.variable(0), F.variable(F.width - 1) if F.width else F.number(5)


def quantum_matrices(q, t):
    skew = {(y, x): {(x, y): 1 / q} for y, x in [(1, 0), (2, 0), (3, 1), (3, 2)]}
    return 4, "counting", skew | {(2, 1): {(1, 2): 1}, (3, 0): {(0, 3): 1, (1, 2): 1 / q - q}}


def oscillator(q, t):
    return 2, "counting", {(1, 0): {(0, 1): q, (): t + 2}}


def quantum_sl2(q, t):
    rules = {(2, 0): {(0, 2): q}, (2, 1): {(1, 2): 1 / q}, (3, 0): {(0, 3): 1 / q}, (3, 1): {(1, 3): q}}
    pole = 1 / (q - 1 / q)
    return 4, "counting", rules | {(1, 0): {(0, 1): 1, (2,): -pole, (3,): pole * t}, (2, 3): {(): 1}, (3, 2): {(): 1}}


def hecke(q, t):
    rules = {(g, g): {(g,): q - t, (): q * t} for g in range(3)} | {(2, 0): {(0, 2): 1}}
    braids = {(1, 0, 1): {(0, 1, 0): 1}, (2, 1, 2): {(1, 2, 1): 1}, (2, 1, 0, 2): {(1, 2, 1, 0): 1}}
    return 3, "deglex", rules | braids


def no_overlaps(q, t):
    """With a pole, a unit and a zero."""
    pole = 1 / (q + 1 / q if q * q != -1 else q + 2)
    cubic = {(0, 1, 1): pole * t, (1, 0, 1): -q, (0, 0): pole, (1,): 1}
    return 3, "deglex", {(1, 1, 0): cubic, (2, 2, 0): {(0, 2, 2): -q}, (2, 1, 2, 0): {}}


def system(name, algebra, limits=None):
    F, q, t = field(name)
    size, order, rules = algebra(q, t)
    rules = [Rule("", left, {w: F.one * c for w, c in right.items() if c}) for left, right in rules.items()]
    alphabet = Alphabet([("x", (g,)) for g in range(size)], {})
    return System(alphabet, Order(order, [1] * size), F, rules, limits or Limits(), None)


def engine(A, name):
    return next(engine for engine in A.engines if type(engine).__name__ == name)


def random_words(A, name, generator, length=3, terms=3):
    F, q, t = field(name)
    scalars = [F.one, -F.one, q, t + 1, q**-2 * t, F.number(10**25 + 1) * t, 1 / (t + 10) if t + 10 else t]
    words = (tuple(generator.choices(range(len(A.alphabet)), k=generator.randint(0, length))) for _ in range(terms))
    return combine((generator.choice(scalars), {word: F.one}) for word in words)


def random_factors(A, name, generator, count):
    elements = (to_terms(A.plain.normalize(random_words(A, name, generator, 2))) for _ in range(count))
    return [terms or {(): A.field.one} for terms in elements]


IN_PAIRS = [name for name in FIELDS if name != "GF(2^61 - 1)"]


@pytest.mark.parametrize("algebra", [quantum_matrices, oscillator, quantum_sl2])
@pytest.mark.parametrize("name", IN_PAIRS)
def test_products_under_pair_rules(name, algebra):
    A, generator = system(name, algebra), random.Random(name)
    letters = [{((g, 2),): A.field.one} for g in (len(A.alphabet) - 1, 1, 0)]
    for factors in (random_factors(A, name, generator, 3), letters + random_factors(A, name, generator, 1)):
        assert engine(A, "CompiledPbwEngine").product(factors, ()) == A.plain.product(factors)


@pytest.mark.parametrize("name", ["Q(q)", "Q(q, t)", "fifth roots", "Q(i)", "Q(i)(q)", "GF(7)", "GF(2)(q)"])
def test_division_by_the_determinant_in_the_algebra_and_in_its_tensors(name):
    A, generator, (F, q, _) = system(name, quantum_matrices), random.Random(name), field(name)
    A = A.quotient(
        [CentralRelation(lambda: {((0, 1), (3, 1)): F.one, ((1, 1), (2, 1)): -q, (): -F.one}, None, A.order, None)]
    )
    kernel = engine(A, "CompiledPbwEngine")
    factors = [{((3, 3),): F.one}, {((0, 3),): F.one}, *map(A.reduce, random_factors(A, name, generator, 2))]
    multiply = PbwEngine(A.engines.rules).product
    assert kernel.product(factors, A.relations) == divided(multiply(factors), A.relations, multiply)
    tensors = [{(((x, 1),), ((y, 1),)): F.one, (((y, 1),), ((3 - x, 1),)): q} for x, y in [(3, 0), (0, 3), (0, 1)] * 2]
    assert kernel.multiply(tensors, A.relations, 2) == reduce(TensorSum(A, 2, {})._times, tensors)


def test_a_power_of_a_generator_that_division_leaves_unreduced_is_not_lost():
    """Dividing x^4 by x - i gives i^4, beside the 1 that is there already."""
    A, (F, q, i) = system("Q(i)(q)", oscillator), field("Q(i)(q)")
    relation = CentralRelation(lambda: {((0, 1),): F.one, (): -i}, None, A.order, None)
    assert engine(A, "CompiledPbwEngine").product([{((0, 4),): F.one, (): q}], [relation]) == {(): 1 + q}


def test_a_generator_may_be_zero():
    A = qhaar.algebra("parameters q\ngenerators x, y\nrelation q = 0\nrelation y x = q x y + 1")
    assert A("y^9 x^10") == A("x")


@pytest.mark.parametrize("algebra", [hecke, no_overlaps])
@pytest.mark.parametrize("name", FIELDS)
def test_products_and_normal_forms_under_long_left_sides(name, algebra):
    A, generator = system(name, algebra), random.Random(name)
    kernel, factors = engine(A, "CompiledWordEngine"), random_factors(A, name, generator, 3)
    factors.insert(0, {((1, 1), (0, 1)) if algebra is hecke else ((1, 4),): A.field.one})
    assert kernel.product(factors, ()) == A.plain.product(factors)
    elements = [random_words(A, name, generator, 7) for _ in range(2)] + [{(1, 1, 1, 1, 0, 0): A.field.one}, {}]
    assert kernel.reduce(elements) == [*map(A.plain.normalize, elements)]


@pytest.mark.parametrize("rank", [1, 2, 3])
@pytest.mark.parametrize("algebra", [hecke, no_overlaps, quantum_sl2])
@pytest.mark.parametrize("name", ["Q", "Q(q)", "Q(i)", "GF(7)", "no unit"])
def test_products_of_tensors(name, algebra, rank):
    A, generator = system(name, algebra), random.Random(name)
    pure = ([TensorSum.of(A, terms) for terms in random_factors(A, name, generator, rank)] for _ in range(3))
    tensors = [dict([*reduce(TensorSum.__matmul__, legs).terms.items()][::rank][:3]) for legs in pure]
    assert [*A.engines][0].multiply(tensors, (), rank) == reduce(TensorSum(A, rank, {})._times, tensors)


@pytest.mark.parametrize("name", ["Q", "Q(q)", "GF(7)", "no unit"])
def test_forgetting_the_words_costs_only_time(name):
    tight, roomy = (system(name, hecke, Limits(memo=memo)) for memo in (0, 256))
    factors = [{((g, 1),): roomy.field.one for g in range(3)}] * 8
    assert tight.product(factors) == roomy.product(factors)
    assert engine(tight, "CompiledWordEngine").memo_bytes == 0 < engine(roomy, "CompiledWordEngine").memo_bytes


@pytest.mark.parametrize("seed", range(20))
def test_rules_that_are_not_confluent_are_applied_in_the_same_places(seed):
    generator, F = random.Random(seed), field_of()
    order, rules = Order("deglex", [1, 1]), {}
    for _ in range(4):
        left = tuple(generator.choices((0, 1), k=4))
        words = [tuple(generator.choices((0, 1), k=generator.randint(0, 4))) for _ in range(generator.randint(0, 3))]
        smaller = [word for word in words if order.descending(word) > order.descending(left)]
        rules[left] = Rule(
            "", left, {word: F.number(generator.choice([1, -1, 2])) / generator.choice([1, 1, 6]) for word in smaller}
        )
    ruleset = RuleSet([*rules.values()], order, F, Limits())
    elements = [{tuple(generator.choices((0, 1), k=14)): F.one} for _ in range(5)]
    assert choice.CompiledWordEngine(ruleset).reduce(elements) == [*map(ruleset.plain.normalize, elements)]


def serre(q, t):
    cubics = {(1, 0, 0): {(0, 1, 0): q + 1 / q, (0, 0, 1): -1}, (1, 1, 0): {(1, 0, 1): q + 1 / q, (0, 1, 1): -1}}
    return 2, "deglex", cubics


@pytest.mark.parametrize("name", ["Q", "Q(q)", "fifth roots", "GF(7)", "GF(2^61 - 1)"])
def test_the_table_of_normal_forms_gives_what_rewriting_gives(name):
    """Far more words branch here than are normal, so that the products turn to their table on the way."""
    A, (F, q, t) = system(name, serre), field(name)
    kernel, factor = engine(A, "CompiledWordEngine"), {((0, 1),): F.one, ((1, 1),): -q, ((0, 1), (1, 1)): t}
    start = kernel.product([{((1, 12),): F.one}, {((0, 12),): F.one}], ())
    other = engine(system(name, serre), "CompiledWordEngine")
    assert to_words(start) == other.reduce([{(1,) * 12 + (0,) * 12: F.one}])[0]
    assert 2 * kernel.memo_bytes < other.memo_bytes
    assert kernel.product([{((1, 3),): F.one}, factor, factor], ()) == A.plain.product(
        [{((1, 3),): F.one}, factor, factor]
    )


@pytest.mark.parametrize("name", [name for name in FIELDS if FIELDS[name][2] and name[:3] not in ("no ", "lon")])
def test_an_algebraic_generator_is_reduced_inside_the_kernel(name):
    *_, modulus, folds, _ = [*system(name, oscillator).engines][0]._packing.ring
    assert bool(modulus) + len(folds) == len(FIELDS[name][2])


def test_long_words_need_no_deep_recursion():
    A = system("Q(q)", no_overlaps)
    one, q = A.field.one, field("Q(q)")[1]
    product = engine(A, "CompiledWordEngine").product([{((2, 2000),): one}, {((0, 1001),): one}], ())
    assert product == {((0, 1001), (2, 2000)): q**1001000}
    powers = {((0, k),) if k else (): one for k in range(3000)}
    assert engine(A, "CompiledWordEngine").product([{((1, 1),): one}, powers], ()).keys() == {
        ((1, 1), *m) for m in powers
    }


def spelt(F, polynomial):
    def power(x, e):
        return f"({x}^{e})" if e >= 0 else f"(1/{x}^{-e})"

    return "+".join("*".join([f"number({c})", *map(power, F.names, es)]) for es, c in polynomial.items())


def in_singular(F, words):
    def term(word, num, den):
        return "*".join([f"({spelt(F, num)})/number({spelt(F, den)})", *(f"x({g + 1})" for g in word)])

    return "+".join(term(word, *F.parts(value)) for word, value in words.items() if value) or "0"


@pytest.mark.skipif(not shutil.which("Singular"), reason="needs Singular")
def test_random_products_agree_with_singular():
    """Singular has no algebraic generator beside parameters or another one. There it is a central variable."""
    names = [
        name
        for name in IN_PAIRS
        if "61" not in name and "31" not in name and name not in ("sqrt(q + 1/q)", "cube roots and t", "tower")
    ]
    script = []
    for name in names:
        A, generator, (F, q, t) = system(name, oscillator), random.Random(name), field(name)
        central = [*F.names[len(F.parameters) :]] if F.parameters else []
        scalars = ",".join([str(F.characteristic), *F.names[: F.width - len(central)]])
        minimal = spelt(F, F.minimal(0)) if F.algebraics else "0"
        factors = random_factors(A, name, generator, 4)
        product = {to_word(m): value for m, value in engine(A, "CompiledPbwEngine").product(factors, ()).items()}
        multiplied = "*".join(f"({in_singular(F, to_words(factor))})" for factor in factors)
        script.append(f"""
            ring S = ({scalars}), ({",".join(["x(1..2)", *central])}), dp;
            {f"minpoly = {minimal};" if F.algebraics and not central else ""}
            matrix C[nvars(S)][nvars(S)]; matrix D[nvars(S)][nvars(S)];
            {"C[1,3] = 1; C[2,3] = 1;" * len(central)}
            C[1,2] = {in_singular(F, {(): q})}; D[1,2] = {in_singular(F, {(): t + 2})};
            def R = nc_algebra(C, D); setring R;
            reduce({multiplied} - ({in_singular(F, product)}), twostd(ideal({minimal if central else 0})));
            kill R, S;""")
    run = subprocess.run(
        ["Singular", "-q", "--no-rc"], input="".join(script), capture_output=True, text=True, timeout=120
    )
    assert dict(zip(names, run.stdout.splitlines())) == dict.fromkeys(names, "0")


@pytest.mark.skipif(not has_kernel(), reason="needs the compiled kernel")
@pytest.mark.parametrize(
    ("scalars", "scale", "tail"),
    [
        ("parameters q", "q", "1"),
        ("parameters q", "q^-2", "-q"),
        ("parameters q", "-q^(1/2)", "10^30"),
        ("parameters p, q", "p/q", "1 - q"),
        ("parameters p, q, t", "q", "t - p"),
        ("field QQ(i)", "1", "i"),
        ("field QQ(i)\nparameters t", "-t", "2 + i"),
        ("parameters q, w\nrelation w^2 = 1 + q^2", "q", "w"),
        ("parameters q", "q", "sqrt(2)"),
    ],
)
def test_the_kernel_spells_as_python_does(scalars, scale, tail, monkeypatch):
    A = qhaar.algebra(text=f"{scalars}\ngenerators x, y\nrule y x -> ({scale}) x y + ({tail})")
    spelt, spell = [], ScalarNotation._spelt_by_kernel
    monkeypatch.setattr(ScalarNotation, "_spelt_by_kernel", lambda *given: spelt.append(x := spell(*given)) or x)
    power = A("(x - y + 1)^14")
    texts = [qhaar.export(power, format) for format in ("text", "latex", "mathematica")]
    assert any(spelt)
    monkeypatch.setattr(ScalarNotation, "_spelt_by_kernel", lambda *given: None)
    assert texts == [qhaar.export(power, format) for format in ("text", "latex", "mathematica")]
    assert texts[0] == str(power)


@pytest.mark.parametrize(
    "order", [Order("counting", [1, 1, 1]), Order("deglex", [2, 1, 3]), Order("counting", [1, 2, 1])]
)
def test_sorting_as_strings_is_the_order(order):
    random = Random(1)
    monomials = {to_monomial(random.choices(range(3), k=random.randint(0, 7))) for _ in range(500)}
    assert order.sorted(monomials) == sorted(monomials, key=order.descending_runs)
