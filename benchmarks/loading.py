"""How long a large rule file takes to read, beside Singular reading the same relations."""

from __future__ import annotations

import random
import shutil
import sys
from collections.abc import Iterator

from .library import heading
from .measure import measure

_LETTERS, _TERMS = "abcdef", 100
_OURS = """
import time, qhaar
qhaar.algebra("weyl")
started = time.process_time()
rules = qhaar.algebra("long.rules")._presentation.rules
print(time.process_time() - started, sum(len(rule.right) + 1 for rule in rules))
"""
_SINGULAR = """LIB "freegb.lib"; ring r = {ground}, ({letters}), Dp; def R = freeAlgebra(r, 10); setring R;
int started = timer; ideal I = {relations};
int i, terms; for (i = 1; i <= ncols(I); i++) {{ terms = terms + size(I[i]); }}
print(string(timer - started) + "e-3 " + string(terms)); quit;
"""


def _rules(count: int, scalar: str) -> Iterator[list[list[str]]]:
    """The factors of each term, with the left side first."""
    dice = random.Random(0)
    for _ in range(count):
        words = sorted({tuple(dice.choices(_LETTERS, k=9)) for _ in range(2 * _TERMS)})[: _TERMS - 1]
        right = [[scalar.format(dice.randint(2, 99), dice.randint(2, 99)), *word] for word in words]
        yield [dice.choices(_LETTERS, k=10), *right]


def _seconds(command: list[str], files: dict[str, str], terms: int) -> float:
    run = measure(command, seconds=100, files=files)
    if run.status or run.output.split()[-1:] != [str(terms)]:
        raise SystemExit(f"{command[0]} did not read all {terms} terms: {run.output[-500:]} {run.errors}")
    return float(run.output.split()[-2])


def loading() -> Iterator[str]:
    yield from heading("Rule file", "qhaar, s", "Singular, s", "Singular / qhaar")
    for name, count, scalar in ("Q", 1000, "{}/{}"), ("Q(q)", 1000, "({} q^2 + {})"):
        rules, terms = list(_rules(count, scalar)), count * _TERMS
        lines = [f"rule {' '.join(left)} -> {' + '.join(map(' '.join, right))}" for left, *right in rules]
        text = "\n".join(["parameters q" * ("q" in name), f"generators {', '.join(_LETTERS)}", "order deglex", *lines])
        ours = _seconds([sys.executable, "script"], {"script": _OURS, "long.rules": text}, terms)
        cells = "not installed | "
        if shutil.which("Singular"):
            sums = (" - ".join("*".join(term).replace(" q", "*q") for term in rule) for rule in rules)
            ground = "(0,q)" if "q" in name else "0"
            script = _SINGULAR.format(ground=ground, letters=",".join(_LETTERS), relations=",\n".join(sums))
            command = ["Singular", "-q", "--no-rc", "--ticks-per-sec", "1000", "script"]
            theirs = _seconds(command, {"script": script}, terms)
            cells = f"{theirs:.3g} | {theirs / ours:.2g}"
        yield f"| {terms:,} terms in {count:,} rules, over {name} | {ours:.3g} | {cells} |"
