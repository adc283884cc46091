"""Reading: the share of a paper's displayed equations that paste unchanged, and the time for a long sum."""

from __future__ import annotations

import random
import re
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path

import qhaar

from .library import heading
from .measure import measure

_DISPLAY = re.compile(
    r"\\begin\{(equation|align|gather|multline)(\*?)\}.*?\\end\{\1\2\}|\\\[.*?\\\]|\$\$.*?\$\$", re.DOTALL
)
_MARKUP = re.compile(r"\\(?:begin|end|label|tag)\{[^}]*\}|\\[A-Za-z]+")
_NUMBERS = {"m": 6, "i": 4, "l": 0, "k": 1, "j": 1, "t": 1, "w": 2, "r": 1, "s": 1}  # no word gets a negative power

_SUM = """
import time, qhaar
A, text = qhaar.algebra({rules!r}), open("sum").read()
started = time.process_time()
print(len(A(text)), time.process_time() - started)
"""


def displays(paper: str) -> Iterator[tuple[int, str]]:
    """The equations that hold a word in the letters a to k, with their lines. The parser has no say in the choice."""
    paper = re.sub(r"(?<!\\)%.*", "", paper)
    for match in _DISPLAY.finditer(paper):
        bare = _MARKUP.sub(" ", match[0])
        if "=" in bare and re.search("[a-hk]{3}", bare):
            yield paper.count("\n", 0, match.start()) + 1, match[0]


def letters(display: str) -> list[str]:
    """Those that stand for numbers, and that no sum binds."""
    bare = _MARKUP.sub(" ", display)
    found = set(re.findall(r"[ij]|[l-pr-w]", bare)) | set("k" if re.search(r"\^(k|\{[^{}]*k)", bare) else "")
    return sorted(found - set(re.findall(r"\\sum_\{(\w)=", display)))


def outcome(A: qhaar.Algebra, text: str) -> str:
    """ "holds", "fails", or why it is refused."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return "holds" if A.prove(text) else "fails"
        except qhaar.QhaarError as error:
            return error.message


def equations(paper: Path) -> Iterator[str]:
    """An equation with letters for exponents gets a loop after it, which gives each letter one number."""
    A = qhaar.algebra("slq")
    kinds = "numbers for exponents", "letters, given numbers by a loop", "terms left out as dots"
    results: dict[str, dict[int, str]] = {kind: {} for kind in kinds}
    for line, display in displays(paper.read_text(encoding="utf-8")):
        loops = ", ".join(f"{letter} in [{_NUMBERS.get(letter, 1)}]" for letter in letters(display))
        kind = kinds[2 if r"\cdots" in display else bool(loops)]
        results[kind][line] = outcome(A, f"{display} for {loops}" if loops else display)
    yield from heading("Equations with", "Count", "Read unchanged", "Share", "Of those, true")
    for kind, found in results.items():
        holds, fails = ([*found.values()].count(word) for word in ("holds", "fails"))
        yield f"| {kind} | {len(found)} | {holds + fails} | {(holds + fails) / max(len(found), 1):.0%} | {holds} |"
    yield from heading("Outcome", "Lines of the paper")
    everything = {line: word for found in results.values() for line, word in found.items() if word != "holds"}
    for word in dict.fromkeys(everything.values()):
        yield f"| {word} | {', '.join(str(line) for line in sorted(everything) if everything[line] == word)} |"


def long_sums(terms: int = 100_000) -> Iterator[str]:
    """From the text to the normal form."""
    generator = random.Random(0)

    def monomial() -> str:
        return " ".join(f"{letter}^{generator.randint(1, 9)}" for letter in sorted(generator.sample("abcdefghk", 6)))

    works = {
        "ordered monomials of `mq`": (
            "mq",
            lambda: f"{generator.randint(1, 999)} q^{generator.randint(1, 9)} {monomial()}",
        ),
        "words of 4 letters in `mq`": ("mq", lambda: " ".join(generator.choices("abcdefghk", k=4))),
        "free words of 12 letters": (
            "free",
            lambda: "*".join([str(generator.randint(1, 99999)), *generator.choices("xyz", k=12)]),
        ),
    }
    yield from heading(f"A sum of {terms:,} terms", "MB of text", "Seconds")
    for name, (rules, term) in works.items():
        text = " + ".join(term() for _ in range(terms))
        files = {"sum": text, "script": _SUM.format(rules=rules), "free.rules": "generators x, y, z\norder deglex"}
        run = measure([sys.executable, "script"], seconds=120, files=files)
        if run.status:
            raise SystemExit(f"{name} failed: {run.errors}")
        yield f"| {name} | {len(text) / 1e6:.1f} | {float(run.output.split()[1]):.2f} |"


def pasted(paper: Path | None = None) -> Iterator[str]:
    """The LaTeX source of the paper is no part of the project, so its table needs a path."""
    yield from long_sums()
    if paper is not None:
        yield from equations(paper)
