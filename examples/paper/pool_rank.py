"""How far the relations that Lu's sections 4 and 5 name are from determining each order.

Usage: python examples/paper/pool_rank.py [LAST ORDER]

The rank is taken at q = 2/3 modulo a prime, where it can only be too low. So a pool that is short by 0 has full rank.
This script reaches into qhaar's internals.
"""

import sys
from collections import Counter
from collections.abc import Iterable

from flint import nmod, nmod_mat

import qhaar
from qhaar.solver.ladder.matrices import doubly_stochastic
from qhaar.solver.paper.choices import Choice, Choices
from qhaar.solver.paper.standard import standard_of

PRIME = 2**61 - 1
A = qhaar.algebra("slq", q="2/3")


def shortfall(m: int, steps: Iterable[Choice]) -> int:
    unknowns = [standard_of(matrix) for matrix in doubly_stochastic(3, m)]
    relations = [A._haar.state("paper").relations.derive(step) for step in {step[1:3]: step for step in steps}.values()]
    rows = [[nmod(r[u].p, PRIME) / nmod(r[u].q, PRIME) if u in r else 0 for u in unknowns] for r in relations]
    return len(unknowns) - nmod_mat([[int(entry) for entry in row] for row in rows], PRIME).rank()


print("order  unknowns  short as printed  with 5.3.5 corrected  with the additions  largest block after 4.1")
for m in range(1, int(sys.argv[1]) + 1 if sys.argv[1:] else 6):
    pools = Choices(m, as_printed=True), (step for step in Choices(m) if "added" not in step.section), Choices(m)
    printed, corrected, added = (shortfall(m, pool) for pool in pools)
    nodes = A.graph(order=m, method="paper").nodes.values()
    largest = max(Counter(node["block"] for node in nodes if node["section"] != "4.1").values(), default=0)
    print(f"{m:5}{len(nodes):10}{printed:18}{corrected:22}{added:20}{largest:25}")
