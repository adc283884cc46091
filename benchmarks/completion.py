"""Completion beside Singular's Letterplace, as CPU time on one core, with the reduced rules compared.

Each side is timed from relations in memory to reduced rules in memory, without its start and without printing.
"""

from __future__ import annotations

import argparse
import re
import resource
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean
from typing import Any, NamedTuple

from qhaar import Limits
from qhaar.rewrite.free.order import Order
from qhaar.rewrite.groebner.completion import complete
from qhaar.rewrite.groebner.result import Completion

from . import completion_problems as problems
from .completion_problems import Problem, cartan
from .library import heading
from .measure import measure
from .peers import letterplace
from .peers.singular import COMMAND

_CAP = 400  # seconds


class Case(NamedTuple):
    name: str
    degree: int
    source: Callable[[], Problem] | str  # a definition, or a name in the corpus
    mark: str = ""

    def problem(self, corpus: Path | None) -> Problem:
        """Without the relations beyond the degree, which Letterplace cannot hold."""
        if isinstance(self.source, str):
            whole = problems.from_corpus(problems.corpus(corpus or Path())[self.source])
        else:
            whole = self.source()
        return whole._replace(relations=[r for r in whole.relations if all(len(word) <= self.degree for word in r)])


E6, HA11, AFFINE_A2 = cartan(6, "13 34 45 56 24"), cartan(3, "12 23 23"), cartan(3, "12 23 13")
MARKS = [
    Case("serre-ha11", 17, partial(problems.serre, HA11), "f4ncgb: 10.6"),
    Case("serre-e6", 17, partial(problems.serre, E6), "f4ncgb: 2.6"),
    Case("lascala_neuh", 13, "lascala_neuh_d10", "f4ncgb: 169"),
]
RATIONAL = [
    Case("Fomin-Kirillov, n = 6", 8, partial(problems.fomin_kirillov, 6)),
    Case("braid3", 13, "braid3-11"),
    Case("lv2d10", 32, "lv2d10"),
    Case("holt_G3562h", 12, "holt_G3562h"),
    Case("S_5⁺, not homogeneous", 12, partial(problems.quantum_permutations, 5)),
    Case("(2, 3, 7; 8), not homogeneous", 40, partial(problems.hurwitz, 8)),
]
SYMBOLIC = [
    Case("q-Serre, E6", 14, partial(problems.serre, E6, quantum=True)),
    Case("q-Serre, affine A2", 13, partial(problems.serre, AFFINE_A2, quantum=True)),
    Case("Hecke, E7", 64, partial(problems.hecke, cartan(7, "13 34 45 56 24 67"))),
    Case("BMW, 5 strands", 20, partial(problems.bmw, 5)),
    Case("O_q(3)", 8, partial(problems.quantum_orthogonal, 3)),
]
LARGE = [
    Case("braid3", 16, "braid3-11"),
    Case("braidXY", 12, "braidXY"),
    Case("lv2d10", 100, "lv2d10"),
    Case("holt_G3562h", 17, "holt_G3562h"),
    Case("4nilp5s", 10, partial(problems.nilpotent, 5, 4)),
    Case("S_6⁺", 12, partial(problems.quantum_permutations, 6)),
    Case("Sp_q(4)", 8, partial(problems.quantum_orthogonal, 4, -1)),
]
CASES = [*MARKS, *RATIONAL, *SYMBOLIC, *LARGE]


def _completed(problem: Problem, degree: int, verify: bool = False) -> Completion:
    order, limits = Order("deglex", [1] * problem.letters), Limits(rules=10**8, terms=10**9, result=7000)
    return complete(problem.relations, order, problem.field, degree, limits, verify=verify)


def time_case(place: int, corpus: str, verify: bool, compared: bool) -> None:
    """Runs in a process of its own, and prints as the peer does."""
    problem = CASES[place].problem(Path(corpus))
    started = time.process_time()
    found = _completed(problem, CASES[place].degree, verify)
    print(f"TIME {time.process_time() - started} RULES {len(found.rules)} DOUBT {found.doubt}")
    print(f"MIB {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024}")
    if compared:
        word = cache(letterplace.word_value)
        scalar: Callable[[Any], int] = cache(partial(letterplace.scalar_value, field=problem.field))
        total = sum(word(r.left) - sum(word(w) * scalar(c) for w, c in r.right.items()) for r in found.rules)
        print(f"VALUE {total % letterplace.PRIME}")


def _figures(output: str) -> dict[str, float]:
    return {name: float(number) for name, number in re.findall(r"([A-Z]{3,}) ([-+.\de]+)", output)}


def _ours(case: Case, corpus: Path | None, verify: bool, compared: bool) -> dict[str, float]:
    arguments = (CASES.index(case), str(corpus and corpus.resolve()), verify, compared)
    script = (
        f"import sys; sys.path.append({str(Path(__file__).parents[1])!r}); from benchmarks.completion import time_case"
    )
    run = measure([sys.executable, "-c", f"{script}; time_case{arguments!r}"], seconds=_CAP)
    if run.status and not run.timed_out:
        raise SystemExit(f"qhaar failed on {case.name}: {run.errors}")
    return _figures(run.output)


def _kind(own: dict[str, float]) -> str:
    return f"probable, {own['DOUBT']:.0e}" if own["DOUBT"] else "certain"


def _available(cases: list[Case], corpus: Path | None) -> list[Case]:
    return [case for case in cases if corpus or not isinstance(case.source, str)]


def beside_singular(title: str, cases: list[Case], corpus: Path | None, verify: bool = False) -> Iterator[str]:
    if not shutil.which(COMMAND[0]):
        yield f"\n{title}: Singular is missing."
        return
    yield f"\n{title}. CPU seconds."
    yield from heading("problem", "degree", "rules", "qhaar", "result", "Singular", "ratio", "mark")
    ratios = []
    for case in _available(cases, corpus):
        own = _ours(case, corpus, verify, True)
        if "VALUE" not in own:
            yield f"| {case.name} | {case.degree} | | > {_CAP} | | | | {case.mark} |"
            continue
        run = measure(COMMAND, seconds=_CAP, files={COMMAND[-1]: letterplace.script(case.problem(corpus), case.degree)})
        peer = _figures(run.output)
        if not run.timed_out and (peer.get("RULES"), peer.get("VALUE", 0) % letterplace.PRIME) != (
            own["RULES"],
            own["VALUE"],
        ):
            raise SystemExit(f"Singular disagrees with qhaar on {case.name}: {run.output[:300]}")
        seconds, above = peer.get("TIME", run.cpu), "" if "TIME" in peer else "> "
        ratios.append(seconds / own["TIME"])
        yield (
            f"| {case.name} | {case.degree} | {own['RULES']:,.0f} | {own['TIME']:.3g} | {_kind(own)} "
            f"| {above}{seconds:.3g}{', not compared' * run.timed_out} | {above}{ratios[-1]:,.1f} | {case.mark} |"
        )
    if ratios:
        yield f"\nGeometric mean of the ratios: {geometric_mean(ratios):,.1f}. Least: {min(ratios):,.1f}."


def large(corpus: Path | None, verify: bool = False) -> Iterator[str]:
    yield "\nLarge completions, by qhaar alone. CPU seconds."
    yield from heading("problem", "degree", "rules", "seconds", "MiB", "result")
    for case in _available(LARGE, corpus):
        own = _ours(case, corpus, verify, False)
        figures = (
            f"{own['RULES']:,.0f} | {own['TIME']:.3g} | {own['MIB']:.0f} | {_kind(own)}" if own else f"| > {_CAP} | |"
        )
        yield f"| {case.name} | {case.degree} | {figures} |"


def counts(corpus: Path | None, verify: bool = False) -> Iterator[str]:
    if corpus is None:
        yield "\nNo corpus was given, so that its numbers of rules were not compared."
        return
    known = {name: entry for name, entry in problems.corpus(corpus).items() if entry.get("rules_by_singular")}
    started = time.process_time()
    for name, entry in known.items():
        found = _completed(problems.from_corpus(entry), entry["degree_bound"], verify)
        if len(found.rules) != entry["rules_by_singular"]:
            raise SystemExit(f"{name} has {len(found.rules)} rules, and by Singular {entry['rules_by_singular']}")
    seconds = time.process_time() - started
    yield f"\nAll {len(known)} problems of the corpus with a known number of rules give it, in {seconds:.1f} s."


PARTS: dict[str, Callable[..., Iterator[str]]] = {
    "marks": partial(beside_singular, "Completion over Q, where f4ncgb has set marks", MARKS),
    "rational": partial(beside_singular, "Completion over Q", RATIONAL),
    "symbolic": partial(beside_singular, "Completion with symbolic parameters", SYMBOLIC),
    "large": large,
    "corpus": counts,
}


def completion(corpus: Path | None = None) -> Iterator[str]:
    """All parts, with the two over Q in one table."""
    yield from beside_singular("Completion over Q", MARKS + RATIONAL, corpus)
    for part in ("symbolic", "large", "corpus"):
        yield from PARTS[part](corpus)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.completion", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; all by default")
    parser.add_argument(
        "--corpus", type=Path, metavar="FILE", help="problems of SymbolicData; without it they are left out"
    )
    parser.add_argument("--verify", action="store_true", help="time certain results in the parts named")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    for lines in [PARTS[part](options.corpus, options.verify) for part in options.parts] or [
        completion(options.corpus)
    ]:
        for line in lines:
            print(line, flush=True)


if __name__ == "__main__":
    main()
