"""Short consequences of linear relations, on the quantum automorphism group of a cycle."""

from qhaar.rewrite.fields.choice import field_of
from qhaar.rewrite.free.word import combine
from qhaar.rewrite.groebner.shortcuts import shortcuts

Q = field_of()
POINTS = range(5)


def adjacent(r, s):
    return (r - s) % 5 in (1, 4)


def test_each_shortcut_is_the_sum_of_its_cofactors():
    def u(r, s):
        return 5 * r + s

    relations = []
    for r, s in ((r, s) for r in POINTS for s in POINTS):
        relations.append({(u(r, s), u(r, s)): Q.one, (u(r, s),): -Q.one})
        relations += [{word: Q.one} for t in POINTS if t != s for word in ((u(r, s), u(r, t)), (u(s, r), u(t, r)))]
        before = {(u(k, s),): Q.one for k in POINTS if adjacent(r, k)}
        relations.append(before | {(u(r, k),): -Q.one for k in POINTS if adjacent(k, s)})
    found = set()
    for words, parts in shortcuts(relations, 25):
        multiples = ((c, {(*a, *w, *b): value for w, value in relations[k].items()}) for c, a, k, b in parts)
        assert combine(multiples) == words
        found.update(words)
    assert (u(0, 0), u(1, 2)) in found and (u(0, 0), u(1, 1)) not in found
