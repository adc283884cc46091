"""Reading: long sums, large rule files, and the share of a paper's displayed equations that paste unchanged."""

from __future__ import annotations

import random
import re
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from qhaar import Algebra, QhaarError, algebra

from .checksum import checksum
from .measure import Command, fastest, qhaar, timed
from .peers import singular
from .tables import Options, Ratios, heading, row

_DISPLAY = re.compile(
    r"\\begin\{(equation|align|gather|multline)(\*?)\}.*?\\end\{\1\2\}|\\\[.*?\\\]|\$\$.*?\$\$", re.DOTALL
)
_MARKUP = re.compile(r"\\(?:begin|end|label|tag)\{[^}]*\}|\\[A-Za-z]+")
_NUMBERS = {"m": 6, "i": 4, "l": 0, "k": 1, "j": 1, "t": 1, "w": 2, "r": 1, "s": 1}  # no word gets a negative power

_SUMS: dict[str, tuple[str, Callable[[random.Random], str]]] = {
    "ordered monomials of `mq`": ("mq", lambda dice: f"{dice.randint(1, 999)} q^{dice.randint(1, 9)} {_ordered(dice)}"),
    "words of 4 letters in `mq`": ("mq", lambda dice: " ".join(dice.choices("abcdefghk", k=4))),
    "free words of 12 letters": (
        "free",
        lambda dice: "*".join([str(dice.randint(1, 99999)), *dice.choices("xyz", k=12)]),
    ),
}
_SCALARS = {"over Q": "{}/{}", "over Q(q)": "({}*q^2 + {})"}


def displays(paper: str) -> Iterator[tuple[int, str]]:
    """Yield the equations that hold a word in the letters a to k, with their lines. The parser has no say in this."""
    paper = re.sub(r"(?<!\\)%.*", "", paper)
    for match in _DISPLAY.finditer(paper):
        bare = _MARKUP.sub(" ", match[0])
        if "=" in bare and re.search("[a-hk]{3}", bare):
            yield paper.count("\n", 0, match.start()) + 1, match[0]


def letters(display: str) -> list[str]:
    """Return the letters of an equation that stand for numbers, and that no sum binds."""
    bare = _MARKUP.sub(" ", display)
    found = set(re.findall(r"[ij]|[l-pr-w]", bare)) | set("k" if re.search(r"\^(k|\{[^{}]*k)", bare) else "")
    return sorted(found - set(re.findall(r"\\sum_\{(\w)=", display)))


def outcome(A: Algebra, text: str) -> str:
    """Return "holds", "fails", or the reason why the equation is refused."""
    with warnings.catch_warnings(action="ignore"):
        try:
            return "holds" if A.prove(text) else "fails"
        except QhaarError as error:
            return error.message


def equations(paper: Path) -> Iterator[str]:
    """Count the equations that are read. One with letters for exponents gets a loop, which gives each a number."""
    A = algebra("slq")
    kinds = "numbers for exponents", "letters, given numbers by a loop", "terms left out as dots"
    results: dict[str, dict[int, str]] = {kind: {} for kind in kinds}
    for line, display in displays(paper.read_text(encoding="utf-8")):
        loops = ", ".join(f"{letter} in [{_NUMBERS.get(letter, 1)}]" for letter in letters(display))
        kind = kinds[2 if r"\cdots" in display else bool(loops)]
        results[kind][line] = outcome(A, f"{display} for {loops}" if loops else display)
    yield heading("Equations with", "Count", "Read unchanged", "Share", "Of those, true")
    for kind, found in results.items():
        holds, fails = ([*found.values()].count(word) for word in ("holds", "fails"))
        yield f"| {kind} | {len(found)} | {holds + fails} | {(holds + fails) / max(len(found), 1):.0%} | {holds} |"
    yield heading("Outcome", "Lines of the paper")
    everything = {line: word for found in results.values() for line, word in found.items() if word != "holds"}
    for word in dict.fromkeys(everything.values()):
        yield f"| {word} | {', '.join(str(line) for line in sorted(everything) if everything[line] == word)} |"


def _ordered(dice: random.Random) -> str:
    return " ".join(f"{letter}^{dice.randint(1, 9)}" for letter in sorted(dice.sample("abcdefghk", 6)))


def _long_sum(name: str, terms: int) -> Command:
    (rules, term), dice = _SUMS[name], random.Random(0)
    files = {"input": " + ".join(term(dice) for _ in range(terms)), "free.rules": "generators x, y, z\norder deglex"}
    return qhaar(f"normalize - --rules {'free.rules' if rules == 'free' else rules}", files)


def pasted(options: Options) -> Iterator[str]:
    yield heading("a sum of 100,000 terms", "MB of text", "qhaar")
    for name, _ in options.chosen(_SUMS):
        command = _long_sum(name, 100_000)
        yield row(name, f"{len(command.files['input']) / 1e6:.1f}", timed(command))
    if options.paper:
        yield from equations(options.paper)


def _long_file(scalar: str, count: int) -> tuple[Command, Command]:
    """Return commands of qhaar and Singular that read rules of 100 terms each, and apply the last one.

    Only a left side has the letters g and h, at its ends, so that the rules have no overlaps and are confluent.
    """
    dice = random.Random(0)
    rules: dict[str, str] = {}
    while len(rules) < count:
        left = "*".join(["g", *dice.choices("abcdef", k=8), "h"])
        words = sorted({"*".join(dice.choices("abcdef", k=9)) for _ in range(200)})[:99]
        rules[left] = " + ".join(f"{scalar.format(dice.randint(2, 99), dice.randint(2, 99))}*{word}" for word in words)
    parameters, read = ["q"] * ("q" in scalar), partial(checksum, letters="abcdefgh")
    lines = [*(f"parameters {name}" for name in parameters), "generators a, b, c, d, e, f, g, h", "order deglex"]
    lines += [f"rule {word} -> {right}" for word, right in rules.items()]
    ring = singular.letterplace(parameters, "abcdefgh", 10, (f"{word} - ({right})" for word, right in rules.items()))
    peer = singular.command(f'{ring} attrib(I, "isSB", 1); print(string(reduce({left}, I)));', read)
    return qhaar(f"normalize {left} --rules long.rules", {"long.rules": "\n".join(lines)}, read), peer


def loading(options: Options) -> Iterator[str]:
    yield heading("100,000 terms in 1,000 rules", "qhaar", "Singular", "ratio")
    for name, scalar in options.chosen(_SCALARS):
        ours, theirs = _long_file(scalar, 1000)
        own = timed(ours)
        run, _, ratio = Ratios().cells(own, fastest({"reduce": theirs}, ours.read(own.output), options.cap or 100))
        yield row(name, own, run, ratio)


def samples() -> dict[str, Command]:
    sums = {
        f"30,000 {name}": _long_sum(name, 30_000) for name in ("ordered monomials of `mq`", "free words of 12 letters")
    }
    return sums | {"500 rules over Q(q)": _long_file(_SCALARS["over Q(q)"], 500)[0]}
