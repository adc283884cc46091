"""What several test files use."""

import json
import sys
import time
from functools import cache
from pathlib import Path

import qhaar

ROOT = Path(__file__).parents[2]
QHAAR = [sys.executable, "-P", "-m", "qhaar"]


@cache
def algebra(rules="slq", n=None, q=None):
    return qhaar.algebra(rules, n, q)


def cases(name):
    return json.loads((ROOT / "tests" / "data" / f"{name}.json").read_text(encoding="utf-8"))


def write(text, name="test.rules"):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def names(A):
    return A._presentation.alphabet.declared


def random_word(A, random, length):
    return " ".join(random.choices(names(A), k=length)) or "1"


def random_text(A, random, length=3, terms=3):
    """A sum of words, with coefficients that have large integers and denominators."""
    scalars = ["1", "-1", "2", "3/7", "123456789012345678901234567890"]
    for p in A._field.parameters:
        scalars += [p, f"(1 + {p})", f"{p}^-3", f"1/({p}^2 + 2)"]
    words = (random_word(A, random, random.randint(0, length)) for _ in range(random.randint(1, terms)))
    return " + ".join(f"({random.choice(scalars)}) * {word}" for word in words)


def balanced_word(random, n, k):
    """k generators and k stars, in any order, whose degrees cancel."""
    rows, columns = ([random.randint(1, n) for _ in range(k)] for _ in range(2))
    letters = [f"x[{i},{j}]" for i, j in zip(rows, columns)]
    random.shuffle(rows)
    letters += [f"x[{i},{j}]^*" for i, j in zip(rows, columns)]
    random.shuffle(letters)
    return " ".join(letters)


def wait_until(condition, what):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
