"""Commutators and powers of Hamiltonians with many modes, beside fastfermion and OpenFermion."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import combinations
from typing import NamedTuple

from .measure import Command, least, qhaar, timed
from .tables import Options, Ratios, heading, row

Word = tuple[tuple[str, int], ...]  # letters with their sites


class Work(NamedTuple):
    """One computation of a size k: a rule file that names it x, and a script for the peer that does the same."""

    rules: str
    script: str
    size: int
    small: int  # the size at which all terms are compared
    peer: str = "fastfermion"


_NESTED = "let L[k] = [H, L[k-1]] if k > 0\nlet x = L[K]"
_ISING = Work(
    "qubits X[j], Y[j], Z[j] for j in 0..49\nlet L[0] = Z[24]\n"
    f"let H = sum(Z[j] Z[j+1] for j in 0..48) + sum(X[j]/2 + 3/4 Z[j] for j in 0..49)\n{_NESTED}",
    "X, Y, Z = paulis(50)\nx = 1 * Z[24]\n"
    "H = sum(Z[j] * Z[j+1] for j in range(49)) + sum(0.5 * X[j] + 0.75 * Z[j] for j in range(50))\n"
    "for _ in range(K): x = H.commutator(x)",
    26,
    12,
)
_HUBBARD = Work(
    "fermions c[j] for j in 0..99\nlet N[j] = c[j]† c[j]\nlet L[0] = N[50]\n"
    f"let H = 4 sum(N[2j] N[2j+1] for j in 0..49) - sum(c[j]† c[j+2] + c[j+2]† c[j] for j in 0..97)\n{_NESTED}",
    "c = fermis(100)\nd = [a.dagger() for a in c]\nx = 1 * d[50] * c[50]\n"
    "H = sum(4 * d[j] * c[j] * d[j+1] * c[j+1] for j in range(0, 100, 2))\n"
    "H -= sum(d[j] * c[j+2] + d[j+2] * c[j] for j in range(98))\n"
    "for _ in range(K): x = H.commutator(x)",
    9,
    5,
)
_HEISENBERG = Work(
    "qubits X[j], Y[j], Z[j] for j in 0..15\nlet B[j,k] = X[j] X[k] + Y[j] Y[k] + Z[j] Z[k]\n"
    "let x = (sum(B[j,j+1] for j in 0..15 if j % 4 != 3) + sum(B[j,j+4] for j in 0..11))^K",
    "bonds = [(j, j + 1) for j in range(16) if j % 4 != 3] + [(j, j + 4) for j in range(12)]\n"
    "x = H = sum(P[j] * P[k] for P in paulis(16) for j, k in bonds)\n"
    "for _ in range(K - 1): x = x * H",
    5,
    3,
)
_DENSE = Work(
    "fermions c[j] for j in 0..13\nlet x = sum(((p q + 3 r + 5 s + p s) % 7 + 1) c[p]† c[q]† c[r] c[s]\n"
    "  for q in 0..K-1, p in 0..q-1, s in 0..K-1, r in 0..s-1)^2",
    "c, H = fermis(K), FermiPolynomial()\npairs = [(p, q) for q in range(K) for p in range(q)]\n"
    "for (p, q), (r, s) in ((a, b) for a in pairs for b in pairs):\n"
    "    H += ((p * q + 3 * r + 5 * s + p * s) % 7 + 1) * c[p].dagger() * c[q].dagger() * c[r] * c[s]\n"
    "x = H * H",
    14,
    6,
)
_BOSONS = Work(
    "bosons b[j] for j in 0..99\nlet L[0] = b[50]\n"
    f"let H = sum(b[j]†^2 b[j]^2 for j in 0..99) - sum(b[j]† b[j+1] + b[j+1]† b[j] for j in 0..98)\n{_NESTED}",
    "x, H = BosonOperator('50'), sum(BosonOperator(f'{j}^ {j}^ {j} {j}') for j in range(100))\n"
    "H -= sum(BosonOperator(f'{j}^ {j+1}') + BosonOperator(f'{j+1}^ {j}') for j in range(99))\n"
    "for _ in range(K): x = normal_ordered(commutator(H, x))",
    7,
    4,
    "openfermion",
)
_SPINS = Work(
    "qubits X[j], Y[j], Z[j] for j in 0..99\nlet L[0] = Z[50]\n"
    f"let H = sum(X[j] X[j+1] + Y[j] Y[j+1] + Z[j] Z[j+1] for j in 0..98)\n{_NESTED}",
    "x, H = QubitOperator('Z50'), sum(QubitOperator(f'{P}{j} {P}{j+1}') for P in 'XYZ' for j in range(99))\n"
    "for _ in range(K): x = commutator(H, x); x.compress()",
    8,
    5,
    "openfermion",
)
WORKS = {
    "26 commutators, Ising chain of 50 sites in a tilted field": _ISING,
    "9 commutators, Hubbard chain of 100 modes": _HUBBARD,
    "fifth power, Heisenberg model on 4 × 4 sites": _HEISENBERG,
    "square of a dense two-body operator on 14 modes": _DENSE,
    "7 commutators, Bose-Hubbard chain of 100 modes": _BOSONS,
    "8 commutators, Heisenberg chain of 100 spins": _SPINS,
}

_LIST = "print(json.dumps([(str(word), c.real, c.imag) for word, c in x.terms.items()]))"
_LETTERS = {  # how each program writes a letter: its name, its site, and its dagger
    "qhaar": r"(?P<name>\w)\[(?P<site>\d+)\](?P<dagger>†?)",
    "fastfermion": r"(?P<name>[XYZf])(?P<site>\d+)(?P<dagger>\^?)",
    "openfermion": r"\((?P<site>\d+), (?:'(?P<name>\w)'|(?P<dagger>1)|0)\)",
}


def _ours(work: Work, size: int, options: str = "") -> Command:
    return qhaar(f"normalize x --rules modes.rules {options}", {"modes.rules": f"let K = {size}\n{work.rules}"})


def _theirs(work: Work, size: int, last: str) -> Command:
    script = f"import json\nfrom {work.peer} import *\nK = {size}\n{work.script}\n{last}\n"
    return Command([sys.executable, "-I", "peer.py"], {"peer.py": script})


def _sorted_terms(program: str, terms: list[tuple[str, complex]], *, is_odd: bool) -> dict[Word, complex]:
    """Return the terms with their creation operators first, and their sites ascending."""
    found = {}
    for text, value in terms:
        matches = re.finditer(_LETTERS[program], text)
        word = [(m["name"] if m["name"] in (*"XYZ",) else "a" if m["dagger"] else "b", int(m["site"])) for m in matches]
        swaps = sum(x > y for x, y in combinations(word, 2)) * is_odd
        found[tuple(sorted(word))] = value * (-1) ** swaps
    return {word: value for word, value in found.items() if value}


def _compare(work: Work) -> None:
    """End the benchmark unless the two programs give the same terms, at a size where floating point is exact."""
    is_odd, number = work.rules.startswith("fermions"), re.compile(r"(-?)(\d*)\*?(I?)(?:/(\d+))?")

    def value(text: str) -> complex:
        sign, above, unit, below = match.groups() if (match := number.fullmatch(text)) else ()
        return int(sign + (above or "1")) / int(below or 1) * (1j if unit else 1)

    listed = json.loads(timed(_ours(work, work.small, "--format json")).output)["terms"]
    ours = [("".join(name * power for name, power in term["monomial"]), value(term["coefficient"])) for term in listed]
    theirs = [(word, complex(*parts)) for word, *parts in json.loads(timed(_theirs(work, work.small, _LIST)).output)]
    if _sorted_terms("qhaar", ours, is_odd=is_odd) != _sorted_terms(work.peer, theirs, is_odd=is_odd):
        raise SystemExit(f"{work.peer} disagrees with qhaar on {work.rules}")


def modes(options: Options) -> Iterator[str]:
    for peer, name in ("fastfermion", "fastfermion"), ("openfermion", "OpenFermion"):
        yield heading("work", "terms", "qhaar", name, "ratio")
        ratios = Ratios()
        for title, work in options.chosen({title: work for title, work in WORKS.items() if work.peer == peer}):
            own, best = timed(_ours(work, work.size)), None
            if find_spec(peer):
                _compare(work)
                best = least(_theirs(work, work.size, ""), options.cap or 100), ""
            count = 1 + own.output.count(" + ") + own.output.count(" - ")
            yield row(title, f"{count:,}", own, *ratios.cells(own, best)[::2])
        yield from ratios.summary()
    yield heading("file", "command", "qhaar")
    for rules, word in (
        ("use fermions", "c[5000] cdag[5000]"),
        ("size n = 2\nqubits X[j], Y[j], Z[j] for j in 1..n", "X[5000] Y[5000]"),
    ):
        line = f'normalize "{word}" -n 10000'
        yield row(
            f"`{rules.splitlines()[-1]}`",
            f"`{line}`",
            timed(qhaar(f"{line} --rules modes.rules", {"modes.rules": rules})),
        )
