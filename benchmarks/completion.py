"""Completion beside Singular's Letterplace, from a file of relations to the printed rules, which are compared."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from . import completion_problems as problems
from .checksum import PRIME, checksum
from .completion_problems import Problem, cartan
from .measure import Command, Run, fastest, measure, qhaar, timed
from .peers import singular
from .tables import Options, Ratios, heading, row

Cases = Mapping[str, tuple[int, Problem | str]]  # the degree, and the relations or their name in the corpus

E6, AFFINE_A2 = cartan(6, "13 34 45 56 24"), cartan(3, "12 23 13")
RATIONAL: Cases = {
    "serre-ha11": (17, problems.serre(cartan(3, "12 23 23"))),
    "serre-e6": (17, problems.serre(E6)),
    "lascala_neuh": (13, "lascala_neuh_d10"),
    "Fomin-Kirillov, n = 6": (8, problems.fomin_kirillov(6)),
    "braid3": (13, "braid3-11"),
    "lv2d10": (32, "lv2d10"),
    "holt_G3562h": (12, "holt_G3562h"),
    "S_5⁺, not homogeneous": (12, problems.quantum_permutations(5)),
    "(2, 3, 7; 8), not homogeneous": (40, problems.hurwitz(8)),
}
SYMBOLIC: Cases = {
    "q-Serre, E6": (14, problems.serre(E6, quantum=True)),
    "q-Serre, affine A2": (13, problems.serre(AFFINE_A2, quantum=True)),
    "Hecke, E7": (64, problems.hecke(cartan(7, "13 34 45 56 24 67"))),
    "BMW, 5 strands": (20, problems.bmw(5)),
    "O_q(3)": (8, problems.quantum_orthogonal(3)),
}
LARGE: Cases = {
    "braid3": (16, "braid3-11"),
    "braidXY": (12, "braidXY"),
    "lv2d10": (100, "lv2d10"),
    "holt_G3562h": (17, "holt_G3562h"),
    "4nilp5s": (10, problems.nilpotent(5, 4)),
    "S_6⁺": (12, problems.quantum_permutations(6)),
    "Sp_q(4)": (8, problems.quantum_orthogonal(4, -1)),
}
_LIMITS = "--limit rules=100000000 --limit terms=1000000000 --limit result=7000 --limit degree=100"
_RULE = re.compile(r"^rule \w+: (.*) -> (.*)", re.MULTILINE)


def _ours(problem: Problem, degree: int) -> Command:
    letters = problem.letters[::-1]

    def read(output: str) -> tuple[int, int]:
        rules = _RULE.findall(output)
        left, right = (checksum("+".join(sides), letters) for sides in zip(*rules))
        return len(rules), (left - right) % PRIME

    lines = [f"parameters {', '.join(problem.parameters)}"] if problem.parameters else []
    lines += [f"generators {', '.join(letters)}", "order deglex"]
    lines += [f"relation {relation} = 0" for relation in problem.relations]
    return qhaar(f"complete given.rules --max-degree {degree} {_LIMITS}", {"given.rules": "\n".join(lines)}, read)


def _theirs(problem: Problem, degree: int) -> Command:
    letters = problem.letters[::-1]

    def read(output: str) -> tuple[int, int]:
        return output.count(",") + 1, checksum(output.replace(",", "+"), letters)

    ring = singular.letterplace(problem.parameters, letters, degree, problem.relations)
    return singular.command(f"{ring} option(redSB); option(redTail); print(string(simplify(twostd(I), 3)));", read)


def _count(run: Run) -> int:
    return run.output.count("\nrule ")


def _cells(name: str, degree: int, own: Run) -> tuple[object, ...]:
    return name, degree, f"{_count(own):,}", "probable" if "probable" in own.errors else "certain", own


def _available(cases: Cases, corpus: Mapping[str, Any], options: Options) -> Iterator[tuple[str, int, Problem]]:
    for name, (degree, source) in options.chosen(cases):
        if isinstance(source, Problem):
            yield name, degree, source
        elif corpus:
            yield name, degree, problems.from_corpus(corpus[source], degree)  # Letterplace holds no longer relation


def completion(options: Options) -> Iterator[str]:
    corpus = json.loads(options.corpus.read_text(encoding="utf-8")) if options.corpus else {}
    for title, cases in ("over Q", RATIONAL), ("with parameters", SYMBOLIC):
        yield heading(title, "degree", "rules", "result", "qhaar", "Singular", "ratio")
        ratios = Ratios()
        for name, degree, problem in _available(cases, corpus, options):
            ours = _ours(problem, degree)
            own = timed(ours)
            best = fastest({"twostd": _theirs(problem, degree)}, ours.read(own.output), options.cap or 400)
            run, _, ratio = ratios.cells(own, best)
            yield row(*_cells(name, degree, own), run, ratio)
        yield from ratios.summary()
    yield heading("by qhaar alone", "degree", "rules", "result", "qhaar")
    for name, degree, problem in _available(LARGE, corpus, options):
        yield row(*_cells(name, degree, timed(_ours(problem, degree))))
    seconds = []
    for name, entry in options.chosen(corpus):
        if known := entry.get("rules_by_singular"):
            own = measure(_ours(problems.from_corpus(entry), entry["degree_bound"]))
            if _count(own) != known:
                raise SystemExit(f"{name} has {_count(own)} rules, and by Singular {known}: {own.errors}")
            seconds.append(own.cpu)
    if seconds:
        yield f"\nAll {len(seconds)} problems of the corpus give their known number of rules, in {sum(seconds):.1f} s."


def samples() -> dict[str, Command]:
    return {
        "Fomin-Kirillov, n = 6": _ours(problems.fomin_kirillov(6), 8),
        "S_6⁺": _ours(problems.quantum_permutations(6), 12),
        "q-Serre, E6": _ours(problems.serre(E6, quantum=True), 14),
        "q-Serre, affine A2": _ours(problems.serre(AFFINE_A2, quantum=True), 13),
    }
