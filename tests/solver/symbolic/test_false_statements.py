"""True statements are proved, and those that a slight change makes false never are."""

import re
from itertools import islice
from random import Random

import pytest
from support import algebra

import qhaar
from qhaar.solver.symbolic.statements import NoValue, Ranges

# The rules, the equation, and the least value of each variable.
STATEMENTS = [
    ("weyl", "d x^m = x^m d + m x^(m - 1)", {"m": 1}),
    ("weyl", "d^2 x^m = x^m d^2 + 2 m x^(m - 1) d + m (m - 1) x^(m - 2)", {"m": 2}),
    (
        "weyl",
        "d^m x^r = sum(binomial(m, k) binomial(r, k) k! x^(r - k) d^(m - k) for k in 0..min(m, r))",
        {"m": 0, "r": 0},
    ),
    ("weyl", "sum(k for k in 1..m) = m (m + 1)/2", {"m": 0}),
    ("weyl", "sum(1/(k (k + 1)) for k in 1..m) = 1 - 1/(m + 1)", {"m": 0}),
    ("weyl", "sum(k k! for k in 1..m) = (m + 1)! - 1", {"m": 0}),
    ("weyl", "sum(binomial(m, k) for k in 0..m) = 2^m", {"m": 0}),
    ("weyl", "sum((-1)^k binomial(m, k) for k in 0..m) = 0", {"m": 1}),
    ("weyl", "sum((-1)^k k binomial(m, k) for k in 0..m) = 0", {"m": 2}),
    ("weyl", "sum(binomial(m, k)^2 for k in 0..m) = binomial(2 m, m)", {"m": 0}),
    ("weyl", "sum(binomial(m, 2 k) for k in 0..m) = 2^(m - 1)", {"m": 1}),
    ("weyl", "sum(binomial(k, r) for k in 0..m) = binomial(m + 1, r + 1)", {"m": 0, "r": 0}),
    ("weyl", "sum((-1)^k for k in 0..m) = 1 - m % 2", {"m": 0}),
    ("weyl", "prod(j - 3 for j in 1..m) = 0", {"m": 3}),
    ("weyl", "binomial(2 m, m) m! = 4^m prod(j - 1/2 for j in 1..m)", {"m": 0}),
    ("oscillator", "A B^m = q^m B^m A + t (1 - q^m)/(1 - q) B^(m - 1)", {"m": 1}),
    ("oscillator", "sum(q^(2 k) for k in 0..m) = qint(m + 1)", {"m": 0}),
    ("oscillator", "prod(1 + t q^j for j in 1..m) = qpochhammer(-t q, q, m)", {"m": 0}),
    ("quantum-plane", "(x y)^m x = x (y x)^m", {"m": 0}),
    ("sl2", "f e^m = e^m f - m e^(m - 1) (h + m - 1)", {"m": 1}),
    ("sl2", "h^m e^r = e^r (h + 2 r)^m", {"m": 0, "r": 0}),
    ("uq-sl2", "K^r E^m = q^(2 m r) E^m K^r", {"m": 0, "r": 0}),
    ("uq-sl2", "F E^m = E^m F - qnumber(m) E^(m - 1) (q^(m - 1) K - q^(1 - m) Kinv)/(q - 1/q)", {"m": 1}),
    ("slq", "haar(a e k (c e g)^m) = haar((c e g)^m a e k)", {"m": 0}),
]
LATE = ["binomial(m, 40)", "delta(m, 40)", "(m - min(m, 39))", "sum(1 for j in 40..m)", "(m - m % 40)"]
EDITS = [
    (r"\d+", lambda text, random: str(abs(int(text) + random.choice([1, -1])))),
    (r" [+-] ", lambda text, _: " - " if "+" in text else " + "),
    (r"\b[mrk]\b(?! in)", lambda text, random: f"({text} {random.choice('+-')} 1)"),
    (r"(?<= in )\d+(?=\.\.)", lambda text, random: str(int(text) + random.choice([1, -1]))),
    (r"(?<=\.\.)m", lambda _, random: random.choice(["m - 1", "m + 1", "min(m, 39)"])),
    (r"(?<= = ).*", lambda text, _: f"-({text})"),
]


def text_of(equation, starts):
    return f"{equation} for " + ", ".join(f"{name} >= {start}" for name, start in starts.items())


def edited(random, equation):
    pattern, edit = random.choice([pair for pair in EDITS if re.search(pair[0], equation)])
    match = random.choice([*re.finditer(pattern, equation)])
    return equation[: match.start()] + edit(match[0], random) + equation[match.end() :]


def mutants(random, equation, starts, count):
    """Some with an edit, one with an earlier start, and two that are false only at a few or at late values."""
    yield from ((edited(random, equation), starts) for _ in range(count))
    name = random.choice([*starts])
    yield equation, starts | {name: starts[name] - 1}
    yield f"{equation} + delta({name}, {starts[name] + random.randint(0, 4)})", starts
    yield f"{equation} + {random.choice(LATE)}", starts


def holds_at(A, equation, point):
    """The verdict of the ordinary engine, or None where a side has no value."""
    try:
        return A.prove(equation + "".join(f" for {name} in [{value}]" for name, value in point.items())).holds
    except qhaar.QhaarError:
        return None


def points_of(A, equation, starts):
    yield from islice(parsed(A, text_of(equation, starts))[0].points(), 6 * len(starts) ** 2)
    yield from [starts | {"m": 40}] * ("39" in equation or "40" in equation)


def parsed(A, text):
    (chain, _), _, endless = A._chain(text, state=True)
    return Ranges(A._presentation, endless, {}), *chain.sides


def is_proved_barely(A, text):
    """The verdict of the prover alone, without the values that `prove` tries first."""
    ranges, left, right = parsed(A, text)
    try:
        return ranges.attempt(left, right, certificate=False).is_proved
    except (NoValue, qhaar.QhaarError):
        return False


def is_refuted(A, equation, starts):
    """Whether `prove` finds a counterexample. Its verdict, and that of the bare prover, must agree with the values."""
    text = text_of(equation, starts)
    verdicts = {holds_at(A, equation, point) for point in points_of(A, equation, starts)}
    assert verdicts == {True} or not is_proved_barely(A, text), text
    try:
        proof = A.prove(text)
    except qhaar.QhaarError:
        assert None in verdicts, text
        return False
    assert verdicts == {True} or not proof.holds, text
    if proof.holds is False:
        point = proof.counterexample
        assert all(point[name] >= start for name, start in starts.items()), text
        assert holds_at(A, equation, point) is False, text
    return proof.holds is False


each_statement = pytest.mark.parametrize(("rules", "equation", "starts"), STATEMENTS, ids=[s[1] for s in STATEMENTS])


@each_statement
def test_a_true_statement_is_proved(rules, equation, starts):
    assert algebra(rules).prove(text_of(equation, starts)).holds is True
    assert is_proved_barely(algebra(rules), text_of(equation, starts))


@each_statement
def test_no_false_mutant_is_proved(rules, equation, starts):
    refuted = [is_refuted(algebra(rules), *mutant) for mutant in mutants(Random(equation), equation, starts, 4)]
    assert sum(refuted) >= 3


@pytest.mark.parametrize("late", [*LATE, "prod(m - j for j in 0..39)"])
def test_a_first_counterexample_at_40_is_found(late):
    proof = algebra("weyl").prove(f"d x^m = x^m d + (m + {late}) x^(m - 1) for m >= 1")
    assert (proof.holds, proof.counterexample) == (False, {"m": 40})
