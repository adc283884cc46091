"""Integrals over the compact matrix groups: beside Haarpy's best algorithm, and at high degrees."""

from __future__ import annotations

import random
import sys
from collections.abc import Iterator, Sequence
from statistics import geometric_mean

from .library import heading
from .measure import QHAAR, measure
from .peers import haarpy
from .peers.haarpy import Letter

_CAP = 12  # the seconds that an algorithm of the peer may take
_SCRIPT = """
import time, qhaar
A = qhaar.algebra({rules!r}, {n!r})
A.haar({small!r})
started = time.process_time()
value = A.haar({word!r})
print(time.process_time() - started, value.at(n={point}) if A.n == "n" else value)
"""


def _block(size: int, power: int, *, stars: bool = False) -> list[Letter]:
    indices = range(1, size + 1)
    return [(i, j, star) for i in indices for j in indices for star in (False, True)[: 1 + stars]] * power


def _cycle(k: int, *, stars: bool = False) -> list[Letter]:
    return [letter for i in range(1, k + 1) for letter in ((i, i, False), (i, i % k + 1, stars))]


def _text(rules: str, word: Sequence[Letter]) -> str:
    def letter(i: int, j: int, *, starred: bool) -> str:
        if rules == "symplectic" and i < 0:
            return f"x[{-i},{-j}]^*"
        return f"x[{i},{j}]{'^*' * starred}"

    return " ".join(letter(i, j, starred=starred) for i, j, starred in word)


def _mirrored(word: Sequence[Letter]) -> list[Letter]:
    return [(-i, -j, False) if starred else (i, j, False) for i, j, starred in word]


_BESIDE: list[tuple[str, str, int | str, list[Letter]]] = [
    ("unitary", "10 + 10, distinct indices", "n", _cycle(10, stars=True)),
    ("unitary", "10 + 10, distinct indices", 20, _cycle(10, stars=True)),
    ("unitary", "9 + 9, all of a 3 × 3 block", "n", _block(3, 1, stars=True)),
    ("unitary", "24 + 24, in a 2 × 2 block", "n", _block(2, 6, stars=True)),
    ("orthogonal", "10, distinct pairs", "n", _cycle(5)),
    ("orthogonal", "18, in a 3 × 3 block", "n", _block(3, 2)),
    ("orthogonal", "80, in a 2 × 2 block", "n", _block(2, 20)),
    ("symplectic", "8, in a 2 × 2 block", "n", _mirrored(_block(2, 1, stars=True))),
    ("symmetric", "20", "n", [(i, i, False) for i in range(1, 11)] * 2),
    ("free-orthogonal", "8", "n", _block(1, 8)),
    ("free-orthogonal", "10", "n", _block(1, 10)),
    ("free-symmetric", "4", "n", [(1, 1, False), (2, 2, False)] * 2),
    ("free-symmetric", "5", "n", [(1, 1, False), (2, 2, False)] * 2 + [(3, 3, False)]),
]


def _run(script: str, seconds: float) -> tuple[float, str] | None:
    """The seconds and the value, at the best of a few runs if they are short. None if it takes too long."""
    found: list[tuple[float, str]] = []
    while len(found) < 3 and sum(taken for taken, _ in found) < 0.1:
        run = measure([sys.executable, "script"], seconds=seconds + 2, files={"script": script})
        if run.timed_out:
            return None
        if run.status:
            raise SystemExit(f"a run failed: {run.errors}")
        taken, value = run.output.split()
        found.append((float(taken), value))
    return min(found)


def beside_haarpy() -> Iterator[str]:
    yield from heading("group", "degree", "n", "qhaar", "Haarpy", "its best algorithm", "ratio")
    slow = []
    for rules, name, n, word in _BESIDE:
        small = [(1, 1, False), (1, 1, rules in ("unitary", "symplectic"))]
        small = _mirrored(small) if rules == "symplectic" else small
        texts = {"small": _text(rules, small), "word": _text(rules, word)}
        ours = _run(_SCRIPT.format(rules=rules, n=n, point=haarpy.POINT, **texts), 60)
        assert ours is not None
        best, way = float(_CAP), ""
        for algorithm, script in haarpy.scripts(rules, word, n, small).items():
            if (theirs := _run(script, best)) is not None:
                if theirs[1] != ours[1]:
                    raise SystemExit(f"{rules}, degree {name}: Haarpy has {theirs[1]}, and qhaar {ours[1]}")
                best, way = min((best, way), (theirs[0], algorithm))
        slow += [best / ours[0]] * (best >= 1)
        over = "" if way else "> "
        yield f"| `{rules}` | {name} | {n} | {ours[0]:.2g} | {over}{best:.2g} | {way} | {over}{best / ours[0]:.1f} |"
    yield f"\nThe geometric mean of the ratios, where Haarpy takes a second or more, is {geometric_mean(slow):.0f}."


def _random_word(generator: random.Random, top: int, k: int, *, stars: bool) -> str:
    rows, columns = ([generator.randint(1, top) for _ in range(k)] for _ in range(2))
    others = [(i, j, stars) for i, j in zip(rows, generator.sample(columns, k))]
    return _text("", generator.sample([(i, j, False) for i, j in zip(rows, columns)] + others, 2 * k))


def _high_degrees() -> Iterator[tuple[str, str, list[str]]]:
    """Each with the words that are dearest for its method."""
    generator = random.Random(1)
    yield "free-orthogonal -n n", "16", ["x11^16", "(x11^2 x12^2 x22^2 x21^2)^2"]
    yield "free-unitary -n n", "16", ["(x11 x11^*)^8", "(x11 x11^* x12 x12^*)^4"]
    yield "free-symmetric -n n", "8", ["(x11 x22)^4", "(x11 x22 x33 x44)^2", "x11 x22 x11 x23 x11 x22 x33 x22"]
    yield "orthogonal -n n", "12", [_random_word(generator, top, 6, stars=False) for top in (2, 3, 4, 9)]
    distinct = _text("", _cycle(10, stars=True))
    for rules in ("unitary -n n", "glq -n n --q 1"):
        yield rules, "10 + 10, distinct indices", [distinct]
    yield "unitary -n n", "10 + 10, any", [_random_word(generator, top, 10, stars=True) for top in (3, 4, 5)]
    for k in (3, 4):
        for rules, n in (("oq", 7), ("oq", 8), ("spq", 8), ("oq", "n"), ("spq", "n")):
            words = [f"(x44 x44^*)^{k}", _random_word(generator, 4 if n == "n" else int(n), k, stars=True)]
            yield f"{rules} -n {n}", str(2 * k), words
    for text in ("(x11 x11^*)^12", "(tr(U) + tr(U^*))^12"):
        for size in (3, 4, "n"):
            yield f"slq -n {size}", f"`{text}`", [text]


_REFUSED = (
    ("free-orthogonal", "x11^22"),
    ("free-symmetric", "(x11 x22)^6"),
    ("orthogonal", "prod(x[i,j]^2 for i in 1..5, j in 1..5)"),
    ("unitary", "prod(x[i,j] x[i,j]^* for i in 1..4, j in 1..5)"),
    ("oq", "(x11 x11^*)^5"),
    ("slq", "(x22 x22^*)^12"),
)


def _command(options: str, text: str, status: int) -> float:
    run = measure([*QHAAR, "haar", text, "--rules", *options.split()], seconds=200)
    if run.status != status:
        raise SystemExit(f"haar {text} with {options} ended with status {run.status}: {run.errors}")
    return run.cpu


def groups() -> Iterator[str]:
    yield from beside_haarpy()
    yield from heading("rules", "degree", "the whole command, for the dearest word")
    for options, degree, words in _high_degrees():
        yield f"| `{options}` | {degree} | {max(_command(options, word, 0) for word in words):.2f} |"
    for rules, text in _REFUSED:
        yield f"| `{rules} -n n` | `{text}`, refused | {_command(f'{rules} -n n', text, 2):.2f} |"
