"""Integrals over the compact matrix groups: beside Haarpy's best algorithm, and at high degrees."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence

from .checksum import checksum
from .measure import Command, fastest, qhaar, timed
from .peers import haarpy
from .peers.haarpy import Letter
from .tables import Options, Ratios, heading, row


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


def _haar(options: str, text: str, status: int = 0) -> Command:
    return qhaar(f'haar "{text}" --rules {options}', status=status)


def _beside_haarpy(options: Options) -> Iterator[str]:
    yield heading("group, degree and n", "qhaar", "Haarpy", "its best algorithm", "ratio")
    ratios = Ratios()
    cases = {f"`{rules} -n {n}`, {degree}": (rules, word, n) for rules, degree, n, word in _BESIDE}
    for name, (rules, word, n) in options.chosen(cases):
        own = timed(_haar(f"{rules} -n {n}", _text(rules, word)))
        best = fastest(haarpy.commands(rules, word, n), checksum(own.output), options.cap or 12)
        yield row(name, own, *ratios.cells(own, best))
    yield from ratios.summary()


def _random_word(generator: random.Random, top: int, k: int, *, stars: bool) -> str:
    rows, columns = ([generator.randint(1, top) for _ in range(k)] for _ in range(2))
    others = [(i, j, stars) for i, j in zip(rows, generator.sample(columns, k))]
    return _text("", generator.sample([(i, j, False) for i, j in zip(rows, columns)] + others, 2 * k))


def _high_degrees() -> Iterator[tuple[str, str, list[str]]]:
    """Yield each group and degree, with the words that are dearest for its method."""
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


def groups(options: Options) -> Iterator[str]:
    yield from _beside_haarpy(options)
    yield heading("group and degree", "the dearest word")
    cases = {f"`{rules}`, {degree}": [_haar(rules, w) for w in words] for rules, degree, words in _high_degrees()}
    cases |= {f"`{rules} -n n`, `{text}`, refused": [_haar(f"{rules} -n n", text, 2)] for rules, text in _REFUSED}
    for name, commands in options.chosen(cases):
        yield row(name, max(map(timed, commands)))


def samples() -> dict[str, Command]:
    return {
        "unitary, refused at its limit": _haar("unitary -n n", _text("", _block(4, 1, stars=True)), 2),
        "free-orthogonal, degree 18": _haar("free-orthogonal -n n", "(x11^2 x12^2 x22^2 x21^2)^2 x11^2"),
        "oq, degree 8": _haar("oq -n 7", "(x44 x44^*)^4"),
        "spq, degree 8": _haar("spq -n n", "(x44 x44^*)^4"),
    }
